using System.Collections.Concurrent;
using System.Text;
using AppChecks;

namespace ProcessLib.Tests;

/// <summary>What a caller hears of a request that failed (MSG-21, MSG-22). The clock stands still, so nothing here is a timeout.</summary>
public sealed class ErrorTests : AppFixture
{
    private static readonly object[][] Failures =
    [
        ["\"Break\"", SendErrorReason.Failed, """{"processlib.error":{"reason":"failed"}}"""],
        ["\"BreakLater\"", SendErrorReason.Failed, """{"processlib.error":{"reason":"failed"}}"""],
        ["\"Other\"", SendErrorReason.NotHandled, """{"processlib.error":{"reason":"not_handled"}}"""],
        ["\"Refuse\"", SendErrorReason.Refused, """{"processlib.error":{"reason":"refused","message":"Not \"now\"."}}"""],
    ];

    protected override bool IsLikeHyperdrive => false;

    [TestCaseSource(nameof(Failures))]
    public async Task Any_local_caller_hears_at_once(string body, SendErrorReason reason, string _)
    {
        var (app, caller) = (StartApp(Ticker.AddTo), Test.AddProbe("caller"));
        foreach (var metadata in new[] { null, "\"mine\"", ErrorResponse.Mark })
        {
            var request = Ask(app, body) with { Metadata = metadata };
            SendException[] errors =
            [
                Assert.ThrowsAsync<SendException>(() => Test.CallAsync(request))!,
                Assert.ThrowsAsync<SendException>(() => caller.RunAsync(process => process.Call(request)))!,
                Assert.ThrowsAsync<SendException>(() => caller.RunAsync(process => process.CallAsync(request)))!,
            ];
            Assert.That(
                errors.Select(e => (e.Reason, e.Error.Kind, e.Error.Refusal)),
                Has.All.EqualTo((reason, SendErrorKind.Timeout, reason == SendErrorReason.Refused ? "Not \"now\"." : null)));
            Assert.That(errors.Select(e => e.Message), Has.All.Match("secret$|Unknown case 'Other'|was refused: Not \"now\".$"));
        }

        Assert.That(await AskAsync(app, "\"Last\""), Is.EqualTo("0"));
    }

    [Test]
    public async Task On_Hyperdrive_only_a_marked_request_is_sent_anything([Range(0, 3)] int failure)
    {
        var sent = new ConcurrentQueue<Response>();
        await Reboot((Options with { WrapHost = (host, _) => new Spy(host, sent) }).LikeHyperdrive());
        var (app, caller) = (StartApp(Ticker.AddTo), Test.AddProbe("caller"));
        var request = Ask(app, (string)Failures[failure][0]);

        await caller.SendAsync(request);
        await Test.AdvanceAsync(6 * Second);
        Assert.That((await caller.NextErrorAsync()).Reason, Is.EqualTo(SendErrorReason.TimedOut));
        Assert.That(sent.Select(response => response.Metadata), Has.All.Null);

        request = request with { Metadata = """{"seq":4,"processlib.errors":1}""" };
        await caller.SendAsync(request);
        var response = await caller.NextResponseAsync();
        Assert.That(
            (response.Metadata, ErrorResponse.Read(response, request)!.Reason),
            Is.EqualTo((Failures[failure][2], Failures[failure][1])));
        Assert.That(sent.Select(each => each.Body.Length), Has.All.Zero);
    }

    [TestCaseSource(nameof(Failures))]
    public async Task Another_node_hears_only_if_it_asked_and_never_the_details(string body, SendErrorReason reason, string metadata)
    {
        await using var network = new TestNetwork(NewClock());
        var (alice, bob) = (await network.StartNodeAsync("alice.os"), await network.StartNodeAsync("bob.os"));
        var app = bob.AddProcess("app", _ =>
        {
            var app = ProcessApp.Create();
            Ticker.AddTo(app);
            app.Run();
        });
        var relay = bob.AddProcess("relay", process =>
        {
            while (true)
                ((IncomingRequest)process.Receive()).Forward(app);
        });
        var caller = alice.AddProbe("caller");
        foreach (var target in new[] { app, relay })
        {
            var marked = Ask(target, body) with { Metadata = ErrorResponse.Mark };
            await caller.SendAsync(marked);
            var response = await caller.NextResponseAsync();
            Assert.That((response.Metadata, response.Text, response.Blob), Is.EqualTo((metadata, "", (Blob?)null)));
            var error = Assert.ThrowsAsync<SendException>(() => alice.CallAsync(marked))!;
            Assert.That((error.Reason, error.Message.Contains("secret")), Is.EqualTo((reason, false)));

            await caller.SendAsync(Ask(target, body));
            await network.AdvanceAsync(6 * Second);
            Assert.That((await caller.NextErrorAsync()).Reason, Is.EqualTo(SendErrorReason.TimedOut));
        }
    }

    [Test]
    public async Task A_request_that_was_passed_to_two_fails_only_when_both_have([Values] bool otherAnswers)
    {
        var (app, caller, relay, other) = (StartApp(Ticker.AddTo), Test.AddProbe("caller"), Test.AddProbe("relay"), Test.AddProbe("other"));
        await caller.SendAsync(Ask(relay.Address, ""));
        await relay.NextRequestAsync();
        await relay.SendAsync(new Request(other.Address, "") { Inherit = true });
        await relay.SendAsync(new Request(app, "\"Break\"") { Inherit = true });
        await Test.WaitUntilIdleAsync();
        Assert.That(caller.QueuedMessages, Is.Zero);

        var answer = new Response("mine") { Metadata = otherAnswers ? null : """{"processlib.error":{"reason":"busy"}}""" };
        await other.RespondAsync(await other.NextRequestAsync(), answer);
        var outcome = await caller.NextAsync();
        Assert.That(
            outcome is SendError error ? $"{error.Reason}" : ((IncomingResponse)outcome).Text,
            Is.EqualTo(otherAnswers ? "mine" : "Busy"));
    }

