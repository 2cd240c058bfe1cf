namespace ProcessLib.Tests;

public sealed class ServiceTests : ChannelFixture
{
    [Test]
    public async Task A_client_may_start_first_and_two_apps_may_need_each_other()
    {
        var first = Join("first", provides: "a", depends: "b");
        var (second, environment) = await Join("second", provides: "b", depends: "a");
        var (firstProbe, _) = await first;

        var connect = (Connect)(await second.RunAsync(_ => Next(environment.Take("startup"))))!;

        Assert.That((connect.Service, connect.Client), Is.EqualTo(("b", firstProbe.Address)));
    }

    [Test]
    public async Task The_environment_gives_each_channel_once_by_name_or_as_a_record()
    {
        await Server("tcp-ip");
        var (probe, environment) = await Join("client", depends: "tcp-ip");
        await probe.RunAsync(process =>
        {
            Assert.That(
                () => environment.Parse<Wrong>(),
                Throws.TypeOf<ChannelException>().With.Message.Contains("disk").And.Message.Contains("dep:tcp-ip"));
            Assert.That(environment.Parse<Needs>().TcpIp.Send(new Ping(1)), Is.EqualTo(ChannelStatus.Ok));
            Assert.That(
                () => environment.Take("dep:tcp-ip"),
                Throws.TypeOf<ChannelException>().With.Message.Contains("It has dep:startup."));
            Assert.That(environment.Take("dep:startup").Receive(out _), Is.EqualTo(ChannelStatus.Empty));
            Assert.That(() => process.Channels.Connect(Spec("again")), Throws.InvalidOperationException);
        });
    }

    [Test]
    public void A_wrong_spec_lists_its_problems()
    {
        var spec = new AppSpec("demo") { Depends = [new("startup"), new("a b")], ConnectTimeout = TimeSpan.Zero };
        Assert.That(
            () => Test.AddProbe("demo").RunAsync(process => process.Channels.Connect(spec)),
            Throws
                .ArgumentException.With.Message.Contains("'startup' is taken")
                .And.Message.Contains("'a b' is no name")
                .And.Message.Contains("ConnectTimeout"));
    }

    [Test]
    public async Task A_need_that_nothing_provides_names_the_app_and_the_service()
    {
        var (probe, _) = await Join("other");
        var client = Test.AddProbe("demo", Private);
        var failure = client.RunAsync(process =>
            Assert.Throws<ChannelException>(() => process.Channels.Connect(Spec("demo", "own", "echo")))!);

        // This connects only once the demo has joined.
        await probe.RunAsync(process => ChannelHub.Of(process).Session!.OpenAsync([new("own")], default));

        Assert.That(
            (await WithTimePassing(failure, Beat)).Message,
            Does.StartWith("App 'demo' needs 'echo', which nothing provided within 30 s."));
    }

    [Test]
    public async Task A_need_that_two_provide_names_them_all_whoever_came_first()
    {
        await Join("one", provides: "echo");
        await Join("early", depends: "echo");
        await Join("two", provides: "echo");

        Assert.That(
            () => Join("demo", depends: "echo"),
            Throws.TypeOf<ChannelException>().With.Message.StartsWith(
                "App 'demo' needs 'echo', which more than one app provides: 'one' (one:probes:test.os) and 'two' (two:probes:test.os)."));
        await Test.WaitForPrintAsync("App 'early' needs 'echo', which more than one app provides");

        Node.Kill(ProcessId.Parse("one:probes:test.os"));
        await Join("late", depends: "echo");
    }

    [Test]
    public async Task The_broker_may_start_last_and_its_absence_is_named()
    {
        Node.Kill(ChannelBroker.Id);
        var client = Test.AddProbe("demo", Private);
        var failure = client.RunAsync(process =>
            Assert.Throws<ChannelException>(() => process.Channels.Connect(Spec("demo", depends: "echo")))!);
        Assert.That(
            (await WithTimePassing(failure, Beat)).Message,
            Does.StartWith("App 'demo' needs 'echo', but got no answer from broker:channels:sys"));

        var joined = Join("early");
        Node.StartChannelBroker();
        await WithTimePassing(joined, TimeSpan.FromMilliseconds(5));
    }

