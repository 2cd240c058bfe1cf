namespace ProcessLib.Conformance;

internal static class ProtocolCases
{
    private const string Target = "<far>@p:q:r";
    private const string Hello = "96 … '<@a>' '<far>@p:q:r' c0 81 'Request' 95 c2 c0 92 68 69 c0 90 c0";

    public static ConformanceCase[] All =>
    [
        new("CON-1", "inbound connection reused", "A node sends over the connection that its peer opened.", async t =>
        {
            var (near, far, link) = await NetCases.Connected(t);
            await near.Send(Target, "hi");
            await link.Gets("96 … '<@near>' '<far>@p:q:r' … 92 68 69 …");
            Require(!far.Tcp.HasCaller, "It dialled as well.");
        }),
        new("CON-2", "TCP first", "A peer with both ports is dialled over TCP, and if that fails it is offline.", async t =>
        {
            var (a, far) = (await t.Probe("a"), await FarNode.Join(t, "tcp ws"));
            await a.Send(Target, "hi", Asking);
            (await far.Tcp.Accept()).Dispose();
            await a.Gets(new() { Kind = "offline" });
            Require(!far.WebSocket.HasCaller, "It fell back to WebSocket.");
        }),
        new("CON-3", "time to connect", "A peer that does not answer the handshake is offline after some seconds.", async t =>
        {
            var a = await t.Probe("a");
            await FarNode.Join(t);
            await a.Does(CallStep(Target, "hi"), new() { Kind = "offline" });
        }),
        new(
            "HSK-1",
            "Noise",
            "The handshake is Noise XX with X25519, ChaChaPoly and BLAKE2s, with a new static key for each connection.",
            async t =>
        {
            var far = await FarNode.Join(t);
            var (first, second) = (await far.Dial(), await far.Dial());
            Require(!first.NodeStaticKey.SequenceEqual(second.NodeStaticKey), "The node used one static key twice.");
        }),
        new(
            "HSK-2",
            "as initiator",
            "A node that dials sends 32 bytes first, and its payload in the third message.",
            async t => await (await Dialled(t)).Link.Gets(Hello)),
        new(
            "HSK-3",
            "payload",
            "The payload has the version, the name, a signature over the Noise static key, and no proxy request.",
            async t => await (await FarNode.Join(t)).Dial()),
        new("HSK-4", "as responder", "A node hangs up on a wrong version, an unknown name or a bad signature.", async t =>
        {
            var far = await FarNode.Join(t);
            foreach (var greeting in new Greeting[] { new(Version: 2), new(Name: "<tag>.suite.test"), new(IsForged: true) })
                await (await far.Dial(greeting)).IsClosed();
        }),
        new("HSK-4", "as initiator", "A node does not talk to a peer that cannot prove the key of the name that was dialled.", async t =>
        {
            var (a, far) = (await t.Probe("a"), await FarNode.Join(t));
            await a.Send(Target, "hi", Asking);
            await far.Accept(greeting: new(IsForged: true));
            await a.Gets(new() { Kind = "offline" });
        }),
        new("HSK-6", "cipher states", "Each direction has its own cipher, whose nonce counts the chunks.", async t =>
        {
            var (a, link) = await Dialled(t);
            for (var round = 0; round < 3; round++)
            {
                await link.Gets(Hello);
                await link.Tell(a, "again");
                await a.GetsRequest("again");
                await a.Send(Target, "hi");
            }
        }),
        new("HSK-7", "replaced connection", "A peer's new connection takes the place of its old one.", async t =>
        {
            var (near, far, _) = await NetCases.Connected(t);
            var link = await far.Dial();
            await link.Tell(near, "anew");
            await near.GetsRequest("anew");
            await near.Send(Target, "hi");
            await link.Gets("96 … '<@near>' … 92 68 69 …");
        }),
        new(
            "FRM-1",
            "TCP",
            "Over TCP an envelope is its plain length, and then chunks of up to 65,519 bytes, each sealed and led by its length.",
            t => Chunked(t, isWebSocket: false)),
        new(
            "FRM-2",
            "WebSocket",
            "Over WebSocket the length is sealed with the envelope, and each chunk is a binary message.",
            t => Chunked(t, isWebSocket: true)),
        new("FRM-3", "one envelope to a chunk", "Envelopes that are sent together do not share a chunk.", async t =>
        {
            var (a, link) = await Dialled(t, isWebSocket: true);
            await a.Run(Step("send-requests") with { Parts = [SendStep(Target, "hi"), SendStep(Target, "hi")] });
            for (var count = 0; count < 3; count++)
                await link.Gets(Hello);
        }),
        new("FRM-4", "oversized envelope", "An envelope past the limit fails alone, and the connection carries on.", async t =>
        {
            var (a, link) = await Dialled(t);
            await link.Gets(Hello);
            t.Expect(
                "the outcome",
                await t.RpcSend(Target, "large", Asking with { Blob = new Bytes(new string('\xff', 5_300_000)) }),
                new() { Kind = "timeout" });
            await a.Send(Target, "hi");
            await link.Gets(Hello);
        }) { NotOnHyperdrive = "Hyperdrive would drop the connection, and the call would wait out its time." },
        new("FRM-4", "announced length", "A node hangs up on a peer that announces an envelope past the limit.", async t =>
        {
            var (_, link) = await Dialled(t);
            await link.Link.Write(Hex("ff ff ff ff"));
            await link.IsClosed();
        }) { NotOnHyperdrive = "Hyperdrive would allocate 4 GiB." },
        new("FRM-5", "text message", "A text message ends a WebSocket connection.", async t =>
        {
            var (_, link) = await Dialled(t, isWebSocket: true);
            await link.Gets(Hello);
            await link.Link.Send(Frame.Text, "text");
            await link.IsClosed();
        }),
        new("ENV-1", "layout", "An envelope is an array of the id, source, target, rsvp, message and blob.", async t =>
        {
            var (a, link) = await Dialled(t);
            await link.Gets(Hello);
            await a.Send(Target, Hex("01 c8"), new() { Timeout = 100, Metadata = "m", Blob = Hex("ff"), Mime = "a/b", Context = "stays" });
            await link.Gets("96 … '<@a>' '<far>@p:q:r' '<@a>' 81 'Request' 95 c2 64 92 01 ccc8 'm' 90 92 'a/b' 91 ccff");
        }),
        new("ENV-2", "response", "A response repeats the request's id, and a context on the wire is ignored.", async t =>
        {
            var (near, _, link) = await NetCases.Connected(t);
            await link.Send("96 cf8000000000000001 '<far>@p:q:r' '<@near>' c0 81 'Request' 95 c2 3c 90 c0 90 c0");
            await near.GetsRequest("");
            await near.Respond("ok");
            await link.Gets("96 cf8000000000000001 '<@near>' '<far>@p:q:r' c0 81 'Response' 92 94 c2 92 6f 6b c0 90 c0 c0");
            await near.Send(Target, "", Asking with { Context = "own" });
            await link.Gets("96 <?id> '<@near>' '<far>@p:q:r' …");
            await link.Send("96 <id> '<far>@p:q:r' '<@near>' c0 81 'Response' 92 94 c2 90 c0 90 91 78 c0");
            await near.GetsResponse("", new() { Context = "own" });
        }),
        new(
            "ENV-3",
            "bad envelopes",
            "A node hangs up on an envelope that does not decode, or whose source is another node or an invalid process.",
            async t =>
        {
            var (a, far) = (await t.Probe("a"), await FarNode.Join(t));
            foreach (var head in new[] { "97 01 01 '<far>@p:q:r'", "96 01 '<node>@p:q:r'", "96 01 '<far>@P:q:r'" })
            {
                var link = await far.Dial();
                await link.Send($"{head} '<@a>' c0 81 'Request' 95 c2 c0 90 c0 90 c0");
                await link.IsClosed();
            }

            await a.GetsNothing();
        }),
        new("ENV-4", "rsvp on a third node", "The response to a request whose rsvp is on a third node goes straight there.", async t =>
        {
            var b = await t.Probe("b", Setup.Remote);
            var (near, _, link) = await NetCases.Connected(t);
            await b.Send(near, "question", Asking);
            await near.GetsRequest("question");
            await near.Send(Target, "", Inheriting);
            await link.Gets("96 <?id> '<@near>' '<far>@p:q:r' '<@b>' …");
            await link.Send("96 <id> '<far>@p:q:r' '<@near>' '<@b>' 81 'Request' 95 c3 c0 90 c0 90 c0");
            await near.GetsRequest("");
            await near.Respond("answer");
            await b.GetsResponse("answer");
        }),
        new(
            "ENV-5",
            "envelope for another node",
            "A node discards an envelope that is for another, and takes our to mean itself.",
            async t =>
        {
            var (near, _, link) = await NetCases.Connected(t);
            await link.Tell("<tag>.suite.test@<near>", "misdirected");
            await link.Tell(Target, "reflected");
            await link.Tell("our@<near>", "marker");
            await near.GetsRequest("marker");
            await near.Send(Target, "hi");
            await link.Gets("96 … '<@near>' … 92 68 69 …");
        }) { NotOnHyperdrive = "Hyperdrive would forward it, and be dropped by that peer." },
        new(
            "CAP-6",
            "signature",
            "A capability is signed by its node's networking key, over its issuer and params in MessagePack.",
            async t =>
        {
            var (_, far, _, signature) = await Issued(t);
            far.RequireNodeSigned(t.Vars.Packed("92 '<@near>' '[1]'").ToArray(), signature);
        }),
        new(
            "CAP-8",
            "from another node",
            "A capability that claims a local issuer is removed unless its signature holds; others pass unchecked.",
            async t =>
        {
            var (near, _, link, signature) = await Issued(t);
            var proof = FarNode.Integers(signature);
            await link.Tell(near, "offer", $"93 92 92 '<@near>' '[1]' {proof} 92 92 '<@near>' '[2]' {proof} 92 92 '<far>@p:q:r' '[3]' 90");
            await near.GetsRequest("offer", new() { Caps = [new(near, "[1]"), new(Target, "[3]")] });
        }),
    ];

