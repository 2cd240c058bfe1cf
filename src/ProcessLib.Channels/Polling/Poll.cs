namespace ProcessLib.Channels;

/// <summary>A channel that is ready.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="State">What it was added with.</param>
/// <param name="Readiness">What it is ready for, of what was asked.</param>
public readonly record struct PollEvent<TState>(MessageChannel Channel, TState State, Readiness Readiness);

/// <summary>
/// Waits for any of several channels. A channel is reported for as long as it is ready, and ready channels take turns.
/// Meanwhile the process's tasks run, and its other messages are kept for <see cref="ProcessContext.Receive"/>.
/// </summary>
/// <typeparam name="TState">What the app keeps with each channel.</typeparam>
public sealed class Poll<TState>
{
    private readonly ReadyQueue _queue = new();

    // A node's timer cannot be cancelled, so waits share the one that is due first.
    private double _alarm = double.MaxValue;

    /// <summary>How many channels it has. One that is disposed or moved leaves by itself.</summary>
    public int Count => _queue.Count;

    /// <summary>Adds a channel, which can be in one poll or loop at a time.</summary>
    public void Add(MessageChannel channel, TState state, Readiness interest = Readiness.Readable | Readiness.Closed) =>
        _queue.Add(channel, state, interest);

    /// <summary>Changes what a channel is reported for.</summary>
    /// <exception cref="ArgumentException">It is not in this poll.</exception>
    public void SetInterest(MessageChannel channel, Readiness interest)
    {
        var entry = _queue.Find(channel) ?? throw new ArgumentException("The channel is not in this poll. Add it first.", nameof(channel));
        entry.Interest = interest;
        entry.Notify();
    }

    /// <summary>Takes a channel out and leaves it open. False if it was not here.</summary>
    public bool Remove(MessageChannel channel) => _queue.Remove(channel);

    /// <summary>Waits until a channel is ready.</summary>
    public PollEvent<TState> Wait()
    {
        PollEvent<TState> ready;
        while (!TryNext(out ready))
            Receive();
        return ready;
    }

    /// <summary>Waits until a channel is ready, or gives null after <paramref name="timeout"/> on the node's clock.</summary>
    public PollEvent<TState>? Wait(TimeSpan timeout)
    {
        if (timeout == Timeout.InfiniteTimeSpan)
            return Wait();
        ArgumentOutOfRangeException.ThrowIfLessThan(timeout, TimeSpan.Zero);
        var process = _queue.Hub.Process;
        var deadline = process.Exchange.Now + timeout.TotalSeconds;
        PollEvent<TState> ready;
        while (!TryNext(out ready))
        {
            var left = deadline - process.Exchange.Now;
            if (left < 1e-6)
                return _queue.Hub.CatchUp() && TryNext(out ready) ? ready : null;
            if (_alarm > deadline)
                SetAlarm(process, deadline, left < timeout.TotalSeconds ? TimeSpan.FromSeconds(left) : timeout);
            Receive();
        }

        return ready;
    }

    /// <summary>As <see cref="Wait()"/>, for async code and a <see cref="ProcessApp"/>.</summary>
    public async Task<PollEvent<TState>> WaitAsync(CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        PollEvent<TState> ready;
        while (!TryNext(out ready))
            await _queue.WaitAsync(cancellationToken);
        return ready;
    }

    private void SetAlarm(ProcessContext process, double due, TimeSpan delay)
    {
        _alarm = due;
        process.Exchange.SendInternal(TimerRequest.For(process, delay), _ =>
        {
            _alarm = _alarm == due ? double.MaxValue : _alarm;
            _queue.Wake();
        });
    }

    private bool TryNext(out PollEvent<TState> ready)
    {
        _queue.Hub.Process.Own();
        var entry = (PollEntry<TState>?)_queue.Next(out var readiness);
        entry?.Notify();
        ready = entry is null ? default : new(entry.Channel, entry.State, readiness);
        return entry is not null;
    }

    private void Receive()
    {
        if (_queue.Wait() is { } message)
            _queue.Hub.Process.Pump.Hand(message);
    }
}
