using System.Diagnostics;

namespace ProcessLib.Conformance;

internal static class LifeCases
{
    private static readonly Cap Ticket = new("<@a>", "\"ticket\"");

    public static ConformanceCase[] All =>
    [
        new(
            "WIT-1",
            "own address and on-exit",
            "A process can read its address, and reads back the on-exit setting that it made.",
            async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await a.Does(Step("our"), new() { Peer = "<node>@<tag>-a:conformance:suite.test" });
            await a.Does(Step("get-on-exit"), new() { Kind = "None" });
            var farewell = SendStep("<node>@p:q:r", "bye", new() { Blob = "data", Mime = "a/b", Metadata = "meta" });
            await a.SetOnExit(OnExitSend(farewell));
            var setting = await a.Does(Step("get-on-exit"), new() { Kind = "Requests" });
            a.Check("the request", setting.Parts.Single(), farewell with { Kind = null });
        }),
        new("SPN-1", "child's id", "A child is in its parent's package, and without a name gets a number.", async t =>
        {
            var a = await t.Probe("a");
            await a.Does(Setup.Bare.ToStep(name: null), new() { Kind = "spawned", Peer = "<node>@<?name>:<pkg>" });
            await t.Adopt("child", "<name>:<pkg>").Starts();
            Require(ulong.TryParse(t.Vars["name"], out _), "The child's name is not a 64-bit number.");
        }),
        new("SPN-1", "invalid name", "Spawning under an invalid name traps the parent.", async t =>
        {
            var a = await t.Probe("a");
            await a.Start(Setup.Bare.ToStep("Not Valid"));
            await t.Gone(a);
        }),
        new(
            "SPN-2",
            "file read as the parent",
            "Spawn fails with no-file-at-path if the file is missing or the parent may not read it.",
            async t =>
        {
            var (a, b) = (await t.Probe("a"), await t.Probe("b", Setup.Bare));
            Msg failed = new() { Kind = "no-file-at-path" };
            t.Adopt("child", "<tag>-child:<pkg>");
            await a.Does(Setup.Bare.ToStep("<tag>-child", "/<pkg>/pkg/missing.wasm"), failed);
            await a.Does(Setup.Bare.ToStep("<tag>-child", "/<other>/pkg/probe.wasm"), failed);
            await b.Does(Setup.Bare.ToStep("<tag>-child"), failed);
        }),
        new(
            "SPN-3",
            "child's capabilities",
            "A child gets the requested capabilities that its parent could attach, and issues those granted.",
            async t =>
        {
            var (a, b) = (await t.Probe("a"), await t.Probe("b", Setup.Bare));
            var child = await a.Spawn(
                "child",
                new() { Holds = [Ticket, Messaging(KvId), Root(VfsId)], Grants = [Messaging("nobody:<pkg>"), new(b, "[1]")] });
            await child.Holds(Ticket);
            await child.Holds(Messaging(KvId));
            await child.Lacks(Root(VfsId));
            await b.Holds(new(child, "[1]"));
        }),
        new(
            "SPN-4",
            "parent and child",
            "Parent and child can message each other though private, and the child outlives the parent.",
            async t =>
        {
            var a = await t.Probe("a", Setup.Private.And(Messaging(VfsId)));
            var child = await a.Spawn("child", Setup.Private);
            await a.Send(child, "down");
            await child.Send(a, "up");
            await a.GetsRequest("up");
            await t.Kill(a);
            await child.GetsRequest("down");
            await child.GetsNothing();
        }),
        new("SPN-5", "name in use", "Spawning under a name in use gives name-taken, and makes no grant.", async t =>
        {
            var (a, b) = (await t.Probe("a"), await t.Probe("b", Setup.Bare));
            await a.Does(
                (Setup.Bare with { Grants = [new(a, "[1]")] }).ToStep("<tag>-b"),
                new() { Kind = t.Either("name-taken", "spawned") });
            await a.Holds(new(b, "[1]"), t.IsHyperdrive);
        }) { OnHyperdrive = "It reports success and makes the grants." },
        new("EXIT-1", "return and trap", "The current on-exit setting applies both when init returns and when it traps.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.SetOnExit(OnExitSend(SendStep(c, "returned")));
            await b.SetOnExit(OnExitSend(SendStep(c, "trapped")));
            await a.Returns();
            await c.GetsRequest("returned");
            await b.Traps();
            await c.GetsRequest("trapped");
        }),
        new("EXIT-1", "callers hear", "An end fails the requests that the process kept, and not those that it passed on.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Send(b, "passed on", Asking);
            await b.Send(c, "yours", new() { Inherit = true });
            await a.Send(b, "kept", Asking with { Timeout = 600 });
            await b.Traps();
            await t.Gone(b);
            if (t.Either(true, false))
                await a.Gets(new() { Kind = "timeout", Body = "kept" });
            await c.Respond("answer");
            await a.GetsResponse("answer");
            await a.GetsNothing();
        }) { OnHyperdrive = "It fails neither." },
        new("EXIT-2", "none", "With on-exit none, a process that ends is removed and what it issued is revoked.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Give(b, Ticket);
            await a.Returns();
            await t.Gone(a);
            await t.Eventually(() => b.Lacks(Ticket));
        }),
        new(
            "EXIT-3",
            "requests",
            "On-exit requests go out in order, in the process's name, expecting no response, and only where it may send.",
            async t =>
        {
            var (b, c) = (await t.Probe("b", Setup.Bare), await t.Probe("c", Setup.Private));
            var a = await t.Probe(
                "a",
                Setup.Bare with
                {
                    OnExit = OnExitSend(SendStep(c, "closed"), SendStep(b, "1", Asking with { Blob = "data" }), SendStep(b, "2")),
                });
            await a.Returns();
            await b.GetsRequest("1", new() { Peer = a, Timeout = NoTimeout, Blob = "data" });
            await b.GetsRequest("2");
            await c.GetsNothing();
            await t.Gone(a);
        }),
        new("EXIT-3", "attachments", "An on-exit request cannot carry a capability that the process neither issued nor held.", async t =>
        {
            var (a, b) = await t.Pair();
            Cap[] forged = [new(b, "\"forged\"")];
            await a.SetOnExit(OnExitSend(SendStep(b, "bye", new() { Caps = forged })));
            await a.Returns();
            await b.GetsRequest("bye", new() { Caps = t.Either([], forged) });
        }) { OnHyperdrive = "It can." },
        new(
            "EXIT-4",
            "restart",
            "A restarted process has its id, capabilities and setting but no memory, and what it issued still stands.",
            async t =>
        {
            var (a, b) = (await t.Probe("a", Restarting.And(Messaging(KvId))), await t.Probe("b", Setup.Bare));
            await a.Give(b, Ticket);
            await b.Send(a, "blob", new() { Blob = "data" });
            await Restart(a);
            await a.Holds(Messaging(KvId));
            await a.Does(Step("get-on-exit"), new() { Kind = "Restart" });
            await a.Does(Step("last-blob"), new() { Blob = None });
            await b.Holds(Ticket);
        }),
        new("EXIT-5", "back-off", "A process that ends soon after its start waits two seconds for its first restart.", async t =>
        {
            var start = Stopwatch.GetTimestamp();
            await Restart(await t.Probe("a", Restarting));
            Require(Stopwatch.GetElapsedTime(start) > TimeSpan.FromSeconds(1.9), "It was restarted in less than two seconds.");
        }),
        new("EXIT-6", "kill skips on-exit", "A killed process's on-exit requests are not sent.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.SetOnExit(OnExitSend(SendStep(c, "killed")));
            await b.SetOnExit(OnExitSend(SendStep(c, "marker")));
            await t.Kill(a);
            await b.Returns();
            await c.GetsRequest("marker");
        }),
        new("EXIT-7", "restart set later", "A process that sets on-exit to restart while it runs is restarted.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await a.SetOnExit(Step("Restart"));
            await Restart(a);
        }) { NotOnHyperdrive = "Its end would abort Hyperdrive." },
        new("STA-1", "own state", "A process has one state value, for which it needs no capability; an empty value is not none.", async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Private), await t.Probe("b", Setup.Private));
            await a.HasState(None);
            await a.SetState(Hex("00 ff"));
            await a.HasState(Hex("00 ff"));
            await b.HasState(None);
            await a.SetState("");
            await a.HasState("");
            await a.Run(Step("clear-state"));
            await a.HasState(None);
        }),
        new("STA-2", "state outlives the process", "State is kept for the id after its process is killed.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await a.SetState("kept");
            await t.Kill(a);
            await (await t.Probe("a", Setup.Bare)).HasState("kept");
        }),
    ];

    private static Setup Restarting => Setup.Bare with { OnExit = Step("Restart") };

    private static async Task Restart(Probe probe)
    {
        await probe.Starts();
        await probe.Returns();
        await probe.Starts();
    }
}
