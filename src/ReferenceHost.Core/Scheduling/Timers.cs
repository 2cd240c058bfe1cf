namespace ProcessLib.ReferenceHost;

/// <summary>One-shot timers whose callback looks at the clock and sets them again.</summary>
internal static class Timers
{
    private static readonly TimeSpan Shortest = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan Longest = TimeSpan.FromDays(30);

    public static ITimer CreateIdleTimer(this TimeProvider time, Action callback)
    {
        // The timer outlives whichever caller happened to need it first.
        using var flow = ExecutionContext.IsFlowSuppressed() ? default(AsyncFlowControl?) : ExecutionContext.SuppressFlow();
        return time.CreateTimer(static state => ((Action)state!)(), callback, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>
    /// System timers refuse delays past 49 days, so a longer one fires early. A zero delay would make a fake clock call back
    /// inside the caller's lock.
    /// </summary>
    public static void FireIn(this ITimer timer, TimeSpan delay) =>
        timer.Change(delay < Shortest ? Shortest : delay > Longest ? Longest : delay, Timeout.InfiniteTimeSpan);
}