    /// <summary>A probe <c>a</c> has sent the far node <see cref="Hello"/>, which is yet to be read.</summary>
    private static async Task<(Probe A, PeerLink Link)> Dialled(Trial t, bool isWebSocket = false)
    {
        var (a, far) = (await t.Probe("a"), await FarNode.Join(t, isWebSocket ? "ws" : "tcp"));
        var accepted = far.Accept(isWebSocket);
        await a.Send(Target, "hi");
        return (a, await accepted);
    }

    private static async Task Chunked(Trial t, bool isWebSocket)
    {
        var (a, link) = await Dialled(t, isWebSocket);
        var body = new string('x', 70_000);
        await link.Gets(Hello);
        await link.Tell(a, body);
        await a.GetsRequest(body);
        await a.Send(Target, body);
        await link.Gets("96 … 95 c2 c0 dd00011170 <?body> c0 90 c0");
        Require(t.Vars["body"] == body, "The body was changed.");
        Require(
            link.Chunks is [65535, _],
            $"The ciphertexts had {string.Join(" and ", link.Chunks)} bytes, where the first of two should have 65535.");
    }

    private static async Task<(Probe Near, FarNode Far, PeerLink Link, byte[] Signature)> Issued(Trial t)
    {
        var (near, far, link) = await NetCases.Connected(t);
        await near.Send(Target, "", new() { Caps = [new(near, "[1]")] });
        await link.Gets("96 … 95 c2 c0 90 c0 91 92 92 '<@near>' '[1]' dc0040 <?proof> c0");
        return (near, far, link, FarNode.FromIntegers(t.Vars["proof"]));
    }
}
