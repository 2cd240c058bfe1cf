namespace ProcessLib.ReferenceHost;

/// <summary>What an indirect node does: it stays connected to its routers (RTR-1), and comes when one calls it (RTR-4).</summary>
internal sealed class OwnRouters : IDisposable
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(4);

    // A router that keeps failing is reported once.
    private static readonly TimeSpan SameOutage = TimeSpan.FromMinutes(1);

    private readonly LocalNode _local;
    private readonly PeerTable _peers;
    private readonly Dictionary<string, Retry> _retries;
    private int _answering;

    public OwnRouters(LocalNode local, PeerTable peers)
    {
        (_local, _peers) = (local, peers);
        _retries = local.Routers.ToDictionary(router => router, router => new Retry(this, router));
        peers.RouterMissing += router => _retries[router].Schedule();
    }

    public void Start()
    {
        foreach (var router in _local.Routers)
            _peers.ConnectToRouter(router);
    }

    /// <summary>Starts to meet <paramref name="caller"/> at the router. False if this node will not.</summary>
    public bool Answer(string router, string caller)
    {
        if (!_retries.ContainsKey(router) || caller == _local.Name || !_local.Directory.MayKnow(caller))
            return false;
        if (Interlocked.Increment(ref _answering) > _local.Limits.MaxPeerHandshakes)
        {
            Interlocked.Decrement(ref _answering);
            return false;
        }

        _local.Threads.Start($"meeting {caller}", () =>
        {
            if (Meet(router, caller) is { } link)
                _peers.Adopt(link, CancellationToken.None)?.Invoke();
        });
        return true;
    }

    public void Dispose()
    {
        foreach (var retry in _retries.Values)
            retry.Dispose();
    }

    private Link? Meet(string router, string caller)
    {
        try
        {
            return _local.Dialler.Through(router, caller, handshake => handshake.Respond(handshake.Read()), _local.Service.Stopping);
        }
        catch (IOException e)
        {
            _local.Service.Print($"could not meet {caller} at {router}: {e.Message}", 2);
            return null;
        }
        finally
        {
            Interlocked.Decrement(ref _answering);
        }
    }

    private sealed class Retry : IDisposable
    {
        private readonly OwnRouters _owner;
        private readonly string _router;
        private readonly ITimer _timer;
        private bool _isScheduled;
        private long? _triedAt;

        public Retry(OwnRouters owner, string router)
        {
            (_owner, _router) = (owner, router);
            _timer = Time.CreateIdleTimer(Run);
        }

        private TimeProvider Time => _owner._local.Service.Time;

        public void Schedule()
        {
            if (!Interlocked.Exchange(ref _isScheduled, true))
                _timer.FireIn(RetryAfter);
        }

        public void Dispose() => _timer.Dispose();

        private void Run()
        {
            var isNews = _triedAt is not { } last || Time.GetElapsedTime(last) > SameOutage;
            _triedAt = Time.GetTimestamp();
            Volatile.Write(ref _isScheduled, false);
            if (_owner._peers.ConnectToRouter(_router) && isNews)
            {
                _owner._local.Service.Print(
                    $"has no connection to its router {_router}, so no node can reach this one there. It tries again every " +
                    $"{RetryAfter.TotalSeconds} s. If this lasts, check that the router runs, knows this node, and routes for others.");
            }
        }
    }
}
