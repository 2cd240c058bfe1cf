using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Testing;

/// <summary>Knows when the timers of a fake clock are due, which that clock keeps to itself.</summary>
internal sealed class TimerList
{
    private readonly Dictionary<WatchedTimer, long> _due = [];

    /// <summary>The time to the next timer, or null if none is set.</summary>
    public TimeSpan? UntilNext(TimeProvider clock)
    {
        var now = clock.GetTimestamp();
        lock (_due)
            return _due.Values.Where(due => due > now).Min(due => (TimeSpan?)TimeSpan.FromTicks(due - now));
    }

    /// <param name="clock">A clock whose timestamps are ticks.</param>
    /// <param name="create">Makes that clock's own timer, not yet set.</param>
    /// <param name="callback">What the timer is to call.</param>
    /// <param name="state">Its argument.</param>
    /// <param name="dueTime">When it is first due.</param>
    /// <param name="period">And how often after that.</param>
    public ITimer Create(
        TimeProvider clock, Func<TimerCallback, ITimer> create, TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        // A service that has only set a deadline, by a token or by WaitAsync, is still at work. An Action marks the kernel's own timers.
        var isDeadline = state is CancellationTokenSource or Action || (state is Task && state.GetType().IsGenericType);
        var sleeper = isDeadline ? null : ServiceWork.Current;
        var timer = new WatchedTimer(this, clock, create, () => callback(state), sleeper);
        timer.Change(dueTime, period);
        return timer;
    }

    private sealed class WatchedTimer : ITimer
    {
        private readonly TimerList _list;
        private readonly TimeProvider _clock;
        private readonly ServiceWork? _sleeper;
        private readonly ITimer _inner;
        private TimeSpan _period;
        private bool _isDisposed;

        public WatchedTimer(TimerList list, TimeProvider clock, Func<TimerCallback, ITimer> create, Action callback, ServiceWork? sleeper)
        {
            (_list, _clock, _sleeper) = (list, clock, sleeper);
            _inner = create(_ =>
            {
                Note(_period > TimeSpan.Zero ? _period : Timeout.InfiniteTimeSpan);
                callback();
            });
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            _period = period;
            Note(dueTime);
            return _inner.Change(dueTime, period);
        }

        public void Dispose()
        {
            _isDisposed = true;
            Note(Timeout.InfiniteTimeSpan);
            _inner.Dispose();
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }

        private void Note(TimeSpan dueTime)
        {
            var now = _clock.GetTimestamp();
            lock (_list._due)
            {
                var wasSet = _list._due.Remove(this);
                var isSet = dueTime >= TimeSpan.Zero && !_isDisposed && _list._due.TryAdd(this, now + dueTime.Ticks);
                _sleeper?.CountSleep((isSet ? 1 : 0) - (wasSet ? 1 : 0));
            }
        }
    }
}

/// <summary>A fake clock that starts at the present, and lists its timers.</summary>
internal sealed class WatchedFakeClock(TimerList timers) : FakeTimeProvider(DateTimeOffset.UtcNow)
{
    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) => timers.Create(
        this, own => base.CreateTimer(own, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan), callback, state, dueTime, period);
}

/// <summary>A test's own fake clock as its nodes see it, so that their timers are listed.</summary>
internal sealed class WatchedClock(TimeProvider clock, TimerList timers) : TimeProvider
{
    public override TimeZoneInfo LocalTimeZone => clock.LocalTimeZone;

    public override long TimestampFrequency => clock.TimestampFrequency;

    public override DateTimeOffset GetUtcNow() => clock.GetUtcNow();

    public override long GetTimestamp() => clock.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) => timers.Create(
        clock, own => clock.CreateTimer(own, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan), callback, state, dueTime, period);
}
