using System.Collections.Frozen;
using ProcessLib.Databases;
using SQLitePCL;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary><c>sqlite:distro:sys</c>. No statement is known to be quick, so each runs on a thread of its own.</summary>
internal sealed class SqliteService() : DatabaseService(SystemProcesses.Sqlite)
{
    private const int MaxStatementBytes = 4 << 20;

    // A connection keeps its schema in memory between statements, where their allowance does not count it.
    public const int MaxSchemaBytes = 32 << 20;

    // Hyperdrive's build of SQLite takes "x" for a string where it names no column, and ours does so only when asked.
    private const int DoubleQuotedStringsInStatements = 1013;
    private const int DoubleQuotedStringsInSchema = 1014;

    private static readonly Response Read = Answer(new DatabaseResponse.Read());

    private static readonly FrozenSet<string> ReadWords = "ANALYZE ATTACH BEGIN EXPLAIN PRAGMA SELECT VALUES WITH".Split(' ').ToFrozenSet();

    private static readonly FrozenSet<string> WriteWords =
        "ALTER ANALYZE COMMIT CREATE DELETE DETACH DROP END INSERT REINDEX RELEASE RENAME REPLACE ROLLBACK SAVEPOINT UPDATE VACUUM"
            .Split(' ')
            .ToFrozenSet();

    private SqlMemory _memory = null!;

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        _memory = new SqlMemory(Context.Limits.MaxSqliteMemoryBytes);
        return base.StartAsync(cancellationToken);
    }

    protected override void SetUp(Connection connection) => Restrict(connection, Context.Limits);

    /// <summary>Gives a connection the settings under which a process's SQL runs.</summary>
    public static void Restrict(Connection connection, NodeLimits limits)
    {
        foreach (var setting in (int[])[SQLITE_DBCONFIG_DEFENSIVE, DoubleQuotedStringsInStatements, DoubleQuotedStringsInSchema])
            connection.Check(sqlite3_db_config(connection.Handle, setting, 1, out _));
        sqlite3_limit(connection.Handle, SQLITE_LIMIT_LENGTH, limits.MaxQueryResultBytes);
        sqlite3_limit(connection.Handle, SQLITE_LIMIT_SQL_LENGTH, MaxStatementBytes);
    }

    protected override DatabaseError EngineError(string message) => new DatabaseError.RusqliteError(message);

    protected override ValueTask<Response> RunOwnAsync(DatabaseCall call, DatabaseAction action) => action switch
    {
        DatabaseAction.Query query => QueryAsync(call, query.Statement),
        DatabaseAction.Write write => WriteAsync(call, write),
        _ => throw new Rejection(new DatabaseError.MalformedRequest()),
    };

    private static string FirstWord(string sql)
    {
        var text = sql.AsSpan().TrimStart();
        var length = 0;
        while (length < Math.Min(text.Length, 16) && !char.IsWhiteSpace(text[length]))
            length++;
        return text[..length].ToString().ToUpperInvariant();
    }

    private static List<object?> ParametersOf(Blob? blob) =>
        SqlParameters.Parse(blob) ?? throw new Rejection(new DatabaseError.InvalidParameters());

    /// <summary>Compiles and binds a process's statement, and has <paramref name="run"/> step it, all under a guard.</summary>
    private void Guarded(Connection connection, SqlGuard guard, string sql, List<object?> parameters, Action<sqlite3_stmt> run)
    {
        try
        {
            var keyword = FirstWord(sql);
            if (keyword is "CREATE" or "ALTER"
                && sqlite3_db_status(connection.Handle, SQLITE_DBSTATUS_SCHEMA_USED, out var schema, out _, 0) == SQLITE_OK
                && schema > MaxSchemaBytes)
                throw new EngineException($"The database's schema takes over {MaxSchemaBytes >> 20} MiB of memory. Drop some of it.");
            _memory.Run(() =>
            {
                using var statement = connection.Prepare(sql);
                SqlParameters.Bind(connection, statement, parameters);
                guard.IsVacuuming = keyword == "VACUUM";
                run(statement);
            });
        }
        catch (EngineException) when (guard.Refusal is { } refusal)
        {
            throw new EngineException(refusal);
        }
        finally
        {
            guard.Dispose();
        }
    }

    private ValueTask<Response> WriteAsync(DatabaseCall call, DatabaseAction.Write write)
    {
        RequireWrite(call);
        if (!WriteWords.Contains(FirstWord(write.Statement)))
            throw new Rejection(new DatabaseError.NotAWriteKeyword());

        // A queued write keeps the blob, whose size is counted, and not the larger list.
        var blob = call.Request.Blob;
        var parameters = ParametersOf(blob);
        if (write.TxId is not null)
            parameters = null;
        return WriteAsync(call, write.TxId, isSlow: true, connection =>
        {
            var guard = new SqlGuard(connection, isQueued: write.TxId is not null, static () => true);
            Guarded(connection, guard, write.Statement, parameters ?? ParametersOf(blob), statement =>
            {
                if (connection.Step(statement))
                    throw new EngineException("The statement gave rows. Run it as a query.");
            });
        });
    }

    private ValueTask<Response> QueryAsync(DatabaseCall call, string sql)
    {
        RequireRead(call);
        var keyword = FirstWord(sql);
        if (!ReadWords.Contains(keyword))
            throw new Rejection(new DatabaseError.NotAReadKeyword());
        var parameters = ParametersOf(call.Request.Blob);
        var room = Math.Min(Context.Limits.MaxQueryResultBytes, ServiceReplies.Room(call.Request, Context.Limits));
        return UseAsync(call, isSlow: true, mayGrow: keyword is "WITH" or "ANALYZE" or "PRAGMA", connection =>
        {
            var rows = new SqlRows(room);

            // If the rows of a WITH that writes cannot be given, its changes are undone. A savepoint takes no lock until then.
            if (keyword == "WITH")
                connection.Atomically(() => Query(call, connection, sql, parameters, rows));
            else
                Query(call, connection, sql, parameters, rows);
            return Read with { Blob = ServiceReplies.Bytes(rows.Written) };
        });
    }

    private void Query(DatabaseCall call, Connection connection, string sql, List<object?> parameters, SqlRows rows)
    {
        var mayWrite = () =>
        {
            call.Writes = true;
            return MayWrite(call) && !IsHeldByAnother(call, connection);
        };
        try
        {
            Guarded(connection, new SqlGuard(connection, isQueued: false, mayWrite), sql, parameters, statement =>
            {
                if (sqlite3_stmt_readonly(statement) == 0 && sqlite3_stmt_isexplain(statement) == 0 && !mayWrite())
                    throw new EngineException("not authorized");
                rows.Read(connection, statement);
            });
        }
        catch (EngineException) when (call.Writes)
        {
            RequireWrite(call);
            RequireUnheld(call, connection);
            throw;
        }
    }
}
