using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ProcessLib.Tests;

/// <summary>Queues, handshakes and peers are bounded, and links replace each other without loss.</summary>
public class LimitTests : NetFixture
{
    private static readonly Blob Megabyte = new(new byte[1 << 20]);

    [Test]
    public async Task A_silent_caller_and_a_silent_listener_are_given_up_on()
    {
        var node = await Start("node.os", new() { MaxPeerHandshakeTime = TimeSpan.FromMilliseconds(200) });
        using var peer = new ScriptedPeer("peer.os");
        await peer.OpenAsync(node);
        peer.AssertHungUp();
        await node.WaitForPrintAsync("did not prove itself in time");

        Network.Directory.Add(peer.Listen().Identity);
        Assert.That(ErrorOf(node, Ask(peer.Address, "")), Is.EqualTo(SendErrorKind.Offline));
    }

    [Test]
    public async Task A_peer_that_refuses_connections_or_has_no_known_router_is_offline()
    {
        var node = await Start("node.os");

        // Bound but not listening, so the port is ours and refuses.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Network.Directory.Add(new("closed.os", "00", new() { Ip = "127.0.0.1", TcpPort = ((IPEndPoint)closed.LocalEndPoint!).Port }));
        Network.Directory.Add(new("indirect.os", "00", new() { Routers = ["router.os"] }));

        foreach (var (name, why) in ((string, string)[])[("closed.os", "refused"), ("indirect.os", "has no node router.os")])
        {
            Assert.That(ErrorOf(node, Ask(SystemProcesses.Net.At(name), "")), Is.EqualTo(SendErrorKind.Offline));
            Assert.That((await node.WaitForPrintAsync($"could not reach {name}")).Text, Does.Contain(why));
        }
    }

    [Test]
    public async Task Silent_callers_make_way_for_a_real_one()
    {
        var (node, other) = (await Start("node.os", new() { MaxPeerHandshakes = 2 }), await Start("other.os"));
        using ScriptedPeer first = new("1"), second = new("2"), third = new("3");
        foreach (var silent in (ScriptedPeer[])[first, second, third])
            await silent.OpenAsync(node);

        first.AssertHungUp();
        await other.CallAsync(AddEcho(node), "");
        second.AssertHungUp();
    }

    [Test]
    public async Task A_peer_that_does_not_read_holds_its_senders_back_and_loses_nothing()
    {
        var node = await Start("node.os", new() { MaxPeerQueueBytes = 2 << 20 });
        using var peer = await Connect(node);
        var (count, waiting) = await Flood(node, peer.Address);
        Assert.That(count, Is.LessThan(100));

        for (var i = 0; i < count; i++)
            Assert.That(Encoding.UTF8.GetString((await peer.ReceiveAsync()).Body.Span), Is.EqualTo($"{i}"));
        await waiting;
    }

    [Test]
    public async Task Small_messages_that_fill_the_socket_keep_their_order()
    {
        const int Count = 400;
        var node = await Start("node.os", new() { MaxPeerQueueBytes = 64 << 20 });
        using var peer = await Connect(node);
        for (var i = 0; i < Count; i++)
            await node.Node.SendAsync(new Request(peer.Address, $"{i}") { Blob = new Blob(new byte[50_000]) });

        for (var i = 0; i < Count; i++)
            Assert.That(Encoding.UTF8.GetString((await peer.ReceiveAsync()).Body.Span), Is.EqualTo($"{i}"));
    }

    [Test]
    public async Task A_sender_that_waits_too_long_for_a_peer_is_told_why()
    {
        var node = await Start("node.os", new() { MaxPeerQueueBytes = 1 });
        using var peer = new ScriptedPeer("peer.os");
        Network.Directory.Add(peer.Listen().Identity);
        await node.Node.SendAsync(new Request(peer.Address, "fills the queue"));
        var call = node.CallAsync(peer.Address, "waits");

        Clock.Advance(TimeSpan.FromSeconds(10));
        Assert.That(Assert.ThrowsAsync<SendException>(() => call)!.Error.Kind, Is.EqualTo(SendErrorKind.Timeout));
        await node.WaitForPrintAsync("the queue to that node stayed full");
    }

    [Test]
    public async Task A_peer_that_never_reads_is_dropped_and_its_senders_get_errors()
    {
        var node = await Start("node.os", new() { MaxPeerStall = TimeSpan.FromMilliseconds(100), MaxPeerQueueBytes = 64 << 20 });
        using var peer = await Connect(node);
        for (var i = 0; i < 40; i++)
            await node.Node.SendAsync(new Request(peer.Address, "") { Blob = Megabyte });

        Assert.That(ErrorOf(node, Ask(peer.Address, "")), Is.EqualTo(SendErrorKind.Offline));
        await node.WaitForPrintAsync("MaxPeerStall");
    }

    [Test]
    public async Task A_services_answers_do_not_pile_up_for_a_peer_that_asks_and_never_reads()
    {
        var service = new Lavish();
        var node = await Network.StartNodeAsync("node.os", new() { Services = [service], Limits = new() { MaxPeerQueueBytes = 2 << 20 } });
        using var peer = await Connect(node);
        for (var i = 0; i < 100; i++)
            await peer.SendAsync(peer.Request(service.Id.At("node.os"), "") with { Rsvp = peer.Address, TimeoutSeconds = 60 });

        // The clock stands still, so no wait for room has run out.
        await node.WaitForPrintAsync("the queue to that node stayed full");
    }

