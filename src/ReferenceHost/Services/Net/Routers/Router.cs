namespace ProcessLib.ReferenceHost;

/// <summary>Joins other nodes' connections (RTR-3, RTR-5 to RTR-7). It cannot read or change what they say.</summary>
internal sealed class Router(LocalNode local, PeerTable peers)
{
    // Oldest first. It is also the lock.
    private readonly List<Passthrough> _open = [];

    public int Count => _open.Count;

    /// <summary>Takes over a connection that has sent <paramref name="frame"/>, unless it throws. It blocks.</summary>
    public void Take(Handshakes caller, Span<byte> frame, CancellationToken cancellationToken)
    {
        var request = RoutingRequest.Read(frame);
        if (request.Source == request.Target || request.Source == local.Name || request.Target == local.Name)
            throw new InvalidDataException("It asked to be routed to itself, or to or from this node.");
        if (!request.IsSignedBy(local.Directory.Require(request.Source, cancellationToken), local.Name))
            throw new InvalidDataException($"It does not have the key that the directory gives for {request.Source}.");
        var target = local.Directory.Require(request.Target, cancellationToken);

        // One that has asked to be routed is indirect, even if an old address is still listed.
        var isDirect = target.Routing.Ip is not null && !peers.IsRoutedHere(target.Name);
        var passthrough = new Passthrough(request, caller.Framing);

        // Under one lock, so that two nodes which ask for each other at once do meet.
        lock (_open)
        {
            if (_open.Exists(waiting => waiting.TryJoin(request.Source, request.Target, caller.Framing)))
                return;
            if (!isDirect && !peers.IsRoutedHere(target.Name))
                throw new IOException($"It asked for {target.Name}, which is not connected to this router.");
            if (!isDirect)
                Add(passthrough);
        }

        if (isDirect)
        {
            passthrough.TryJoin(target.Name, request.Source, DialFor(caller, target, cancellationToken));
            lock (_open)
                Add(passthrough);
        }

        local.Service.Run(stopping => RunAsync(passthrough, callsTarget: !isDirect, stopping));
    }

    /// <summary>
    /// Whoever owns a name chooses its address. So only a public one is dialled, or one as private as this node's own, and nothing but a
    /// Noise key goes there until a Noise answer has come back.
    /// </summary>
    private Framing DialFor(Handshakes caller, NodeIdentity target, CancellationToken cancellationToken)
    {
        if (local.RouteTo(target.Routing.Ip) is not { } ip
            || (AddressPolicy.KindOf(ip) is not AddressKinds.Public and var kind && kind != local.AddressKind))
        {
            throw new IOException($"It asked for {target.Name}, which is at no public address.");
        }

        if (caller.Read().ToArray() is not { Length: NoiseHandshake.KeyBytes } opening)
            throw new InvalidDataException("It did not go on with a Noise key.");
        Framing Introduce(Handshakes called)
        {
            called.Send(opening);
            caller.Send(called.Read() is { Length: > 2 * NoiseHandshake.KeyBytes } answer
                ? answer.ToArray()
                : throw new InvalidDataException($"What is at the address of {target.Name} is no node."));
            return called.Framing;
        }

        var sameTransport = caller.Framing is TcpFraming
            ? target.Routing with { WebSocketPort = null }
            : target.Routing with { TcpPort = null };
        return local.Dialler.Connect(sameTransport, Introduce, cancellationToken);
    }

    /// <summary>At the limit, the node that has the most gives up its oldest, so that one cannot push out the others.</summary>
    private void Add(Passthrough passthrough)
    {
        _open.Add(passthrough);
        if (_open.Count <= local.Limits.MaxPassthroughs)
            return;
        var oldest = _open.GroupBy(open => open.Source).MaxBy(ofOne => ofOne.Count())!.First();
        _open.Remove(oldest);
        oldest.Close();
    }

    private async Task RunAsync(Passthrough passthrough, bool callsTarget, CancellationToken stopping)
    {
        try
        {
            var calling = callsTarget ? CallTargetAsync(passthrough) : Task.CompletedTask;
            await Task.WhenAll(passthrough.RunAsync(local.Limits, stopping), calling).ConfigureAwait(false);
        }
        finally
        {
            lock (_open)
                _open.Remove(passthrough);
        }
    }

    // A node that comes sends no response, so the wait ends with the passthrough's.
    private async Task CallTargetAsync(Passthrough passthrough)
    {
        using var settled = new CancellationTokenSource();
        var body = new PackWriter().Case(NetAction.ConnectionRequest.Case).Text(passthrough.Source).ToArray();
        var call = local.Service.CallAsync(new Request(SystemProcesses.Net.At(passthrough.Target), body), settled.Token);
        await Task.WhenAny(call, passthrough.Settled).ConfigureAwait(false);
        if (call.IsCompletedSuccessfully
            ? NetAction.ConnectionRequest.IsRejection((await call.ConfigureAwait(false)).Body.Span)
            : call.Exception?.InnerException is SendException { Error.Kind: SendErrorKind.Offline })
        {
            passthrough.StopWaiting();
        }

        await settled.CancelAsync().ConfigureAwait(false);
    }
}
