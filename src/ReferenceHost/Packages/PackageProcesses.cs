using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Takes a package's processes out of the kernel, and puts its manifest's in (INS-3 to INS-5).</summary>
internal sealed class PackageProcesses(Kernel kernel, SqliteNodeStore store)
{
    // A killed component stops at once. In-process code does so at its next call to the node, which may be never.
    private static readonly TimeSpan LongestJoin = TimeSpan.FromSeconds(1);

    /// <summary>Kills all that run under the package's id, spawned ones and scripts too, and gives them. Their rows stay.</summary>
    public List<ProcessDefinition> Unload(PackageId id)
    {
        // A process can spawn until it is killed, so one pass may not do.
        List<ProcessDefinition> unloaded = [];
        var earlier = kernel.Supervisor.RunsOf(id).FindAll(run => run.Stopping.IsCancellationRequested && !run.HasFinished);
        for (var count = -1; count < unloaded.Count;)
        {
            count = unloaded.Count;
            foreach (var entry in kernel.Table.All.Where(entry => entry.Id.Package == id && kernel.Supervisor.Unload(entry.Id)))
                unloaded.Add(entry.Definition!);
        }

        // What a thread was sending as it was killed must not land among its successor's work.
        var (scheduler, began) = (kernel.Scheduler, kernel.Scheduler.RealTime.GetTimestamp());
        foreach (var run in kernel.Supervisor.RunsOf(id).Except(earlier).Where(run => run.Thread != Thread.CurrentThread))
            scheduler.Join(run.Thread!, new(Math.Max(0, (LongestJoin - scheduler.RealTime.GetElapsedTime(began)).Ticks)));
        return unloaded;
    }

    /// <summary>
    /// Forgets the package's unloaded processes, and revokes what they issued. What would only be given again to
    /// <paramref name="next"/>'s callers is never taken, as they go on sending meanwhile.
    /// </summary>
    public void Forget(PackageId id, InstalledPackage? next, List<InstalledPackage> installed)
    {
        // A spawned process keeps what it was passed of its manifest's requests.
        var requested = installed
            .SelectMany(other => other.Processes.SelectMany(RequestsOf), (other, capability) => (other.Id, capability))
            .ToHashSet();
        var granted = (next?.Processes ?? [])
            .SelectMany(entry => entry.GrantCapabilities.Select(grant => grant.AsGrant()), (entry, grant) =>
                (grant.Recipient, new Capability(new ProcessId(entry.ProcessName, id).At(kernel.NodeName), grant.Params)))
            .ToHashSet();
        foreach (var row in store.LoadProcesses().Where(row => row.Id.Package == id))
            kernel.Ledger.Revoke(row.Id.At(kernel.NodeName), IsPromised);

        bool IsPromised(ProcessEntry holder, Capability capability) => next is not null
            && (requested.Contains((holder.Id.Package, capability))
                || granted.Contains((holder.Id, capability))
                || (holder.Definition is { WasmPath: null } own && own.Capabilities.Contains(capability)));
    }

    /// <summary>Adds the manifest's processes and gives out every capability that concerns them, but runs none.</summary>
    public List<ProcessEntry> Add(
        InstalledPackage package, Dictionary<string, ProcessProgram> programs, List<InstalledPackage> installed) =>
        Add(
            package.Id,
            package.Processes.Select(entry => kernel.Supervisor.TryAdd(Define(package, entry, programs[entry.WasmPath]))),
            installed);

    /// <summary>The processes that come back after <see cref="Unload"/>: the manifest's, and as at a boot those that restart.</summary>
    /// <param name="package">The package.</param>
    /// <param name="unloaded">Those whose programs are at hand.</param>
    /// <param name="load">Gives any other's, by its path in the VFS.</param>
    /// <param name="withEnded">Whether the manifest's processes that had ended for good are among them.</param>
    /// <exception cref="PackageException">One of the manifest's cannot be loaded.</exception>
    public List<ProcessDefinition> FindReturning(
        InstalledPackage package, List<ProcessDefinition> unloaded, Func<string, ProcessProgram> load, bool withEnded)
    {
        var rows = store.LoadProcesses().Where(row => row.Id.Package == package.Id).ToDictionary(row => row.Id);
        var programs = unloaded.Where(old => old.WasmPath is not null).DistinctBy(old => old.WasmPath)
            .ToDictionary(old => old.WasmPath!, old => old.Program);
        List<ProcessDefinition> returning = [];
        foreach (var entry in package.Processes)
        {
            try
            {
                if (rows.Remove(new ProcessId(entry.ProcessName, package.Id)) || withEnded)
                    returning.Add(Define(package, entry, ProgramAt(PackageDrives.DriveOf(package.Id) + entry.WasmPath)));
            }
            catch (InvalidComponentException e)
            {
                throw new PackageException(package.Id.ToString(), $"{entry.ProcessName} cannot start: {e.Message} Install it again.", e);
            }
        }

        foreach (var row in rows.Values.Where(row => row.OnExit.Kind == OnExitKind.Restart))
        {
            try
            {
                if (row.WasmPath is null)
                    returning.AddRange(unloaded.Where(own => own.Id == row.Id));
                else
                    returning.Add(new(row.Id, ProgramAt(row.WasmPath))
                    {
                        WasmPath = row.WasmPath,
                        WitVersion = row.WitVersion,
                        OnExit = row.OnExit,
                        IsPublic = row.IsPublic,
                    });
            }
            catch (InvalidComponentException e)
            {
                kernel.Printer.Print(SystemProcesses.Kernel, 0, $"could not start {row.Id}: {e.Message}");
            }
        }

        return returning;

        ProcessProgram ProgramAt(string path) => programs.TryGetValue(path, out var program) ? program : programs[path] = load(path);
    }

