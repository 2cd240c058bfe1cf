using System.Net.WebSockets;

namespace ProcessLib.Tests;

/// <summary>Each test ends with an honest peer's call, to show that the node goes on.</summary>
[TestFixture(false)]
[TestFixture(true)]
public class BadPeerTests(bool webSocket) : NetFixture
{
    private TestNode _node = null!;
    private Probe _probe = null!;

    protected override bool UsesWebSocket => webSocket;

    [SetUp]
    public async Task StartNode()
    {
        _node = await Start("node.os");
        _probe = _node.AddProbe("probe");
    }

    [TearDown]
    public async Task CheckThatItGoesOn()
    {
        await using var node = _node;
        using var honest = await Dial("honest.os");
        var blob = Noise(150_000);
        await honest.SendAsync(honest.Request(AddEcho(node), "still there?") with { TimeoutSeconds = 5, Blob = new Blob(blob) });
        var response = await honest.ReceiveAsync();
        Assert.That((response.Id, response.IsRequest, response.Blob!.Bytes.Span.SequenceEqual(blob)), Is.EqualTo((7UL, false, true)));
        Assert.That(_probe.QueuedMessages, Is.Zero);
        Assert.That(node.Prints.Select(print => print.Text), Has.None.StartsWith("failed while"));
    }

    [Test]
    public async Task A_caller_with_the_wrong_key_is_refused()
    {
        using ScriptedPeer real = new("peer.os"), impostor = new("peer.os");
        Network.Directory.Add(real.Identity);
        await impostor.DialAsync(_node);
        impostor.AssertHungUp();
        await _node.WaitForPrintAsync("It does not have the key that the directory gives for peer.os.");
    }

    [Test]
    public async Task A_dialled_node_with_the_wrong_key_is_offline_and_is_sent_nothing()
    {
        using ScriptedPeer real = new("peer.os"), impostor = new("peer.os");
        Network.Directory.Add(impostor.Listen().Identity with { NetworkingKey = real.Key.PublicKey });
        var call = _node.CallAsync(impostor.Address, "secret");
        await impostor.TakeAsync();

        Assert.That(impostor.AnswerAsync, Throws.InstanceOf<IOException>());
        Assert.That(Assert.ThrowsAsync<SendException>(() => call)!.Error.Kind, Is.EqualTo(SendErrorKind.Offline));
    }

    [TestCase("stranger.os", 1, 1, "has no node stranger.os")]
    [TestCase("../\e[2J", 1, 1, "has no such node")]
    [TestCase("node.os", 1, 1, "this node's own name")]
    [TestCase("peer.os", 1, 2, "protocol version 1")]
    [TestCase("peer.os", -1, 0xc3, "wants a router")]
    public async Task A_wrong_introduction_is_refused(string name, int index, byte value, string why)
    {
        using var peer = new ScriptedPeer(name) { Tamper = Change };
        if (name == "peer.os")
            Network.Directory.Add(peer.Identity);
        await peer.DialAsync(_node);
        peer.AssertHungUp();
        await _node.WaitForPrintAsync(why);

        byte[] Change(byte[] payload)
        {
            payload[index < 0 ? ^1 : index] = value;
            return payload;
        }
    }

    [TestCase(0, "no router")]
    [TestCase(32, "key is weak")]
    [TestCase(90, "no router")]
    [TestCase(5000, "longer than")]
    public async Task A_wrong_first_frame_is_refused(int length, string why)
    {
        using var peer = new ScriptedPeer("peer.os");
        await peer.OpenAsync(_node);
        await peer.WriteFrameAsync(new byte[length]);
        peer.AssertHungUp();
        await _node.WaitForPrintAsync(why);
    }

    [TestCase("honest.os@a:b:c", "another node's name")]
    [TestCase("node.os@kernel:distro:sys", "another node's name")]
    [TestCase("our@a:b:c", "another node's name")]
    [TestCase("peer.os@A_:b:c", "invalid process id")]
    public Task A_forged_source_drops_the_peer(string source, string why) =>
        AssertDropped(why, peer => peer.SendAsync(peer.Request(_probe.Address, "") with { Source = Address.Parse(source) }));

    [Test]
    public Task Garbage_drops_the_peer() => AssertDropped("of the MessagePack", peer => peer.SendAsync(Noise(100)));

    [Test]
    public Task A_frame_that_does_not_decrypt_drops_the_peer() => AssertDropped("does not decrypt", async peer =>
    {
        if (!webSocket)
            await peer.WriteRawAsync([0, 0, 0, 84]);
        await peer.WriteFrameAsync(Noise(100));
    });

