using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>How the node's own database, and those of processes, are made and opened.</summary>
internal static class SqliteFile
{
    // The smallest page that SQLite has.
    private const int PageUnit = 512;

    /// <exception cref="NodeStartException">SQLite's native library cannot run here.</exception>
    public static void RequireLibrary()
    {
        try
        {
            // The first connection chooses the library.
            new SqliteConnection().Dispose();
            sqlite3_libversion_number();
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            throw new NodeStartException(
                $"Cannot load SQLite's library, e_sqlite3, for {RuntimeInformation.RuntimeIdentifier}. " +
                "On Linux it needs glibc 2.34 or later, as in Debian 12, Ubuntu 22.04 and RHEL 9: check with `ldd --version`. " +
                $"Otherwise, check that it was published with the program. The system said: {e.GetBaseException().Message}",
                e);
        }
    }

    /// <summary>Whether a file has a length that no database has. SQLite would take an empty one for new, and delete its log.</summary>
    /// <remarks>A checkpoint that ran out of room may have left part of a page, which the log still has.</remarks>
    public static bool IsCutShort(string path) =>
        new FileInfo(path) is { Exists: true, Length: var length }
        && (length < PageUnit || (length % PageUnit != 0 && !File.Exists(path + "-wal")));

    /// <summary>Puts an empty database at the path, in one step, so that a crash never leaves a file that looks cut short.</summary>
    public static void Create(string path, bool flushToDisk)
    {
        var draft = path + ".new";
        foreach (var stale in (string[])[draft, path + "-wal", path + "-shm"])
            File.Delete(stale);
        try
        {
            using (var connection = Connect(draft))
                Execute(connection, "PRAGMA journal_mode = OFF; PRAGMA journal_mode = WAL");
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }

        if (flushToDisk)
            FlushName(path);
    }

    public static void FlushName(string path)
    {
        using var entry = new DiskEntry(Path.GetDirectoryName(path)!, Path.GetFileName(path));
        entry.FlushName();
    }

    /// <summary>Opens a file for reading, even on a full disk. Call <see cref="Configure"/> before writing.</summary>
    public static SqliteConnection Open(string path)
    {
        var connection = Connect(path);
        if (sqlite3_exec(connection.Handle, "PRAGMA user_version") == SQLITE_OK
            || !IsOutOfRoom(sqlite3_extended_errcode(connection.Handle)))
            return connection;

        // There is no room for the log's index. A connection that shuts other programs out keeps the index in memory.
        connection.Dispose();
        connection = Connect(path);
        sqlite3_exec(connection.Handle, "PRAGMA locking_mode = EXCLUSIVE");
        return connection;
    }

    // On macOS a plain flush leaves the data in the drive's cache. A checkpoint needs the full one always, or a power cut could tear it.
    public static void Configure(SqliteConnection connection, bool flushToDisk) => Execute(
        connection,
        "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608; PRAGMA checkpoint_fullfsync = ON; " +
        (flushToDisk ? "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON" : "PRAGMA synchronous = NORMAL"));

    /// <summary>From here on the connection sees the database as it is now, whatever others write.</summary>
    public static void BeginReading(SqliteConnection connection) =>
        Execute(connection, "PRAGMA checkpoint_fullfsync = ON; BEGIN; PRAGMA user_version");

    /// <summary>Writes what a connection sees to a new file, which needs no log beside it.</summary>
    public static void Copy(SqliteConnection source, string path, CancellationToken cancellationToken)
    {
        const int PagesPerStep = 1024;
        using var copy = Connect(path);
        Execute(copy, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
        using var backup = sqlite3_backup_init(copy.Handle, "main", source.Handle, "main");
        var result = backup.IsInvalid ? sqlite3_errcode(copy.Handle) : SQLITE_OK;
        while (result == SQLITE_OK)
        {
            cancellationToken.ThrowIfCancellationRequested();
            result = sqlite3_backup_step(backup, PagesPerStep);
        }

        if (result != SQLITE_DONE)
            throw new SqliteException(sqlite3_errstr(result).utf8_to_string() + ".", result);
    }

    /// <summary>A user's quota shows as a failed write, and a full disk under the log's index as a failure to size that.</summary>
    public static bool IsOutOfRoom(int extendedCode) => extendedCode is SQLITE_FULL or SQLITE_IOERR_WRITE or SQLITE_IOERR_SHMSIZE;

    private static SqliteConnection Connect(string path)
    {
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, ForeignKeys = true }.ToString());
        try
        {
            connection.Open();
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    private static void Execute(SqliteConnection connection, string sql) =>
        SqliteException.ThrowExceptionForRC(sqlite3_exec(connection.Handle, sql), connection.Handle);
}
