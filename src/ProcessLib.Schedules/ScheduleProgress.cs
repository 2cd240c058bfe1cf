namespace ProcessLib.Schedules;

/// <summary>How far a schedule has come. Keep one in the app's state for each use of <see cref="AppSchedule.CatchUp"/>.</summary>
[Wire, WireDefault]
public sealed class ScheduleProgress
{
    /// <summary>When the last run that ended well was due, or else when the schedule first started. The schedule sets it.</summary>
    public DateTimeOffset? DoneUntil { get; set; }
}