    [Test]
    public Task An_oversized_message_drops_the_peer_before_it_is_sent([Values(10_485_801u, uint.MaxValue)] uint length) =>
        AssertDropped("It announced a message of", peer => peer.SendAsync([], length));

    [Test]
    public Task A_chunk_beyond_the_length_drops_the_peer() =>
        AssertDropped("wrong length", peer => peer.SendAsync(new byte[100], claimedLength: 50));

    [Test]
    public Task Text_drops_the_peer() =>
        AssertDropped(
            webSocket ? "is text" : "It announced",
            peer => webSocket ? peer.WriteFrameAsync([65], WebSocketMessageType.Text) : peer.WriteRawAsync([.. "GET /"u8]));

    [Test]
    public async Task Half_a_message_is_never_delivered()
    {
        using (var peer = await Dial())
        {
            var whole = ScriptedPeer.Encode(peer.Request(_probe.Address, new string('x', 200_000)));
            await peer.SendAsync(whole[..100_000], (uint)whole.Length);
        }

        await _node.WaitForPrintAsync("lost the connection with peer.os");
    }

    [Test]
    public async Task A_message_for_another_node_is_discarded_and_our_means_this_one()
    {
        using var peer = await Dial();
        await peer.SendAsync(peer.Request(_probe.Address.Process.At("third.os"), "elsewhere"));
        await peer.SendAsync(peer.Request(_probe.Address.Process.At("our"), "here"));

        Assert.That((await _probe.NextRequestAsync()).Text, Is.EqualTo("here"));
    }

    [Test]
    public async Task Forged_capabilities_are_removed_and_the_rest_arrive()
    {
        using var peer = await Dial();
        await peer.SendAsync(peer.Request(_probe.Address, ""));
        await _probe.NextRequestAsync();
        await _probe.SendAsync(new Request(peer.Address, "") { Capabilities = [new(_probe.Address, "1"), new(_probe.Address, "2")] });
        var given = (await peer.ReceiveAsync()).Capabilities;
        var signed = EnvelopeCodec.WriteCapability(new(), given[0]).ToArray();
        Assert.That(NetworkingKey.Verify(_node.Node.Identity.NetworkingKey, signed, given[0].Signature!));

        var kernel = Capability.Messaging(SystemProcesses.Kernel.At("node.os"));
        Capability[] offered =
        [
            given[0],
            new(_probe.Address, "2") { Signature = given[0].Signature },
            new(_probe.Address, "3") { Signature = given[0].Signature },
            kernel,
            new(kernel.Issuer, kernel.Params) { Signature = peer.Key.Sign(EnvelopeCodec.WriteCapability(new(), kernel).ToArray()) },
            new(peer.Address, "4"),
        ];
        await peer.SendAsync(peer.Request(_probe.Address, "") with { Capabilities = offered });

        Assert.That((await _probe.NextRequestAsync()).Capabilities, Is.EqualTo(new[] { offered[0], offered[^1] }));
    }

    [Test]
    public async Task Other_services_take_no_orders_from_a_peer()
    {
        using var peer = await Dial();
        await peer.SendAsync(peer.Request(SystemProcesses.Kernel.At("node.os"), $$"""{"KillProcess":"{{_probe.Address.Process}}"}"""));
        await peer.SendAsync(peer.Request(_probe.Address, "alive"));

        Assert.That((await _probe.NextRequestAsync()).Text, Is.EqualTo("alive"));
    }

    [Test]
    public async Task Random_frames_and_lengths_only_ever_end_the_connection()
    {
        var random = Fuzz.Random(3);
        for (var round = 1; round <= Fuzz.Rounds(30); round++)
        {
            using (var peer = await Dial($"peer{round}.os"))
            {
                var bytes = Noise(random.Next(300));
                await (random.Next(3) switch
                {
                    0 => peer.WriteFrameAsync(bytes),
                    1 => peer.SendAsync(bytes),
                    _ => peer.SendAsync(bytes, (uint)random.Next(1 << random.Next(31))),
                });
            }

            await _node.WaitForPrintAsync($"the connection with peer{round}.os");
        }
    }

    private async Task<ScriptedPeer> Dial(string name = "peer.os")
    {
        var peer = new ScriptedPeer(name);
        Network.Directory.Add(peer.Identity);
        await peer.DialAsync(_node);
        return peer;
    }

    private async Task AssertDropped(string why, Func<ScriptedPeer, Task> misbehave)
    {
        using var peer = await Dial();
        await misbehave(peer);
        peer.AssertHungUp();
        Assert.That((await _node.WaitForPrintAsync("dropped the connection with peer.os")).Text, Does.Contain(why));
    }
}
