namespace ProcessLib.ReferenceHost;

internal sealed record StoredProcess(ProcessId Id, string? WasmPath, uint? WitVersion, OnExit OnExit, bool IsPublic);

/// <summary>
/// States, the process table and the capability stores, on disk. Every process has a row, so that a boot can clear up after a crash.
/// </summary>
internal sealed class SqliteNodeStore(NodeDatabase database) : INodeStore
{
    public byte[]? GetState(ProcessId process) => database
        .Query("SELECT value FROM states WHERE process = ?1", row => row.GetFieldValue<byte[]>(0), process.ToString())
        .FirstOrDefault();

    public long? StateLength(ProcessId process) => database
        .Query("SELECT length(value) FROM states WHERE process = ?1", row => (long?)row.GetInt64(0), process.ToString())
        .FirstOrDefault();

    public IEnumerable<long> StateLengths(PackageId package) => database.Query(
        "SELECT length(value) FROM states WHERE substr(process, instr(process, ':') + 1) = ?1",
        row => row.GetInt64(0),
        package.ToString());

    public void SetState(ProcessId process, ReadOnlyMemory<byte> value)
    {
        try
        {
            Write();
        }
        catch (StorageException)
        {
            if (!(value.Length < StateLength(process)))
                throw;
            database.Remove(Write);
        }

        void Write() => database.Execute(
            "INSERT INTO states VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2", process.ToString(), value.ToArray());
    }

    public void DeleteState(ProcessId process) =>
        database.Remove(() => database.Execute("DELETE FROM states WHERE process = ?1", process.ToString()));

    public void Checkpoint() => database.Checkpoint();

    public List<StoredProcess> LoadProcesses() => database.Query(
        "SELECT id, wasm_path, wit_version, on_exit, public FROM processes ORDER BY rowid",
        row => new StoredProcess(
            ProcessId.Parse(row.GetString(0)),
            row.IsDBNull(1) ? null : row.GetString(1),
            row.IsDBNull(2) ? null : (uint)row.GetInt64(2),
            Json.Deserialize<OnExit>(row.GetFieldValue<byte[]>(3)),
            row.GetBoolean(4)));

    public ILookup<ProcessId, Capability> LoadCapabilities() => database.Query(
            "SELECT holder, issuer, params, signature FROM capabilities",
            row => (
                Holder: ProcessId.Parse(row.GetString(0)),
                Capability: new Capability(Address.Parse(row.GetString(1)), row.GetString(2))
                {
                    Signature = row.IsDBNull(3) ? null : row.GetFieldValue<byte[]>(3),
                }))
        .ToLookup(row => row.Holder, row => row.Capability);

    public void AddProcess(
        ProcessEntry process,
        IEnumerable<Capability> capabilities,
        List<(ProcessEntry Recipient, Capability Capability)> grants) =>
        database.Record(() =>
    {
        // Rows that are there already are not written, so that a boot needs no room.
        database.Execute(
            """
            INSERT INTO processes VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE
            SET (wasm_path, wit_version, on_exit, public) = (?2, ?3, ?4, ?5)
            WHERE (wasm_path, wit_version, on_exit, public) IS NOT (?2, ?3, ?4, ?5)
            """,
            process.Id.ToString(),
            process.Definition!.WasmPath,
            process.Definition.WitVersion,
            Json.Serialize(process.OnExit),
            process.IsPublic);
        Insert(process.Id, capabilities);
        foreach (var (recipient, capability) in grants)
            Insert(recipient.Id, [capability]);
    });

    public void SetOnExit(ProcessId process, OnExit onExit) => database.Record(() =>
        database.Execute("UPDATE processes SET on_exit = ?2 WHERE id = ?1", process.ToString(), Json.Serialize(onExit)));

    public void RemoveProcess(Address process, bool revoke, IEnumerable<(ProcessEntry Holder, Capability Capability)>? kept = null) =>
        database.Remove(() =>
    {
        database.Execute("DELETE FROM processes WHERE id = ?1", process.Process.ToString());
        database.Execute("DELETE FROM capabilities WHERE holder = ?1", process.Process.ToString());
        if (revoke)
            database.Execute("DELETE FROM capabilities WHERE issuer = ?1", process.ToString());

        // In the same write, so that neither a full disk nor a kill can come between.
        foreach (var (holder, capability) in kept ?? [])
            Insert(holder.Id, [capability]);
    });

    public void AddCapabilities(ProcessId holder, IEnumerable<Capability> capabilities)
    {
        // Opening a database or a drive gives its capabilities.
        if (capabilities.All(capability => capability.Issuer.Package == SystemProcesses.Distro))
            database.Record(() => Insert(holder, capabilities));
        else
            database.Transact(() => Insert(holder, capabilities));
    }

    public void RemoveCapabilities(ProcessId holder, IEnumerable<Capability> capabilities) => database.Remove(() =>
    {
        foreach (var capability in capabilities)
        {
            database.Execute(
                "DELETE FROM capabilities WHERE holder = ?1 AND issuer = ?2 AND canonical_params = ?3",
                holder.ToString(),
                capability.Issuer.ToString(),
                capability.CanonicalParams);
        }
    });

    private void Insert(ProcessId holder, IEnumerable<Capability> capabilities)
    {
        foreach (var capability in capabilities)
        {
            database.Execute(
                """
                INSERT INTO capabilities VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE
                SET (params, signature) = (?4, ?5) WHERE (params, signature) IS NOT (?4, ?5)
                """,
                holder.ToString(),
                capability.Issuer.ToString(),
                capability.CanonicalParams,
                capability.Params,
                capability.Signature);
        }
    }
}
