namespace ProcessLib.ReferenceHost;

// An install on trial. Here the write that decides comes last: until it, a failure or a boot brings the old version back.
internal sealed partial class Installer
{
    private Rollback Rollback => field ??= new(_store.Trials, _drives, Data);

    private void TryOut(
        PackagePause pause,
        PackageChange change,
        InstalledPackage package,
        Dictionary<string, ProcessProgram> programs,
        TimeSpan time,
        CancellationToken cancellationToken)
    {
        var old = _store.Find(change.Id);
        var givenBudget = kernel.Accounts.Find(change.Id) is { Expected: not null } account ? account.Budget : null;
        pause.Seal();
        var unloaded = _processes.Unload(change.Id);
        try
        {
            AfterStep?.Invoke();
            Rollback.Prepare(change, AfterStep, cancellationToken);
            Decide(change, package);
            AfterStep?.Invoke();
            ClearOld(change, keepDriveAs: Rollback.OldDriveOf(change));
            if (pause.Try(() => StartNew(change, package, programs), time, cancellationToken) is { } crash)
                throw PackageException.RolledBack(crash, hadVersion: old is not null);
            AfterStep?.Invoke();
            Rollback.Accept(change);
        }
        catch (Exception) when (!kernel.Services.Stopping.IsCancellationRequested)
        {
            if (Rollback.Open.Contains(change))
                Undo(change);
            Rollback.Discard(change);
            RemoveFromHomepage(change.Id, package.Processes, but: old?.Processes ?? []);
            if (old is not null)
                Return(old, unloaded, withEnded: false);
            else if (givenBudget is not null)
                kernel.Accounts.Keep(change.Id, givenBudget, []);
            else
                kernel.Accounts.Forget(change.Id);
            pause.AwaitStart();
            throw;
        }

        AfterStep?.Invoke();
        Rollback.Discard(change);
    }

    private void Undo(PackageChange change)
    {
        // Others keep only what they asked for themselves, and not what the new manifest granted them.
        _processes.Unload(change.Id);
        _processes.Forget(change.Id, _store.Find(change.Id) is { } tried ? tried with { Processes = [] } : null, _store.LoadAll());
        services.Find<HttpServerService>()?.Forget(change.Id);
        AfterStep?.Invoke();
        Rollback.Undo(change, AfterStep);
    }

    private void UndoLeftOver(PackageChange change)
    {
        Undo(change);
        Rollback.Discard(change);
        kernel.Printer.Print(
            SystemProcesses.AppStore, 0, $"undid an install of {change.Id} that had not passed its trial. Install it again.");
    }
}
