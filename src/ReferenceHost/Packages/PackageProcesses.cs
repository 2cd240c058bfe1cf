using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Takes a package's processes out of the kernel, and puts its manifest's in (INS-3 to INS-5).</summary>
internal sealed class PackageProcesses(Kernel kernel, SqliteNodeStore store)
{
    /// <summary>Kills all that run under the package's id, spawned ones and scripts too, and forgets those that are only stored.</summary>
    public void StopAll(PackageId id)
    {
        // A process can spawn until it is killed, so one pass may not do.
        bool killedAny;
        do
        {
            killedAny = false;
            foreach (var entry in kernel.Table.All.Where(entry => entry.Id.Package == id))
                killedAny |= kernel.Supervisor.Kill(entry.Id);
        }
        while (killedAny);

        foreach (var row in store.LoadProcesses().Where(row => row.Id.Package == id))
            store.RemoveProcess(row.Id.At(kernel.NodeName), revoke: true);
    }

    /// <summary>What other packages' processes, spawned ones too, hold from this package because their manifests request it.</summary>
    public List<(ProcessEntry Holder, Capability[] Capabilities)> FindHandedDown(PackageId id, List<InstalledPackage> installed)
    {
        var requested = installed
            .Where(other => other.Id != id)
            .SelectMany(other => other.Processes.SelectMany(RequestsOf), (other, capability) => (other.Id, Capability: capability))
            .Where(request => request.Capability.Issuer.Package == id)
            .ToLookup(request => request.Id, request => request.Capability);
        return
        [
            .. kernel
                .Table.All.Where(entry => requested.Contains(entry.Id.Package))
                .Select(entry => (entry, requested[entry.Id.Package].Where(entry.Holds).ToArray())),
        ];
    }

    /// <summary>Adds the processes and gives out every capability that concerns them, but runs none.</summary>
    public List<ProcessEntry> Add(InstalledPackage package, Dictionary<string, ProcessProgram> programs, List<InstalledPackage> installed)
    {
        // Killing the old version revoked what others' manifests had asked of it, and lost what they had granted it (INS-4).
        var declared = Declarations(installed).ToList();
        foreach (var (other, requests, _) in declared)
            kernel.Ledger.Grant(other, requests.Where(capability => capability.Issuer.Package == package.Id));

        var added = package
            .Processes.Select(entry => kernel.Supervisor.TryAdd(Define(package, entry, programs[entry.WasmPath])))
            .OfType<ProcessEntry>()
            .ToList();
        foreach (var (other, _, grants) in declared)
            kernel.Supervisor.MakeGrants(other, grants.Where(grant => grant.Recipient.Package == package.Id));

        // A grant to a process later in the manifest had no recipient the first time.
        foreach (var entry in added)
            kernel.Supervisor.MakeGrants(entry, entry.Definition!.Grants);
        return added;
    }

    /// <summary>Gives what manifests ask of a process that the host has added, or grant it, which a kill of it took away.</summary>
    public void Reconnect(ProcessEntry added, List<InstalledPackage> installed)
    {
        foreach (var (other, requests, grants) in ByManifests(installed))
            kernel.Supervisor.Reconnect(added, other, requests, grants);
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
