namespace ProcessLib.ReferenceHost;

/// <summary>A package as it was installed. Its processes can rewrite the manifest in their drive, but not this.</summary>
[Wire]
internal sealed partial record InstalledPackage(
    PackageId Id,
    IReadOnlyList<ManifestEntry> Processes,
    IReadOnlyList<string> Scripts,
    uint? WitVersion,
    Dialect? Dialect,
    StoredBudget? Budget = null,
    [WireDefault] bool IsStopped = false);

/// <summary>An install or uninstall that has been decided, and may be partly done.</summary>
/// <param name="Id">The package.</param>
/// <param name="Staged">The name of the folder that becomes its <c>pkg</c> drive, or null to uninstall it.</param>
internal sealed record PackageChange(PackageId Id, string? Staged);

/// <summary>The installed packages and the unfinished changes to them, on disk.</summary>
internal sealed class PackageStore(NodeDatabase database)
{
    public TrialStore Trials { get; } = new(database);

    public List<InstalledPackage> LoadAll() =>
        database.Query(
            "SELECT record FROM packages WHERE record IS NOT NULL ORDER BY id",
            row => Json.Deserialize<InstalledPackage>(row.GetFieldValue<byte[]>(0)));

    public List<PackageId> LoadIds() =>
        database.Query("SELECT id FROM packages WHERE record IS NOT NULL ORDER BY id", row => PackageId.Parse(row.GetString(0)));

    public InstalledPackage? Find(PackageId id) => database.Query(
        "SELECT record FROM packages WHERE id = ?1 AND record IS NOT NULL",
        row => Json.Deserialize<InstalledPackage>(row.GetFieldValue<byte[]>(0)),
        id.ToString()).FirstOrDefault();

    public List<PackageChange> LoadUnfinished() => database.Query(
        "SELECT id, staged FROM packages WHERE staged IS NOT NULL OR record IS NULL",
        row => new PackageChange(PackageId.Parse(row.GetString(0)), row.IsDBNull(1) ? null : row.GetString(1)));

    /// <summary>
    /// The one write that decides a change: before it a boot finds the old version, and after it a boot finishes the change.
    /// </summary>
    public void Decide(PackageChange change, InstalledPackage? package)
    {
        if (package is null)
            database.Remove(() => Write(null));
        else
            database.Record(() => Write(Json.Serialize(package)));

        void Write(byte[]? record) =>
            database.Execute("INSERT OR REPLACE INTO packages VALUES (?1, ?2, ?3)", change.Id.ToString(), record, change.Staged);
    }

    /// <summary>Changes the record of a package, and nothing of an unfinished change to it.</summary>
    public void Update(InstalledPackage package) => database.Record(
        () => database.Execute("UPDATE packages SET record = ?2 WHERE id = ?1", package.Id.ToString(), Json.Serialize(package)));

    public void Finish(PackageChange change) => database.Remove(() => database.Execute(
        change.Staged is null ? "DELETE FROM packages WHERE id = ?1" : "UPDATE packages SET staged = NULL WHERE id = ?1",
        change.Id.ToString()));
}
