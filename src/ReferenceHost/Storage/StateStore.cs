namespace ProcessLib.ReferenceHost;

/// <summary>Each process id's one state value (STA-1).</summary>
/// <remarks>A writer's token is checked inside the transaction, so that a killed process cannot overwrite its successor's state.</remarks>
internal sealed class StateStore(NodeDatabase database, NodeLimits limits)
{
    // Added for each value, so that empty ones are bounded too.
    private const long EntryBytes = 4096;

    // By package, as state outlasts its process. A package is measured at its first change. It is also the lock of changes.
    private readonly Dictionary<PackageId, long> _used = [];

    public byte[]? Get(ProcessId process) =>
        database
            .Query("SELECT value FROM states WHERE process = ?1", row => row.GetFieldValue<byte[]>(0), process.ToString())
            .FirstOrDefault();

    /// <exception cref="ProcessFailedException">The value passes a limit.</exception>
    public void Set(ProcessId process, ReadOnlyMemory<byte> value, CancellationToken writer)
    {
        if (value.Length > limits.MaxMessageBytes)
            throw new ProcessFailedException(
                $"Its state of {value.Length:N0} bytes exceeds {nameof(NodeLimits.MaxMessageBytes)}. Keep bulk data in a file or a database."
            );
        Change(
            process,
            EntryBytes + value.Length,
            () =>
                database.Execute(
                    "INSERT INTO states VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2",
                    process.ToString(),
                    value.ToArray()),
            writer);
    }

    public void Delete(ProcessId process, CancellationToken writer) =>
        Change(process, 0, () => database.Execute("DELETE FROM states WHERE process = ?1", process.ToString()), writer);

    private void Change(ProcessId process, long cost, Action change, CancellationToken writer)
    {
        lock (_used)
        {
            var after = 0L;
            database.Transact(() =>
            {
                writer.ThrowIfCancellationRequested();
                if (!_used.TryGetValue(process.Package, out var before))
                    _used[process.Package] = before = Sum(
                        "SELECT length(value) FROM states WHERE substr(process, instr(process, ':') + 1) = ?1",
                        process.Package);
                after = before + cost - Sum("SELECT length(value) FROM states WHERE process = ?1", process);
                if (after > before && after > limits.MaxPackageStateBytes)
                {
                    throw new ProcessFailedException(
                        $"The states of {process.Package} would pass {nameof(NodeLimits.MaxPackageStateBytes)}. Clear those of processes that have ended, or raise it.");
                }

                change();
            });
            _used[process.Package] = after;
        }
    }

    private long Sum(string sql, object id) => database.Query(sql, static row => EntryBytes + row.GetInt64(0), id.ToString()).Sum();
}
