namespace ProcessLib.ReferenceHost;

/// <summary>Each process id's one state value, within the limits (STA-1).</summary>
/// <remarks>A writer's token is checked under the lock, so that a killed process cannot overwrite its successor's state.</remarks>
internal sealed class StateStore(INodeStore store, NodeLimits limits, AccountBook accounts)
{
    // Added for each value, so that empty ones are bounded too.
    private const long EntryBytes = 4096;

    // By package, as state outlasts its process. A package is measured at its first change. It is also the lock of changes.
    private readonly Dictionary<PackageId, long> _used = [];

    public byte[]? Get(ProcessId process) => store.GetState(process);

    /// <exception cref="ProcessFailedException">The value passes a limit.</exception>
    public void Set(ProcessId process, ReadOnlyMemory<byte> value, CancellationToken writer)
    {
        if (value.Length > limits.MaxMessageBytes)
            throw new ProcessFailedException(
                $"Its state of {value.Length:N0} bytes exceeds {nameof(NodeLimits.MaxMessageBytes)}. " +
                "Keep bulk data in a file or a database."
            );
        Change(process, EntryBytes + value.Length, () => store.SetState(process, value), writer);
    }

    public void Delete(ProcessId process, CancellationToken writer) => Change(process, 0, () => store.DeleteState(process), writer);

    public long BytesOf(PackageId package)
    {
        lock (_used)
            return _used.TryGetValue(package, out var used)
                ? used : _used[package] = store.StateLengths(package).Sum(length => EntryBytes + length);
    }

    /// <summary>Runs work that changes a package's states in the store itself.</summary>
    public void Replace(PackageId package, Action change)
    {
        lock (_used)
        {
            change();
            _used.Remove(package);
        }
    }

    public void Checkpoint() => store.Checkpoint();

    private void Change(ProcessId process, long cost, Action change, CancellationToken writer)
    {
        var counted = BytesOf(process.Package);
        var room = accounts.DiskRoomOf(process.Package);
        lock (_used)
        {
            writer.ThrowIfCancellationRequested();
            var before = BytesOf(process.Package);
            var after = before + cost - (EntryBytes + store.StateLength(process) ?? 0);
            if (after > before && after > limits.MaxPackageStateBytes)
            {
                throw new ProcessFailedException(
                    $"The states of {process.Package} would pass {nameof(NodeLimits.MaxPackageStateBytes)}. " +
                    "Clear those of processes that have ended, or raise it.");
            }

            if (after > before && after - counted > room)
            {
                throw new ProcessFailedException(
                    $"With this state, {process.Package} would store more than Budget.MaxDiskBytes or NodeLimits.MaxTotalDiskBytes " +
                    "allows. Delete some of its data, or raise that.")
                {
                    IsOverBudget = true,
                };
            }

            change();
            _used[process.Package] = after;
        }
    }
}
