using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// One sender's requests that await an outcome, each of which gets exactly one (MSG-10, MSG-16). A single timer serves them
/// all and is moved only for an earlier deadline, so a call that is answered in time never touches it.
/// </summary>
internal sealed class PendingTable(TimeProvider time, Randomness randomness)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<ulong, PendingRequest> _oldestById = [];
    private readonly DeadlineHeap _deadlines = new();
    private readonly long _origin = time.GetTimestamp();
    private ulong[]? _ids;
    private int _idsLeft;
    private ITimer? _timer;
    private long _timerDeadline = long.MaxValue;
    private bool _closed;

    /// <summary>Whether a request fails as soon as its target ends. On Hyperdrive it waits out its timeout.</summary>
    public bool HearsOfEnds { get; set; } = true;

    /// <summary>How many ids wait for an answer.</summary>
    public int Count
    {
        get
        {
            lock (_gate)
                return _oldestById.Count;
        }
    }

    private long Now => time.GetElapsedTime(_origin).Ticks;

    /// <summary>An id that a peer cannot guess, because whoever knows an id can answer its request.</summary>
    public ulong NewId()
    {
        lock (_gate)
        {
            if (_idsLeft == 0)
            {
                _ids = _ids is { Length: >= 512 } ? _ids : new ulong[(_ids?.Length ?? 4) * 2];
                randomness.Fill(MemoryMarshal.AsBytes(_ids.AsSpan()));
                _idsLeft = _ids.Length;
            }

            return _ids![--_idsLeft];
        }
    }

    public void Add(PendingRequest request)
    {
        var now = Now;
        request.Deadline = now + Math.Min(WireTime.FromSeconds(request.Sent.TimeoutSeconds!.Value).Ticks, long.MaxValue - now);
        lock (_gate)
        {
            if (!_closed)
            {
                ref var oldest = ref CollectionsMarshal.GetValueRefOrAddDefault(_oldestById, request.Sent.Id, out _);
                var last = oldest ??= request;
                while (last.Younger is not null)
                    last = last.Younger;
                if (last != request)
                    last.Younger = request;
                _deadlines.Add(request);
                if (request.Deadline < _timerDeadline)
                    Arm(request.Deadline, now);
                return;
            }
        }

        request.Complete(null, Failure.NodeStopped);
    }

    public bool Contains(ulong id)
    {
        lock (_gate)
            return _oldestById.ContainsKey(id);
    }

    /// <summary>Whom the requests were sent to.</summary>
    public HashSet<Address> Targets()
    {
        HashSet<Address> targets = [];
        lock (_gate)
        {
            foreach (var oldest in _oldestById.Values)
            {
                for (var request = oldest; request is not null; request = request.Younger)
                    targets.Add(request.Sent.Target);
            }
        }

        return targets;
    }

    /// <summary>Gives a response to the oldest request with its id. Late, repeated and unsolicited ones are dropped.</summary>
    public void Answer(Envelope response) => TakeOldest(response.Id)?.Complete(response, null);

    /// <summary>Gives a send error in place of a response that came, and cannot be delivered.</summary>
    public void Answer(ulong id, Failure failure) => TakeOldest(id)?.Complete(null, failure);

    /// <summary>Notes why a request will probably time out. Whoever else has its id can still answer it.</summary>
    public void Suspect(ulong id, Failure failure)
    {
        lock (_gate)
            _oldestById.GetValueOrDefault(id)?.Suspicion = failure;
    }

    /// <summary>Notes that one more process has been passed the request.</summary>
    public void Share(ulong id)
    {
        lock (_gate)
            _oldestById.GetValueOrDefault(id)?.Sharers += 1;
    }

    /// <summary>Ends the wait for a process that has ended, unless another has been passed the same request.</summary>
    /// <param name="id">The request's id.</param>
    /// <param name="target">That process, or null if the request was passed on to it.</param>
    /// <param name="failure">How it ended.</param>
    public void Abandon(ulong id, Address? target, Failure failure)
    {
        PendingRequest? request;
        lock (_gate)
        {
            request = _oldestById.GetValueOrDefault(id);
            while (request is not null && target is not null && request.Sent.Target != target)
                request = request.Younger;
            if (request is null || !HearsOfEnds || request.Sharers-- > 0)
                return;
            Unlink(request);
        }

        request.Complete(null, failure);
    }

    /// <summary>Ends the wait for a process that has failed the request, unless it is one of several that were passed it.</summary>
    public void Decline(ulong id, Address source, Failure failure)
    {
        PendingRequest? request;
        lock (_gate)
        {
            var oldest = _oldestById.GetValueOrDefault(id);
            for (request = oldest; request is not null && request.Sent.Target != source;)
                request = request.Younger;
            if (request is null && ((request = oldest) is null || request.Sharers-- > 0))
                return;
            Unlink(request);
        }

        request.Complete(null, failure);
    }

    /// <summary>Forgets a request whose sender was handed the response directly. False if it has had an outcome meanwhile.</summary>
    public bool Remove(PendingRequest request)
    {
        lock (_gate)
        {
            if (request.HeapIndex < 0)
                return false;
            Unlink(request);
            return true;
        }
    }

    /// <summary>Ends the wait for <paramref name="sent"/>, if anyone is waiting.</summary>
    public void Fail(Envelope sent, Failure failure)
    {
        PendingRequest? request;
        lock (_gate)
        {
            request = _oldestById.GetValueOrDefault(sent.Id);
            while (request is not null && !ReferenceEquals(request.Sent, sent))
                request = request.Younger;
            if (request is null)
                return;
            Unlink(request);
        }

        request.Complete(null, failure);
    }

    /// <summary>Fails all that wait, and any added later.</summary>
    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            _timer?.Dispose();
        }

        Expire();
    }

    private PendingRequest? TakeOldest(ulong id)
    {
        lock (_gate)
        {
            if (_oldestById.TryGetValue(id, out var request))
                Unlink(request);
            return request;
        }
    }

    private void Expire()
    {
        while (TakeExpired() is { } request)
            request.Complete(null, _closed ? Failure.NodeStopped : request.Suspicion ?? Failure.TimedOut);
    }

    private PendingRequest? TakeExpired()
    {
        lock (_gate)
        {
            _timerDeadline = long.MaxValue;
            if (_deadlines.Earliest is not { } earliest)
                return null;
            var now = Now;
            if (_closed || earliest.Deadline <= now)
            {
                Unlink(earliest);
                return earliest;
            }

            Arm(earliest.Deadline, now);
            return null;
        }
    }

    private void Arm(long deadline, long now)
    {
        _timerDeadline = deadline;
        _timer ??= time.CreateIdleTimer(Expire);
        _timer.FireIn(TimeSpan.FromTicks(deadline - now));
    }

    private void Unlink(PendingRequest request)
    {
        _deadlines.Remove(request);
        var id = request.Sent.Id;
        _oldestById.Remove(id, out var oldest);
        if (oldest == request)
        {
            oldest = request.Younger;
        }
        else
        {
            var before = oldest!;
            while (before.Younger != request)
                before = before.Younger!;
            before.Younger = request.Younger;
        }

        if (oldest is not null)
            _oldestById[id] = oldest;
    }
}
