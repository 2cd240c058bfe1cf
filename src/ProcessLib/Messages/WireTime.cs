namespace ProcessLib;

/// <summary>Converts between <see cref="TimeSpan"/> and the wire's whole units, rounding up and saturating.</summary>
internal static class WireTime
{
    public static ulong ToSeconds(TimeSpan time) => ToUnits(time, TimeSpan.TicksPerSecond);

    public static ulong ToMilliseconds(TimeSpan time) => ToUnits(time, TimeSpan.TicksPerMillisecond);

    public static TimeSpan FromSeconds(ulong seconds) => FromUnits(seconds, TimeSpan.TicksPerSecond);

    public static TimeSpan FromMilliseconds(ulong milliseconds) => FromUnits(milliseconds, TimeSpan.TicksPerMillisecond);

    private static ulong ToUnits(TimeSpan time, long unit)
    {
        var ticks = time.Ticks;
        if (ticks == long.MaxValue || ticks == -TimeSpan.TicksPerMillisecond)
            return ulong.MaxValue;
        return ticks >= 0
            ? ((ulong)ticks + (ulong)unit - 1) / (ulong)unit
            : throw new ArgumentOutOfRangeException(
                nameof(time),
                "A duration cannot be negative. For no limit, use Timeout.InfiniteTimeSpan.");
    }

    private static TimeSpan FromUnits(ulong count, long unit) =>
        count > (ulong)(long.MaxValue / unit) ? TimeSpan.MaxValue : new TimeSpan((long)count * unit);
}
