namespace ProcessLib.ReferenceHost;

/// <summary>
/// What waits for one process, in order of arrival: requests, which are bounded, and outcomes, which are always admitted.
/// A blocking call's outcome bypasses it, so it is also the deferred queue of MSG-17.
/// </summary>
internal sealed class Mailbox(long capacity, Scheduler scheduler)
{
    private readonly Lock _gate = new();
    private readonly Queue<(object Item, long Size)> _items = new();
    private readonly ByteBudget _budget = new(capacity);
    private volatile int _count;
    private bool _closed;

    public WakeSignal Signal { get; } = new(scheduler);

    public int Count => _count;

    /// <summary>False if it is closed. Otherwise <paramref name="room"/> is as <see cref="ByteBudget.Take"/> gives it.</summary>
    public bool TryAdd(Envelope request, out Task? room, bool overfills = false)
    {
        var size = request.Size;
        room = null;
        lock (_gate)
        {
            if (_closed)
                return false;
            if (overfills)
                _budget.Force(size);
            else if ((room = _budget.Take(size)) is not null)
                return true;
            _items.Enqueue((request, size));
            _count = _items.Count;
        }

        Signal.Set();
        return true;
    }

    public void Add(PendingRequest outcome)
    {
        lock (_gate)
        {
            if (_closed)
                return;
            _items.Enqueue((outcome, 0));
            _count = _items.Count;
        }

        Signal.Set();
    }

    /// <summary>Gives the oldest <see cref="Envelope"/> or <see cref="PendingRequest"/>, or null.</summary>
    public object? TryTake()
    {
        if (_count == 0)
            return null;
        lock (_gate)
        {
            if (!_items.TryDequeue(out var next))
                return null;
            _count = _items.Count;
            _budget.Return(next.Size);
            return next.Item;
        }
    }

    /// <summary>Gives the requests that were never taken.</summary>
    public Envelope[] Close()
    {
        Envelope[] unread;
        lock (_gate)
        {
            _closed = true;
            unread = [.. _items.Select(next => next.Item).OfType<Envelope>()];
            _items.Clear();
            _count = 0;
            _budget.Clear();
        }

        Signal.Set();
        return unread;
    }
}
