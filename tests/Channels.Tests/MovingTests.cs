namespace ProcessLib.Tests;

public sealed class MovingTests : ChannelFixture
{
    [Test]
    public async Task An_end_moves_with_messages_in_flight_both_ways_and_its_holder_may_be_killed_at_once()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var (toWorker, worker) = await Bridge(server.Probe, "worker");
        await client.Do(channel => SendPings(channel, 0, 1, 2));
        Assert.That(await server.NextAsync(), Is.EqualTo(new Ping(0)));
        await server.Do(channel => SendPings(channel, 10, 11));
        await client.Do(channel => SendPings(channel, 3));

        await toWorker.SendAsync(new Connect(server.Channel));
        Assert.That(() => server.NextAsync(), Throws.InstanceOf<ObjectDisposedException>().With.Message.Contains("sent in a message"));
        Node.Kill(server.Probe.Address.Process);
        await client.Do(channel => SendPings(channel, 4));
        var moved = await worker.AcceptAsync();
        await moved.Do(channel => SendPings(channel, 12));

        var replies = client.Do(channel => new[] { Next(channel), Next(channel), Next(channel) });
        Assert.That(
            await moved.Do(channel => Enumerable.Range(0, 4).Select(_ => ((Ping)Next(channel)!).Value).ToList()),
            Is.EqualTo([1, 2, 3, 4]));
        Assert.That(await replies, Is.EqualTo([new Ping(10), new Ping(11), new Ping(12)]));
    }

    [Test]
    public async Task Both_ends_move_at_once()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var (toLeft, left) = await Bridge(client.Probe, "left");
        var (toRight, right) = await Bridge(server.Probe, "right");
        await client.Do(channel => SendPings(channel, 0, 1));
        await server.Do(channel => SendPings(channel, 10, 11));
        await toLeft.SendAsync(new Connect(client.Channel));
        await toRight.SendAsync(new Connect(server.Channel));

        var ends = await Task.WhenAll(left.AcceptAsync(), right.AcceptAsync());
        var read = await Task.WhenAll(ends.Select(end => end.Do(channel =>
        {
            SendPings(channel, 99);
            return new[] { Next(channel), Next(channel), Next(channel) };
        })));

        Assert.That(read[0], Is.EqualTo([new Ping(10), new Ping(11), new Ping(99)]));
        Assert.That(read[1], Is.EqualTo([new Ping(0), new Ping(1), new Ping(99)]));
    }

    [Test]
    public async Task What_a_peer_sent_before_it_ended_reaches_an_end_on_the_move()
    {
        var startup = await Server("server");
        var (toWorker, worker) = await Bridge(startup.Probe, "worker");
        var client = Test.AddProcess(
            "client",
            process => SendPings(process.Channels.Connect(Spec("client", depends: "server")).Take("server"), 0, 1, 2),
            Private);
        await Test.WaitForExitAsync(client.Process);

        // The server has not seen the pings, which are in its mailbox.
        await toWorker.SendAsync(new Connect((await startup.AcceptAsync()).Channel));

        Assert.That(await (await worker.AcceptAsync()).Do(ReadToEnd), Is.EqualTo([0, 1, 2]));
    }

    [Test]
    public async Task What_an_end_sent_before_it_moved_does_not_wait_for_its_next_holder()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var (toWorker, _) = await Bridge(client.Probe, "worker");
        await client.Probe.RunAsync(process =>
        {
            var (first, second) = process.Channels.CreatePair();
            client.Channel.Send(new Connect(second));
            SendPings(first, 1);
            toWorker.Channel.Send(new Connect(first));
        });

        Assert.That(await (await server.AcceptAsync()).NextAsync(), Is.EqualTo(new Ping(1)));
    }

    [Test]
    public async Task An_end_that_nobody_can_take_any_more_is_closed()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var kept = await client.Probe.RunAsync(process =>
        {
            var (outer, inner, knot) = (process.Channels.CreatePair(), process.Channels.CreatePair(), process.Channels.CreatePair());
            outer.First.Send(new Connect(inner.Second));
            client.Channel.Send(new Connect(outer.Second));
            knot.First.Send(new Connect(knot.Second));
            return new[] { outer.First, inner.First, knot.First };
        });

        await server.Do(channel => channel.Dispose());

        Assert.That(await client.Probe.RunAsync(_ => kept.Select(Next).ToList()), Is.All.Null);
    }

    [Test]
    public async Task A_former_holder_or_a_stranger_can_neither_send_nor_close()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var (toWorker, worker) = await Bridge(server.Probe, "worker");
        await server.Do(channel => channel.Receive(out _));
        var link = await server.Probe.RunAsync(process =>
            ChannelHub.Of(process).Links.Single(pair => pair.Value == server.Channel).Key ^ 1);
        var (stranger, _) = await Join("stranger");
        stranger.Allow(client.Probe.Address);

        Task Misuse(Probe probe) => probe.RunAsync(process =>
        {
            foreach (var kind in new[] { FrameKind.Message, FrameKind.Closed, FrameKind.Moved })
                process.Send(new Request(client.Probe.Address, FrameOf(kind, link, 0)));
            foreach (var key in new[] { client.Channel.Key + 100, server.Channel.Key })
                ChannelHub.Of(process).Session!.Tell(new BrokerRequest.Close(key));
        });

        await Misuse(stranger);
        await toWorker.SendAsync(new Connect(server.Channel));
        await Misuse(server.Probe);
        var moved = await worker.AcceptAsync();
        await Misuse(server.Probe);
        await moved.SendAsync(new Ping(1));

        var answer = moved.NextAsync();
        Assert.That(await client.NextAsync(), Is.EqualTo(new Ping(1)));
        await client.SendAsync(new Ping(2));
        Assert.That(await answer, Is.EqualTo(new Ping(2)));
    }

    [Test]
    public async Task A_holder_that_ignores_the_bound_has_its_channel_closed()
    {
        var (client, server) = await Dial("client", await Server("server"));
        await client.Probe.RunAsync(process =>
        {
            var link = ChannelHub.Of(process).Links.Single().Key ^ 1;
            for (var i = 0; i < 1000; i++)
                process.Send(new Request(server.Probe.Address, FrameOf(FrameKind.Message, link, i)));
        });

        var taken = await server.Do(channel =>
        {
            WaitFor(channel, Readiness.Closed);
            return Enumerable.Range(0, 1000).Count(i => channel.Receive(out _) == ChannelStatus.Ok);
        });

        Assert.That(taken, Is.EqualTo(MessageChannel.Capacity));
        await Test.WaitForPrintAsync("it sent more than a channel holds");
    }

    [Test]
    public async Task Garbage_from_a_holder_is_an_unknown_message()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var link = await client.Probe.RunAsync(process => ChannelHub.Of(process).Links.Single().Key ^ 1);
        var random = new Random(8);
        for (var i = 0; i < 300; i++)
        {
            var frame = FrameOf(
                FrameKind.Message,
                link,
                i,
                Enumerable.Range(0, random.Next(80)).Select(_ => (byte)(random.Next(3) == 0 ? random.Next(6) : 0)));
            (frame[4], frame[6]) = ((byte)random.Next(2), (byte)random.Next(3));
            BitConverter.TryWriteBytes(frame.AsSpan(32), MessageType.Of<Connect>("connect").Hash);
            await client.Probe.SendAsync(new Request(server.Probe.Address, frame));
            Assert.That(await server.NextAsync(), Is.InstanceOf<UnknownMessage>());
        }
    }

    private static byte[] FrameOf(FrameKind kind, long link, long sequence, IEnumerable<byte>? content = null) =>
        [
            .. BitConverter.GetBytes((long)kind),
            .. BitConverter.GetBytes(link),
            .. BitConverter.GetBytes(sequence),
            .. new byte[16],
            .. content ?? [],
        ];

    /// <summary>Starts a process, and gives a channel from <paramref name="from"/> to it.</summary>
    private async Task<(Held Near, Held Far)> Bridge(Probe from, string name)
    {
        var startup = await Server(name);
        var near = await from.RunAsync(process => ChannelHub.Of(process).Session!.OpenAsync([new(name)], default));
        return (new(from, near[0]), await startup.AcceptAsync());
    }
}
