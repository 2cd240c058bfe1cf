namespace ProcessLib.ReferenceHost;

/// <summary>
/// Keeps on disk what an install on trial replaces, and puts it back. None of the package's processes may be running. Each step of
/// <see cref="Undo"/> can be repeated, so a boot finishes it.
/// </summary>
internal sealed class Rollback(TrialStore trials, PackageDrives drives, PackageData data)
{
    /// <summary>The installs whose trial has begun, and has not ended either way.</summary>
    public List<PackageChange> Open => trials.LoadAll();

    /// <summary>The stage in which the old <c>pkg</c> drive waits.</summary>
    public static string OldDriveOf(PackageChange change) => change.Staged + "-old";

    /// <summary>From when this returns until <see cref="Accept"/>, a boot finds the old version.</summary>
    public void Prepare(PackageChange change, Action? afterStep, CancellationToken cancellationToken)
    {
        data.Snapshot(change.Id, change.Staged!, cancellationToken);
        afterStep?.Invoke();
        trials.Begin(change);
        afterStep?.Invoke();
    }

    public void Accept(PackageChange change) => trials.Accept(change.Id);

    public void Undo(PackageChange change, Action? afterStep)
    {
        data.Restore(change.Id, change.Staged!);
        afterStep?.Invoke();
        drives.Replace(change with { Staged = trials.HadVersion(change.Id) ? OldDriveOf(change) : null }, afterStep);
        afterStep?.Invoke();
        trials.Undo(change.Id);
        afterStep?.Invoke();
    }

    /// <summary>Deletes what was kept, once it is accepted or undone.</summary>
    public void Discard(PackageChange change)
    {
        data.Discard(change.Id, change.Staged!);
        drives.Discard(OldDriveOf(change));
        drives.Discard(change.Staged!);
    }
}
