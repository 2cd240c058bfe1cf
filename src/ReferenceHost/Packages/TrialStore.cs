namespace ProcessLib.ReferenceHost;

/// <summary>
/// What the node's database held of a package before a version that is on trial: its record, its processes, and the capabilities that
/// they held or had issued. While it is here, a boot undoes the install. The tables are made by a home's first trial.
/// </summary>
internal sealed class TrialStore(NodeDatabase database)
{
    // A capability's partner is the process at its other end, if that was there. One that goes meanwhile takes the capability along.
    private const string Schema = """
        CREATE TABLE IF NOT EXISTS trials (package TEXT PRIMARY KEY, stage TEXT NOT NULL, record BLOB);
        CREATE TABLE IF NOT EXISTS trial_processes (
            package TEXT NOT NULL, id TEXT NOT NULL, wasm_path TEXT, wit_version INTEGER, on_exit BLOB NOT NULL, public INTEGER NOT NULL);
        CREATE TABLE IF NOT EXISTS trial_capabilities (
            package TEXT NOT NULL, holder TEXT NOT NULL, issuer TEXT NOT NULL, canonical_params TEXT NOT NULL, params TEXT NOT NULL,
            signature BLOB, partner TEXT);
        """;

    /// <summary>The installs that have been neither accepted nor undone.</summary>
    public List<PackageChange> LoadAll() => database.Query("SELECT 1 FROM sqlite_master WHERE name = 'trials'", _ => true).Count == 0
        ? []
        : database.Query(
            "SELECT package, stage FROM trials", row => new PackageChange(PackageId.Parse(row.GetString(0)), row.GetString(1)));

    public bool HadVersion(PackageId id) =>
        database.Query("SELECT 1 FROM trials WHERE package = ?1 AND record IS NOT NULL", _ => true, id.ToString()).Count > 0;

    public void Begin(PackageChange change) => database.Record(() =>
    {
        var id = change.Id.ToString();
        database.Execute(Schema);
        database.Execute("INSERT INTO trials VALUES (?1, ?2, (SELECT record FROM packages WHERE id = ?1))", id, change.Staged);
        database.Execute(
            """
            INSERT INTO trial_processes SELECT ?1, id, wasm_path, wit_version, on_exit, public
            FROM processes WHERE substr(id, instr(id, ':') + 1) = ?1 ORDER BY rowid
            """,
            id);
        database.Execute(
            """
            INSERT INTO trial_capabilities SELECT ?1, holder, issuer, canonical_params, params, signature,
                (SELECT id FROM processes, node WHERE id = substr(issuer, length(name) + 2) AND issuer = name || '@' || id)
            FROM capabilities WHERE holder IN (SELECT id FROM trial_processes WHERE package = ?1)
            """,
            id);
        database.Execute(
            """
            INSERT INTO trial_capabilities SELECT ?1, holder, issuer, canonical_params, params, signature,
                (SELECT id FROM processes WHERE id = holder)
            FROM capabilities WHERE issuer IN (SELECT name || '@' || id FROM trial_processes, node WHERE package = ?1)
            """,
            id);
    });

    /// <summary>The one write that makes the new version stay.</summary>
    public void Accept(PackageId id) => database.Remove(() => Clear(id.ToString()));

    /// <summary>The one write that brings the old rows back. Those of the new version's processes must be gone.</summary>
    public void Undo(PackageId package) => database.Remove(() =>
    {
        var id = package.ToString();
        database.Execute("DELETE FROM packages WHERE id = ?1", id);
        database.Execute("INSERT INTO packages SELECT package, record, NULL FROM trials WHERE package = ?1 AND record IS NOT NULL", id);
        database.Execute(
            """
            INSERT OR REPLACE INTO processes SELECT id, wasm_path, wit_version, on_exit, public
            FROM trial_processes WHERE package = ?1 ORDER BY rowid
            """,
            id);
        database.Execute(
            """
            INSERT OR IGNORE INTO capabilities SELECT holder, issuer, canonical_params, params, signature
            FROM trial_capabilities WHERE package = ?1 AND (partner IS NULL OR partner IN (SELECT id FROM processes))
            """,
            id);
        Clear(id);
    });

    private void Clear(string id)
    {
        database.Execute("DELETE FROM trials WHERE package = ?1", id);
        database.Execute("DELETE FROM trial_processes WHERE package = ?1", id);
        database.Execute("DELETE FROM trial_capabilities WHERE package = ?1", id);
    }
}
