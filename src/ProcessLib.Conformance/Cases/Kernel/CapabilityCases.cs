namespace ProcessLib.Conformance;

internal static class CapabilityCases
{
    private static readonly Cap Ticket = new("<@a>", "\"ticket\"");

    public static ConformanceCase[] All =>
    [
        new("CAP-1", "equal as JSON", "Params are compared as JSON values, so spacing and key order do not matter.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Give(b, new Cap(a, """{"x":1,"y":[2]}"""));
            await HasCap(t, """{ \"y\": [2], \"x\": 1 }""", "true");
            await HasCap(t, """{\"x\":1,\"y\":[3]}""", "false");
        }),
        new("CAP-1", "invalid JSON", "Params that are not JSON are equal only to the same text.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Give(b, new Cap(a, "not json"));
            await HasCap(t, "not json", "true");
            await HasCap(t, "nor this", t.Either("false", "true"));
        }) { OnHyperdrive = "All invalid params are equal." },
        new(
            "CAP-2",
            "messaging",
            "The right to message a process is issued by that process, with the params \"messaging\" in quotes.",
            async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Private), await t.Probe("b", Setup.Bare));
            await a.Give(b, new Cap(a, "messaging"));
            await b.IsRefused(a, "without quotes");
            await a.Give(b, new Cap(a, "\"messaging\""));
            await b.Send(a, "with quotes");
            await a.GetsRequest("with quotes");
        }),
        new("CAP-3", "private target", "A private process hears only from those who have its capability in their store.", async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Private), await t.Probe("b", Setup.Bare));
            await a.Send(b, "offer", new() { Caps = [Messaging(a)] });
            await b.GetsRequest("offer");
            await b.Send(a, "only attached", new() { Caps = [Messaging(a)] });
            await b.Save(Messaging(a));
            await b.Send(a, "saved");
            await a.GetsRequest("saved");
        }),
        new("CAP-3", "responses too", "A response to a private process needs its capability, as a request does.", async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Private), await t.Probe("b", Setup.Bare));
            await a.Send(b, "question", Asking with { Caps = [Messaging(a)] });
            await b.Respond("before");
            await b.Save(Messaging(a));
            await b.Respond("after");
            await a.GetsResponse("after");
        }),
        new("CAP-3", "network", "A request to another node is refused unless its sender holds the network capability.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await a.IsRefused("<far>@p:q:r", "question");
        }),
        new("CAP-4", "only the timer is public", "Every runtime module but the timer is private.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            foreach (var module in new[] { KernelId, StateId, VfsId, KvId, SqliteId, ServerId, ClientId, EthId, NetId })
                await a.IsRefused(module, "{}");
            await a.Ask(TimerId, """{"SetTimer":0}""", "");
        }),
        new("CAP-4", "modules need a grant", "A module cannot answer a private process that has not granted it messaging.", async t =>
        {
            var a = await t.Probe("a", Setup.Private);
            var b = await t.Probe("b", Setup.Private with { Grants = [Messaging(TimerId)] });
            await a.Send(TimerId, """{"SetTimer":0}""", Asking);
            await b.Ask(TimerId, """{"SetTimer":50}""", "");
            await a.GetsNothing();
        }),
        new("CAP-5", "own capability", "A new process holds messaging for itself.", async t =>
        {
            var a = await t.Probe("a", Setup.Private);
            await a.Holds(Messaging(a));
            await a.Send(a, "to myself");
            await a.GetsRequest("to myself");
        }),
        new("CAP-7", "attachments", "An attached capability arrives only if the sender issued it or holds it.", async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Bare.And(Messaging(VfsId))), await t.Probe("b", Setup.Bare));
            await a.Send(b, "offer", new() { Caps = [Ticket, Messaging(VfsId), Messaging(KvId), new(b, "\"forged\"")] });
            await b.GetsRequest("offer", new() { Caps = [Ticket, Messaging(VfsId)] });
        }),
        new("CAP-7", "namesake on another node", "A process cannot issue in the name of its namesake on another node.", async t =>
        {
            var (a, b) = await t.Pair();
            Cap[] foreign = [new("<far>@<a>", "\"ticket\"")];
            await a.Send(b, "offer", new() { Caps = foreign });
            await b.GetsRequest("offer", new() { Caps = t.Either([], foreign) });
        }) { OnHyperdrive = "It can." },
        new("CAP-8", "not saved by itself", "A capability that arrives is not in the store until the receiver saves it.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send(b, "offer", new() { Caps = [Ticket] });
            await b.GetsRequest("offer", new() { Caps = [Ticket] });
            await b.Lacks(Ticket);
        }),
        new("CAP-9", "save and drop", "Saving adds to the store and dropping removes; dropping what is absent does no harm.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Give(b, Ticket);
            await b.Holds(Ticket);
            await b.Drop(new Cap(a, "\"absent\""), Ticket);
            await b.Lacks(Ticket);
        }),
        new("CAP-9", "no forging", "A process cannot save a capability that it was never sent.", async t =>
        {
            var (_, b) = await t.Pair();
            await b.Save(Ticket);
            await b.Holds(Ticket, t.IsHyperdrive);
        }) { OnHyperdrive = "It can save any." },
        new("CAP-11", "revocation", "Killing a process revokes what it issued, unless the kill's metadata is no-revoke.", async t =>
        {
            var (a, b, c) = await t.Trio();
            await a.Give(c, Ticket);
            await b.Give(c, Messaging(b));
            await t.Kill(b, metadata: "no-revoke");
            await t.Kill(a);
            await t.Eventually(() => c.Lacks(Ticket));
            await c.Holds(Messaging(b));
        }),
        new("CAP-11", "initial capabilities", "Revocation also reaches a capability that a child was born with.", async t =>
        {
            var (a, b) = (await t.Probe("a"), await t.Probe("b"));
            await a.Give(b, Ticket);
            var child = await b.Spawn("child", Setup.Bare.And(Ticket));
            await t.Kill(a);
            await t.Eventually(() => b.Lacks(Ticket));
            await child.Holds(Ticket, t.IsHyperdrive);
        }) { OnHyperdrive = "The child keeps it." },
    ];

    private static Task<Msg> HasCap(Trial t, string escapedParams, string expected) => t.Rpc(
        KernelId,
        "{\"Debug\":{\"HasCap\":{\"on\":\"<b>\",\"cap\":{\"issuer\":\"<@a>\",\"params\":\"" + escapedParams + "\"}}}}",
        """{"Debug":{"HasCap":""" + expected + "}}");
}
