namespace ProcessLib.ReferenceHost;

/// <summary>Each process id's one state value (STA-1).</summary>
/// <remarks>A writer's token is checked inside the transaction, so that a killed process cannot overwrite its successor's state.</remarks>
internal sealed class StateStore(NodeDatabase database)
{
    public byte[]? Get(ProcessId process) =>
        database.Query("SELECT value FROM states WHERE process = ?1", row => row.GetFieldValue<byte[]>(0), process.ToString()).FirstOrDefault();

    public void Set(ProcessId process, ReadOnlyMemory<byte> value, CancellationToken writer) => database.Transact(() =>
    {
        writer.ThrowIfCancellationRequested();
        database.Execute("INSERT INTO states VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2", process.ToString(), value.ToArray());
    });

    public void Delete(ProcessId process, CancellationToken writer) => database.Transact(() =>
    {
        writer.ThrowIfCancellationRequested();
        database.Execute("DELETE FROM states WHERE process = ?1", process.ToString());
    });
}
