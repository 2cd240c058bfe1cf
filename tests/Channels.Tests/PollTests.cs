using System.Threading.Channels;

namespace ProcessLib.Tests;

public sealed class PollTests : ChannelFixture
{
    [Test]
    public async Task A_poll_gives_each_ready_channels_state_and_readiness_in_turn()
    {
        var (probe, _) = await Join("app");
        await probe.RunAsync(process =>
        {
            var (a, b, idle) = (process.Channels.CreatePair(), process.Channels.CreatePair(), process.Channels.CreatePair());
            var poll = new Poll<string>();
            poll.Add(idle.First, "idle");
            poll.Add(a.First, "a");
            poll.Add(b.First, "b");
            (string, Readiness) Wait() => poll.Wait() is var ready ? (ready.State, ready.Readiness) : default;
            Assert.That(poll.Wait(TimeSpan.Zero), Is.Null);

            SendPings(a.Second, 1);
            SendPings(b.Second, 1);
            b.Second.Dispose();
            Assert.That(
                new[] { Wait(), Wait(), Wait() },
                Is.EqualTo([("a", Readiness.Readable), ("b", Readiness.Readable | Readiness.Closed), ("a", Readiness.Readable)]));

            b.First.Dispose();
            Assert.That(poll.Count, Is.EqualTo(2));
            poll.SetInterest(a.First, Readiness.Writable);
            SendPings(a.First, Enumerable.Range(0, MessageChannel.Capacity));
            Assert.That(poll.Wait(TimeSpan.Zero), Is.Null);
            a.Second.Receive(out _);
            Assert.That(Wait(), Is.EqualTo(("a", Readiness.Writable)));
            Assert.That(() => new Poll<int>().Add(a.First, 0), Throws.InvalidOperationException);
        });
    }

    [Test]
    public async Task A_wait_ends_at_its_timeout_or_when_a_task_makes_a_channel_ready()
    {
        var (probe, _) = await Join("app");
        var (poll, pair) = await probe.RunAsync(process => (new Poll<int>(), process.Channels.CreatePair()));
        await probe.RunAsync(_ => poll.Add(pair.First, 7));
        var start = Test.Clock.GetUtcNow();

        Assert.That(await WithTimePassing(probe.RunAsync(_ => poll.Wait(3 * Second)), Second), Is.Null);
        Assert.That(Test.Clock.GetUtcNow() - start, Is.GreaterThanOrEqualTo(3 * Second));
        Assert.That(await probe.RunAsync(_ => (SendLater(), poll.Wait().State).State), Is.EqualTo(7));

        async Task SendLater()
        {
            await Task.Yield();
            SendPings(pair.Second, 1);
        }
    }

    [Test]
    public async Task A_channel_that_is_always_ready_does_not_starve_the_others()
    {
        var (client, server) = await Dial("client", await Server("server"));
        await client.SendAsync(new Ping(1));
        await server.Probe.RunAsync(process =>
        {
            var poll = new Poll<bool>();
            poll.Add(process.Channels.CreatePair().First, false, Readiness.Writable);
            poll.Add(server.Channel, true);
            Assert.That(Enumerable.Range(0, 1000).Any(_ => poll.Wait().State));
        });
    }

    [Test]
    public async Task The_main_loop_yields_messages_then_the_close_and_passes_requests_on()
    {
        var (client, server) = await Dial("client", await Server("server"));
        var events = server.Do(channel =>
        {
            var loop = new MainLoop<string> { OnOtherMessage = message => ((IncomingRequest)message).Respond("here") };
            loop.Add(channel, "state");
            return loop.ToList();
        });

        await client.SendAsync(new Ping(1));
        Assert.That((await Test.CallAsync(server.Probe.Address, "there?")).Text, Is.EqualTo("here"));
        await client.Do(channel => channel.Dispose());

        Assert.That(
            await events,
            Is.EqualTo(
                new LoopEvent<string>[] { new(new Ping(1), "state", server.Channel), new(new ChannelClosed(), "state", server.Channel) }));
    }

    [Test]
    public async Task A_loop_that_is_left_after_each_message_goes_on_with_the_next()
    {
        var (client, server) = await Dial("client", await Server("server"));
        await client.Do(channel => SendPings(channel, 1, 2, 3));

        var messages = await server.Do(channel =>
        {
            // This takes in all three, so that none arrives later and wakes the loop.
            channel.Receive(out var first);
            var loop = new MainLoop<Unit>();
            loop.Add(channel, default);
            return new[] { first, loop.First().Message, loop.First().Message };
        });

        Assert.That(messages, Is.EqualTo(new[] { new Ping(1), new Ping(2), new Ping(3) }));
    }

    [Test]
    public async Task The_adapters_wait_for_room_and_for_messages_in_an_app_that_still_handles_requests()
    {
        var server = Test.AddProcess("server", _ =>
        {
            var app = ProcessApp.Create();
            app.Handle((string name) => "hello " + name);
            app.ServeClients(app.Process.Channels.Connect(Spec("server", provides: "numbers")).Take("startup"), async (client, stopping) =>
            {
                var count = ((Ping)await client.Channel.Reader.ReadAsync(stopping)).Value;
                for (var i = 0; i < count; i++)
                    await client.Channel.Writer.WriteAsync(new Ping(i), stopping);
            });
            app.Run();
        }, Private);
        var (probe, environment) = await Join("client", depends: "numbers");
        var channel = environment.Take("numbers");
        await probe.RunAsync(process =>
        {
            using var leaver = process.Channels.Reconnect("numbers");
            SendPings(leaver, 1000);
            SendPings(channel, 1000);
        });
        Assert.That((await Test.CallAsync(server, "\"you\"")).Text, Is.EqualTo("\"hello you\""));

        var values = await probe.RunAsync(async _ =>
        {
            var read = new List<int>();
            await foreach (var message in channel.Reader.ReadAllAsync())
                read.Add(((Ping)message).Value);
            await channel.Reader.Completion;
            return read;
        });

        Assert.That(values, Is.EqualTo(Enumerable.Range(0, 1000)));
        Assert.ThrowsAsync<ChannelClosedException>(() => probe.RunAsync(_ => channel.Writer.WriteAsync(new Ping(0)).AsTask()));
        Assert.That(Test.Prints, Is.Empty);
    }

    [Test]
    public async Task An_async_wait_can_be_cancelled_and_loses_nothing()
    {
        var (probe, _) = await Join("app");
        await probe.RunAsync(async process =>
        {
            var (first, second) = process.Channels.CreatePair();
            var poll = new Poll<int>();
            poll.Add(first, 7);
            using var cancel = new CancellationTokenSource();
            Task[] cancelled = [first.Reader.ReadAsync(cancel.Token).AsTask(), poll.WaitAsync(cancel.Token)];
            var ready = poll.WaitAsync();
            cancel.Cancel();
            SendPings(second, 1);

            await Task.WhenAll(cancelled)
                .ConfigureAwait(ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.SuppressThrowing);
            Assert.That(cancelled.Select(task => task.IsCanceled), Is.All.True);
            Assert.That((await ready).State, Is.EqualTo(7));
            Assert.That(await first.Reader.ReadAsync(), Is.EqualTo(new Ping(1)));
        });
    }
}
