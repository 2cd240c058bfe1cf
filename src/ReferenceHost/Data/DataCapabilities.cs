namespace ProcessLib.ReferenceHost;

/// <summary>
/// Gives processes the capabilities that came with their package's data, each when it is added, which may be at a later install.
/// </summary>
internal sealed class DataCapabilities
{
    private readonly Kernel _kernel;
    private readonly DataRows _rows;
    private readonly HashSet<ProcessId> _waiting = [];

    public DataCapabilities(Kernel kernel, DataRows rows)
    {
        (_kernel, _rows) = (kernel, rows);
        kernel.Supervisor.Added += Give;
    }

    /// <summary>Call it at boot, and when the stored ones have changed.</summary>
    public void Reload()
    {
        var holders = _rows.LoadWaitingHolders();
        lock (_waiting)
        {
            _waiting.Clear();
            _waiting.UnionWith(holders);
        }

        foreach (var entry in holders.Select(_kernel.Table.Find).OfType<ProcessEntry>())
            Give(entry);
    }

    /// <summary>
    /// Takes back what was shared of a package's drives and databases, which would otherwise open the next data of those names.
    /// What an installed manifest asks for stays, as the embedder allowed that and nobody would give it again.
    /// </summary>
    public void Revoke(PackageId package, SqliteNodeStore store, List<InstalledPackage> installed)
    {
        foreach (var held in store.LoadCapabilities())
        {
            var allowed = installed
                .Where(other => other.Id == held.Key.Package)
                .SelectMany(other => other.Processes.SelectMany(entry => entry.RequestCapabilities))
                .Select(request => request.AsRequest(_kernel.NodeName));
            var shared = held.Where(capability => OwnCapability.Of("", capability, package, _kernel.NodeName) is not null).ToList();
            if (shared.Count == 0)
                continue;
            if (_kernel.Table.Find(held.Key) is { } holder)
                _kernel.Ledger.Drop(holder, shared.Except(allowed));
            else
                store.RemoveCapabilities(held.Key, shared.Except(allowed));
        }
    }

    private void Give(ProcessEntry process)
    {
        lock (_waiting)
        {
            if (!_waiting.Remove(process.Id))
                return;
        }

        try
        {
            var room = _kernel.Limits.MaxCapabilityBytes - process.Capabilities.Bytes;
            _kernel.Ledger.Grant(
                process, _rows.LoadWaiting(process.Id).TakeWhile(capability => (room -= CapabilitySet.SizeOf(capability)) >= 0));
            _rows.ForgetWaiting(process.Id);
        }
        catch (StorageException e)
        {
            _kernel.Printer.Fault($"giving {process.Id} the capabilities to its data", e);
        }
    }
}
