using System.Buffers.Binary;
using Microsoft.Data.Sqlite;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The SQLite file that holds process state, the process table and the list of packages. One connection serves it, under one lock.
/// </summary>
internal sealed class NodeDatabase : IDisposable
{
    public const string FileName = "node.db";

    private const long FormatVersion = 1;

    private const int NoCheckpointOnClose = 1006;

    private const string Schema = """
        CREATE TABLE node (name TEXT NOT NULL);
        CREATE TABLE states (process TEXT PRIMARY KEY, value BLOB NOT NULL);
        CREATE TABLE processes (id TEXT PRIMARY KEY, wasm_path TEXT, wit_version INTEGER, on_exit BLOB NOT NULL, public INTEGER NOT NULL);
        CREATE TABLE capabilities (
            holder TEXT NOT NULL, issuer TEXT NOT NULL, canonical_params TEXT NOT NULL, params TEXT NOT NULL, signature BLOB,
            PRIMARY KEY (holder, issuer, canonical_params)) WITHOUT ROWID;
        CREATE INDEX capabilities_by_issuer ON capabilities (issuer);
        CREATE TABLE packages (id TEXT PRIMARY KEY, record BLOB, staged TEXT);
        """;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private readonly SqliteConnection _connection;
    private readonly string _path;
    private readonly DiskReserve _reserve;
    private readonly WriteAheadLog _log;
    private bool _disposed;

    private NodeDatabase(string home, string path)
    {
        (_path, _reserve) = (path, new DiskReserve(home));
        _connection = SqliteFile.Open(path);
        _log = new WriteAheadLog(_connection.Handle!, path, _reserve);
    }

    /// <summary>
    /// Refuses a home of a newer format by the file's header, as SQLite writes beside even a file that it only reads. No node may
    /// have the home open: closing a file drops the locks that the program has on it.
    /// </summary>
    public static void CheckFormat(string home)
    {
        Span<byte> header = stackalloc byte[64];
        try
        {
            using var file = File.OpenHandle(Path.Combine(home, FileName), share: FileShare.ReadWrite);
            if (RandomAccess.Read(file, header, 0) < header.Length || !header.StartsWith("SQLite format 3\0"u8))
                return;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The home is new, or opening it will say what is wrong.
            return;
        }

        if (BinaryPrimitives.ReadInt32BigEndian(header[60..]) is var version && version > FormatVersion)
            throw TooNew(home, version);
    }

    public static NodeDatabase Open(string home, string nodeName, bool flushToDisk)
    {
        CheckFormat(home);
        SqliteFile.RequireLibrary();
        var path = Path.Combine(home, FileName);
        if (SqliteFile.IsCutShort(path))
        {
            throw new NodeStartException(
                $"{path} has been cut short, and with it the node's states and packages. Restore it from a backup, " +
                "or delete it to start without them.");
        }

        NodeDatabase? database = null;
        try
        {
            if (!File.Exists(path))
                SqliteFile.Create(path, flushToDisk);
            database = new NodeDatabase(home, path);
            database.Prepare(home, nodeName, flushToDisk);
            database._reserve.TopUp();
            return database;
        }
        catch (Exception e)
        {
            database?.Dispose();
            if (e is not (SqliteException or IOException or UnauthorizedAccessException))
                throw;
            throw new NodeStartException(
                $"Cannot open {path}: {(e is StorageException ? e.InnerException! : e).Message} " +
                "Check the disk's free space, restore it from a backup, or use another home.",
                e);
        }
    }

    /// <summary>Runs a statement whose parameters are <c>?1</c>, <c>?2</c> and so on.</summary>
    public void Execute(string sql, params ReadOnlySpan<object?> values) => Run(sql, values, static command => command.ExecuteNonQuery());

    /// <inheritdoc cref="Execute"/>
    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params ReadOnlySpan<object?> values) => Run(sql, values, command =>
    {
        using var reader = command.ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
            rows.Add(read(reader));
        return rows;
    });

    /// <summary>Makes all of the changes or none, with no other thread's in between.</summary>
    public void Transact(Action changes)
    {
        lock (_gate)
        {
            Execute("BEGIN IMMEDIATE");
            try
            {
                changes();
                Execute("COMMIT");
            }
            catch
            {
                // After a full disk, SQLite has rolled back by itself.
                if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
                    Execute("ROLLBACK");
                throw;
            }
        }
    }

    /// <summary>
    /// As <see cref="Transact"/>, for the small records without which no process could start or open its data, and so none could free room.
    /// On a full disk they may take half of the reserve.
    /// </summary>
    public void Record(Action changes) => TransactOrBorrow(changes, isRemoval: false);

    /// <summary>As <see cref="Transact"/>, for changes that take something away. On a full disk they may use all of the reserve.</summary>
    public void Remove(Action changes) => TransactOrBorrow(changes, isRemoval: true);

    /// <summary>Moves the write-ahead log into the file, so that copying the file alone is a backup.</summary>
    public void Checkpoint() => Execute("PRAGMA wal_checkpoint(TRUNCATE)");

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            foreach (var command in _commands.Values)
                command.Dispose();
            _connection.Dispose();
        }
    }

    private static NodeStartException TooNew(string home, long version) =>
        new($"The home {home} has format {version}, and this host reads up to {FormatVersion}. Update ProcessLib, or use another home.");

    private void Prepare(string home, string nodeName, bool flushToDisk)
    {
        var version = Query("PRAGMA user_version", row => row.GetInt64(0))[0];
        if (version > FormatVersion)
        {
            // The number is only in the log, which closing would move into the file.
            SQLitePCL.raw.sqlite3_db_config(_connection.Handle, NoCheckpointOnClose, 1, out _);
            throw TooNew(home, version);
        }

        SqliteFile.Configure(_connection, flushToDisk);
        if (version == 0)
        {
            Transact(() =>
            {
                Execute(Schema);
                Execute("INSERT INTO node VALUES (?1)", nodeName);
                Execute($"PRAGMA user_version = {FormatVersion}");
            });
        }

        // Stored capabilities name their issuer's node, so under another name they would all be void.
        var owner = Query("SELECT name FROM node", row => row.GetString(0))[0];
        if (owner != nodeName)
            throw new NodeStartException($"The home {home} belongs to the node {owner}, not {nodeName}. Use that name, or another home.");
    }

    private void TransactOrBorrow(Action changes, bool isRemoval)
    {
        lock (_gate)
        {
            try
            {
                Transact(changes);
            }
            catch (StorageException e) when (e.InnerException is SqliteException cause
                && SqliteFile.IsOutOfRoom(cause.SqliteExtendedErrorCode) && (isRemoval || _reserve.IsAmple))
            {
                _log.WithReserve(() => Transact(changes));
            }
        }
    }

    private T Run<T>(string sql, ReadOnlySpan<object?> values, Func<SqliteCommand, T> run)
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_disposed, typeof(Node));
            if (!_commands.TryGetValue(sql, out var command))
            {
                _commands[sql] = command = _connection.CreateCommand();
                command.CommandText = sql;
                for (var i = 1; i <= values.Length; i++)
                    command.Parameters.Add(new SqliteParameter { ParameterName = $"?{i}" });
            }

            try
            {
                for (var i = 0; i < values.Length; i++)
                    command.Parameters[i].Value = values[i] ?? DBNull.Value;
                return run(command);
            }
            catch (SqliteException e)
            {
                throw new StorageException(_path, e);
            }
            finally
            {
                for (var i = 0; i < values.Length; i++)
                    command.Parameters[i].Value = null;
                if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) != 0)
                    _log.KeepUnder(long.MaxValue);
            }
        }
    }
}
