namespace ProcessLib;

/// <summary>
/// A process's waits on the node's timer. That cannot be cancelled, and each of its timers counts against the process and ends in its
/// mailbox. So only a few waits get a timer of their own. The rest are kept here, and share one for the soonest.
/// </summary>
internal sealed class Alarms(ProcessContext process)
{
    private const int MaxOwnTimers = 8;
    private const int FewSharedTimers = 4;
    private const int SmallHeap = 64;
    private const double LongestSharedSeconds = 24 * 60 * 60;

    // A timer that is a millisecond late will do.
    private const double Slack = 0.001;

    // A clock may count from the year 1, where a double's seconds are no finer.
    private const double Rounding = 0.00005;

    private readonly Exchange _exchange = process.Exchange;

    // When the shared timers will ring, the soonest last.
    private readonly List<double> _shared = [];
    private PriorityQueue<Alarm, Alarm> _waiting = new();
    private int _purgeAt = SmallHeap;
    private int _ownTimers;
    private long _order;

    public Alarm Set(TimeSpan delay, Action<Message> onRing, bool isSleep = false)
    {
        var milliseconds = WireTime.ToMilliseconds(delay);
        var alarm = new Alarm(_exchange.Now + (milliseconds / 1000.0), _order++, onRing) { HasOwnTimer = _ownTimers < MaxOwnTimers };
        if (_waiting.Count >= _purgeAt)
            Purge();
        _waiting.Enqueue(alarm, alarm);
        if (!alarm.HasOwnTimer)
        {
            SetSharedTimer();
            return alarm;
        }

        _ownTimers++;
        _exchange.SendInternal(isSleep ? TimerRequest.ForProgram(process, delay) : TimerRequest.For(process, delay), outcome =>
        {
            _ownTimers--;
            if (outcome is IncomingResponse)
                RingShared(alarm.Due, outcome, before: alarm);
            alarm.Ring(outcome);
            if (outcome is IncomingResponse || _exchange.Now >= alarm.Due)
                RingShared(_exchange.Now + Rounding, outcome);
            SetSharedTimer();
        });
        return alarm;
    }

    private Alarm? Soonest()
    {
        while (_waiting.TryPeek(out var alarm, out _))
        {
            if (!alarm.IsOver)
                return alarm;
            _waiting.Dequeue();
        }

        return null;
    }

    // It stops at one that has its own timer, which is about to ring. Those that are set meanwhile wait, so that messages get a turn.
    private void RingShared(double until, Message outcome, Alarm? before = null)
    {
        var newest = _order;
        while (Soonest() is { HasOwnTimer: false } alarm && alarm.Due <= until && alarm.Order < newest && !(before?.CompareTo(alarm) < 0))
            alarm.Ring(outcome);
    }

    private void SetSharedTimer()
    {
        if (Soonest() is not { HasOwnTimer: false } alarm || (_shared.Count > 0 && _shared[^1] <= alarm.Due + Slack))
            return;
        var now = _exchange.Now;
        var seconds = Math.Clamp(alarm.Due - now, 0, LongestSharedSeconds);

        // Waits that each end a little before the last would else get a timer each.
        if (_shared.Count >= FewSharedTimers)
            seconds /= 2;
        var at = Math.Min(alarm.Due, now + seconds);
        if (_shared.Count > 0 && _shared[^1] <= at)
            return;
        _shared.Add(at);
        var milliseconds = (ulong)Math.Max(0, Math.Ceiling((seconds - Rounding) * 1000));
        _exchange.SendInternal(TimerRequest.For(process, WireTime.FromMilliseconds(milliseconds)), outcome =>
        {
            _shared.Remove(at);

            // An answer that never came still took its time. A refusal did not, and asking again would spin.
            var isRefused = outcome is SendError && _exchange.Now < at;
            RingShared(isRefused ? double.MaxValue : Math.Max(at, _exchange.Now) + Rounding, outcome);
            SetSharedTimer();
        });
    }

    private void Purge()
    {
        var all = _waiting;
        _waiting = new();
        foreach (var (alarm, _) in all.UnorderedItems)
        {
            if (!alarm.IsOver)
                _waiting.Enqueue(alarm, alarm);
        }

        _purgeAt = Math.Max(SmallHeap, 2 * _waiting.Count);
    }
}
