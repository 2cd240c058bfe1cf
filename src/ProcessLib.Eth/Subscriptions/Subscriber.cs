namespace ProcessLib.Eth;

/// <summary>
/// Takes the updates of the SDK's own subscriptions before any receive loop sees them, so that they work under every kind of loop.
/// </summary>
internal sealed class Subscriber
{
    private readonly EthClient _client;
    private readonly Dictionary<ulong, Action<Result<EthSub, EthSubError>>> _listeners = [];

    // Far from a program's own ids, and from those of its last run, which some hosts still remember (ETH-21).
    private readonly ulong _firstId;
    private ulong _count;

    public Subscriber(EthClient client)
    {
        _firstId = (1UL << 60) + ((ulong)client.Process.NewSecret() >> 3);
        _client = client;
        client.Process.Intercept(SystemProcesses.Eth, TryTake);
    }

    public Link Add(Action<Result<EthSub, EthSubError>> onUpdate)
    {
        var link = new Link(this, _firstId + _count++);
        _listeners[link.Id] = onUpdate;
        return link;
    }

    private bool TryTake(IncomingRequest request)
    {
        if (_client.ReadUpdate(request) is not { } update)
            return false;
        var id = update.IsOk ? update.Value.Id : update.Error.Id;
        if (id < _firstId || id >= _firstId + _count)
            return false;
        if (update.IsOk ? _listeners.TryGetValue(id, out var listener) : _listeners.Remove(id, out listener))
            listener(update);
        return true;
    }

    /// <summary>Disposing it unsubscribes, without waiting.</summary>
    public sealed class Link(Subscriber owner, ulong id) : IDisposable
    {
        public ulong Id => id;

        public bool IsOpen => owner._listeners.ContainsKey(id);

        public void Dispose()
        {
            if (ProcessContext.Current != owner._client.Process)
                throw new InvalidOperationException("A subscription belongs to the process that made it. Dispose it there.");
            if (!owner._listeners.Remove(id))
                return;

            // The service answers every action, so the answer is awaited and dropped here.
            var request = new Request(owner._client.Service, Json.Serialize<EthAction>(new EthAction.UnsubscribeLogs(id)))
            {
                Timeout = TimeSpan.FromSeconds(30),
            };
            owner._client.Process.CallThen(request, static _ => { });
        }
    }
}
