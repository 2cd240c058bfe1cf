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

    /// <inheritdoc cref="ByteBudget.Take"/>
    public Task? Add(Envelope request)
    {
        var size = request.Size;
        lock (_gate)
        {
            if (_closed)
                return null;
            if (_budget.Take(size) is { } room)
                return room;
            _items.Enqueue((request, size));
            _count = _items.Count;
        }

        Signal.Set();
        return null;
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

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            _items.Clear();
            _count = 0;
            _budget.Clear();
        }

        Signal.Set();
    }
}
