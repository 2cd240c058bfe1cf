namespace ProcessLib.Tests;

/// <summary>A node with a broker, and private probes that hold only what pkit would put in their manifests.</summary>
public abstract class ChannelFixture : NodeFixture
{
    protected static readonly TimeSpan Beat = TimeSpan.FromSeconds(5);

    [SetUp]
    public Task StartBroker() => StartBrokerAsync();

    protected static AppSpec Spec(string name, string? provides = null, string? depends = null) => new(name)
    {
        Provides = provides is null ? [] : [provides],
        Depends = depends is null ? [] : [new(depends)],
        Messages = [.. EchoMessages.All, .. CounterMessages.All, .. ShopMessages.All],
    };

    /// <summary>Waits for the next message, or gives null if the channel is closed.</summary>
    protected static IChannelMessage? Next(MessageChannel channel)
    {
        WaitFor(channel, Readiness.Readable | Readiness.Closed);
        channel.Receive(out var message);
        return message;
    }

    protected static void WaitFor(MessageChannel channel, Readiness readiness)
    {
        var poll = new Poll<Unit>();
        poll.Add(channel, default, readiness);
        poll.Wait();
        poll.Remove(channel);
    }

    /// <summary>The values of the pings that come before the channel closes.</summary>
    protected static List<int> ReadToEnd(MessageChannel channel)
    {
        var values = new List<int>();
        while (Next(channel) is { } message)
            values.Add(((Ping)message).Value);
        return values;
    }

    protected static void SendPings(MessageChannel channel, params IEnumerable<int> values) =>
        Assert.That(values.Select(value => channel.Send(new Ping(value))).ToList(), Is.All.EqualTo(ChannelStatus.Ok));

    protected virtual Task StartBrokerAsync()
    {
        Node.StartChannelBroker();
        return Task.CompletedTask;
    }

    protected ProcessDefinition Private(ProcessDefinition definition) => definition with
    {
        IsPublic = false,
        Capabilities = [Capability.Messaging(ChannelBroker.Id.At(Node.Name))],
        Grants = [new(SystemProcesses.Timer, "\"messaging\"")],
    };

    protected async Task<(Probe Probe, ChannelEnvironment Environment)> Join(string name, string? provides = null, string? depends = null)
    {
        var probe = Test.AddProbe(name, Private);
        return (probe, await probe.RunAsync(process => process.Channels.Connect(Spec(name, provides, depends))));
    }

    /// <summary>A server that provides its own name.</summary>
    protected async Task<Held> Server(string name)
    {
        var (probe, environment) = await Join(name, provides: name);
        return new(probe, environment.Take("dep:startup"));
    }

    /// <summary>Connects a new client to a server, and gives both ends.</summary>
    protected async Task<(Held Client, Held Server)> Dial(string name, Held startup)
    {
        var service = startup.Probe.Address.Process.Name;
        var (probe, environment) = await Join(name, depends: service);
        return (new(probe, environment.Take(service)), await startup.AcceptAsync());
    }

    /// <summary>Moves the clock until the task ends.</summary>
    protected async Task<T> WithTimePassing<T>(Task<T> task, TimeSpan step)
    {
        await Test.WaitUntilIdleAsync();
        while (!task.IsCompleted)
            await Test.AdvanceAsync(step);
        return await task;
    }

    /// <summary>An end, and the probe that holds it.</summary>
    protected sealed record Held(Probe Probe, MessageChannel Channel)
    {
        public Task<T> Do<T>(Func<MessageChannel, T> step) => Probe.RunAsync(_ => step(Channel));

        public Task Do(Action<MessageChannel> step) => Probe.RunAsync(_ => step(Channel));

        public Task<ChannelStatus> SendAsync(IChannelMessage message) => Do(channel => channel.Send(message));

        public Task<IChannelMessage?> NextAsync() => Do(Next);

        public async Task<Held> AcceptAsync() => this with { Channel = ((Connect)(await NextAsync())!).Channel };
    }
}
