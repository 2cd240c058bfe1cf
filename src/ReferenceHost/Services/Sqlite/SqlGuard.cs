using System.Collections.Frozen;
using SQLitePCL;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Watches one statement of a process as SQLite compiles and runs it (SQL-13). It keeps the statement to its own database,
/// and away from the settings that the host's limits and durability rest on.
/// </summary>
internal sealed class SqlGuard : IDisposable
{
    // The argument only says what to look at.
    private static readonly FrozenSet<string> Lookups = Set(
        "table_info table_xinfo table_list index_list index_info index_xinfo foreign_key_list foreign_key_check integrity_check quick_check " +
        "collation_list function_list module_list pragma_list compile_options page_count freelist_count data_version");

    // With an argument, they change the database or its shared connection.
    private static readonly FrozenSet<string> Settings = Set(
        "user_version application_id foreign_keys defer_foreign_keys recursive_triggers case_sensitive_like legacy_alter_table");

    private static readonly FrozenSet<string> Chores = Set("optimize wal_checkpoint incremental_vacuum");

    // They can be read. Setting one does nothing, and is no error, because apps commonly tune them as they start.
    private static readonly FrozenSet<string> HostSettings = Set(
        "journal_mode synchronous cache_size busy_timeout temp_store mmap_size page_size auto_vacuum locking_mode wal_autocheckpoint " +
        "journal_size_limit max_page_count encoding schema_version fullfsync checkpoint_fullfsync");

    private readonly Connection _connection;
    private readonly bool _isQueued;
    private readonly Func<bool> _mayWrite;

    /// <param name="connection">The connection, which is watched until this is disposed.</param>
    /// <param name="isQueued">Whether the statement is part of a commit, which it must not end.</param>
    /// <param name="mayWrite">Asked for changes that SQLite does not count as writes, some of which take effect as they compile.</param>
    public SqlGuard(Connection connection, bool isQueued, Func<bool> mayWrite)
    {
        (_connection, _isQueued, _mayWrite) = (connection, isQueued, mayWrite);
        sqlite3_set_authorizer(
            connection.Handle,
            (delegate_authorizer)((_, action, first, second, _, _) => Authorize(action, first, second)),
            null);
    }

    /// <summary>Set once a VACUUM has compiled: it attaches a temporary database, and begins a transaction, as it runs.</summary>
    public bool IsVacuuming { get; set; }

    /// <summary>Why the statement was refused, which SQLite's own error does not say.</summary>
    public string? Refusal { get; private set; }

    public void Dispose() => sqlite3_set_authorizer(_connection.Handle, (delegate_authorizer)null!, null);

    private static FrozenSet<string> Set(string names) => names.Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    private int Authorize(int action, utf8z first, utf8z second) => action switch
    {
        SQLITE_ATTACH when !IsVacuuming || first.utf8_to_string() != "" => Refuse("A statement cannot reach another database or file."),
        SQLITE_TRANSACTION or SQLITE_SAVEPOINT when _isQueued => Refuse(
            "A transaction's statements cannot begin or end a transaction or a savepoint."),
        SQLITE_TRANSACTION or SQLITE_SAVEPOINT => IfWriter(),
        SQLITE_DELETE => NoteDeletion(),
        SQLITE_PRAGMA => Pragma(first.utf8_to_string(), hasArgument: second.utf8_to_string() is not null),

        // Both let a statement name native code to run.
        SQLITE_FUNCTION when second.utf8_to_string().ToUpperInvariant() is "LOAD_EXTENSION" or "FTS3_TOKENIZER" => Refuse(
            "That function is not available."),
        _ => SQLITE_OK,
    };

    private int Pragma(string name, bool hasArgument) =>
        Lookups.Contains(name) ? SQLITE_OK
        : Chores.Contains(name) ? IfWriter()
        : Settings.Contains(name) ? (hasArgument ? IfWriter() : SQLITE_OK)
        : HostSettings.Contains(name) ? (hasArgument ? SQLITE_IGNORE : SQLITE_OK)
        : Refuse($"PRAGMA {name} is not available.");

    // A DROP asks this too, for its row of the schema.
    private int NoteDeletion()
    {
        _connection.Deletes = true;
        return SQLITE_OK;
    }

    private int IfWriter() => _mayWrite() ? SQLITE_OK : SQLITE_DENY;

    private int Refuse(string reason)
    {
        Refusal = reason;
        return SQLITE_DENY;
    }
}
