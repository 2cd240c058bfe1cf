namespace ProcessLib.Tests;

public sealed class ChannelTests : ChannelFixture
{
    [Test]
    public async Task Full_empty_and_closed_are_distinct()
    {
        var (client, server) = await Dial("client", await Server("server"));
        Assert.That(await server.Do(channel => channel.Receive(out _)), Is.EqualTo(ChannelStatus.Empty));
        await client.Do(channel => SendPings(channel, Enumerable.Range(0, MessageChannel.Capacity)));
        Assert.That(await client.SendAsync(new Ping(-1)), Is.EqualTo(ChannelStatus.Full));

        // Neither side waits here: each finds the other's frames in its mailbox.
        Assert.That(await server.Do(channel => (channel.Receive(out var first), first)), Is.EqualTo((ChannelStatus.Ok, new Ping(0))));
        Assert.That(await client.SendAsync(new Ping(64)), Is.EqualTo(ChannelStatus.Ok));
        Assert.That(await client.SendAsync(new Ping(-1)), Is.EqualTo(ChannelStatus.Full));

        await client.Do(channel => channel.Dispose());
        Assert.That(await server.Do(ReadToEnd), Is.EqualTo(Enumerable.Range(1, 64)));
        Assert.That(await server.Do(channel => channel.Receive(out _)), Is.EqualTo(ChannelStatus.Closed));
        Assert.That(await server.SendAsync(new Ping(0)), Is.EqualTo(ChannelStatus.Closed));
        Assert.ThrowsAsync<ObjectDisposedException>(() => client.SendAsync(new Ping(0)));
    }

    [TestCase(1, 64)]
    [TestCase(100_000, 3)]
    [TestCase(MessageChannel.MaxMessageBytes, 1)]
    public async Task A_fast_sender_queues_a_bounded_amount_for_a_stalled_receiver(int size, int expected)
    {
        var (client, server) = await Dial("client", await Server("server"));
        await server.Do(channel => channel.Send(new Ping(0)));
        await client.NextAsync();
        var before = server.Probe.QueuedMessages;

        var data = new Data(new byte[size]);
        var sent = await client.Do(channel => Enumerable.Range(0, 2000).Count(_ => channel.Send(data) == ChannelStatus.Ok));

        Assert.That(sent, Is.EqualTo(expected));
        Assert.That(server.Probe.QueuedMessages - before, Is.EqualTo(expected));
    }

    [Test]
    public async Task A_ping_and_its_reply_are_one_message_each()
    {
        var (client, server) = await Dial("client", await Server("server"));
        await server.Do(channel => channel.Receive(out _));
        for (var i = 0; i < 3 * MessageChannel.Capacity; i++)
        {
            await client.SendAsync(new Ping(i));
            Assert.That(server.Probe.QueuedMessages, Is.EqualTo(1));
            await server.Do(channel => channel.Send(new PingReply(((Ping)Next(channel)!).Value)));
            Assert.That(client.Probe.QueuedMessages, Is.EqualTo(1));
            Assert.That(await client.NextAsync(), Is.EqualTo(new PingReply(i)));
        }
    }

    [Test]
    public async Task A_frame_has_these_bytes()
    {
        var (client, server) = await Dial("client", await Server("server"));
        await server.SendAsync(new Ping(0));
        await client.NextAsync();
        await server.Do(channel => channel.Receive(out _));
        await client.SendAsync(new Ping(7));

        var frame = await server.Probe.RunAsync(process => ((IncomingRequest)process.Standard.Receive()).Body.ToArray());

        Assert.That(Convert.ToHexString(frame[..8]), Is.EqualTo("FF636801" + "0900" + "0000"));
        Assert.That(Convert.ToHexString(frame[16..40]), Is.EqualTo("0000000000000000" + "0100000000000000" + "7699DDD6C8FB6D88"));
        Assert.That(frame[40..], Is.EqualTo("""echo.ping{"value":7}"""u8.ToArray()));
    }