    [Test]
    public async Task A_stuck_mailbox_holds_a_connection_up_only_once()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os", new() { MaxMailboxBytes = 1 }));
        var (stuck, echo) = (b.AddProbe("stuck"), AddEcho(b));
        for (var i = 0; i < 50; i++)
            await a.Node.SendAsync(new Request(stuck.Address, $"{i}"));
        var behind = a.CallAsync(new Request(echo, "") { Timeout = TimeSpan.FromDays(365) });

        await Network.AdvanceAsync(new NodeLimits().MaxSendWait);
        await b.WaitForPrintAsync("the mailbox stayed full");
        await behind;

        Assert.That((await stuck.NextRequestAsync()).Text, Is.EqualTo("0"));
        await a.Node.SendAsync(new Request(stuck.Address, "later"));
        Assert.That((await stuck.NextRequestAsync()).Text, Is.EqualTo("later"));
    }

    [Test]
    public async Task Past_the_peer_limit_the_quietest_is_let_go_and_can_still_answer()
    {
        var hub = await Start("hub.os", new() { MaxPeers = 2, MaxPeerDials = 1 });
        var slow = (await Start("slow.os")).AddProbe("slow");
        Address[] echoes = [AddEcho(await Start("b.os")), AddEcho(await Start("c.os")), AddEcho(await Start("d.os"))];
        var call = hub.CallAsync(slow.Address, "");
        var request = await slow.NextRequestAsync();

        foreach (var echo in echoes)
            await hub.CallAsync(echo, "");
        await Network.WaitUntilIdleAsync();
        Assert.That(hub.Node.Net.Peers.List().Select(peer => peer.Name), Is.EqualTo(["c.os", "d.os"]));
        await slow.RespondAsync(request, new Response("late"));
        Assert.That((await call).Text, Is.EqualTo("late"));

        for (var round = 0; round < 10; round++)
            await Task.WhenAll(echoes.Select(echo => hub.CallAsync(echo, "")));
    }

    [Test]
    public async Task A_new_connection_from_a_peer_replaces_its_dead_one()
    {
        var node = await Start("node.os");
        var probe = node.AddProbe("probe");
        using var old = await Connect(node);
        using var again = new ScriptedPeer("peer.os") { Key = old.Key };
        await old.SendAsync(old.Request(probe.Address, "first"));
        await again.DialAsync(node);
        await again.SendAsync(again.Request(probe.Address, "second"));

        Assert.That(((await probe.NextRequestAsync()).Text, (await probe.NextRequestAsync()).Text), Is.EqualTo(("first", "second")));
        await probe.SendAsync(new Request(again.Address, "reply"));
        Assert.That((await again.ReceiveAsync()).Body.ToArray(), Is.EqualTo("reply"u8.ToArray()));
        old.AssertHungUp();
    }

    [Test]
    public async Task Of_two_crossing_connections_the_first_sends_and_both_are_read()
    {
        var node = await Start("node.os");
        var probe = node.AddProbe("probe");
        using var dialled = new ScriptedPeer("peer.os");
        using var dialling = new ScriptedPeer("peer.os") { Key = dialled.Key };
        Network.Directory.Add(dialled.Listen().Identity);
        await probe.SendAsync(new Request(dialled.Address, "1"));
        await dialled.TakeAsync();
        await dialled.AnswerAsync();
        await dialled.ReceiveAsync();

        await dialling.DialAsync(node);
        foreach (var link in (ScriptedPeer[])[dialling, dialled])
        {
            await link.SendAsync(link.Request(probe.Address, ""));
            await probe.NextRequestAsync();
        }

        await probe.SendAsync(new Request(dialled.Address, "2"));
        Assert.That((await dialled.ReceiveAsync()).Body.ToArray(), Is.EqualTo("2"u8.ToArray()));

        // Hyperdrive keeps only one of the two.
        dialled.EndOutput();
        dialled.AssertHungUp();
        await probe.SendAsync(new Request(dialled.Address, "3"));
        Assert.That((await dialling.ReceiveAsync()).Body.ToArray(), Is.EqualTo("3"u8.ToArray()));
    }

    /// <summary>Sends until a send has had to wait for a while.</summary>
    private static async Task<(int Count, Task Waiting)> Flood(TestNode node, Address target)
    {
        for (var i = 0; i < 100; i++)
        {
            var send = node.Node.SendAsync(new Request(target, $"{i}") { Blob = Megabyte });
            if (await Task.WhenAny(send, Task.Delay(300)) != send)
                return (i + 1, send);
        }

        return (100, Task.CompletedTask);
    }

    private async Task<ScriptedPeer> Connect(TestNode node)
    {
        var peer = new ScriptedPeer("peer.os");
        Network.Directory.Add(peer.Identity);
        await peer.DialAsync(node);
        await Eventually(() => node.Node.Net.Peers.List().Count == 1);
        return peer;
    }

    private sealed class Lavish() : NodeService(ProcessId.Parse("lavish:host:test.os"))
    {
        public override bool AcceptsRemoteRequests => true;

        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            request.Respond(new Response("") { Blob = Megabyte });
            return default;
        }
    }
}
