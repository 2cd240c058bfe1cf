namespace ProcessLib.Tests;

/// <summary>A loop's posts and timers.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class MainLoopTests(bool likeHyperdrive) : ChannelFixture
{
    protected override NodeOptions Options => likeHyperdrive ? base.Options.LikeHyperdrive() : base.Options;

    [Test]
    public async Task A_subscriber_that_reads_gets_every_post_also_those_before_a_close()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var reading = client.Do(ReadToEnd);

        await server.Do(channel =>
        {
            var loop = new MainLoop<Unit>();
            loop.Serve(channel, default);
            Assert.That(Post(loop, channel, 1000), Is.All.EqualTo(ChannelStatus.Ok));
            channel.Dispose();
            Assert.That(loop.ToList(), Is.Empty);
        });

        Assert.That(await reading, Is.EqualTo(Enumerable.Range(0, 1000)));
        Assert.That(Test.Prints, Is.Empty);
    }

    [Test]
    public async Task A_subscriber_that_never_reads_is_closed_at_the_limit_and_the_others_lose_nothing()
    {
        var startup = await Server("server");
        var ((deaf, toDeaf), (keen, toKeen)) = (await Dial("deaf", startup), await Dial("keen", startup));
        var reading = keen.Do(channel => Enumerable.Range(0, 1000).Select(_ =>
        {
            var value = ((Ping)Next(channel)!).Value;
            if (value % 100 == 99)
                channel.Send(new Count());
            return value;
        }).ToList());

        var (closed, last) = await startup.Probe.RunAsync(_ =>
        {
            var loop = new MainLoop<string> { MaxPostedBytes = 30_000 };
            loop.Serve(toDeaf.Channel, "deaf");
            loop.Serve(toKeen.Channel, "keen");
            var (closed, last) = (new List<string>(), ChannelStatus.Ok);
            for (var value = 0; value < 1000; value++)
            {
                last = loop.Post(toDeaf.Channel, new Ping(value));
                loop.Post(toKeen.Channel, new Ping(value));
                if (value % 100 == 99)
                    closed.AddRange(loop.TakeWhile(next => next.Message is ChannelClosed).Select(next => next.State));
            }

            return (closed, last);
        });

        Assert.That(await reading, Is.EqualTo(Enumerable.Range(0, 1000)));
        Assert.That((closed.Single(), last), Is.EqualTo(("deaf", ChannelStatus.Closed)));
        Assert.That(await deaf.Do(ReadToEnd), Is.EqualTo(Enumerable.Range(0, MessageChannel.Capacity)));
        Assert.That(Test.Prints.Single().Text, Does.StartWith($"closed a channel to {deaf.Probe.Address}").And.Contain("MaxPostedBytes"));
    }

    [Test]
    public async Task A_disposed_channel_waits_for_a_slow_reader_and_not_for_ever()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var looping = server.Do(channel =>
        {
            var loop = new MainLoop<Unit>();
            Post(loop, channel, 1000);
            channel.Dispose();
            return loop.Count();
        });

        await Test.AdvanceAsync(20 * Second);
        await client.NextAsync();
        await client.Do(channel => channel.Receive(out _));
        await client.Do(channel => Enumerable.Range(0, MessageChannel.Capacity).Select(_ => Next(channel)).ToList());
        await Test.AdvanceAsync(20 * Second);
        Assert.That(looping.IsCompleted, Is.False);
        await Test.AdvanceAsync(20 * Second);

        Assert.That(await looping, Is.Zero);
        Assert.That(Test.Prints.Single().Text, Does.Contain("took nothing for 30 s"));
        var rest = await client.Do(ReadToEnd);
        Assert.That(rest, Is.Not.Empty.And.EqualTo(Enumerable.Range(MessageChannel.Capacity + 2, rest.Count)));
    }

    [Test]
    public async Task Posts_before_a_close_reach_a_server_that_replies_to_each()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var served = server.Do(channel =>
        {
            var loop = new MainLoop<Unit>();
            loop.Serve(channel, default);
            return loop.Count(next => next.Message is Ping && loop.Post(channel, new Data(new byte[100_000])) != ChannelStatus.Full);
        });

        await client.Do(channel =>
        {
            var loop = new MainLoop<Unit>();
            Post(loop, channel, 300);
            channel.Dispose();
            return loop.Count();
        });

        Assert.That(await served, Is.EqualTo(300));
    }

    [Test]
    public async Task A_process_that_ends_with_posts_waiting_says_so()
    {
        var startup = await Server("server");
        Test.AddProcess("client", process =>
        {
            Post(new MainLoop<Unit>(), process.Channels.Connect(Spec("client", depends: "server")).Take("server"), 100);
        }, Private);

        await Test.WaitForPrintAsync("with 36 posted messages unsent: the process ended");
        Assert.That(await (await startup.AcceptAsync()).Do(ReadToEnd), Is.EqualTo(Enumerable.Range(0, MessageChannel.Capacity)));
    }

    [Test]
    public async Task Posts_keep_their_order_when_the_reading_end_moves_and_no_send_passes_them()
    {
        var (probe, _) = await Join("app");
        await probe.RunAsync(process =>
        {
            var (loop, (writer, reader), carrier) = (new MainLoop<Unit>(), process.Channels.CreatePair(), process.Channels.CreatePair());
            Post(loop, writer, 500);
            Assert.That(Next(reader), Is.EqualTo(new Ping(0)));
            Assert.That(writer.Send(new Ping(-1)), Is.EqualTo(ChannelStatus.Full));
            Assert.That(() => carrier.First.Send(new Connect(writer)), Throws.ArgumentException.With.Message.Contains("posts wait"));

            carrier.First.Send(new Connect(reader));
            reader = ((Connect)Next(carrier.Second)!).Channel;
            writer.Dispose();
            Assert.That(ReadToEnd(reader), Is.EqualTo(Enumerable.Range(1, 499)));
        });
    }

    [Test]
    public async Task A_subscriber_that_leaves_frees_its_posts_and_ends_the_loop()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var events = server.Do(channel =>
        {
            var loop = new MainLoop<Unit>();
            loop.Serve(channel, default);
            Post(loop, channel, 1000);
            return loop.Select(next => next.Message).ToList();
        });

        await client.NextAsync();
        await client.Do(channel => channel.Dispose());

        Assert.That(await events, Is.EqualTo([new ChannelClosed()]));
        Assert.That(Test.Prints, Is.Empty);
    }

    [Test]
    public async Task Timers_run_at_their_times_and_keep_the_loop_going_until_they_end()
    {
        var (probe, _) = await Join("app");
        var start = Test.Clock.GetUtcNow();
        var running = probe.RunAsync(_ =>
        {
            var (loop, runs) = (new MainLoop<Unit>(), new List<string>());
            void Note(string name) => runs.Add($"{name} {(Test.Clock.GetUtcNow() - start).TotalSeconds}");
            var every = loop.Every(2 * Second, () => Note("every"));
            loop.After(3 * Second, () => Note("after"));
            loop.After(Second, () => Note("cancelled")).Dispose();
            loop.After(7 * Second, every.Dispose);
            Assert.That(loop.ToList(), Is.Empty);
            Note("end");
            return runs;
        });

        await Test.AdvanceAsync(20 * Second);

        Assert.That(await running, Is.EqualTo(["every 2", "after 3", "every 4", "every 6", "end 7"]));
    }

    [Test]
    public async Task A_timer_waits_for_a_blocking_call_to_end_and_what_it_throws_leaves_the_loop()
    {
        var (client, server) = await Dial("client", await Server("server"));
        await server.SendAsync(new Price(1));
        var steps = new List<string>();
        var running = client.Do(channel =>
        {
            var loop = new MainLoop<Unit>();
            loop.Add(channel, default);
            loop.After(Second, () => steps.Add("timer"));
            loop.After(4 * Second, () => throw new FormatException());
            foreach (var (message, _, sender) in loop)
                steps.Add(message is Price(1) ? $"reply {sender.Ping(7)}" : $"{message}");
        });

        await server.NextAsync();
        await server.SendAsync(new Price(2));
        await Test.AdvanceAsync(2 * Second);
        await server.SendAsync(new PingReply(7));
        await Test.AdvanceAsync(2 * Second);

        Assert.ThrowsAsync<FormatException>(() => running);
        Assert.That(steps, Is.EqualTo(["reply 7", "timer", "Price { Cents = 2 }"]));
    }

    private static List<ChannelStatus> Post(MainLoop<Unit> loop, MessageChannel channel, int count) =>
        [.. Enumerable.Range(0, count).Select(value => loop.Post(channel, new Ping(value)))];
}
