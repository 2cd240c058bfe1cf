using Microsoft.Data.Sqlite;

namespace ProcessLib.ReferenceHost;

/// <summary>A replacement of a package's data that has been decided, and may be partly done.</summary>
/// <param name="Package">The package.</param>
/// <param name="Folder">The path in the home of a <see cref="DataFolder"/>, or null to delete the data.</param>
internal sealed record DataChange(PackageId Package, string? Folder);

/// <summary>
/// A package's data in <c>node.db</c>, and the unfinished changes to it. A home has the two tables only once it has needed them.
/// </summary>
internal sealed class DataRows(NodeDatabase database, string node)
{
    private const string Schema = """
        CREATE TABLE IF NOT EXISTS data_changes (package TEXT PRIMARY KEY, folder TEXT);
        CREATE TABLE IF NOT EXISTS waiting_capabilities (
            holder TEXT NOT NULL, service TEXT NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL,
            PRIMARY KEY (holder, service, kind, name)) WITHOUT ROWID;
        """;

    private const string CountTables = "SELECT count(*) FROM sqlite_schema WHERE name = 'data_changes'";
    private const string OfProcess = "substr(process, instr(process, ':') + 1) = ?1";
    private const string OfHolder = "substr(holder, instr(holder, ':') + 1) = ?1";

    // In place of a package in data_changes: deleted rows may still be in the file's free space.
    private const string ScrubMark = "";

    public bool NeedsScrub => HasTables && database.Query("SELECT 1 FROM data_changes WHERE package = ?1", _ => 1, ScrubMark).Count > 0;

    private bool HasTables => database.Query(CountTables, row => row.GetBoolean(0))[0];

    public static IEnumerable<(string Process, byte[] Value)> ReadStates(PointInTime moment, PackageId package) => Read(
        moment, $"SELECT process, value FROM states WHERE {OfProcess}", package, row => (NameOf(row), row.GetFieldValue<byte[]>(1)));

    public List<OwnCapability> ReadCapabilities(PointInTime moment, PackageId package)
    {
        var held = Read(
            moment,
            $"SELECT holder, issuer, params FROM capabilities WHERE {OfHolder}",
            package,
            row => OwnCapability.Of(NameOf(row), new Capability(Address.Parse(row.GetString(1)), row.GetString(2)), package, node));
        var waiting = Read(moment, CountTables, package, row => row.GetBoolean(0)).Single()
            ? Read(moment, $"SELECT holder, service, kind, name FROM waiting_capabilities WHERE {OfHolder}", package, WaitingOf)
            : [];
        return [.. held.OfType<OwnCapability>().Union(waiting)];
    }

    public bool HasAny(PackageId package) =>
        database.Query($"SELECT 1 FROM states WHERE {OfProcess} LIMIT 1", _ => 1, package.ToString()).Count > 0
        || LoadWaitingHolders().Exists(holder => holder.Package == package);

    /// <summary>
    /// The one write that decides a change: before it a boot finds the old data, and after it a boot finishes the change.
    /// </summary>
    /// <param name="change">The change.</param>
    /// <param name="folder">What it brings.</param>
    /// <param name="stage">Marks the package as being installed too, so that a boot does not bring the old data's processes back.</param>
    public void Decide(DataChange change, DataFolder? folder, string? stage) => database.Remove(() =>
    {
        var package = change.Package.ToString();
        if (stage is not null)
            database.Execute("UPDATE packages SET staged = ?2 WHERE id = ?1 AND record IS NOT NULL AND staged IS NULL", package, stage);
        database.Execute(Schema);
        database.Execute("INSERT OR REPLACE INTO data_changes VALUES (?1, ?2)", package, change.Folder);
        database.Execute($"DELETE FROM states WHERE {OfProcess}", package);
        database.Execute($"DELETE FROM waiting_capabilities WHERE {OfHolder}", package);
        foreach (var (process, value) in folder?.ReadStates() ?? [])
            database.Execute("INSERT INTO states VALUES (?1, ?2)", $"{process}:{package}", value);
        foreach (var (process, service, kind, name) in folder?.ReadCapabilities() ?? [])
            database.Execute(
                "INSERT OR IGNORE INTO waiting_capabilities VALUES (?1, ?2, ?3, ?4)", $"{process}:{package}", service, kind, name);
    });

    /// <summary>Takes that mark away, if the installer has not.</summary>
    public void ForgetStage(string stage) =>
        database.Remove(() => database.Execute("UPDATE packages SET staged = NULL WHERE staged = ?1", stage));

    public List<DataChange> LoadUnfinished() => !HasTables ? [] : database.Query(
        "SELECT package, folder FROM data_changes WHERE package != ?1",
        row => new DataChange(PackageId.Parse(row.GetString(0)), row.IsDBNull(1) ? null : row.GetString(1)),
        ScrubMark);

    public void Finish(DataChange change) => database.Remove(() =>
    {
        Forget(change.Package.ToString());
        if (change.Folder is null)
            database.Execute("INSERT OR REPLACE INTO data_changes VALUES (?1, ?2)", ScrubMark, null);
    });

    /// <summary>Writes the file anew, which leaves no trace of deleted rows in it or in its log.</summary>
    public void Scrub()
    {
        database.Execute("VACUUM");
        if (database.Query("PRAGMA wal_checkpoint(TRUNCATE)", row => row.GetBoolean(0))[0])
            throw new IOException($"Another program is reading {NodeDatabase.FileName}.");
        database.Remove(() => Forget(ScrubMark));
    }

    public List<ProcessId> LoadWaitingHolders() =>
        HasTables ? database.Query("SELECT DISTINCT holder FROM waiting_capabilities", row => ProcessId.Parse(row.GetString(0))) : [];

    public IEnumerable<Capability> LoadWaiting(ProcessId holder) => database
        .Query("SELECT holder, service, kind, name FROM waiting_capabilities WHERE holder = ?1", WaitingOf, holder.ToString())
        .Select(own => own.For(holder.Package, node))
        .OfType<Capability>();

    public void ForgetWaiting(ProcessId holder) =>
        database.Remove(() => database.Execute("DELETE FROM waiting_capabilities WHERE holder = ?1", holder.ToString()));

    private static string NameOf(SqliteDataReader row) => row.GetString(0).Split(':')[0];

    private static OwnCapability WaitingOf(SqliteDataReader row) => new(NameOf(row), row.GetString(1), row.GetString(2), row.GetString(3));

    private static IEnumerable<T> Read<T>(PointInTime moment, string sql, PackageId package, Func<SqliteDataReader, T> read)
    {
        using var command = new SqliteCommand(sql, moment.Rows);
        command.Parameters.AddWithValue("?1", package.ToString());
        using var row = command.ExecuteReader();
        while (row.Read())
            yield return read(row);
    }

    private void Forget(string package) => database.Execute("DELETE FROM data_changes WHERE package = ?1", package);
}
