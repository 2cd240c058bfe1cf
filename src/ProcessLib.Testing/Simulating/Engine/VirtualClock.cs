namespace ProcessLib.Testing;

/// <summary>The simulation's time. It stands still during a turn, and each of its timers is a turn of one actor's.</summary>
internal sealed class VirtualClock(Turns turns, Actor owner) : TimeProvider
{
    public static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override DateTimeOffset GetUtcNow() => Start.AddTicks(turns.Now);

    // Code may take a timestamp of zero for none.
    public override long GetTimestamp() => TimeSpan.TicksPerDay + turns.Now;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new VirtualTimer(turns, owner, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    private sealed class VirtualTimer(Turns turns, Actor owner, Action callback) : ITimer
    {
        private volatile bool _isDisposed;
        private Turn? _next;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            _next?.Cancel();
            if (_isDisposed || owner.Node?.IsOutside == true)
                return false;
            if (dueTime >= TimeSpan.Zero)
                _next = turns.After(dueTime, owner, () => Fire(period), isTimer: true);
            return true;
        }

        public void Dispose()
        {
            _isDisposed = true;
            _next?.Cancel();
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }

        private void Fire(TimeSpan period)
        {
            if (period > TimeSpan.Zero)
                Change(period, period);
            callback();
        }
    }
}
