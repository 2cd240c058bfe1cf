namespace ProcessLib.ReferenceHost;

/// <summary>
/// Holds something to a rate. Each use is priced as the time that it takes at that rate, and the uses may run ahead of the clock by
/// <paramref name="burst"/>. Those who must wait get their turns in order.
/// </summary>
internal sealed class Pace(TimeProvider time, TimeSpan burst)
{
    // Timers refuse a wait of 50 days.
    private static readonly TimeSpan MostDebt = TimeSpan.FromDays(30);

    private readonly Lock _gate = new();
    private readonly long _origin = time.GetTimestamp();
    private TimeSpan _paidUntil;

    /// <summary>How long it is until the uses so far are within the burst.</summary>
    public TimeSpan Wait => Spend(0);

    /// <summary>Books a use, and gives how long its user should wait.</summary>
    public TimeSpan Spend(double seconds)
    {
        lock (_gate)
        {
            var (now, debt) = DebtWith(seconds);
            _paidUntil = now + debt;
            return debt > burst ? debt - burst : TimeSpan.Zero;
        }
    }

    /// <summary>Books a use unless it would have to wait.</summary>
    public bool TrySpend(double seconds)
    {
        lock (_gate)
        {
            var (now, debt) = DebtWith(seconds);
            if (debt <= burst)
                _paidUntil = now + debt;
            return debt <= burst;
        }
    }

    private (TimeSpan Now, TimeSpan Debt) DebtWith(double seconds)
    {
        var now = time.GetElapsedTime(_origin);
        var ticks = Math.Max(0, (_paidUntil - now).Ticks) + Math.Floor(seconds * TimeSpan.TicksPerSecond);
        return (now, TimeSpan.FromTicks((long)Math.Min(ticks, MostDebt.Ticks)));
    }
}
