namespace ProcessLib.ReferenceHost;

// Stopping and starting an installed package. Its rows stay meanwhile, so a boot at any moment finds it whole.
internal sealed partial class Installer
{
    public bool Stop(PackageId id, CancellationToken cancellationToken) => Change(id, () =>
    {
        if (_store.Find(id) is not { } installed)
            return false;
        if (installed.IsStopped)
            return true;
        using var pause = Drain(id, cancellationToken);
        _store.Update(installed with { IsStopped = true });
        pause.Seal();
        kernel.Holds.SetStopped(id, true);
        _processes.Unload(id);
        services.Find<HttpServerService>()?.Forget(id);

        // Its account forgets the processes that it had lost.
        _budgets.Apply(installed);
        kernel.Printer.Print(SystemProcesses.AppStore, 0, $"stopped {id}");
        return true;
    });

    /// <param name="id">The package.</param>
    /// <param name="restarts">Whether one that is running is stopped first.</param>
    /// <param name="cancellationToken">Gives up while it is still running.</param>
    public bool Start(PackageId id, bool restarts, CancellationToken cancellationToken) => Change(id, () =>
    {
        if (_store.Find(id) is not { } installed)
            return false;
        if (installed.IsStopped)
            StartStopped(installed);
        else if (restarts)
            Cycle(installed, static () => { }, startsAfresh: false, withEnded: true, cancellationToken);
        else
            return true;
        kernel.Printer.Print(SystemProcesses.AppStore, 0, $"{(installed.IsStopped ? "started" : "restarted")} {id}");
        return true;
    });

    /// <summary>Runs work while none of an installed package's processes does, and then starts them, even if it throws.</summary>
    /// <param name="id">The package. If it is not installed, the work just runs.</param>
    /// <param name="work">The work.</param>
    /// <param name="startsAfresh">Whether, once the work has succeeded, there are only the manifest's processes and capabilities.</param>
    /// <param name="cancellationToken">Gives up while the package is still running.</param>
    public void WhileStopped(PackageId id, Action work, bool startsAfresh, CancellationToken cancellationToken) => Change(id, () =>
    {
        var installed = _store.Find(id);
        if (installed is { IsStopped: false })
        {
            Cycle(installed, work, startsAfresh, withEnded: startsAfresh, cancellationToken);
            return true;
        }

        work();
        if (installed is not null && startsAfresh)
            ClearProcesses(id);
        return true;
    });

    /// <summary>Runs work while no package is being changed.</summary>
    public void Exclusively(Action work)
    {
        ObjectDisposedException.ThrowIf(!kernel.Services.TryBeginWork(), typeof(Node));
        try
        {
            lock (_gate)
                work();
        }
        finally
        {
            kernel.Services.EndWork();
        }
    }

    private PackagePause Drain(PackageId id, CancellationToken cancellationToken)
    {
        var pause = Pause(id);
        try
        {
            pause.Drain(InstallOptions.UsualDrainTime, cancellationToken);
            return pause;
        }
        catch
        {
            pause.Dispose();
            throw;
        }
    }

    private void Cycle(InstalledPackage package, Action work, bool startsAfresh, bool withEnded, CancellationToken cancellationToken)
    {
        using var pause = Drain(package.Id, cancellationToken);
        pause.Seal();
        var unloaded = _processes.Unload(package.Id);
        services.Find<HttpServerService>()?.Forget(package.Id);
        var hasWorked = false;
        try
        {
            Data.Settle(package.Id);
            work();
            hasWorked = true;
        }
        finally
        {
            if (hasWorked && startsAfresh)
                StartAfresh(package, unloaded);
            else
                Return(package, unloaded, withEnded && hasWorked);
            pause.AwaitStart();
        }
    }

    /// <summary>It is an install whose stage is in place already, so that a boot finishes it.</summary>
    private void StartAfresh(InstalledPackage package, List<ProcessDefinition> unloaded)
    {
        var change = _store.LoadUnfinished().Find(earlier => earlier.Id == package.Id) ?? new(package.Id, PackageDrives.NewStageName());
        _store.Decide(change, package);
        ClearOld(change);
        Return(package, unloaded, withEnded: true, () => _store.Finish(change));
    }

    private void StartStopped(InstalledPackage package)
    {
        using var pause = Pause(package.Id);
        kernel.Holds.SetStopped(package.Id, false);
        try
        {
            Return(package, [], withEnded: true, () => _store.Update(package with { IsStopped = false }));
        }
        catch
        {
            kernel.Holds.SetStopped(package.Id, true);
            _processes.Unload(package.Id);
            throw;
        }

        pause.AwaitStart();
    }

    private void Return(InstalledPackage package, List<ProcessDefinition> unloaded, bool withEnded, Action? beforeRunning = null)
    {
        _budgets.Apply(package);
        var returning = _processes.FindReturning(package, unloaded, _programs.Reload, withEnded);
        var added = _processes.Return(package.Id, returning, _store.LoadAll());
        beforeRunning?.Invoke();
        added.ForEach(kernel.Supervisor.Run);
    }
}
