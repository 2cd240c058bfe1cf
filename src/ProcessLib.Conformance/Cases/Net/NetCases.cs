namespace ProcessLib.Conformance;

internal static class NetCases
{
    public static ConformanceCase[] All =>
    [
        new(
            "ENC-1",
            "writing",
            "The net module writes records as arrays, cases as one-entry maps, and maps with their keys in order.",
            async t =>
        {
            var far = await FarNode.Join(t);
            await far.Announce("91 '127.0.0.1' 82 'ws' cd0100 'tcp' cc80 90");
            await Ask(t, "81 'GetPeer' '<far>'", "81 'Peer' 93 '<far>' '<farKey>' 81 'Direct' 92 '127.0.0.1' 82 'tcp' cc80 'ws' cd0100");
        }),
        new("ENC-2", "reading", "A reader also takes bin for bytes, and integers wider than they need be.", async t =>
        {
            var (a, link) = (await t.Probe("a"), await (await FarNode.Join(t)).Dial());
            await link.Send("96 cf0000000000000001 '<far>@p:q:r' '<@a>' c0 81 'Request' 95 c2 cd0005 c402 00ff c0 90 92 c0 91 cd0001");
            await a.GetsRequest(Hex("00 ff"), new() { Timeout = 5, Blob = Hex("01") });
        }),
        new("NID-1", "networking key", "A key is 32 bytes in hex, with or without 0x, and verifies 64-byte Ed25519 signatures.", async t =>
        {
            var far = await FarNode.Join(t);
            t.Vars["farKey"] = "0x<farKey>";
            await far.Announce("91 '127.0.0.1' 80 90");
            await Verify(t, "<far>@p:q:r", far.Sign(t.Vars.Fill((Bytes)"<far>@p:q:rdata").ToArray()), "c3");
        }),
        new("NID-2", "identity", "An identity is a name, a key and a routing, which for an indirect node lists its routers.", async t =>
        {
            await (await FarNode.Join(t)).Announce("90 80 91 'router.suite.test'");
            await Ask(t, "81 'GetPeer' '<far>'", "81 'Peer' 93 '<far>' '<farKey>' 81 'Routers' 91 'router.suite.test'");
        }),
        new("NID-3", "update", "An update replaces the entry, which is direct at the first ip if there is one.", async t =>
        {
            await (await FarNode.Join(t)).Announce("92 '127.0.0.2' '127.0.0.3' 81 'ws' 01 91 'router.suite.test'");
            await Ask(t, "81 'GetPeer' '<far>'", "81 'Peer' 93 '<far>' '<farKey>' 81 'Direct' 92 '127.0.0.2' 81 'ws' 01");
        }),
        new("NID-4", "published port", "A direct node takes peers at the port that it publishes.", async t => await Connected(t)),
        new("NET-1", "peers", "GetPeers lists a node once it is connected.", async t =>
        {
            await Connected(t);
            await Ask(t, "'GetPeers'", "81 'Peers' … 93 '<far>' '<farKey>' …");
        }),
        new("NET-2", "one peer", "GetPeer gives the node's own identity, and nil for an unknown name.", async t =>
        {
            await Ask(t, "81 'GetPeer' '<node>'", "81 'Peer' 93 '<node>' …");
            await Ask(t, "81 'GetPeer' '<tag>.suite.test'", "81 'Peer' c0");
        }),
        new("NET-3", "diagnostics", "GetDiagnostics gives a text that names the node.", async t =>
            t.Vars.Expect("The text", (await Ask(t, "'GetDiagnostics'", "81 'Diagnostics' …")).Body, "…<node>…")),
        new("NET-4", "sign", "Sign gives the node's signature over the caller's address and then the blob.", async t =>
        {
            var (a, far) = (await t.Probe("a"), await FarNode.Join(t));
            var signed = await a.Ask(NetId, t.Vars.Packed("'Sign'"), t.Vars.Packed("'Signed'"), new() { Blob = "data" });
            far.RequireNodeSigned(t.Vars.Fill((Bytes)"<@a>data").ToArray(), signed.Blob?.ToArray() ?? []);
        }),
        new("NET-5", "verify", "Verify checks an address and the blob against the key of that address's node.", async t =>
        {
            var signature = (await FarNode.Join(t)).Sign(t.Vars.Fill((Bytes)"<far>@p:q:rdata").ToArray());
            await Verify(t, "<far>@p:q:r", signature, "c3");
            await Verify(t, "<far>@x:q:r", signature, "c2");
        }),
        new("NET-6", "batch update", "HnsBatchUpdate changes the directory, and has no response.", async t =>
        {
            await FarNode.Join(t);
            var a = await t.Probe("a", new Setup().And(Root(NetId)));
            await a.IsIgnored(
                NetId,
                t.Vars.Packed("81 'HnsBatchUpdate' 91 95 '<far>' '<farKey>' 91 '127.0.0.2' 80 90"),
                later: t.Vars.Packed("'GetPeers'"));
            await Ask(t, "81 'GetPeer' '<far>'", "… '127.0.0.2' …");
        }),
        new(
            "NET-7",
            "ignored requests",
            "The net module answers neither a local ConnectionRequest nor a body that it cannot parse.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.IsIgnored(NetId, t.Vars.Packed("81 'ConnectionRequest' '<far>'"), later: t.Vars.Packed("'GetPeers'"));
            await a.IsIgnored(NetId, "\"GetPeers\"", later: t.Vars.Packed("'GetPeers'"));
        }),
        new("NET-9", "who updates", "A process that may only message the net module cannot change the directory.", async t =>
        {
            await FarNode.Join(t);
            var a = await t.Probe("a");
            await a.Run(
                SendStep(NetId, t.Vars.Packed("81 'HnsUpdate' 95 '<far>' '<farKey>' 91 '127.0.0.2' 80 90")),
                CallStep(NetId, t.Vars.Packed("'GetPeers'")));
            await Ask(t, "81 'GetPeer' '<far>'", t.Either("… '127.0.0.1' …", "… '127.0.0.2' …"));
        }) { OnHyperdrive = "It can." },
        new(
            "NET-10",
            "greeting",
            "Another node's request to the net module is a greeting, even if it is an action, and is answered ack.",
            async t =>
        {
            var link = await (await FarNode.Join(t)).Dial();
            await link.Send("96 07 '<far>@p:q:r' '<node>@net:distro:sys' c0 81 'Request' 95 c2 3c 95 cca4 53 69 67 6e c0 90 c0");
            await link.Gets("96 07 '<node>@net:distro:sys' '<far>@p:q:r' c0 81 'Response' 92 94 c2 93 61 63 6b c0 90 c0 c0");
        }),
        new("CON-1", "offline", "A request to an unknown node, or to one whose connection fails, gives offline.", async t =>
        {
            var (a, far) = (await t.Probe("a"), await FarNode.Join(t));
            await a.Does(CallStep("<tag>.suite.test@p:q:r", "question"), new() { Kind = "offline" });
            await a.Send("<far>@p:q:r", "question", Asking);
            (await far.Tcp.Accept()).Dispose();
            await a.Gets(new() { Kind = "offline", Body = "question" });
        }),
        new("CON-1", "two nodes", "Two nodes carry requests in order, and responses back, with their blobs and metadata.", async t =>
        {
            var (a, b) = await TwoNodes(t);
            await a.Run(MessageCases.Numbered(b, 20));
            await MessageCases.GetsNumbered(b, 20);
            await a.Send(b, "question", Asking with { Blob = Hex("00 ff"), Mime = "a/b", Metadata = "meta", Context = "note" });
            await b.GetsRequest("question", new() { Peer = a, Blob = Hex("00 ff"), Mime = "a/b", Metadata = "meta", Timeout = Long });
            await b.Respond("answer", new() { Blob = "back" });
            await a.GetsResponse("answer", new() { Peer = b, Blob = "back", Context = "note" });
        }),
        new(
            "CAP-3",
            "between nodes",
            "A process hears from another node only if it holds the network capability, and then even if it is private.",
            async t =>
        {
            var (a, b) = await TwoNodes(t);
            var closed = await t.Probe("closed", Setup.Bare with { IsOnPeer = true });
            var open = await t.Probe("open", Setup.Private.And(Network) with { IsOnPeer = true });
            await a.Run(SendStep(closed, "question"), SendStep(open, "question"), SendStep(b, "marker"));
            await b.GetsRequest("marker");
            await open.GetsRequest("question");
            await closed.GetsNothing();
        }),
        new("CAP-10", "round trip", "A capability that was saved on another node is still valid when it comes home.", async t =>
        {
            var (a, b) = await TwoNodes(t);
            Cap[] ticket = [new(a, "\"ticket\"")];
            await a.Give(b, ticket);
            await b.Send(a, "home", new() { Caps = ticket });
            await a.GetsRequest("home", new() { Caps = t.Either(ticket, []) });
        }) { OnHyperdrive = "Saving replaces its signature, so it is stripped." },
        new("MSG-14", "remote refusal", "A node says nothing to another about a request for a process that it does not have.", async t =>
        {
            var (a, b) = await TwoNodes(t);
            await a.Send("<peer>@nobody:<pkg>", "question", Asking);
            await a.Send(b, "marker", Asking);
            await b.GetsRequest("marker");
            await b.Respond("answer");
            await a.GetsResponse("answer");
            await a.GetsNothing();
        }),
    ];

    /// <summary>A probe <c>near</c>, and a connection from the far node over which it has heard.</summary>
    public static async Task<(Probe Near, FarNode Far, PeerLink Link)> Connected(Trial t)
    {
        var (near, far) = (await t.Probe("near"), await FarNode.Join(t));
        var link = await far.Dial();
        await link.Tell(near, "hello");
        await near.GetsRequest("hello", new() { Peer = "<far>@p:q:r" });
        return (near, far, link);
    }

    /// <summary>Sends a request from the suite's own package on the far node, and ends once the node has routed it.</summary>
    public static async Task SendFromAfar(Trial t, Probe witness, string service, string body)
    {
        var link = await (await FarNode.Join(t)).Dial();
        await link.Send(
            $"96 01 '<far>@<tag>:<pkg>' '<node>@{service}' c0 81 'Request' 95 c2 c0 {FarNode.Integers(t.Vars.Fill((Bytes)body).ToArray())} c0 90 c0"
        );
        await link.Tell(witness, "marker");
        await witness.GetsRequest("marker");
    }

    private static async Task<(Probe A, Probe B)> TwoNodes(Trial t)
    {
        var b = await t.Probe("b", Setup.Remote);
        return (await t.Probe("a"), b);
    }

    private static Task<Msg> Ask(Trial t, string request, string expected, Msg? with = null) =>
        t.RootOf().Ask(NetId, t.Vars.Packed(request), t.Vars.Packed(expected), with);

    private static Task<Msg> Verify(Trial t, string signer, byte[] signature, string verdict) =>
        Ask(t, $"81 'Verify' 92 '{signer}' {FarNode.Integers(signature)}", $"81 'Verified' {verdict}", new() { Blob = "data" });
}
