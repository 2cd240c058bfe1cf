using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public class RouterTests(bool webSocket) : RouterFixture
{
    private readonly List<ScriptedPeer> _peers = [];

    protected override bool UsesWebSocket => webSocket;

    [TearDown]
    public void HangUp()
    {
        _peers.ForEach(peer => peer.Dispose());
        _peers.Clear();
    }

    [Test]
    public void A_routing_request_has_the_bytes_and_the_signature_of_RTR_2()
    {
        var key = new NetworkingKey(new byte[32]);

        Assert.That(
            Convert.ToHexStringLower(new RoutingRequest("a.os", [1, 200], "b.os").ToBytes()), Is.EqualTo("9401a4612e6f739201ccc8a4622e6f73"));
        Assert.That(NetworkingKey.Verify(key.PublicKey, "b.osr.os"u8.ToArray(), RoutingRequest.Of("a.os", key, "b.os", "r.os").Signature));
    }

    [TestCase("a.os", "b.os", "other.os", "does not have the key")]
    [TestCase("unknown.os", "b.os", "router.os", "has no node unknown.os")]
    [TestCase("a.os", "unknown.os", "router.os", "has no node unknown.os")]
    [TestCase("a.os", "\e[2J", "router.os", "has no such node")]
    [TestCase("a.os", "a.os", "router.os", "to itself")]
    [TestCase("a.os", "router.os", "router.os", "to itself")]
    [TestCase("a.os", "elsewhere.os", "router.os", "not connected to this router")]
    [TestCase("a.os", "private.os", "router.os", "no public address")]
    public async Task A_wrong_request_is_refused(string source, string target, string signedFor, string why)
    {
        var (router, peer) = (await StartRouter(), Known("a.os"));
        await StartBehind("b.os");
        Network.Directory.Add(new("elsewhere.os", "00", new() { Routers = ["router.os"] }));
        Network.Directory.Add(new("private.os", "00", new() { Ip = "10.0.0.1" }));

        await peer.OpenAsync(router);
        await peer.WriteFrameAsync(RoutingRequest.Of(source, peer.Key, target, signedFor).ToBytes());

        peer.AssertHungUp();
        await router.WaitForPrintAsync(why);
        Assert.That(PassthroughsOf(router), Is.Zero);
    }

    [Test]
    public async Task Another_version_is_refused()
    {
        var (router, peer) = (await StartRouter(), Known("a.os"));
        var request = RoutingRequest.Of("a.os", peer.Key, "b.os", "router.os").ToBytes();
        request[1] = 2;

        await peer.OpenAsync(router);
        await peer.WriteFrameAsync(request);

        peer.AssertHungUp();
        await router.WaitForPrintAsync("protocol version 1");
    }

    [Test]
    public async Task A_replayed_request_proves_nothing_to_the_target()
    {
        var (router, hidden, honest) = (await StartRouter(), await StartBehind("b.os"), Known("a.os"));
        using var thief = new ScriptedPeer("a.os");

        await thief.OpenAsync(router);
        await thief.WriteFrameAsync(RoutingRequest.Of("a.os", honest.Key, "b.os", "router.os").ToBytes());
        await thief.ShakeAsync(hidden);

        thief.AssertHungUp();
        await hidden.WaitForPrintAsync("does not have the key that the directory gives for a.os");
    }

    [Test]
    public async Task A_direct_target_is_dialled()
    {
        var (router, direct) = (await StartRouter(), await Start("b.os"));
        var peer = await ThroughAsync(router, Known("a.os"), direct);

        await peer.SendAsync(peer.Request(AddEcho(direct), "hi") with { TimeoutSeconds = 5 });

        Assert.That((await peer.ReceiveAsync()).Body.ToArray(), Is.EqualTo("hi"u8.ToArray()));
        Assert.That(PassthroughsOf(router), Is.EqualTo(1));
    }

    [Test]
    public async Task What_is_no_node_gets_only_a_key()
    {
        var (router, peer) = (await StartRouter(), Known("a.os"));
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        var port = ((IPEndPoint)other.LocalEndpoint).Port;
        Network.Directory.Add(new("b.os", "00", new() { Ip = "127.0.0.1", TcpPort = port, WebSocketPort = port }));

        await AskAsync(router, peer, "b.os");
        await peer.WriteFrameAsync(new byte[32]);
        await peer.WriteFrameAsync("a command"u8.ToArray());
        using var server = await other.AcceptTcpClientAsync().WaitAsync(Patience);
        var stream = server.GetStream();
        await stream.ReadExactlyAsync(new byte[34]);
        await stream.WriteAsync("\0\u0002no"u8.ToArray());

        peer.AssertHungUp();
        Assert.That(await new StreamReader(stream).ReadToEndAsync().WaitAsync(Patience), Does.Not.Contain("a command"));
    }

    [Test]
    public async Task A_connection_whose_target_never_comes_is_closed()
    {
        var (router, deaf) = (await StartRouter(limits: new() { MaxPeerHandshakeTime = TimeSpan.FromSeconds(2) }), Deaf());
        await deaf.DialAsync(router);
        await Eventually(() => router.Node.Net.Peers.IsRoutedHere("deaf.os"));

        var peer = await AskAsync(router, Known("a.os"), "deaf.os");

        var call = await deaf.ReceiveAsync();
        Assert.That(
            (call.Source.ToString(), call.Target.ToString(), call.TimeoutSeconds, Convert.ToHexStringLower(call.Body.Span)),
            Is.EqualTo(("router.os@net:distro:sys", "deaf.os@net:distro:sys", 5, "81b1436f6e6e656374696f6e52657175657374a4612e6f73")));
        peer.AssertHungUp();
        await Eventually(() => PassthroughsOf(router) == 0);
    }

    [Test]
    public async Task A_rejection_closes_it_at_once()
    {
        var (router, deaf) = (await StartRouter(limits: new() { MaxPeerHandshakeTime = TimeSpan.FromHours(1) }), Deaf());
        await deaf.DialAsync(router);
        await Eventually(() => router.Node.Net.Peers.IsRoutedHere("deaf.os"));
        var peer = await AskAsync(router, Known("a.os"), "deaf.os");

        var call = await deaf.ReceiveAsync();
        var rejected = Convert.FromHexString("81a852656a6563746564a4612e6f73");
        await deaf.SendAsync(new Envelope(call.Id, call.Target, call.Source, IsRequest: false, rejected));

        peer.AssertHungUp();
    }

    [Test]
    public async Task At_the_limit_the_greediest_loses_its_oldest()
    {
        var router = await StartRouter(limits: new() { MaxPassthroughs = 3 });
        var (b, c, d) = (await StartBehind("b.os"), await StartBehind("c.os"), await StartBehind("d.os"));
        var (modest, greedy) = (await ThroughAsync(router, Known("modest.os"), b), await ThroughAsync(router, Known("greedy.os"), b));

        foreach (var target in (TestNode[])[c, d])
            await ThroughAsync(router, Known("greedy.os", greedy.Key), target);

        greedy.AssertHungUp();
        await modest.SendAsync(modest.Request(AddEcho(b), "still") with { TimeoutSeconds = 5 });
        Assert.That((await modest.ReceiveAsync()).Body.ToArray(), Is.EqualTo("still"u8.ToArray()));
        Assert.That(PassthroughsOf(router), Is.EqualTo(3));
    }

    [Test]
    public async Task It_routes_for_so_many_nodes()
    {
        var router = await StartRouter(limits: new() { MaxRoutedNodes = 1 });
        var (first, second, caller) = (await StartBehind("b.os"), await StartBehind("c.os"), await Start("a.os"));

        await router.WaitForPrintAsync("refused to route for c.os");
        Assert.That((await caller.CallAsync(AddEcho(first), "in")).Text, Is.EqualTo("in"));
        Assert.That(ErrorOf(caller, Ask(AddEcho(second), "")), Is.EqualTo(SendErrorKind.Offline));
    }

    [Test]
    public async Task Passthroughs_hold_no_threads()
    {
        var (router, hidden) = (await StartRouter(), await StartBehind("b.os"));

        for (var caller = 0; caller < 20; caller++)
            await ThroughAsync(router, Known($"a{caller}.os"), hidden);

        // The one that reads the link to b.os.
        await Eventually(() => router.Node.Net.Threads == 1);
        Assert.That(PassthroughsOf(router), Is.EqualTo(20));
    }

    [Test]
    public async Task One_that_is_not_read_is_closed()
    {
        var router = await StartRouter(
            limits: new() { MaxPeerStall = TimeSpan.FromSeconds(0.5), MaxPeerHandshakeTime = TimeSpan.FromSeconds(2) });
        var hidden = await StartBehind("b.os");
        var peer = await ThroughAsync(router, Known("a.os"), hidden);
        await Eventually(() => hidden.Node.Net.Peers.List().Count == 2);

        for (var sent = 0; sent < 4; sent++)
            _ = hidden.Node.SendAsync(new Request(peer.Address, new byte[5_000_000]));

        await Eventually(() => PassthroughsOf(router) == 0);
    }

    [TestCase("router.os", 0, false, "does not listen")]
    [TestCase("", null, true, "must listen")]
    [TestCase("a.os", null, false, "'a.os' cannot be a router")]
    [TestCase("Not@One", null, false, "'Not@One' cannot be a router")]
    public void Options_that_cannot_work_are_refused(string routers, int? port, bool isRouter, string why)
    {
        var net = new NetOptions { Routers = routers is "" ? [] : [routers], TcpPort = port, IsRouter = isRouter };

        Assert.That(
            () => Node.StartAsync(new() { Name = "a.os", Net = net }), Throws.TypeOf<NodeStartException>().With.Message.Contain(why));
    }

    private static async Task<ScriptedPeer> AskAsync(TestNode router, ScriptedPeer peer, string target)
    {
        await peer.OpenAsync(router);
        await peer.WriteFrameAsync(RoutingRequest.Of(peer.Address.Node, peer.Key, target, router.Node.Name).ToBytes());
        return peer;
    }

    private static async Task<ScriptedPeer> ThroughAsync(TestNode router, ScriptedPeer peer, TestNode target)
    {
        await (await AskAsync(router, peer, target.Node.Name)).ShakeAsync(target);
        return peer;
    }

    private ScriptedPeer Known(string name, NetworkingKey? key = null)
    {
        _peers.Add(key is null ? new(name) : new(name) { Key = key });
        Network.Directory.Add(_peers[^1].Identity);
        return _peers[^1];
    }

    /// <summary>An indirect node that asks for a router, and does not come when it is called.</summary>
    private ScriptedPeer Deaf()
    {
        _peers.Add(new("deaf.os") { Tamper = payload => [.. payload[..^1], 0xc3] });
        Network.Directory.Add(_peers[^1].Identity with { Routing = new() { Routers = ["router.os"] } });
        return _peers[^1];
    }
}
