using System.Runtime.CompilerServices;

namespace ProcessLib.Tests.Contracts;

/// <summary>The clock stands still, so a failure that arrives did not wait for a timeout.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class CallTests(bool isLikeHyperdrive) : ContractFixture
{
    protected override bool IsLikeHyperdrive => isLikeHyperdrive;

    [Test]
    public async Task A_process_writes_the_bytes_of_a_hyperapps_stubs()
    {
        var (caller, server) = (Test.AddProbe("caller"), Test.AddProbe("server"));
        async Task<(string, string?, T)> Exchange<T>(Func<ITally, Task<T>> call, string answer)
        {
            var result = caller.RunAsync(process => call(process.Client<ITally>(server.Address)));
            var request = await server.NextRequestAsync();
            await server.RespondAsync(request, new Response(answer));
            return (request.Text, request.Metadata, await result);
        }

        const string Mark = """{"processlib.errors":1}""";
        Assert.That(
            await Exchange(async tally => (await tally.BumpAsync("x", 2)).Value, """{"Ok":7}"""),
            Is.EqualTo(("""{"Bump":["x",2]}""", Mark, 7UL)));
        Assert.That(await Exchange(tally => Task.FromResult(tally.Total()), "7"), Is.EqualTo(("""{"Total":null}""", Mark, 7UL)));
        Assert.That(await Exchange(tally => tally.Echo("é").AsTask(), "null"), Is.EqualTo(("""{"Echo":"é"}""", Mark, (string?)null)));
        Assert.That(
            await Exchange(tally => Task.FromResult(tally.Add(1, [new("a")])), "1"),
            Is.EqualTo(("""{"Enter":[1,[{"title":"a"}]]}""", Mark, 1)));
    }

    [TestCase("""{"Total":null}""", "0")]
    [TestCase("\"Total\"", "0")]
    [TestCase("""{"Reset":null}""", "null")]
    [TestCase("""{"Echo":"x"}""", "\"x\"")]
    [TestCase("""{"Echo":null}""", "null")]
    [TestCase("""{"Bump":["x",2]}""", """{"Ok":2}""")]
    [TestCase("""{"Bump":["",2]}""", """{"Err":"no name"}""")]
    [TestCase("""{"OldEnter":[2,[{"title":"a"}]]}""", "2")]
    public async Task The_server_answers_with_a_hyperapps_bytes(string body, string answer)
    {
        var response = await Settled(Test.CallAsync(ServeTally(Test), body));
        Assert.That((response.Text, response.Metadata), Is.EqualTo((answer, (string?)null)));
    }

    [TestCase("\"Bump\"")]
    [TestCase("""{"Bump":["x"]}""")]
    [TestCase("""{"Bump":["x",2,3]}""")]
    [TestCase("""{"Bump":[null,2]}""")]
    [TestCase("""{"Bump":[5,2]}""")]
    [TestCase("""{"Total":1}""")]
    [TestCase("""{"Total":null,"Reset":null}""")]
    [TestCase("""{"Page":null}""")]
    [TestCase("""{"Twice":null}""")]
    [TestCase("")]
    public async Task What_is_no_call_is_turned_down(string body)
    {
        var request = new Request(ServeTally(Test), body) { Metadata = ErrorResponse.Mark };
        Assert.That((await FailureOf(() => Node.CallAsync(request))).Reason, Is.EqualTo(SendErrorReason.NotHandled));
    }

    [Test]
    public async Task The_embedder_calls_every_shape_of_method()
    {
        var tally = Node.Client<ITally>(ServeTally(Test).Process.ToString());
        Assert.That((await Settled(tally.BumpAsync("x", 3))).Value, Is.EqualTo(3));
        Assert.That(await tally.Echo("hi"), Is.EqualTo("hi"));
        Assert.That(await Task.Run(tally.Twice), Is.EqualTo("3 3"));
        Assert.That(await Task.Run(tally.Who), Is.EqualTo(Node.HostAddress.ToString()));
        await Task.Run(tally.Reset);
        Assert.That(await Task.Run(tally.Total), Is.Zero);
        Assert.That(() => tally.Page(), Throws.InvalidOperationException.With.Message.Contains("open only to HTTP"));
    }

    [Test]
    public async Task A_failure_arrives_at_once_and_undoes_the_state()
    {
        var tally = Node.Client<ITally>(ServeTally(Test));
        var refused = await FailureOf(() => tally.Fail(isRefusal: true).AsTask());
        var failed = await FailureOf(() => tally.Fail(isRefusal: false).AsTask());
        Assert.That((refused.Reason, refused.Error.Refusal), Is.EqualTo((SendErrorReason.Refused, "Not today.")));
        Assert.That(failed.Reason, Is.EqualTo(SendErrorReason.Failed));
        Assert.That(await Task.Run(tally.Total), Is.Zero);
        await Test.WaitForPrintAsync("The handler of ITally.Fail failed");
    }

    [Test]
    public async Task Annotations_on_parameters_and_their_types_are_enforced()
    {
        var tally = Node.Client<ITally>(ServeTally(Test));
        var error = await FailureOf(() => tally.Add(10, [new("a"), new("")]));
        Assert.That(error.Reason, Is.EqualTo(SendErrorReason.Refused));
        Assert.That(error.Error.Refusal, Does.Contain("between 1 and 9").And.Contain("entries[1].title"));
    }

    [Test]
    public async Task A_client_waits_as_long_as_it_is_told_or_until_it_is_cancelled()
    {
        var server = Test.AddProbe("server");
        using var cancel = new CancellationTokenSource();
        var tally = Node.Client<ITally>(server.Address, 30 * Second);
        var (patient, cancelled) = (tally.BumpAsync("x", 1), tally.Echo("", cancel.Token).AsTask());
        Assert.That((await server.NextRequestAsync()).Timeout, Is.EqualTo(30 * Second));
        await cancel.CancelAsync();
        Assert.That(() => cancelled, Throws.InstanceOf<OperationCanceledException>());
        await Test.AdvanceAsync(31 * Second);
        Assert.That((await FailureOf(() => patient)).Error.Kind, Is.EqualTo(SendErrorKind.Timeout));
    }

    [Test]
    public async Task An_answer_of_another_type_is_an_error()
    {
        var server = Test.AddProbe("server");
        var call = Node.Client<ITally>(server.Address).Fail(false).AsTask();
        await server.RespondAsync(await server.NextRequestAsync(), new Response("""{"Err":"no"}"""));
        Assert.That(() => call, Throws.InstanceOf<System.Text.Json.JsonException>());
    }

    [Test]
    public async Task A_filter_sees_the_arguments_and_other_handlers_go_on()
    {
        var seen = new List<object?>();
        var app = StartApp(app =>
        {
            app.Serve<ITally>(new Tally()).AddFilter((context, next) =>
            {
                seen.Add(((ITuple)context.Value!)[0]);
                return next(context);
            });
            app.Handle((Counter.GetCount _) => 5);
        });
        Assert.That((await Node.Client<ITally>(app).Echo("x"), await AskAsync(app, "\"GetCount\"")), Is.EqualTo(("x", "5")));
        Assert.That(seen, Is.EqualTo(new[] { "x" }));
    }

    [Test]
    public async Task Components_call_each_other()
    {
        var program = Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "AppChecks.wasm"));
        var (first, second) = (Test.AddProcess("first", program), Test.AddProcess("second", program));
        var relay = Node.Client<AppChecks.IRelay>(first, TimeSpan.FromMinutes(1));
        Assert.That(await Settled(relay.AskAsync(second, 21)), Is.EqualTo("42"));
        Assert.That(await Settled(relay.AskAsync(second, 101)), Does.StartWith("Refused: ").And.Contain("between 0 and 100"));

        // A component has a short way to write the mark.
        var server = Test.AddProbe("server");
        var call = relay.AskAsync(server.Address, 1);
        var request = await server.NextRequestAsync();
        await server.RespondAsync(request, new Response("""{"a":5}"""));
        Assert.That((request.Metadata, await Settled(call)), Is.EqualTo((ErrorResponse.Mark, "5")));
    }

    /// <summary>On Hyperdrive, an answer after an await may wait for a short timer.</summary>
    private async Task<T> Settled<T>(Task<T> call)
    {
        if (isLikeHyperdrive)
            await Test.AdvanceAsync(Second);
        return await call;
    }
}
