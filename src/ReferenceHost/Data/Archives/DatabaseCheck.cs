using System.Buffers.Binary;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>Lets a stranger's SQLite file in only if it is sound, and is one that a process could have made through its service.</summary>
internal sealed class DatabaseCheck(ServiceContext node, CancellationToken cancellationToken)
{
    private const int PageBytes = 4096;

    private const string OtherThanEntries = $"""
        SELECT count(*) FROM sqlite_schema WHERE tbl_name IS NOT 'entries'
            OR NOT (type = 'table' AND sql IS 'CREATE TABLE {KeyValueService.Table}' OR type = 'index' AND sql IS NULL)
        """;

    private readonly SqlMemory _memory = new(node.Limits.MaxSqliteMemoryBytes);
    private readonly DiskReserve _reserve = new(node.Home);

    /// <summary>Says what is wrong with it, or gives null.</summary>
    public string? FindProblem(string path, bool isKeyValue)
    {
        var problem = FindInHeader(path);
        try
        {
            if (problem is null)
                _memory.Run(() => problem = FindInContent(path, isKeyValue));
            return problem;
        }
        catch (EngineException e)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return e.IsOutOfRoom ? throw new IOException("The disk is full.", e) : $"cannot be checked: {ArchiveEntry.Quote(e.Message)}";
        }
    }

    // The host's limits count on these, and processes cannot set them.
    private static string? FindInHeader(string path)
    {
        Span<byte> header = stackalloc byte[100];
        using var file = File.OpenHandle(path);
        if (RandomAccess.Read(file, header, 0) < header.Length || !header.StartsWith("SQLite format 3\0"u8))
            return "is not a SQLite database";
        var setting = BinaryPrimitives.ReadUInt16BigEndian(header[16..]) != PageBytes || header[20] != 0 ? "page size"
            : header[18] is not (1 or 2) || header[19] is not (1 or 2) ? "file format"
            : BinaryPrimitives.ReadUInt32BigEndian(header[48..]) != 0 ? "cache size"
            : BinaryPrimitives.ReadUInt32BigEndian(header[52..]) != 0 ? "auto-vacuum mode"
            : BinaryPrimitives.ReadUInt32BigEndian(header[56..]) > 1 ? "text encoding"
            : null;
        return setting is null ? null : $"has a {setting} that the node's databases never have";
    }

    private string? FindInContent(string path, bool isKeyValue)
    {
        var (length, began) = (new FileInfo(path).Length, node.Time.GetTimestamp());
        using var connection = new Connection(path, flushToDisk: false, _reserve);
        connection.ShouldStop = () =>
            cancellationToken.IsCancellationRequested || node.Time.GetElapsedTime(began) >= node.Limits.MaxQueryTime;
        if (!isKeyValue)
            SqliteService.Restrict(connection, node.Limits);
        connection.Check(sqlite3_exec(connection.Handle, "PRAGMA cell_size_check = ON; PRAGMA ignore_check_constraints = ON"));

        // What lies past the last page would not be counted against any limit.
        if (connection.Bytes != length)
            return "is longer or shorter than its header says";

        // A store's statements run unguarded, on their sender's thread, so a trigger or a view must not turn them into something else.
        if (connection.Run(OtherThanEntries) > 0 && isKeyValue)
            return "has more in it than a key-value store's one table";

        // The service refuses a statement only once the schema is past its limit.
        sqlite3_db_status(connection.Handle, SQLITE_DBSTATUS_SCHEMA_USED, out var schema, out _, 0);
        if (schema is < 0 or > 2 * SqliteService.MaxSchemaBytes)
            return "has too large a schema";
        var verdict = connection.Run("PRAGMA integrity_check(1)", [], static row => sqlite3_column_text(row, 0).utf8_to_string());
        return verdict == "ok" ? null : $"is damaged: {ArchiveEntry.Quote((verdict ?? "").ReplaceLineEndings(" "))}";
    }
}
