using AppChecks;

namespace ProcessLib.Tests;

/// <summary>What a package and a filter can do that see none of the SDK's internals.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class OutsiderTests(bool likeHyperdrive) : AppFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [Test]
    public async Task A_filter_wraps_every_handler_and_that_of_a_package([Values] bool inComponent)
    {
        var app = inComponent
            ? Test.AddProcess("app", Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "AppChecks.wasm")))
            : StartApp(Ticker.AddTo);
        await Test.AddProbe("prices").SendAsync(new Request(app, """{"symbol":"gold","cents":7}"""));

        Assert.That((await AskAsync(app, "\"Last\""), await AskAsync(app, "\"Slow\"")), Is.EqualTo(("7", "7")));
        Assert.That(
            new[] { "Break", "BreakLater", "Refuse", "Other" }.Select(tag => Assert.ThrowsAsync<SendException>(() =>
                Test.CallAsync(Ask(app, $"\"{tag}\"", 600) with { Metadata = ErrorResponse.Mark }))!.Reason),
            Is.EqualTo(new[] { SendErrorReason.Failed, SendErrorReason.Failed, SendErrorReason.Refused, SendErrorReason.NotHandled }));
        Assert.That(await Test.CallAsync<Quote, List<string>>(app, new Quote.Seen()), Is.EqualTo(new[]
        {
            "The handler of prices: none", "The handler of Last: 7", "The handler of Slow: 7", "The handler of Break: secret",
            "The handler of BreakLater: later secret", "The handler of Refuse: Not \"now\".",
        }));
        if (!likeHyperdrive)
        {
            var error = Assert.ThrowsAsync<SendException>(() => Test.CallAsync(Ask(app, "\"Break\"", 600)))!;
            Assert.That(error.Message, Does.EndWith("failed: The handler of Break threw InvalidOperationException: secret"));
        }
    }

    [Test]
    public async Task A_package_takes_its_pushes_with_no_app_and_leaves_the_rest_to_the_loop()
    {
        var process = Test.AddProcess("plain", async process =>
        {
            var price = await Prices.Of(process).NextAsync("gold");
            process.Print($"got {price.Cents}, then {((IncomingRequest)await process.ReceiveAsync()).Source.Process.Name}");
        });
        await Test.AddProbe("stranger").SendAsync(new Request(process, """{"symbol":"gold","cents":1}"""));
        await Test.AddProbe("prices").SendAsync(new Request(process, """{"symbol":"gold","cents":7}"""));
        Assert.That((await Test.WaitForPrintAsync("got")).Text, Is.EqualTo("got 7, then stranger"));
    }

    [Test]
    public async Task A_package_answers_a_source_in_a_protocol_of_its_own()
    {
        var server = Test.AddProbe("server");
        var app = StartApp(app =>
        {
            var route = app.CreateHandler("A route", context => context.Reply(Json.Serialize(10 / (int)context.Value!)));
            app.Handle((Counter.GetCount _) => 3);
            app.Intercept(server.Address.Process, request =>
            {
                if (request.Text is not ['/', var digit])
                    return false;
                route.Invoke(request, digit - '0', new Statuses());
                return true;
            });
        });
        server.Allow(app);
        Assert.That((await server.CallAsync(Ask(app, "/5"))).Text, Is.EqualTo("200 2"));
        Assert.That((await server.CallAsync(Ask(app, "/0"))).Text, Is.EqualTo("500 DivideByZeroException"));
        Assert.That((await server.CallAsync(Ask(app, "\"GetCount\""))).Text, Is.EqualTo("3"));
        await TellAsync(app, "/5");
        await Test.WaitForPrintAsync("Ignored a request from " + Node.HostAddress);
    }

    [Test]
    public async Task An_interceptor_that_throws_fails_its_request_and_not_the_app([Values] bool ofProcess)
    {
        var app = StartApp(app =>
        {
            Action<Func<IncomingRequest, bool>> intercept = ofProcess ? app.Process.Intercept : app.Intercept;
            intercept(request => request.Text == "bad" ? throw new FormatException("unreadable") : false);
            app.Handle((Counter.GetCount _) => 3);
        });
        var error = Assert.ThrowsAsync<SendException>(() => Test.CallAsync(Ask(app, "bad") with { Metadata = ErrorResponse.Mark }))!;
        Assert.That((error.Reason, await AskAsync(app, "\"GetCount\"")), Is.EqualTo((SendErrorReason.Failed, "3")));
        await Test.WaitForPrintAsync("FormatException: unreadable");
    }

    [Test]
    public async Task A_handler_cannot_be_invoked_inside_another_whose_changes_it_would_save()
    {
        var app = StartApp(app =>
        {
            var inner = app.CreateHandler("The inner one", _ => default(Response));
            app.Handle((Counter.Reset _, HandlerContext context) => inner.Invoke(context.Request));
        });
        await TellAsync(app, "\"Reset\"");
        await Test.WaitForPrintAsync("From anywhere else, use PostAsync.");
    }

    [Test]
    public async Task A_posted_event_is_saved_or_undone_alone()
    {
        var app = StartApp(app =>
        {
            var state = app.State<Totals>();
            var each = app.CreateHandler("The handler of amounts", context =>
                (state.Value.Count += (ulong)context.Value!) > 10 ? throw new OverflowException() : default(Response));
            app.Handle(async (Counter.Add add) =>
            {
                state.Value.Note += "x";
                return $"{await each.PostAsync(app.Process.Address, add.Amount)} {state.Value.Count} {state.Value.Note}";
            });
        });
        Assert.That(await AskAsync(app, """{"Add":4}"""), Is.EqualTo("\"True 4 x\""));
        Assert.That(await AskAsync(app, """{"Add":40}"""), Is.EqualTo("\"False 4 xx\""));
    }

    private sealed class Statuses : IRequestTransport
    {
        public Response Reply(Response result) => new((byte[])[.. "200 "u8, .. result.Body.Span]);

        public Response Fail(Exception exception) => new("500 " + exception.GetType().Name);
    }
}