    /// <summary>Adds them with the capabilities that they held and had issued, forgets the package's others, and runs none.</summary>
    public List<ProcessEntry> Return(PackageId id, List<ProcessDefinition> returning, List<InstalledPackage> installed)
    {
        foreach (var row in store.LoadProcesses().Where(row => row.Id.Package == id).ExceptBy(returning.Select(it => it.Id), row => row.Id))
            kernel.Ledger.Revoke(row.Id.At(kernel.NodeName), static (_, _) => false);
        var added = Add(id, returning.Select(TryAdd), installed);
        var stored = store.LoadCapabilities();
        foreach (var entry in kernel.Table.All)
            kernel.Ledger.Restore(entry, stored[entry.Id].Where(held => entry.Id.Package == id || held.Issuer.Package == id));
        return added;

        ProcessEntry? TryAdd(ProcessDefinition definition)
        {
            try
            {
                return kernel.Supervisor.TryAdd(definition);
            }
            catch (InvalidOperationException e) when (e is not ObjectDisposedException)
            {
                // A budget or a limit has no room for it any more, which must not keep the others from running.
                kernel.Printer.Print(SystemProcesses.Kernel, 0, e.Message);
                return null;
            }
        }
    }

    /// <summary>Gives what manifests ask of a process that the host has added, or grant it, which a kill of it took away.</summary>
    public void Reconnect(ProcessEntry added, List<InstalledPackage> installed)
    {
        foreach (var (other, requests, grants) in ByManifests(installed))
            kernel.Supervisor.Reconnect(added, other, requests, grants);
    }

    /// <param name="id">The package.</param>
    /// <param name="adding">Adds each process as it is enumerated.</param>
    /// <param name="installed">All packages.</param>
    private List<ProcessEntry> Add(PackageId id, IEnumerable<ProcessEntry?> adding, List<InstalledPackage> installed)
    {
        // Killing a process revoked what others' manifests had asked of it, and lost what they had granted it (INS-4).
        var declared = Declarations(installed).ToList();
        foreach (var (other, requests, _) in declared)
            kernel.Ledger.Grant(other, requests.Where(capability => capability.Issuer.Package == id));

        var added = adding.OfType<ProcessEntry>().ToList();
        foreach (var (other, _, grants) in declared)
            kernel.Supervisor.MakeGrants(other, grants.Where(grant => grant.Recipient.Package == id));

        // A grant to a process later in the manifest had no recipient the first time.
        foreach (var entry in added)
            kernel.Supervisor.MakeGrants(entry, entry.Definition!.Grants);
        return added;
    }

    /// <summary>What the running processes were promised: by their manifests, or by the host's definitions of its own.</summary>
    private IEnumerable<Declaration> Declarations(List<InstalledPackage> installed) => ByManifests(installed).Concat(
        kernel.Table.All
            .Where(process => process.Definition is { WasmPath: null })
            .Select(process => new Declaration(process, process.Definition!.Capabilities, process.Definition.Grants)));

    private IEnumerable<Declaration> ByManifests(List<InstalledPackage> installed)
    {
        foreach (var package in installed)
        {
            foreach (var entry in package.Processes)
            {
                if (kernel.Table.Find(new ProcessId(entry.ProcessName, package.Id)) is { } process)
                    yield return new(process, RequestsOf(entry), entry.GrantCapabilities.Select(grant => grant.AsGrant()));
            }
        }
    }

    private IEnumerable<Capability> RequestsOf(ManifestEntry entry) =>
        entry.RequestCapabilities.Select(request => request.AsRequest(kernel.NodeName));

    private ProcessDefinition Define(InstalledPackage package, ManifestEntry entry, ProcessProgram program)
    {
        var drive = PackageDrives.DriveOf(package.Id);
        Capability[] network = entry.RequestNetworking ? [Capability.Network(kernel.NodeName)] : [];
        return new ProcessDefinition(new ProcessId(entry.ProcessName, package.Id), program)
        {
            WasmPath = drive + entry.WasmPath,
            WitVersion = package.WitVersion,
            OnExit = entry.OnExit,
            IsPublic = entry.IsPublic,
            Capabilities =
            [
                .. RequestsOf(entry),
                .. network,
                VfsCapabilities.Read(kernel.NodeName, drive),
                VfsCapabilities.Write(kernel.NodeName, drive),
            ],
            Grants = [.. entry.GrantCapabilities.Select(grant => grant.AsGrant())],
        };
    }

    private sealed record Declaration(ProcessEntry Process, IEnumerable<Capability> Requests, IEnumerable<CapabilityGrant> Grants);
}
