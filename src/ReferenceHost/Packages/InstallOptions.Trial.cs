namespace ProcessLib.ReferenceHost;

public sealed partial record InstallOptions
{
    internal static readonly TimeSpan UsualDrainTime = TimeSpan.FromSeconds(5);
    internal static readonly TimeSpan LongestTime = TimeSpan.FromDays(1);

    /// <summary>
    /// How long the new version runs on trial, by the node's clock. If one of its processes crashes in that time, or while it is still
    /// starting up, the old version comes back with its state and databases, and the install throws. Requests from outside the package
    /// wait until the trial is over, so keep it well under their timeouts. Zero tries only the start. Defaults to null, for no trial.
    /// </summary>
    public TimeSpan? TrialTime { get; init; }

    /// <summary>How long the old version's running handlers get to finish before it is stopped. Defaults to 5 s.</summary>
    public TimeSpan DrainTime { get; init; } = UsualDrainTime;

    /// <summary>Null if the times are in range.</summary>
    internal string? FindProblemWithTimes() => Check(nameof(TrialTime), TrialTime) ?? Check(nameof(DrainTime), DrainTime);

    private static string? Check(string name, TimeSpan? time) =>
        time < TimeSpan.Zero || time > LongestTime ? $"{nameof(InstallOptions)}.{name} is {time}. Make it from zero to one day." : null;
}
