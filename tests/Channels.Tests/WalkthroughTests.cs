namespace ProcessLib.Tests;

/// <summary>The sample's components and the broker's, installed as packages.</summary>
public sealed class WalkthroughTests : ChannelFixture
{
    private static readonly Lazy<Package> Broker = new(() => Package.Load(Repository.PathOf("src/ProcessLib.Channels.Broker")));
    private static readonly Lazy<Package> Sample = new(() => Package.Load(Repository.PathOf("samples/Channels")));
    private static readonly ProcessId Demo = ProcessId.Parse("demo:channels:template.os");

    [Test]
    public async Task The_demo_logs_each_reply_in_order()
    {
        Assert.That((await Test.WaitForExitAsync(Demo)).Reason, Is.EqualTo(ProcessExitReason.Returned));
        Assert.That(Test.Prints.Where(print => print.Source == Demo).Select(print => print.Text), Is.EqualTo(
        [
            .. Enumerable.Range(0, 10).Select(value => $"got a reply: {value}"),
            "got data back on a moved channel: hello",
            .. Enumerable.Range(1, 3).Select(total => $"the counting server says {total}"),
        ]));
    }

    [Test]
    public async Task The_counting_server_counts_for_each_client()
    {
        var (first, second) = (await Client("first", "counter"), await Client("second", "counter"));
        var totals = new List<ulong>();
        foreach (var client in new[] { first, first, second, first, second })
        {
            await client.SendAsync(new Count());
            totals.Add(((CountReply)(await client.NextAsync())!).Total);
        }

        Assert.That(totals, Is.EqualTo(new ulong[] { 1, 2, 1, 3, 2 }));
    }

    [Test]
    public async Task Data_comes_back_whole_and_a_client_that_does_not_read_holds_up_only_itself()
    {
        var (deaf, other) = (await Client("deaf", "echo"), await Client("other", "echo"));
        await deaf.Do(channel =>
        {
            for (var value = 0; value < 2 * MessageChannel.Capacity; value++)
            {
                WaitFor(channel, Readiness.Writable);
                SendPings(channel, value);
            }
        });

        var bytes = new byte[MessageChannel.MaxMessageBytes];
        new Random(8).NextBytes(bytes);
        await other.SendAsync(new Data(bytes));
        Assert.That(((Data)(await other.NextAsync())!).Bytes.Span.SequenceEqual(bytes));

        Assert.That(await deaf.SendAsync(new Ping(-1)), Is.EqualTo(ChannelStatus.Full));
        var replies = await deaf.Do(channel =>
            Enumerable.Range(0, 2 * MessageChannel.Capacity).Select(_ => ((PingReply)Next(channel)!).Value).ToList());
        Assert.That(replies, Is.EqualTo(Enumerable.Range(0, 2 * MessageChannel.Capacity)));
    }

    [Test]
    public async Task A_reinstall_or_a_kill_closes_the_channels_of_other_packages()
    {
        var client = await Client("client", "echo");
        await Node.InstallAsync(Sample.Value);
        Assert.That(await client.NextAsync(), Is.Null);

        client = client with { Channel = await client.Probe.RunAsync(process => process.Channels.Reconnect("echo")) };
        await client.SendAsync(new Ping(1));
        Assert.That(await client.NextAsync(), Is.EqualTo(new PingReply(1)));

        Node.Kill(ProcessId.Parse("echo-server:channels:template.os"));
        Assert.That(await WithTimePassing(client.NextAsync(), Second), Is.Null);
    }

    protected override async Task StartBrokerAsync()
    {
        await Node.InstallAsync(Broker.Value);
        await Node.InstallAsync(Sample.Value);
    }

    private async Task<Held> Client(string name, string service)
    {
        var (probe, environment) = await Join(name, depends: service);
        return new(probe, environment.Take($"dep:{service}"));
    }
}
