namespace ProcessLib.Channels;

/// <summary>A process's side of its membership with the broker.</summary>
internal sealed class BrokerSession
{
    private static readonly TimeSpan Retry = TimeSpan.FromMilliseconds(250);

    private readonly ChannelHub _hub;
    private readonly ProcessContext _process;
    private readonly Address _broker;
    private readonly long _id = Frame.NewSecret();
    private readonly List<Opening> _openings = [];
    private Connect? _newClient;
    private bool _isWelcome;
    private bool _hasLeft;

    public BrokerSession(ChannelHub hub, AppSpec spec, Address broker)
    {
        (_hub, _process, Spec, _broker, Startup) = (hub, hub.Process, spec, broker, new MessageChannel(hub));
        Beat();
    }

    public AppSpec Spec { get; }

    public MessageChannel Startup { get; }

    public void Tell(BrokerRequest request, byte[]? blob = null) =>
        _process.Send(new Request(_broker, Json.Serialize(request)) { Blob = blob is null ? null : new Blob(blob) });

    public void Leave()
    {
        _hasLeft = true;
        Startup.Dispose();
        Tell(new BrokerRequest.Leave());
    }

    /// <summary>Gives a channel for each need, once the broker has linked them all.</summary>
    public async Task<MessageChannel[]> OpenAsync(IReadOnlyList<Dependency> needs, CancellationToken cancellationToken)
    {
        var opening = new Opening(new MessageChannel[needs.Count]);
        for (var i = 0; i < needs.Count; i++)
            opening.Unmet[(opening.Ends[i] = _hub.NewEnd()).Key] = needs[i].Service;
        _openings.Add(opening);
        if (_isWelcome)
            Ask(opening);
        _process.Exchange.SendInternal(
            TimerRequest.For(_process, Spec.ConnectTimeout),
            _ => opening.Done.TrySetException(TimedOut(opening)));
        using var registration = cancellationToken.Register(() => opening.Done.TrySetCanceled(cancellationToken));
        try
        {
            await opening.Done.Task;
            return opening.Ends;
        }
        catch
        {
            Array.ForEach(opening.Ends, end => end.Dispose());
            throw;
        }
        finally
        {
            _openings.Remove(opening);
        }
    }

    public void Hear(IncomingRequest request)
    {
        if (!Json.TryDeserialize<BrokerEnvelope>(request.Body.Span, out var envelope) || envelope.Session != _id)
            return;
        switch (envelope.Notice)
        {
            case BrokerNotice.Welcome:
                OnWelcome();
                break;
            case BrokerNotice.Accept(var key, var service, var client):
                _newClient = new Connect(_hub.NewEnd(key)) { Service = service, Client = client };
                break;
            case BrokerNotice.Refuse(var key, var reason):
                _openings.Find(opening => opening.Unmet.ContainsKey(key))?.Done.TrySetException(new ChannelException(reason));
                break;
            case BrokerNotice.Link(var key, var peer, var secret) when Find(key) is { } end:
                _process.SaveCapabilities(request.Capabilities);
                end.Link(peer, secret);
                break;
            case BrokerNotice.Go(var key):
                OnGo(key);
                break;
            case BrokerNotice.Unlink(var key):
                Find(key)?.OnPeerLeft(request.Blob?.Bytes ?? default);
                break;
            case BrokerNotice.Closed(var key):
                Find(key)?.OnPeerClosed(request.Blob?.Bytes ?? default);
                break;
        }
    }

    private MessageChannel? Find(long key) => _hub.Ends.GetValueOrDefault(key);

    // The app gets a new end only now, so that its first message leaves at once.
    private void OnGo(long key)
    {
        Find(key)?.Go();
        if (_newClient is { } client && client.Channel.Key == key)
        {
            _newClient = null;
            Startup.Introduce(client);
        }

        if (_openings.Find(opening => opening.Unmet.ContainsKey(key)) is { } waiting
            && waiting.Unmet.Remove(key)
            && waiting.Unmet.Count == 0)
            waiting.Done.TrySetResult();
    }

    // After a second welcome the broker is a new one. It could not say when the peer of an older channel ends, so those are closed.
    private void OnWelcome()
    {
        foreach (var end in new List<MessageChannel>(_hub.Ends.Values))
        {
            if (_isWelcome && !_openings.Exists(opening => opening.Unmet.ContainsKey(end.Key)))
                end.Break();
        }

        _isWelcome = true;
        _openings.ForEach(Ask);
    }

    private void Ask(Opening opening)
    {
        foreach (var (key, service) in opening.Unmet)
            Tell(new BrokerRequest.Need(key, service));
        if (opening.Unmet.Count == 0)
            opening.Done.TrySetResult();
    }

    private void Beat()
    {
        if (_hasLeft)
            return;
        var address = _process.Address;
        _process.Send(new Request(_broker, Json.Serialize<BrokerRequest>(new BrokerRequest.Join(_id, Spec.Name, Spec.Provides)))
        {
            Capabilities = [Capability.Messaging(address), new Capability(address, BrokerRequest.Presence)],
        });
        Heartbeat.After(_process, _isWelcome ? Heartbeat.Interval : Retry, Beat);
    }

    private ChannelException TimedOut(Opening opening)
    {
        var time = $"{Spec.ConnectTimeout.TotalSeconds} s";
        var services = $"'{string.Join("' and '", opening.Unmet.Values)}'";
        if (_isWelcome && !new List<Capability>(_process.GetCapabilities()).Contains(Capability.Messaging(_broker)))
        {
            return new(
                $"App '{Spec.Name}' needs {services}, but {ChannelBroker.IdText} was killed or removed. Start it again. " +
                "A script or a spawned process must then be started again too.");
        }

        return new(_isWelcome
            ? $"App '{Spec.Name}' needs {services}, which nothing provided within {time}. Start an app that has it under \"provides\"."
            : $"App '{Spec.Name}'{(opening.Unmet.Count > 0 ? $" needs {services}, but" : "")} got no answer from {ChannelBroker.IdText} within {time}. " +
              "Install the app with pkit, or call node.StartChannelBroker(), and see that its manifest requests that process.");
    }

    private sealed class Opening(MessageChannel[] ends)
    {
        public MessageChannel[] Ends { get; } = ends;

        /// <summary>The service of each end that has no peer yet, by its key.</summary>
        public Dictionary<long, string> Unmet { get; } = [];

        public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
