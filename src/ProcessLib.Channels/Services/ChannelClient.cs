namespace ProcessLib.Channels;

/// <summary>Connects a process to the services that it declares, and makes channels. Get it from <c>process.Channels</c>.</summary>
public sealed class ChannelClient
{
    private readonly ChannelHub _hub;

    internal ChannelClient(ChannelHub hub) => _hub = hub;

    private BrokerSession Session
    {
        get
        {
            _hub.Process.Own();
            return _hub.Session ?? throw new InvalidOperationException("The process has no channels yet. Connect it first, with its spec.");
        }
    }

    /// <summary>
    /// Offers the app's services, and waits until it has a channel to each that it needs. Other messages are kept meanwhile.
    /// </summary>
    /// <exception cref="ChannelException">There is no broker, or a need has no provider in time, or it has two.</exception>
    /// <exception cref="InvalidOperationException">The process is connected already.</exception>
    public ChannelEnvironment Connect(AppSpec spec) => Finish(ConnectAsync(spec));

    /// <inheritdoc cref="Connect"/>
    public async Task<ChannelEnvironment> ConnectAsync(AppSpec spec, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(spec);
        _hub.Process.Own();
        spec.Check();
        if (_hub.Session is not null)
            throw new InvalidOperationException("A process connects once. Put all that it needs and provides in one spec.");
        var session = _hub.Start(spec);
        MessageChannel[] ends;
        try
        {
            ends = await session.OpenAsync(spec.Depends, cancellationToken);
        }
        catch
        {
            _hub.Stop();
            throw;
        }

        var channels = new Dictionary<string, MessageChannel>();
        for (var i = 0; i < ends.Length; i++)
            channels[spec.Depends[i].Name] = ends[i];
        channels[AppSpec.StartupName] = session.Startup;
        return new ChannelEnvironment(_hub, spec.Name, channels);
    }

    /// <summary>Gives another channel for one of the spec's needs, as after its provider has restarted.</summary>
    /// <param name="name">The dependency's name, with or without <c>dep:</c>.</param>
    /// <exception cref="ChannelException">The spec has no such need, or it has no provider in time, or it has two.</exception>
    public MessageChannel Reconnect(string name) => Finish(ReconnectAsync(name));

    /// <inheritdoc cref="Reconnect"/>
    public async Task<MessageChannel> ReconnectAsync(string name, CancellationToken cancellationToken = default)
    {
        var session = Session;
        foreach (var need in session.Spec.Depends)
        {
            if (name == need.Name || name == "dep:" + need.Name)
                return (await session.OpenAsync([need], cancellationToken))[0];
        }

        throw new ChannelException($"App '{session.Spec.Name}' has no dependency '{name}'. Declare it in the spec.");
    }

    /// <summary>Makes a channel. Keep one end, and send the other in a message.</summary>
    /// <exception cref="InvalidOperationException">The process has not connected.</exception>
    public (MessageChannel First, MessageChannel Second) CreatePair()
    {
        var session = Session;
        var (first, second, secret) = (_hub.NewEnd(), _hub.NewEnd(), Frame.NewSecret());
        session.Tell(new BrokerRequest.Pair(first.Key, second.Key));
        first.Link(_hub.Process.Address, secret);
        second.Link(_hub.Process.Address, secret ^ 1);
        first.Go();
        second.Go();
        return (first, second);
    }

    private T Finish<T>(Task<T> task)
    {
        _hub.Process.Pump.RunUntil(task);
        return task.Result;
    }
}
