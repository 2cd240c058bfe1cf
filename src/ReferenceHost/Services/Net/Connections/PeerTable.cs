namespace ProcessLib.ReferenceHost;

/// <summary>The nodes that this one is talking to, and which of the links to each are in use (HSK-7, CON-4).</summary>
internal sealed class PeerTable(LocalNode local) : IRemoteTransport
{
    private const int MostLinksToOneNode = 4;

    // Real time: for what is queued when the node stops, and for what is still on its way over a link that the peer gave up.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Peer> _peers = [];

    // All that are being read, oldest first. Those that no peer lists are ending.
    private readonly List<Link> _links = [];
    private readonly ByteBudget _dials = new((long)local.Limits.MaxPeers + local.Limits.MaxPeerDials);

    /// <summary>Raised under the lock, perhaps repeatedly, while one of this node's routers is neither linked nor being dialled.</summary>
    public event Action<string>? RouterMissing;

    /// <summary>Guards the table and its peers. Nothing waits under it.</summary>
    public Lock Gate { get; } = new();

    public bool IsClosed { get; private set; }

    public Task? Accept(Envelope envelope)
    {
        if (!CanCarry(envelope))
            return null;
        Peer? peer;
        bool mustPump;
        lock (Gate)
        {
            var name = envelope.Target.Node;
            if (!_peers.TryGetValue(name, out peer))
            {
                if (_dials.Take(1) is { } vacancy)
                    return vacancy;
                _peers[name] = peer = new Peer(name, local, this) { WasDialled = true };
            }

            if (peer.Enqueue(envelope, out mustPump) is { } room)
                return room;
        }

        if (mustPump)
            peer.Pump(mayWait: false);
        return null;
    }

    public void RefuseTooLarge(Envelope envelope) =>
        Refuse(
            envelope,
            SendErrorReason.TooLarge,
            $"between nodes a message has at most {EnvelopeCodec.MaxBytes:N0} bytes, where each from 128 up counts twice. " +
            "Send the data in pieces."
        );

    /// <summary>Puts a new link to use. Gives the work that is left, such as reading it, or null if it came too late.</summary>
    public Action? Adopt(Link link, CancellationToken cancellationToken)
    {
        var name = link.Peer.Name;
        lock (Gate)
        {
            if (IsClosed || cancellationToken.IsCancellationRequested)
            {
                link.Dispose();
                return null;
            }

            if (link is { IsProxy: true, IsOutbound: false } && IsFullFor(name))
            {
                link.Dispose();
                return () => local.Service.Print($"refused to route for {name}: it is at {nameof(NodeLimits.MaxRoutedNodes)}.", 1);
            }

            if (!_peers.TryGetValue(name, out var peer))
                _peers[name] = peer = new Peer(name, local, this);
            if (link.IsProxy || (!link.IsOutbound && !(peer.Links is [var only] && only.Crosses(link))))
            {
                peer.Links.ForEach(old => old.Socket.Linger(Grace, local.Limits.MaxPeerStall));
                peer.Links.Clear();
            }

            var ending = _links.FindAll(old => old.Peer.Name == name && !peer.Links.Contains(old));
            foreach (var old in ending.SkipLast(MostLinksToOneNode - 2))
                old.Abort();
            var earlier = Task.WhenAll(ending.Select(old => old.Ended));
            peer.Identity = link.Peer;
            peer.Links.Add(link);
            _links.Add(link);
            Settle(peer);
            return () => Read(link, earlier);
        }
    }

    /// <summary>Called under the lock when a peer has become idle, or its links have changed.</summary>
    public void Settle(Peer peer)
    {
        if (peer is { IsBusy: false, Links: [] })
            Remove(peer);
        if (peer is { IsBusy: false, HasProxyLink: false } && local.Routers.Contains(peer.Name))
            RouterMissing?.Invoke(peer.Name);
        Trim(spare: peer);
    }

    /// <summary>Starts to dial one of this node's routers. False if that is not needed.</summary>
    public bool ConnectToRouter(string name)
    {
        lock (Gate)
        {
            if (IsClosed)
                return false;
            if (!_peers.TryGetValue(name, out var peer))
                _peers[name] = peer = new Peer(name, local, this);
            return !peer.HasProxyLink && peer.TryBeginDial();
        }
    }

