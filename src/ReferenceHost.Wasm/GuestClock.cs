namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>WASI's clocks and sleep, over the node's clock: a fake one moves a guest's time, and a kill wakes a sleeper.</summary>
/// <remarks>Times are in nanoseconds. The monotonic clock starts when the guest first uses a clock.</remarks>
internal sealed class GuestClock(TimeProvider time, Scheduler scheduler, CancellationToken stopping)
{
    public const ulong Resolution = TimeSpan.NanosecondsPerTick;
    public const ulong Second = 1_000_000_000;

    private const int MaxPollables = 10_000;
    private const ulong Millisecond = 1_000_000;
    private const ulong LongestWait = 86_400 * Second;

    private readonly long _start = time.GetTimestamp();
    private Dictionary<uint, ulong>? _pollables;
    private uint _lastPollable;

    public ulong Monotonic => (ulong)time.GetElapsedTime(_start).Ticks * Resolution;

    public ulong Wall => (ulong)Math.Max(0, (time.GetUtcNow() - DateTimeOffset.UnixEpoch).Ticks) * Resolution;

    /// <summary>The monotonic time after a duration, or the end of time.</summary>
    public ulong After(ulong duration) => (ulong)UInt128.Min((UInt128)Monotonic + duration, ulong.MaxValue);

    /// <summary>Gives a handle for a monotonic time.</summary>
    public uint Subscribe(ulong deadline)
    {
        _pollables ??= [];
        if (_pollables.Count == MaxPollables)
            throw new GuestFaultException($"It holds more than {MaxPollables} WASI pollables. It must drop those that it has used.");
        while (++_lastPollable == 0 || !_pollables.TryAdd(_lastPollable, deadline))
        {
        }

        return _lastPollable;
    }

    public ulong DeadlineOf(uint pollable) => _pollables is not null && _pollables.TryGetValue(pollable, out var deadline)
        ? deadline
        : throw new GuestFaultException($"It used {pollable} as a WASI pollable, but holds no such handle.");

    public void Drop(uint pollable)
    {
        _ = DeadlineOf(pollable);
        _pollables!.Remove(pollable);
    }

    public void SleepUntil(ulong deadline)
    {
        for (var now = Monotonic; now < deadline; now = Monotonic)
        {
            var due = new TaskCompletionSource();
            var wait = TimeSpan.FromTicks((long)(Math.Clamp(deadline - now, Millisecond, LongestWait) / Resolution));
            using var timer =
                time.CreateTimer(static due => ((TaskCompletionSource)due!).TrySetResult(), due, wait, Timeout.InfiniteTimeSpan);
            // If the clock jumped while the timer was being set, the timer is late.
            if (Monotonic - now < Millisecond)
                scheduler.Wait(due.Task, stopping);
            stopping.ThrowIfCancellationRequested();
        }
    }
}
