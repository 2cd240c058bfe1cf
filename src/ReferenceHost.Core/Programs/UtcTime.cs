namespace ProcessLib.ReferenceHost;

/// <summary>A clock as a component sees it, whose local zone is UTC wherever the node stands.</summary>
internal sealed class UtcTime(TimeProvider clock) : TimeProvider
{
    public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

    public override long TimestampFrequency => clock.TimestampFrequency;

    public static TimeProvider Of(TimeProvider clock) => clock.LocalTimeZone.HasSameRules(TimeZoneInfo.Utc) ? clock : new UtcTime(clock);

    public override DateTimeOffset GetUtcNow() => clock.GetUtcNow();

    public override long GetTimestamp() => clock.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        clock.CreateTimer(callback, state, dueTime, period);
}