    [Test]
    public async Task The_predefined_messages_arrive()
    {
        var (client, server) = await Dial("client", await Server("server"));
        foreach (var message in new IChannelMessage[] { new Open(1, "file:/a"), new Abort(1, -2), new Error(3) })
        {
            await client.SendAsync(message);
            Assert.That(await server.NextAsync(), Is.EqualTo(message));
        }

        await server.Probe.RunAsync(process =>
        {
            var (ours, theirs) = process.Channels.CreatePair();
            server.Channel.Send(new OpenReply(1, theirs));
            ours.Send(new Data(new byte[] { 0, 255 }));
            ours.Dispose();
        });
        var reply = (OpenReply)(await client.NextAsync())!;
        var file = client with { Channel = reply.Channel };

        Assert.That(reply.CallId, Is.EqualTo(1));
        Assert.That(((Data)(await file.NextAsync())!).Bytes.ToArray(), Is.EqualTo(new byte[] { 0, 255 }));
        Assert.That(await file.NextAsync(), Is.Null);
    }

    [Test]
    public async Task A_message_that_cannot_be_sent_says_why_and_moves_nothing()
    {
        var startup = await Server("server");
        var (_, server) = await Dial("client", startup);
        await server.Probe.RunAsync(process =>
        {
            var (first, second) = process.Channels.CreatePair();
            string Why(IChannelMessage message) => Assert.Throws<ArgumentException>(() => server.Channel.Send(message))!.Message;

            Assert.That(Why(new Data(new byte[MessageChannel.MaxMessageBytes + 1])), Does.Contain("Send it in parts"));
            Assert.That(Why(new Gift(first, second)), Does.Contain("MessageType.Of<Gift>()"));
            Assert.That(Why(new Connect(server.Channel)), Does.Contain("not the one that it is sent on"));
            Assert.That(Why(new Connect(startup.Channel)), Does.Contain("start-up channel cannot move"));
            Assert.That(
                Why(new Connect(first) { Service = new string('x', MessageChannel.MaxMessageBytes) }),
                Does.Contain("Send it in parts"));
            Assert.That(
                () => Json.Serialize(new Connect(first)),
                Throws.InvalidOperationException.With.Message.Contains("cannot be stored"));

            SendPings(server.Channel, Enumerable.Range(0, MessageChannel.Capacity));
            Assert.That(server.Channel.Send(new Connect(first)), Is.EqualTo(ChannelStatus.Full));
            SendPings(first, 5);
            Assert.That(Next(second), Is.EqualTo(new Ping(5)));
        });
    }

    [Test]
    public async Task A_message_that_the_receiver_cannot_read_is_reported_and_its_channels_close()
    {
        var startup = await Server("server");
        var client = Test.AddProbe("client", Private);
        var kept = await client.RunAsync(process =>
        {
            var spec = Spec("client", depends: "server") with { Messages = [MessageType.Of<Gift>(), MessageType.Of<Count>("echo.ping")] };
            var channel = process.Channels.Connect(spec).Take("server");
            var (first, second) = (process.Channels.CreatePair(), process.Channels.CreatePair());
            channel.Send(new Gift(first.First, second.First));
            channel.Send(new Count());
            channel.Send(new Error(1));
            return new[] { first.Second, second.Second };
        });
        var server = await startup.AcceptAsync();

        Assert.That(await server.NextAsync(), Is.InstanceOf<UnknownMessage>().And.Property("Name").EqualTo("Gift"));
        Assert.That(await server.NextAsync(), Is.InstanceOf<UnknownMessage>().And.Property("Problem").Contains("value"));
        Assert.That(await server.NextAsync(), Is.EqualTo(new Error(1)));
        Assert.That(await client.RunAsync(_ => kept.Select(Next).ToList()), Is.All.Null);
    }

    [Test]
    public async Task Looking_for_messages_keeps_requests_and_their_answers()
    {
        var (client, _) = await Dial("client", await Server("server"));
        var (first, second) = (Test.AddProbe("first"), Test.AddProbe("second"));
        await first.SendAsync(Ask(client.Probe.Address, "1"));
        await second.SendAsync(Ask(client.Probe.Address, "2"));

        await client.Probe.RunAsync(process =>
        {
            for (var i = 0; i < 2; i++)
            {
                var request = (IncomingRequest)process.Receive();
                client.Channel.Receive(out _);
                request.Respond(request.Text);
            }
        });
        await client.Do(channel => channel.Receive(out _));
        _ = client.Probe.NextAsync();

        Assert.That((await first.NextResponseAsync()).Text, Is.EqualTo("1"));
        Assert.That((await WithTimePassing(second.NextResponseAsync(), TimeSpan.FromMilliseconds(1))).Text, Is.EqualTo("2"));
    }

    [Wire]
    internal sealed record Gift(MessageChannel First, MessageChannel Second) : IChannelMessage;
}
