using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Installs and removes packages, one at a time (INS-2 to INS-6). All that can be refused is done beside the running version.
/// One write then decides the change, and each later step can be repeated, so a boot finishes what a crash cut short.
/// </summary>
internal sealed partial class Installer(
    Kernel kernel, NodeOptions options, BuiltInServices services, SqliteNodeStore processes, PackageStore store, VfsPrograms programs)
{
    private readonly Lock _gate = new();
    private readonly PackageStore _store = store;
    private readonly PackageDrives _drives = new(kernel.Host, services);
    private readonly PackageProcesses _processes = new(kernel, processes);
    private readonly PackagePrograms _programs = new(kernel, programs);
    private readonly PackageBudgets _budgets = new(kernel, options.DefaultBudget);
    private List<PackageChange> _unfinished = [];

    public required PackageData Data { get; init; }

    public required PermissionPolicy Policy { get; init; }

    /// <summary>Called after each step from the decision on, so that a test can stop the install there.</summary>
    public Action? AfterStep { get; set; }

    public required BuiltInProcesses BuiltIn { get; init; }

    public List<PackageId> List() => _store.LoadIds();

    public IEnumerable<ProcessId> ListScripts() =>
        _store.LoadAll().SelectMany(package => package.Scripts.Select(name => new ProcessId(name, package.Id)));

    public List<PackageId> ListApis() => List().FindAll(id => File.Exists(ApiOf(id)));

    /// <summary>An installed package's <c>api.zip</c>, or null if it has none that fits in a message.</summary>
    public byte[]? ReadApi(PackageId id)
    {
        try
        {
            return List().Contains(id) && new FileInfo(ApiOf(id)).Length < kernel.Limits.MaxMessageBytes
                ? File.ReadAllBytes(ApiOf(id))
                : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Install(Package package, InstallOptions how, CancellationToken cancellationToken) => Change(package.Id, () =>
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, kernel.Services.Stopping);
        CheckAdmissible(package);
        var change = new PackageChange(package.Id, PackageDrives.NewStageName());
        var old = _store.Find(package.Id);
        try
        {
            var folder = _drives.Stage(package, change.Staged!, either.Token);
            var programs = _programs.Load(package, folder, either.Token);
            var installed = new Admission(kernel, _store, _budgets, Policy).Admit(package, programs, how);
            installed = installed with { IsStopped = old?.IsStopped == true };
            using var pause = Pause(package.Id);
            pause.Drain(how.DrainTime, either.Token);
            if (how.TrialTime is { } time && !installed.IsStopped)
                TryOut(pause, change, installed, programs, time, either.Token);
            else
                Swap(pause, change, installed, programs);
        }
        catch
        {
            // One that is decided keeps its stage, for a boot to finish it.
            if (!_store.LoadUnfinished().Contains(change))
                _drives.Discard(change.Staged!);
            throw;
        }

        RemoveFromHomepage(package.Id, old?.Processes ?? [], but: package.Processes);
        var note = old?.IsStopped == true ? ", which stays stopped" : "";
        kernel.Printer.Print(SystemProcesses.AppStore, 0, $"successfully installed {package.Id}{note}");
        return true;
    });

    public bool Uninstall(PackageId id) => Change(id, () =>
    {
        if (_store.Find(id) is not { } installed)
            return false;
        var change = new PackageChange(id, null);
        Decide(change, null);
        AfterStep?.Invoke();
        ClearOld(change);
        kernel.Holds.SetStopped(id, false);
        kernel.Accounts.Forget(id);
        _store.Finish(change);
        RemoveFromHomepage(id, installed.Processes, but: []);
        kernel.Printer.Print(SystemProcesses.AppStore, 0, $"successfully uninstalled {id}");
        return true;
    });

    public bool SetBudget(PackageId id, Budget budget) => Change(id, () =>
    {
        if (_store.Find(id) is { } installed)
            _store.Update(installed with { Budget = StoredBudget.Of(budget) });
        kernel.Accounts.Keep(id, budget);
        return true;
    });

    /// <summary>
    /// Before the stored processes return: undoes an install that was on trial, sets the budgets, and clears away the old versions that
    /// an unfinished change left.
    /// </summary>
    public void Recover()
    {
        try
        {
            Rollback.Open.ForEach(UndoLeftOver);
            Data.DiscardAll();
            foreach (var installed in _store.LoadAll())
            {
                _budgets.Apply(installed);
                kernel.Holds.SetStopped(installed.Id, installed.IsStopped);
            }

            _unfinished = _store.LoadUnfinished();
            _unfinished.ForEach(change => ClearOld(change));
            _drives.DiscardAll();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new NodeStartException(
                $"Cannot finish an install that was cut short: {e.Message} Check the permissions in {kernel.Host.Home}.",
                e);
        }
    }

    /// <summary>Once they have returned: starts the new versions.</summary>
    public void Resume()
    {
        kernel.Supervisor.Added += added =>
        {
            if (added.Definition!.WasmPath is null)
                _processes.Reconnect(added, _store.LoadAll());
        };

        // A package may have been installed while the node ran without them.
        foreach (var own in BuiltIn.OfEmbedder.Select(kernel.Table.Find).OfType<ProcessEntry>())
            _processes.Reconnect(own, _store.LoadAll());
        lock (_gate)
        {
            foreach (var change in _unfinished.Intersect(_store.LoadUnfinished()))
            {
                try
                {
                    if (_store.Find(change.Id) is { } installed)
                        StartNew(change, installed, _programs.Reload(installed, _drives.FolderOf(change.Id)));
                    else
                        _store.Finish(change);
                }
                catch (Exception e) when (e is InvalidComponentException or IOException or InvalidOperationException)
                {
                    kernel.Printer.Print(
                        SystemProcesses.AppStore,
                        0,
                        $"could not finish installing {change.Id}: {e.Message} Install it again.");
                }
            }
        }
    }

    private string ApiOf(PackageId id) => PackageDrives.FileOf(_drives.FolderOf(id), PackageDrives.ApiZip);

    private PackagePause Pause(PackageId id) => new(kernel, services.Find<HttpServerService>(), id);

    private void Swap(PackagePause pause, PackageChange change, InstalledPackage package, Dictionary<string, ProcessProgram> programs)
    {
        Decide(change, package);
        AfterStep?.Invoke();
        pause.Seal();
        var hadProcesses = _processes.Unload(change.Id).Count > 0;
        ClearOld(change);
        StartNew(change, package, programs);
        if (hadProcesses)
            pause.AwaitStart();
    }

    private bool Change(PackageId id, Func<bool> change)
    {
        ObjectDisposedException.ThrowIf(!kernel.Services.TryBeginWork(), typeof(Node));
        try
        {
            lock (_gate)
            {
                // The disk failed in the middle of a rollback.
                if (Rollback.Open.Find(open => open.Id == id) is { } leftOver)
                {
                    UndoLeftOver(leftOver);
                    if (_store.Find(id) is { } old)
                        Return(old, [], withEnded: false);
                }

                return change();
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new PackageException(
                id.ToString(),
                $"the node's disk failed: {e.Message} Check the free space and permissions in {kernel.Host.Home}, and try again.",
                e);
        }
        finally
        {
            kernel.Services.EndWork();
        }
    }

    /// <summary>An earlier install of the package that failed after its own decision has kept its stage for a boot, until now.</summary>
    private void Decide(PackageChange change, InstalledPackage? package)
    {
        var overtaken = _store.LoadUnfinished().Find(earlier => earlier.Id == change.Id)?.Staged;
        _store.Decide(change, package);
        if (overtaken is not null)
            _drives.Discard(overtaken);
    }

    private void CheckAdmissible(Package package)
    {
        var id = package.Id;
        var entries = kernel.Table.All.ToList();
        if (entries.Any(entry => entry.Definition is null && entry.Id.Package == id))
            throw new PackageException(
                id.ToString(),
                "this id belongs to the node's own services. Give the package another name or publisher.");
        if (BuiltIn.HasPackage(id))
            throw new PackageException(
                id.ToString(),
                "this package is built into the node. " +
                $"To replace it, start the node with \"{id}\" in {nameof(NodeOptions.DisabledPackages)}."
            );
        if (entries.Count(entry => entry.Definition is not null && entry.Id.Package != id) + package.Processes.Count
            > kernel.Limits.MaxProcesses)
            throw new PackageException(
                id.ToString(),
                $"its processes would pass the node's {nameof(NodeLimits.MaxProcesses)}. Raise that, or stop others.");
    }

    private void ClearOld(PackageChange change, string? keepDriveAs = null)
    {
        ClearProcesses(change.Id);
        AfterStep?.Invoke();
        _drives.Replace(change, AfterStep, keepDriveAs);
        AfterStep?.Invoke();
    }

    private void ClearProcesses(PackageId id)
    {
        _processes.Unload(id);
        _processes.Forget(id, _store.Find(id), _store.LoadAll());
        services.Find<HttpServerService>()?.Forget(id);
    }

    private void StartNew(PackageChange change, InstalledPackage package, Dictionary<string, ProcessProgram> programs)
    {
        _budgets.Apply(package);
        var added = package.IsStopped ? [] : _processes.Add(package, programs, _store.LoadAll());
        AfterStep?.Invoke();
        _store.Finish(change);
        added.ForEach(kernel.Supervisor.Run);
    }

    private void RemoveFromHomepage(PackageId id, IEnumerable<ManifestEntry> processes, IEnumerable<ManifestEntry> but)
    {
        if (kernel.Table.FindLive(SystemProcesses.Homepage) is not { Address: var homepage })
            return;
        foreach (var process in processes.ExceptBy(but.Select(entry => entry.ProcessName), entry => entry.ProcessName))
        {
            var body = Json.Serialize<HomepageRequest>(new HomepageRequest.RemoveOther($"{process.ProcessName}:{id}"));
            _ = kernel.Host.SendAsync(new Request(homepage, body) { Capabilities = [new(homepage, "\"RemoveOther\"")] });
        }
    }
}
