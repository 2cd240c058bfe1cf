namespace ProcessLib.ReferenceHost;

/// <summary>Gives the recorded readings. For other code, which may read more often, it carries on from the last one.</summary>
/// <param name="header">Where the clocks began.</param>
/// <param name="read">Gives the next reading of a kind, if there is one.</param>
/// <param name="isComponent">Whether a component reads it, whose only timers are its sleeps. Those take no time.</param>
internal sealed class ReplayClock(RecordingHeader header, Func<EntryKind, EntryReader?> read, bool isComponent) : TimeProvider
{
    private readonly Lock _gate = new();
    private long _now = header.Timestamp;
    private (DateTimeOffset Time, long Timestamp) _lastWall = (header.Started, header.Timestamp);

    public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

    public override long TimestampFrequency => header.Frequency;

    /// <summary>Whether each reading is there, so that none needs making up or putting in order.</summary>
    public bool IsExact { get; init; }

    public void AdvanceTo(long timestamp)
    {
        lock (_gate)
            _now = Math.Max(_now, timestamp);
    }

    public override long GetTimestamp()
    {
        lock (_gate)
            return _now = read(EntryKind.Timestamp)?.Number() is { } recorded ? (IsExact ? recorded : Math.Max(_now, recorded)) : Tick();
    }

    public override DateTimeOffset GetUtcNow()
    {
        lock (_gate)
        {
            if (read(EntryKind.UtcNow) is { } recorded)
                _lastWall = (recorded.Time(), _now);
            else
                _now = Tick();
            var now = _lastWall.Time + GetElapsedTime(_lastWall.Timestamp, _now);
            return isComponent ? now : AsComponentSees(now);
        }
    }

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        if (!isComponent)
            return base.CreateTimer(callback, state, dueTime, period);
        AdvanceTo(_now + (long)(dueTime.TotalSeconds * header.Frequency));
        callback(state);
        return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>A C# component's runtime gets the time as a double of milliseconds, and keeps whole microseconds of that.</summary>
    private static DateTimeOffset AsComponentSees(DateTimeOffset time)
    {
        var (seconds, ticks) = Math.DivRem((time - DateTimeOffset.UnixEpoch).Ticks, TimeSpan.TicksPerSecond);
        var milliseconds = (seconds * 1e3) + (ticks * TimeSpan.NanosecondsPerTick / 1e6);
        return time.AddTicks(((long)((milliseconds - (seconds * 1e3)) * 1e3) * TimeSpan.TicksPerMicrosecond) - ticks);
    }

    // Code that waits for the clock to move must not wait for ever.
    private long Tick() => _now + Math.Max(1, header.Frequency / 1_000_000);
}