    /// <summary>Whether a node is connected, and has asked this one to be its router.</summary>
    public bool IsRoutedHere(string name)
    {
        lock (Gate)
            return _peers.GetValueOrDefault(name)?.HasProxyLink == true;
    }

    /// <summary>Breaks the connections with a node, as a fault of the network would.</summary>
    public void Disconnect(string name)
    {
        lock (Gate)
        {
            _peers.GetValueOrDefault(name)?.CancelDial();
            _links.FindAll(link => link.Peer.Name == name).ForEach(link => link.Abort());
        }
    }

    public List<NodeIdentity> List() => Each(peer => peer.Identity);

    public List<string> Describe() => Each(peer => peer.ToString());

    /// <summary>The nodes that are being dialled or written to.</summary>
    public List<string> Busy() => Each(peer => peer.IsBusy ? peer.Name : null);

    public List<LinkTraffic> Traffic()
    {
        lock (Gate)
            return _links.ConvertAll(link => link.Traffic);
    }

    public async Task CloseAsync()
    {
        var end = Environment.TickCount64 + Grace.TotalMilliseconds;
        while (Environment.TickCount64 < end && Busy().Count > 0)
            await Task.Delay(5).ConfigureAwait(false);
        lock (Gate)
        {
            IsClosed = true;
            foreach (var peer in _peers.Values)
                peer.CancelDial();
            _links.ForEach(link => link.Abort());
        }

        // Only a directory or a watcher of prints that blocks can use this up.
        await local.Threads.JoinAsync().WaitAsync(10 * Grace).ConfigureAwait(false);
    }

    public bool CanCarry(Envelope envelope)
    {
        if (IsClosed || !local.Directory.MayKnow(envelope.Target.Node))
            local.Envelopes.Fail(envelope, SendErrorReason.Offline);
        else if ((long)envelope.Body.Length + (envelope.Blob?.Bytes.Length ?? 0) + (envelope.Metadata?.Length ?? 0)
            > EnvelopeCodec.MaxBytes)
            RefuseTooLarge(envelope);
        else if (!PackageNames.IsId(envelope.Source.Process))
            Refuse(
                envelope,
                SendErrorReason.NotPermitted,
                "other nodes hang up on a process whose id has more than lower-case letters, digits, '-' and '_'. Rename it.");
        else
            return true;
        return false;
    }

    private void Refuse(Envelope envelope, SendErrorReason reason, string cause)
    {
        local.Service.Print($"refused a message from {envelope.Source} to {envelope.Target}: {cause}");
        local.Envelopes.Fail(envelope, reason, cause);
    }

    private void Read(Link link, Task earlier)
    {
        try
        {
            LinkReader.Run(local, link, earlier);
        }
        finally
        {
            link.Dispose();
            lock (Gate)
            {
                _links.Remove(link);
                if (_peers.TryGetValue(link.Peer.Name, out var peer) && peer.Links.Remove(link))
                    Settle(peer);
            }
        }
    }

    private bool IsFullFor(string name) =>
        _peers.Values.Count(peer => peer.HasProxyLink && peer.Name != name) >= local.Limits.MaxRoutedNodes;

    /// <summary>
    /// Lets idle peers go while there are too many. Their links are read to the end, so nothing is lost. Routers and routed nodes stay.
    /// </summary>
    private void Trim(Peer spare)
    {
        var counted = _peers.Values.Where(peer => !peer.HasProxyLink);
        while (_peers.Count > local.Limits.MaxPeers && counted.Count(peer => peer.Links.Count > 0) > local.Limits.MaxPeers &&
            counted.Where(peer => !peer.IsBusy && peer != spare).MinBy(peer => peer.ActiveAt) is { } quietest)
        {
            foreach (var link in quietest.Links)
            {
                link.Socket.EndOutput();
                link.Socket.Linger(local.Limits.MaxPeerHandshakeTime, local.Limits.MaxPeerStall);
            }

            Remove(quietest);
        }
    }

    private void Remove(Peer peer)
    {
        _peers.Remove(peer.Name);
        if (peer.WasDialled)
            _dials.Return(1);
    }

    private List<T> Each<T>(Func<Peer, T?> select)
        where T : class
    {
        lock (Gate)
            return [.. _peers.Values.OrderBy(peer => peer.Name, StringComparer.Ordinal).Select(select).OfType<T>()];
    }
}