    [TestCase(false)]
    [TestCase(true)]
    public async Task A_process_that_returns_or_throws_closes_its_channels_at_once(bool throws)
    {
        var startup = await Server("server");
        Test.AddProcess("client", void (process) =>
        {
            SendPings(process.Channels.Connect(Spec("client", depends: "server")).Take("server"), 1, 2);
            if (throws)
                throw new InvalidOperationException("on purpose");
        }, Private);

        Assert.That(await (await startup.AcceptAsync()).Do(ReadToEnd), Is.EqualTo([1, 2]));
    }

    [Test]
    public async Task A_kill_shows_at_the_next_heartbeat_and_a_stalled_process_is_not_taken_for_dead()
    {
        var startup = await Server("server");
        var ((stalled, toStalled), (killed, toKilled)) = (await Dial("stalled", startup), await Dial("killed", startup));
        await killed.Do(channel => SendPings(channel, 1));
        Node.Kill(killed.Probe.Address.Process);

        Assert.That(await WithTimePassing(toKilled.Do(ReadToEnd), TimeSpan.FromHours(1)), Is.EqualTo([1]));
        await stalled.SendAsync(new Ping(2));
        Assert.That(await toStalled.NextAsync(), Is.EqualTo(new Ping(2)));
    }

    [Test]
    public async Task A_new_run_of_a_server_closes_the_old_ones_channels_and_a_client_can_reconnect()
    {
        var (client, server) = await Dial("client", await Server("server"));
        Node.Kill(server.Probe.Address.Process);
        var startup = await Server("server");
        Assert.That(await client.NextAsync(), Is.Null);

        await client.Probe.RunAsync(process => SendPings(process.Channels.Reconnect("dep:server"), 3));

        Assert.That(await (await startup.AcceptAsync()).NextAsync(), Is.EqualTo(new Ping(3)));
    }

    [Test]
    public async Task Channels_work_without_the_broker_and_a_new_one_closes_them_but_keeps_the_servers()
    {
        var startup = await Server("server");
        var ((client, server), (leaver, toLeaver)) = (await Dial("client", startup), await Dial("leaver", startup));
        await server.SendAsync(new Ping(0));
        await toLeaver.SendAsync(new Ping(0));
        await toLeaver.Do(channel => channel.Receive(out _));
        await Task.WhenAll(client.NextAsync(), leaver.NextAsync());
        Node.Kill(ChannelBroker.Id);

        await client.SendAsync(new Ping(1));
        Assert.That(await server.NextAsync(), Is.EqualTo(new Ping(1)));
        await leaver.Do(channel => channel.Dispose());
        Assert.That(await toLeaver.NextAsync(), Is.Null);

        Node.StartChannelBroker();
        Test.Clock.Advance(Beat);
        await client.Do(channel => channel.Receive(out _));
        Assert.That(await WithTimePassing(Task.WhenAll(client.NextAsync(), server.NextAsync()), Second), Is.All.Null);

        var accepted = startup.AcceptAsync();
        _ = client.Probe.RunAsync(process => SendPings(process.Channels.Reconnect("server"), 2));
        Assert.That(await (await WithTimePassing(accepted, TimeSpan.FromMilliseconds(50))).NextAsync(), Is.EqualTo(new Ping(2)));
    }

    [Test]
    public async Task Reconnecting_after_the_broker_was_killed_names_that_and_not_the_provider()
    {
        var (client, _) = await Dial("client", await Server("server"));
        Node.Kill(ChannelBroker.Id);

        var failure = client.Probe.RunAsync(process => Assert.Throws<ChannelException>(() => process.Channels.Reconnect("server"))!);

        Assert.That((await WithTimePassing(failure, Beat)).Message, Does.Contain("broker:channels:sys was killed"));
    }

    [Test]
    public async Task A_process_that_makes_channels_without_end_is_cut_off_until_it_closes_some()
    {
        await Server("server");
        var (probe, _) = await Join("greedy", depends: "server");
        await probe.RunAsync(process =>
        {
            var pairs = Enumerable.Range(0, 16_384).Select(_ => process.Channels.CreatePair()).ToList();
            Assert.That(Next(pairs[^1].First), Is.Null);
            Assert.That(
                () => process.Channels.Reconnect("server"),
                Throws.TypeOf<ChannelException>().With.Message.Contains("too many channels"));
            pairs[0].First.Dispose();
            SendPings(process.Channels.Reconnect("server"), 1);
        });
    }

    [Wire]
    internal sealed record Needs(MessageChannel TcpIp);

    [Wire]
    internal sealed record Wrong(MessageChannel Disk);
}
