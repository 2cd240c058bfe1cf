using System.Text;
using System.Threading.Channels;

namespace ProcessLib.Tests;

/// <summary>The server's end is driven by hand, with nothing but Send and Receive, as a server that knows nothing of calls is.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class CallTests(bool likeHyperdrive) : ChannelFixture
{
    private static readonly Basket Empty = new([], null, null);

    private Held _client = null!;
    private Held _server = null!;

    protected override NodeOptions Options => likeHyperdrive ? base.Options.LikeHyperdrive() : base.Options;

    [SetUp]
    public async Task Connect() => (_client, _server) = await Dial("client", await Server("server"));

    [Test]
    public async Task A_push_ahead_of_a_reply_goes_to_the_reader_and_not_to_a_call()
    {
        var serving = ServeAsync((channel, ping) =>
        {
            channel.Send(new Price(ping.Value));
            channel.Send(new PingReply(ping.Value));
        });

        var (replies, pushes) = await _client.Probe.RunAsync(async _ =>
        {
            using var echo = _client.Channel;
            var replies = new List<int>();
            for (var value = 0; value < 200; value++)
                replies.Add(value % 2 == 0 ? await echo.PingAsync(value) : echo.Ping(value));
            return (replies, Enumerable.Range(0, 200).Select(_ => ((Price)Next(echo)!).Cents).ToList());
        });

        await serving;
        Assert.That(replies, Is.EqualTo(Enumerable.Range(0, 200)));
        Assert.That(pushes, Is.EqualTo(Enumerable.Range(0, 200)));
    }

    [Test]
    public async Task Many_calls_at_once_each_get_their_own_reply()
    {
        var serving = ServeAsync((channel, ping) => channel.Send(new PingReply(ping.Value)));

        var replies = await _client.Probe.RunAsync(async _ =>
        {
            using var echo = _client.Channel;
            return await Task.WhenAll(Enumerable.Range(0, 500).Select(value => echo.PingAsync(value)));
        });

        await serving;
        Assert.That(replies, Is.EqualTo(Enumerable.Range(0, 500)));
    }

    [Test]
    public async Task Calls_of_different_names_overlap_and_may_be_answered_in_any_order()
    {
        var (ping, count) = await _client.Do(channel => (channel.PingAsync(1), channel.CountAsync()));
        Assert.That(await ReceivedAsync(), Is.EqualTo(new IChannelMessage[] { new Ping(1), new Count() }));

        await _server.SendAsync(new CountReply(7));
        Assert.That((await Finish(count), ping.IsCompleted), Is.EqualTo((7UL, false)));
        await _server.SendAsync(new PingReply(1));
        Assert.That(await Finish(ping), Is.EqualTo(1));
    }

    [Test]
    public async Task An_error_is_thrown_by_the_one_call_of_its_interface_that_is_open()
    {
        var (ping, buy, clear) = await _client.Do(channel => (channel.PingAsync(1), channel.BuyAsync(Empty), channel.ClearAsync()));
        Assert.That((await ReceivedAsync()).Select(message => message.GetType()), Is.EqualTo([typeof(Ping), typeof(Buy)]));

        await _server.SendAsync(new SoldOut("tea"));
        var thrown = Assert.ThrowsAsync<ChannelErrorException>(() => Finish(buy));
        Assert.That(thrown.Error, Is.EqualTo(new SoldOut("tea")));
        Assert.That(thrown.Message, Is.EqualTo("shop.buy was answered with SoldOut { Name = tea }."));

        Assert.That(await ReceivedAsync(), Is.EqualTo([new Clear()]));
        await _server.SendAsync(new ClearReply());
        await _client.Probe.RunAsync(_ => clear);
        Assert.That(ping.IsCompleted, Is.False);
    }

    [Test]
    public async Task What_the_server_sent_before_it_took_a_call_is_no_answer_to_it()
    {
        var (ping, buy) = await _client.Do(channel => (channel.PingAsync(1), channel.BuyAsync(Empty)));
        await _server.SendAsync(new PingReply(-1));
        await _server.SendAsync(new SoldOut("news"));
        await ReceivedAsync();
        await _server.SendAsync(new PingReply(1));
        await _server.SendAsync(new BuyReply(5, []));

        Assert.That((await Finish(ping), (await Finish(buy)).Cents), Is.EqualTo((1, 5UL)));
        Assert.That((await _client.NextAsync(), await _client.NextAsync()), Is.EqualTo((new PingReply(-1), new SoldOut("news"))));
    }

    [Test]
    public async Task A_late_reply_answers_no_later_call([Values] bool isCancelled)
    {
        using var cancel = new CancellationTokenSource();
        var first = await _client.Do(channel => channel.PingAsync(1, Second, cancel.Token));
        if (isCancelled)
            await cancel.CancelAsync();
        else
            await Test.AdvanceAsync(Second);
        Assert.That(() => Finish(first), isCancelled ? Throws.InstanceOf<OperationCanceledException>() : Throws.TypeOf<TimeoutException>());

        var second = await _client.Do(channel => channel.PingAsync(2));
        Assert.That(await ReceivedAsync(), Is.EqualTo([new Ping(1)]));
        await _server.SendAsync(new PingReply(1));
        Assert.That(await _client.Do(channel => channel.Receive(out _)), Is.EqualTo(ChannelStatus.Empty));
        Assert.That(await ReceivedAsync(), Is.EqualTo([new Ping(2)]));
        await _server.SendAsync(new PingReply(2));
        Assert.That(await Finish(second), Is.EqualTo(2));
    }

    [Test]
    public async Task A_call_that_times_out_before_its_turn_says_why_and_is_never_sent()
    {
        var (first, second, count) = await _client.Do(channel =>
            (channel.PingAsync(1), channel.PingAsync(2, Second), channel.CountAsync(Timeout.InfiniteTimeSpan)));
        await Test.AdvanceAsync(5 * Second);

        Assert.That(
            Assert.ThrowsAsync<TimeoutException>(() => Finish(second)).Message,
            Does.StartWith("echo.ping had no answer within 1 s. It was not sent, because an earlier echo.ping has no answer yet."));
        Assert.That(Assert.ThrowsAsync<TimeoutException>(() => Finish(first)).Message, Does.Contain("within 5 s. It was sent"));
        Assert.That(await ReceivedAsync(), Is.EqualTo(new IChannelMessage[] { new Ping(1), new Count() }));
        await _server.SendAsync(new CountReply(1));
        Assert.That(await Finish(count), Is.EqualTo(1));
    }

    [Test]
    public async Task The_channels_in_a_late_reply_are_closed()
    {
        var watch = await _client.Do(channel => channel.WatchAsync(Second));
        await Test.AdvanceAsync(Second);
        Assert.ThrowsAsync<TimeoutException>(() => Finish(watch));

        await ReceivedAsync();
        var (ours, theirs) = await _server.Probe.RunAsync(process => process.Channels.CreatePair());
        await _server.SendAsync(new WatchReply([theirs]));
        await _client.Do(channel => channel.Receive(out _));

        Assert.That(await (_server with { Channel = ours }).NextAsync(), Is.Null);
    }

    [Test]
    public async Task A_close_fails_the_open_calls_and_keeps_what_came_before_it()
    {
        var (first, second, third) = await _client.Do(channel => (channel.PingAsync(1), channel.CountAsync(), channel.CountAsync()));
        await ReceivedAsync();
        var (ours, theirs) = await _server.Probe.RunAsync(process => process.Channels.CreatePair());
        await _server.SendAsync(new Connect(theirs));
        await _server.SendAsync(new PingReply(1));
        await _server.Do(channel => channel.Dispose());

        Assert.That(await Finish(first), Is.EqualTo(1));
        Assert.That(Assert.ThrowsAsync<ChannelClosedException>(() => Finish(second)).Message, Does.Contain("count was answered"));
        Assert.That(Assert.ThrowsAsync<ChannelClosedException>(() => Finish(third)).Message, Does.Contain("before counter.count was sent"));
        Assert.ThrowsAsync<ChannelClosedException>(() => _client.Do(channel => channel.Ping(4)));

        await Test.WaitUntilIdleAsync();
        var moved = await _client.AcceptAsync();
        var count = moved.Do(channel => channel.Count());
        await (_server with { Channel = ours }).Do(channel => Next(channel) is Count ? channel.Send(new CountReply(1)) : default);
        Assert.That(await count, Is.EqualTo(1));
        Assert.That(await _client.NextAsync(), Is.Null);
    }

    [Test]
    public async Task An_end_with_an_open_call_cannot_move_and_disposing_it_fails_the_call()
    {
        var ping = await _client.Do(channel => channel.PingAsync(1));
        Assert.That(
            () => _client.Probe.RunAsync(process => process.Channels.CreatePair().First.Send(new Connect(_client.Channel))),
            Throws.ArgumentException.With.Message.Contains("until its calls are answered"));

        await _client.Do(channel => channel.Dispose());
        Assert.ThrowsAsync<ChannelClosedException>(() => Finish(ping));
    }

    [Test]
    public async Task A_call_follows_the_other_end_to_a_holder_that_answers_and_closes_at_once()
    {
        var ping = await _client.Do(channel => channel.PingAsync(1));
        await _server.Probe.RunAsync(process =>
        {
            WaitFor(_server.Channel, Readiness.Readable);
            var (first, second) = process.Channels.CreatePair();
            first.Send(new Connect(_server.Channel));
            using var moved = ((Connect)Next(second)!).Channel;
            moved.Send(new PingReply(((Ping)Next(moved)!).Value));
        });

        Assert.That(await Finish(ping), Is.EqualTo(1));
    }

    [Test]
    public async Task A_call_waits_for_room_and_one_that_cannot_be_written_fails_alone()
    {
        var (bad, ping) = await _client.Do(channel =>
        {
            for (var i = 0; i < MessageChannel.Capacity; i++)
                channel.Send(new Price(i));
            return (channel.BuyAsync(Empty with { Note = new string('x', MessageChannel.MaxMessageBytes) }), channel.PingAsync(1));
        });
        var serving = ServeAsync((channel, call) => channel.Send(new PingReply(call.Value)));

        Assert.That(await Finish(ping), Is.EqualTo(1));
        Assert.ThrowsAsync<ArgumentException>(() => Finish(bad));
        await _client.Do(channel => channel.Dispose());
        await serving;
    }

    [Test]
    public async Task Pushes_that_nobody_reads_are_bounded_and_the_timeout_names_them()
    {
        var ping = await _client.Do(channel => channel.PingAsync(1));
        var waiting = Finish(ping);
        var sent = 0;
        for (; await _server.SendAsync(new Data(new byte[MessageChannel.MaxMessageBytes])) == ChannelStatus.Ok && sent < 20; sent++)
            await Test.WaitUntilIdleAsync();
        await Test.AdvanceAsync(5 * Second);

        Assert.That(sent, Is.EqualTo(5));
        Assert.That(Assert.ThrowsAsync<TimeoutException>(() => waiting).Message, Does.Contain("4 other messages wait unread"));
        for (var i = 0; i < sent; i++)
            Assert.That(await _client.NextAsync(), Is.TypeOf<Data>());
    }

    [Test]
    public async Task A_reply_of_another_shape_is_thrown()
    {
        var old = Test.AddProbe("old", Private);
        var spec = new AppSpec("old") { Provides = ["old"], Messages = [MessageType.Of<Welcome>("echo.ping_reply")] };
        var (client, server) = await Dial("new", new(old, await old.RunAsync(process => process.Channels.Connect(spec).Take("startup"))));

        var ping = client.Do(channel => channel.Ping(1));
        await server.NextAsync();
        await server.SendAsync(new Welcome("hi"));

        Assert.That(Assert.ThrowsAsync<ChannelException>(() => ping).Message, Does.Contain("echo.ping_reply that this app cannot read"));
    }

    [Test]
    public async Task A_call_has_the_bytes_of_a_message_that_is_sent()
    {
        await _client.Do(channel => _ = channel.BuyAsync(new([new("tea", [1, null])], null, Empty with { Note = "é" })).Id);

        var frame = await _server.Probe.RunAsync(process => ((IncomingRequest)process.Standard.Receive()).Body.ToArray());

        Assert.That(Convert.ToHexString(frame[..8]), Is.EqualTo("FF63680108000000"));
        Assert.That(frame[16..32], Is.All.Zero);
        Assert.That(
            Encoding.UTF8.GetString(frame[40..]),
            Is.EqualTo(
                """shop.buy{"basket":{"items":[{"name":"tea","sizes":[1,null]}],"note":null,""" +
                """ "gift":{"items":[],"note":"é","gift":null}}}"""[1..]));
    }

    [Test]
    public async Task A_request_is_still_answered_after_a_blocking_call_during_which_another_came()
    {
        var handling = _client.Probe.RunAsync(process =>
        {
            for (var value = 1; value <= 2; value++)
                ((IncomingRequest)process.Receive()).RespondJson(_client.Channel.Ping(value));
        });
        var first = Test.CallAsync(_client.Probe.Address, "1");
        await _server.NextAsync();
        var second = Test.CallAsync(_client.Probe.Address, "2");
        await _server.SendAsync(new PingReply(1));
        await _server.NextAsync();
        await _server.SendAsync(new PingReply(2));
        await handling;
        _ = _client.Probe.RunAsync(_ => Task.WhenAll(first, second));

        Assert.That(((await WithTimePassing(first, Second)).Text, (await WithTimePassing(second, Second)).Text), Is.EqualTo(("1", "2")));
    }

    [Test]
    public async Task An_app_awaits_calls_in_its_handlers_and_cannot_block_on_one()
    {
        var startup = await Server("echo");
        var address = Test.AddProcess("app", process =>
        {
            var app = ProcessApp.Create();
            var echo = process.Channels.Connect(Spec("app", depends: "echo")).Take("echo");
            app.Handle((int value) => echo.PingAsync(value));
            app.Handle((string _) => Assert.Throws<InvalidOperationException>(() => echo.Ping(1)).Message);
            app.Run();
        }, Private);
        var server = await startup.AcceptAsync();

        Task<int>[] calls = [Test.CallAsync<int, int>(address, 1), Test.CallAsync<int, int>(address, 2)];
        Assert.That(await Test.CallAsync<string, string>(address, ""), Does.Contain("Async twin"));
        foreach (var _ in calls)
            await server.SendAsync(new PingReply(((Ping)(await server.NextAsync())!).Value));

        Assert.That(await WithTimePassing(Task.WhenAll(calls), Second), Is.EqualTo([1, 2]));
    }

    private Task<T> Finish<T>(Task<T> call) => _client.Probe.RunAsync(_ => call);

    /// <summary>All that the server's end has now.</summary>
    private Task<List<IChannelMessage>> ReceivedAsync() => _server.Do(channel =>
    {
        var messages = new List<IChannelMessage>();
        while (channel.Receive(out var message) == ChannelStatus.Ok)
            messages.Add(message!);
        return messages;
    });

    private Task ServeAsync(Action<MessageChannel, Ping> answer) => _server.Do(channel =>
    {
        while (Next(channel) is { } message)
        {
            if (message is Ping ping)
                answer(channel, ping);
        }
    });
}

[Wire]
internal sealed record Welcome(string Text) : IChannelMessage;
