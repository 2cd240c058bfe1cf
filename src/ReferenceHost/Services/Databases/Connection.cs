using Microsoft.Data.Sqlite;
using SQLitePCL;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// An open database, used by one request at a time. Statements go through SQLite's own interface, because the wire needs what
/// ADO.NET hides: parameters by position, the first statement alone, and text as it is stored.
/// </summary>
internal sealed class Connection : IDisposable
{
    // Virtual machine steps between looks at the clock.
    private const int StepsPerCheck = 200;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, sqlite3_stmt> _prepared = [];
    private long _maxBytes = -1;

    public Connection(string path, bool flushToDisk, DiskReserve reserve)
    {
        try
        {
            _connection = SqliteFile.Open(path);
            SqliteFile.Configure(_connection, flushToDisk);
        }
        catch (SqliteException e)
        {
            _connection?.Dispose();
            throw EngineException.From(e);
        }

        Log = new WriteAheadLog(Handle, path, reserve);
        sqlite3_progress_handler(Handle, StepsPerCheck, _ => ShouldStop?.Invoke() == true ? 1 : 0, null);
    }

    public WriteAheadLog Log { get; }

    /// <summary>Whether the present request deletes rows or drops something.</summary>
    public bool Deletes { get; set; }

    public sqlite3 Handle => _connection.Handle!;

    /// <summary>Asked as a statement runs. True cancels it, and undoes what it changed.</summary>
    public Func<bool>? ShouldStop { get; set; }

    /// <summary>The process whose own BEGIN or SAVEPOINT is still open.</summary>
    public ProcessId? Holder { get; set; }

    public bool IsInTransaction => sqlite3_get_autocommit(Handle) == 0;

    public long Bytes => Run("PRAGMA page_count") * Run("PRAGMA page_size");

    /// <summary>Makes growth past a size fail as a full disk does. A database that is larger already can still change and shrink.</summary>
    public void LimitTo(long bytes)
    {
        if (bytes == _maxBytes)
            return;
        var pages = Math.Clamp(bytes / Run("PRAGMA page_size"), 1, uint.MaxValue - 1);
        Check(sqlite3_exec(Handle, $"PRAGMA max_page_count = {pages}; PRAGMA temp.max_page_count = {pages}"));
        _maxBytes = bytes;
    }

    /// <summary>Runs one of the host's own statements, and gives the first value of its first row.</summary>
    public long Run(string sql) => Run(sql, [], static row => sqlite3_column_int64(row, 0));

    /// <summary>As <see cref="Run(string)"/>, with blobs for parameters. It gives the default if there is no row.</summary>
    public T? Run<T>(string sql, ReadOnlySpan<ReadOnlyMemory<byte>> blobs, Func<sqlite3_stmt, T> read)
    {
        if (!_prepared.TryGetValue(sql, out var statement))
            _prepared.Add(sql, statement = Prepare(sql));
        try
        {
            for (var i = 0; i < blobs.Length; i++)
                Bind(statement, i + 1, blobs[i].Span);
            return Step(statement) ? read(statement) : default;
        }
        finally
        {
            sqlite3_reset(statement);
            sqlite3_clear_bindings(statement);
        }
    }

    /// <summary>Makes all of the changes or none. It nests in a transaction that a process has begun.</summary>
    public void Atomically(Action changes)
    {
        var isNested = IsInTransaction;
        Run("SAVEPOINT \"processlib request\"");
        try
        {
            changes();
            ShouldStop = null;
            Run("RELEASE \"processlib request\"");
        }
        catch
        {
            // After a full disk or a cancellation, SQLite may have rolled back by itself.
            ShouldStop = null;
            if (IsInTransaction)
                Check(sqlite3_exec(Handle, isNested ? "ROLLBACK TO \"processlib request\"; RELEASE \"processlib request\"" : "ROLLBACK"));
            throw;
        }
    }

    /// <summary>Compiles the first statement of the text (SQL-9).</summary>
    public sqlite3_stmt Prepare(string sql)
    {
        var result = sqlite3_prepare_v2(Handle, sql, out var statement);
        if (result == SQLITE_OK)
            return statement;
        using (statement)
            throw Failure();
    }

    public void Bind(sqlite3_stmt statement, int index, ReadOnlySpan<byte> blob) =>
        Check(blob.IsEmpty ? sqlite3_bind_zeroblob(statement, index, 0) : sqlite3_bind_blob(statement, index, blob));

    /// <summary>False when there are no more rows.</summary>
    public bool Step(sqlite3_stmt statement) => sqlite3_step(statement) switch
    {
        SQLITE_ROW => true,
        SQLITE_DONE => false,
        _ => throw Failure(),
    };

    public void ThrowIfStopped()
    {
        if (ShouldStop?.Invoke() == true)
            throw new EngineException("interrupted", SQLITE_INTERRUPT);
    }

    public void Check(int result)
    {
        if (result != SQLITE_OK)
            throw Failure();
    }

    public void Dispose()
    {
        foreach (var statement in _prepared.Values)
            statement.Dispose();
        _connection.Dispose();
    }

    private EngineException Failure() => new(sqlite3_errmsg(Handle).utf8_to_string(), sqlite3_extended_errcode(Handle));
}