    [Test]
    public async Task A_failed_one_way_request_does_not_fail_the_caller_before_it([Values] bool inherits)
    {
        var gate = new TaskCompletionSource();
        var app = StartApp(app =>
        {
            Ticker.AddTo(app);
            app.Handle((Counter.Reset _) => gate.Task);
        });
        var call = AskAsync(app, "\"Reset\"");
        await Test.WaitUntilIdleAsync();
        await Test.AddProbe("teller").SendAsync(new Request(app, "\"Break\"") { Inherit = inherits, Metadata = ErrorResponse.Mark });
        await Test.WaitForPrintAsync("secret");
        gate.SetResult();
        Assert.That(await call, Is.EqualTo("null"));
    }

    [Test]
    public async Task A_process_that_may_not_answer_cannot_end_the_wait_either()
    {
        var app = Test.AddProcess("app", _ => ProcessApp.Create().Run(), definition => Bare(definition) with { IsPublic = true });
        var caller = Test.AddProbe("caller", Bare);
        await caller.SendAsync(Ask(app, "?"));
        await Test.WaitUntilIdleAsync();
        Assert.That(caller.QueuedMessages, Is.Zero);
        await Test.AdvanceAsync(6 * Second);
        Assert.That((await caller.NextErrorAsync()).Reason, Is.EqualTo(SendErrorReason.NotPermitted));
    }

    [Test]
    public async Task A_host_service_that_throws_tells_its_caller()
    {
        await Reboot(Options with { Services = [new Thrower()] });
        var service = Local("thrower:demo:test.os");
        var refusal = Assert.ThrowsAsync<SendException>(() => Test.CallAsync(service, "refuse"))!;
        var fault = Assert.ThrowsAsync<SendException>(() => Test.CallAsync(service, "fault"))!;
        Assert.That(
            (refusal.Reason, refusal.Error.Refusal, fault.Reason),
            Is.EqualTo((SendErrorReason.Refused, "no", SendErrorReason.Failed)));
        Assert.That(fault.Message, Does.EndWith("the service threw InvalidOperationException: broken"));
    }

    [TestCase(null, """{"processlib.errors":1}""")]
    [TestCase(" { } ", """{"processlib.errors":1}""")]
    [TestCase("""{"seq":{"a":[1]}} """, """{"seq":{"a":[1]},"processlib.errors":1}""")]
    [TestCase("""{ "processlib.errors": true, "seq": 1 }""", """{ "processlib.errors": true, "seq": 1 }""")]
    [TestCase("""{"inner":{"processlib.errors":1}}""", """{"inner":{"processlib.errors":1},"processlib.errors":1}""")]
    public void The_mark_joins_other_metadata(string? metadata, string marked) => Assert.That(
        (ErrorResponse.AddMark(metadata), ErrorResponse.IsMarked(marked), ErrorResponse.IsMarked(metadata)),
        Is.EqualTo((marked, true, metadata == marked)));

    [TestCase("")]
    [TestCase("\"processlib.errors\"")]
    [TestCase("""{"processlib.errors":1""")]
    [TestCase("""{"processlib.errors":1} x""")]
    public void Metadata_that_is_no_object_has_no_mark_and_takes_none(string metadata)
    {
        Assert.That(ErrorResponse.IsMarked(metadata), Is.False);
        Assert.That(() => ErrorResponse.AddMark(metadata), Throws.ArgumentException.With.Message.Contains("JSON object"));
    }

    [TestCase("""{"processlib.error":{"reason":"newer","message":"x"}}""", SendErrorReason.Failed)]
    [TestCase("""{"processlib.error":{"more":[1],"reason":"ended"},"seq":1}""", SendErrorReason.Ended)]
    [TestCase("""{"processlib.error":""", SendErrorReason.Failed)]
    [TestCase("""{"processlib.error":{"reason":7}}""", SendErrorReason.Failed)]
    [TestCase(ErrorResponse.Mark, null)]
    public void A_strange_error_is_still_an_error_and_an_echoed_mark_is_none(string metadata, SendErrorReason? reason)
    {
        var (request, response) = (Ask(Node.HostAddress, ""), new IncomingResponse(Node.HostAddress, default) { Metadata = metadata });
        Assert.That(ErrorResponse.Read(response, request with { Metadata = ErrorResponse.Mark })?.Reason, Is.EqualTo(reason));
        Assert.That(ErrorResponse.Read(response, request), Is.Null);
    }

    [Test]
    public void A_long_refusal_is_cut_between_characters([Values("", "a")] string start)
    {
        var text = start + string.Concat(Enumerable.Repeat("😀", 5000));
        var app = StartApp(app => app.HandleRaw(Response? (_) => throw new RequestRefusedException(text)));
        var refusal = Assert.ThrowsAsync<SendException>(() => Test.CallAsync(app, ""))!.Error.Refusal!;
        Assert.That(refusal, Has.Length.InRange(4095, 4096).And.EndWith("😀…"));
    }

    private sealed class Spy(IProcessHost inner, ConcurrentQueue<Response> sent) : ProcessHostWrapper(inner)
    {
        public override void SendResponse(Response response)
        {
            sent.Enqueue(response);
            base.SendResponse(response);
        }
    }

    private sealed class Thrower() : NodeService(ProcessId.Parse("thrower:demo:test.os"))
    {
        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken) =>
            throw (Encoding.UTF8.GetString(request.Body.Span) == "refuse"
                ? new RequestRefusedException("no")
                : new InvalidOperationException("broken"));
    }
}
