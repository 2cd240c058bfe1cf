namespace ProcessLib.ReferenceHost;

/// <summary>
/// Keeps the requests that come to a package from outside it while its processes are replaced, and hands them over in order when it is
/// disposed. Their capabilities are checked only then, as those are being revoked and given again meanwhile.
/// </summary>
internal sealed class PackageHold : IDisposable
{
    private readonly Kernel _kernel;
    private readonly PackageId _package;
    private readonly Lock _gate = new();

    // Those that were in a mailbox are older than any that never got there.
    private readonly Queue<Held> _returned = new();
    private readonly Queue<Held> _waiting = new();

    // By the sender's package, so that one which floods, perhaps with no right to send at all, takes no other's room.
    private readonly Dictionary<object, ByteBudget> _budgets = [];
    private readonly HashSet<Address> _senders = [];
    private readonly Dictionary<ProcessId, ulong> _shortestTimeouts = [];
    private volatile TaskCompletionSource? _nudge;
    private volatile bool _passesSockets = true;
    private volatile bool _isSealed;
    private bool _isOver;

    public PackageHold(Kernel kernel, PackageId package)
    {
        (_kernel, _package) = (kernel, package);
        kernel.Holds.Begin(this);
        foreach (var entry in Entries())
            entry.Hold = this;
    }

    /// <summary>Whether the processes are about to be killed, and so hand back what they take from outside.</summary>
    public bool IsSealed => _isSealed;

    /// <summary>Until this, a WebSocket's messages go on to the run that knows the socket. The next run would ignore them.</summary>
    public void HoldSockets() => _passesSockets = false;

    /// <summary>A sender may have passed just before the hold began, and deliver only now. From here on that request waits too.</summary>
    public void Seal()
    {
        (_isSealed, _passesSockets) = (true, false);
        Interlocked.MemoryBarrier();
    }

    /// <summary>False if the message may go on. Otherwise it is kept, unless there is a <paramref name="room"/> to wait for.</summary>
    public bool TryKeep(Endpoint? sender, Envelope message, out Task? room)
    {
        room = null;
        if (!message.IsRequest || message.Target.Package != _package || !IsFromOutside(message))
            return false;
        if (_passesSockets && !message.IsAwaited && sender?.Entry.Id == SystemProcesses.HttpServer)
            return false;
        object key = sender is null ? this : sender is ServiceEndpoint ? sender : message.Source.Package;
        lock (_gate)
        {
            if (_isOver)
                return false;
            if (!_budgets.TryGetValue(key, out var budget))
                _budgets[key] = budget = new(_kernel.Limits.MaxMailboxBytes);
            if ((room = budget.Take(message.Size)) is not null)
                return true;
            _kernel.Dispatcher.NoteIssuers(message);
            _waiting.Enqueue(new(sender, message, budget));
            if (sender is not null)
                _senders.Add(sender.Address);
            if (message.IsAwaited)
            {
                var seconds = message.TimeoutSeconds ?? Request.DefaultTimeoutSeconds;
                var target = message.Target.Process;
                _shortestTimeouts[target] = Math.Min(seconds, _shortestTimeouts.GetValueOrDefault(target, seconds));
            }

            return true;
        }
    }

    /// <summary>Keeps a request that reached a process which will not handle it. False if it is the package's own.</summary>
    public bool TakeBack(Envelope request)
    {
        if (!IsFromOutside(request))
            return false;
        var held = new Held(_kernel.Table.Find(request.Source)?.Endpoint, request, null);
        lock (_gate)
        {
            if (!_isOver)
            {
                _returned.Enqueue(held);
                return true;
            }
        }

        HandOver(held);
        return true;
    }

    public bool KeepsAnyOf(HashSet<Address> senders)
    {
        lock (_gate)
            return _senders.Overlaps(senders);
    }

    /// <summary>The shortest timeout among the calls to these processes that it has kept, or null if there were none.</summary>
    public ulong? ShortestTimeoutAt(IEnumerable<ProcessId> targets)
    {
        lock (_gate)
            return targets.Min(target => _shortestTimeouts.TryGetValue(target, out var seconds) ? seconds : (ulong?)null);
    }

    /// <summary>Hands over now what these have sent.</summary>
    public void LetThrough(HashSet<Address> senders)
    {
        lock (_gate)
        {
            if (!_senders.Overlaps(senders))
                return;
            _senders.ExceptWith(senders);
            var all = _waiting.ToLookup(held => held.Sender is not null && senders.Contains(held.Sender.Address));
            _waiting.Clear();
            foreach (var held in all[false])
                _waiting.Enqueue(held);
            foreach (var held in all[true])
                HandOver(held);
        }
    }

    /// <summary>Gives a task that ends at the next <see cref="Nudge"/>.</summary>
    public Task NextNudge() => (_nudge = new()).Task;

    /// <summary>Tells whoever waits for the processes to finish that it is worth looking again.</summary>
    public void Nudge() => _nudge?.TrySetResult();

    public void Dispose()
    {
        // Processes that were never killed go on as before.
        foreach (var entry in Entries())
            entry.Hold = null;

        // Senders wait at the lock meanwhile, so none overtakes, and none can keep the queue from emptying.
        lock (_gate)
        {
            while (_returned.TryDequeue(out var held) || _waiting.TryDequeue(out held))
                HandOver(held);
            _isOver = true;
            _budgets.Clear();
            _senders.Clear();
            _shortestTimeouts.Clear();
            _kernel.Holds.End();
        }
    }

    private IEnumerable<ProcessEntry> Entries() => _kernel.Table.All.Where(entry => entry.Id.Package == _package);

    private void HandOver(Held held)
    {
        _kernel.Dispatcher.DeliverHeld(held.Sender, held.Request);
        held.Budget?.Return(held.Request.Size);
    }

    /// <summary>False for the package's own requests, even if another passed them on, and for news of connections it opened.</summary>
    private bool IsFromOutside(Envelope request) => request.Source.Node != _kernel.NodeName
        || !(request.Source.Package == _package
            || (request.Rsvp is { } rsvp && rsvp.Package == _package && rsvp.Node == _kernel.NodeName)
            || request.Source.Process == SystemProcesses.HttpClient
            || request.Source.Process == SystemProcesses.Eth);

    private readonly record struct Held(Endpoint? Sender, Envelope Request, ByteBudget? Budget);
}
