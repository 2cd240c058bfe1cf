using System.Diagnostics;

namespace ProcessLib.Conformance;

internal static class MessageCases
{
    private const string ErrorMark = """{"processlib.errors":1}""";
    private const string Refusal = """{"processlib.error":{"reason":"refused","message":"No."}}""";

    public static ConformanceCase[] All =>
    [
        new(
            "MSG-1",
            "inherited id",
            "An inheriting request carries the prompt's id, so its response settles the first request; any other has a new id.",
            async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(b, "question", Asking with { Context = "first" });
            await b.Send(c, "aside", Asking);
            await c.Respond("to b");
            await b.GetsRequest("question");
            await b.GetsResponse("to b");
            await b.Send(c, "passed on", Inheriting);
            await c.Respond("to a");
            await a.GetsResponse("to a", new() { Context = "first" });
        }),
        new("MSG-2", "rsvp", "An inheriting request passes on the duty to answer only if it expects no response itself.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(b, "question", Asking);
            await b.Send(c, "plain");
            await c.Respond("to nobody");
            await b.Send(c, "for b", Inheriting with { Timeout = Long });
            await c.Respond("to b");
            await b.GetsRequest("question");
            await b.GetsResponse("to b");
            await a.GetsNothing();
            await b.Send(c, "for a", Inheriting);
            await c.Respond("to a");
            await a.GetsResponse("to a");
        }),
        new(
            "MSG-3",
            "inherited blob",
            "A request's own blob wins; without one, inherit attaches the last blob received, however old.",
            async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send(b, "with", new() { Blob = "old", Mime = "text/old" });
            await a.Send(b, "without");
            await b.Run(SendStep(a, "1", Inheriting), SendStep(a, "2", Inheriting with { Blob = "own" }), SendStep(a, "3"));
            await a.GetsRequest("1", new() { Blob = "old", Mime = "text/old" });
            await a.GetsRequest("2", new() { Blob = "own", Mime = None });
            await a.GetsRequest("3", new() { Blob = None });
        }),
        new(
            "MSG-4",
            "context",
            "Each response comes back with the context of its own request, in whatever order they are answered.",
            async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(b, "1", Asking with { Context = Hex("00 ff") });
            await a.Send(c, "2", Asking);
            await c.Respond("from c");
            await b.Respond("from b");
            await a.GetsResponse("from c", new() { Context = None });
            await a.GetsResponse("from b", new() { Context = Hex("00 ff") });
        }),
        new(
            "MSG-5",
            "fields unchanged",
            "A batch arrives in order, with each body, metadata, inherit flag and timeout as it was sent.",
            async t =>
        {
            var (a, b) = await t.Pair();
            Msg full = new() { Metadata = "{not json é", Inherit = true, Timeout = 321, Blob = Hex("80 00"), Mime = "a/b" };
            await a.Run(Step("send-requests") with { Parts = [SendStep(b, Hex("00 ff 80"), full), SendStep(b, "")] });
            await b.GetsRequest(Hex("00 ff 80"), full with { Peer = a });
            await b.GetsRequest("", new() { Metadata = None, Inherit = false, Timeout = NoTimeout, Blob = None });
            await b.Send(a, "inherits", Inheriting);
            await a.GetsRequest("inherits", new() { Metadata = None });
        }),
        new(
            "MSG-6",
            "response to the prompt",
            "A response goes to the latest requester; with none, nothing is sent and the process lives on.",
            async t =>
        {
            var (a, b, c) = await t.Trio();
            await c.Respond("too early");
            await a.Send(c, "from a", Asking);
            await b.Send(c, "from b", Asking);
            await c.Respond("answer", new() { Metadata = "note", Blob = "data" });
            await b.GetsResponse("answer", new() { Peer = c, Metadata = "note", Blob = "data" });
            await a.GetsNothing();
        }),
        new("MSG-7", "inheriting response", "An inheriting response carries the last blob, even if it was given one of its own.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send(b, "question", Asking with { Blob = "asked" });
            await b.Respond("answer", Inheriting with { Blob = "ignored" });
            await a.GetsResponse("answer", new() { Blob = "asked", Inherit = true });
        }),
        new("MSG-8", "prompt stays", "A request that awaits no answer does not become the prompt.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(c, "question", Asking);
            await b.Send(c, "remark");
            await c.Respond("answer");
            await a.GetsResponse("answer");
        }),
        new(
            "MSG-9",
            "prompt restored",
            "An outcome brings back the prompt under which its request was sent, and names whoever responded.",
            async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(b, "first", Asking);
            await b.Send(c, "help", Asking);
            await c.Send(b, "second", Asking);
            await c.Respond("helped");
            await b.Send(c, "passed on", Inheriting);
            await c.Respond("answer");
            await a.GetsResponse("answer", new() { Peer = c });
        }),
        new(
            "MSG-10",
            "repeated and late responses",
            "A second response to a request is dropped, and so is one after its timeout.",
            async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send(b, "1", Asking);
            await b.Respond("once");
            await a.GetsResponse("once");
            await b.Respond("twice");
            await a.Send(b, "2", new() { Timeout = 1 });
            await a.Gets(new() { Kind = "timeout" });
            await b.Respond("late");
            await a.GetsNothing();
        }),
        new("MSG-10", "repeat while deferred", "A second response is dropped even while the first waits behind a blocking call.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(b, "question", Asking);
            var blocked = a.Ask(c, "hold", "go on");
            await c.GetsRequest("hold");
            await b.Respond("once");
            await b.Respond("twice");
            await c.Respond("go on");
            await blocked;
            await b.Send(a, "marker");
            await a.GetsResponse("once");
            await a.Gets(new() { Body = t.Either("marker", "twice") });
        }) { OnHyperdrive = "The second response is delivered too." },
        new(
            "MSG-11",
            "blob flag",
            "get-blob gives the latest message's blob, last-blob that of the latest message with one, and neither consumes it.",
            async t =>
        {
            var (a, b) = await t.Pair();
            Msg[] look = [Step("has-blob"), Step("get-blob"), Step("last-blob")];
            var script = a.Run([CallStep(b, "1"), .. look, .. look, CallStep(b, "2"), .. look, CallStep("nobody:<pkg>", "3"), .. look]);
            await b.GetsRequest("1");
            await b.Respond("with", new() { Blob = "data" });
            await b.GetsRequest("2");
            await b.Respond("without");
            t.Vars.Expect(
                "What the steps gave",
                string.Join(' ', (await script).Select(result => result.Kind ?? result.Blob?.Text ?? "-")),
                "response true data data true data data response false - data timeout false - data");
        }),
        new("MSG-12", "state keeps the prompt", "Using state or spawning leaves the prompt and the last blob as they were.", async t =>
        {
            var (a, b) = (await t.Probe("a"), await t.Probe("b"));
            await a.Send(b, "question", Asking with { Blob = "data" });
            await b.SetState("state");
            await b.Run(Step("get-state"), Step("clear-state"));
            await b.Spawn("child", Setup.Bare);
            await b.Respond("answer", Inheriting);
            await a.GetsResponse("answer", new() { Blob = "data" });
        }),
        new("MSG-12", "state keeps the flag", "Using state leaves the blob flag as it was.", async t =>
        {
            var (a, b) = await t.Pair();
            var script = a.Run(CallStep(b, "question"), Step("clear-state"), Step("has-blob"));
            await b.GetsRequest("question");
            await b.Respond("answer", new() { Blob = "data" });
            a.Check("has-blob", (await script)[2], new() { Kind = t.Either("true", "false") });
        }) { OnHyperdrive = "The flag is cleared." },
        new(
            "MSG-13",
            "timeout",
            "When the time is up, the sender gets back its request, blob and context, with the target as it wrote it.",
            async t =>
        {
            var (a, _) = await t.Pair();
            Msg sent = new() { Timeout = 1, Blob = "data", Context = "note", Metadata = "meta" };
            var start = Stopwatch.GetTimestamp();
            await a.Send("our@<b>", "question", sent);
            await a.Gets(sent with { Kind = "timeout", Peer = "our@<b>", Body = "question" });
            Require(Stopwatch.GetElapsedTime(start) > TimeSpan.FromSeconds(0.9), "The timeout came early.");
        }),
        new("MSG-14", "immediate refusal", "A request to a missing or closed local process gives timeout at once.", async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Bare), await t.Probe("b", Setup.Private));
            await a.IsRefused("nobody:<pkg>", "question");
            await a.IsRefused(b, "question");
        }),
        new("MSG-15", "no error unasked", "Neither a response nor a request that expects none ever gives an error.", async t =>
        {
            var (a, b) = await t.Pair();
            await b.Send(a, "question", Asking);
            await a.GetsRequest("question");
            await t.Kill(b);
            await a.Respond("to the dead");
            await a.Send(b, "remark");
            await a.IsRefused(b, "marker");
            await a.GetsNothing();
        }),
        new(
            "MSG-16",
            "two inheriting requests",
            "Two outstanding requests that inherit one id each get an outcome, the older first.",
            async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(b, "question", Asking);
            await b.Send(c, "1", Asking with { Inherit = true, Context = "older" });
            await b.Send(c, "2", Asking with { Inherit = true, Context = "newer" });
            await c.Respond("one");
            await b.GetsRequest("question");
            await b.GetsResponse("one", new() { Context = t.Either("older", "newer") });
            await c.Respond("two");
            await t.Either<Func<Task>>(() => b.GetsResponse("two", new() { Context = "newer" }), b.GetsNothing)();
        }) { OnHyperdrive = "Only the newer gets one." },
        new("MSG-17", "blocking call", "A blocking call holds other messages back, and they then arrive in order.", async t =>
        {
            var (a, b) = await t.Pair();
            var script = a.Run(CallStep(b, "question"), Step("last-blob"));
            await b.GetsRequest("question");
            await b.Run(SendStep(a, "1", new() { Blob = "held back" }), SendStep(a, "2"));
            await b.Respond("answer");
            a.Check("the call", (await script)[0], new() { Kind = "response", Body = "answer" });
            a.Check("last-blob", (await script)[1], new() { Blob = None });
            await a.GetsRequest("1", new() { Blob = "held back" });
            await a.GetsRequest("2");
        }),
        new("MSG-17", "calls that trap", "A blocking call traps if it expects no response, or if the caller is its target.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Start(CallStep(c, "question") with { Timeout = null });
            await b.Start(CallStep(b, "question"));
            await t.Gone(a);
            await t.Gone(b);
        }),
        new(
            "MSG-18",
            "request with the awaited id",
            "A request that loops back with the awaited id waits its turn like any other.",
            async t =>
        {
            var (a, b) = await t.Pair();
            await a.Start(CallStep(b, "question"));
            await b.GetsRequest("question");
            await b.Send(a, "looped", Inheriting);
            await b.Respond("answer");
            await t.Either<Func<Task>>(() => a.GetsRequest("looped"), () => t.Gone(a))();
        }) { OnHyperdrive = "It traps the waiter." },
        new("MSG-19", "order", "Messages from one sender to one target arrive once each, in the order sent.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Run(Numbered(b, 40));
            await GetsNumbered(b, 40);
        }),
        new("MSG-20", "backlog", "Messages that pile up for a waiting process are all kept, and hold up nobody else.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await b.Start(CallStep(c, "hold"));
            await c.GetsRequest("hold");
            await a.Run(Numbered(b, 150), SendStep(c, "unhindered"));
            await c.GetsRequest("unhindered");
            await c.Respond("go on");
            await GetsNumbered(b, 150);
        }),
        new("MSG-21", "error response", "A marked request gets an error response, with its metadata as it was sent.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send(b, "question", Asking with { Metadata = ErrorMark });
            await b.GetsRequest("question", new() { Metadata = ErrorMark });
            await b.Respond("", new() { Metadata = Refusal });
            await a.GetsResponse("", new() { Metadata = Refusal });
        }),
        new("MSG-22", "cause", "An error response loses its body on the way.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send(b, "question", Asking with { Metadata = """{"trace":1,"processlib.errors":1}""" });
            await b.Respond("cause", new() { Metadata = Refusal });
            await a.GetsResponse(t.Either("", "cause"), new() { Metadata = Refusal });
        }) { OnHyperdrive = "It keeps the body." },
        new("MSG-22", "unmarked", "An error response to a request without the mark arrives as a send error, at once.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send(b, "question", Asking with { Timeout = 600 });
            await b.Respond("cause", new() { Metadata = Refusal });
            await a.Gets(t.Either<Msg>(new() { Kind = "timeout", Body = "question" }, new() { Kind = "response", Body = "cause" }));
            await a.GetsNothing();
        }) { OnHyperdrive = "It arrives as any response does." },
    ];

    public static Msg Numbered(string target, int count) =>
        Step("send-requests") with { Parts = [.. Enumerable.Range(1, count).Select(number => SendStep(target, $"{number}"))] };

    public static async Task GetsNumbered(Probe probe, int count)
    {
        for (var number = 1; number <= count; number++)
            await probe.GetsRequest($"{number}");
        await probe.GetsNothing();
    }
}
