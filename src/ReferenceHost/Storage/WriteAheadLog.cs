using SQLitePCL;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>The log of one open SQLite file. Use it between transactions, on the connection's turn.</summary>
internal sealed class WriteAheadLog(sqlite3 connection, string path, DiskReserve reserve)
{
    private const int PagesWritten = 9;
    private const int FrameBytes = 4096 + 24;

    // What the file cannot have passed, which saves asking the system after each write. A crash may have left any length.
    private long _atMost = long.MaxValue / 2;

    /// <summary>Empties it if it is longer. SQLite would keep a large change's log, even a failed one's, until some later write.</summary>
    public void KeepUnder(long bytes)
    {
        sqlite3_db_status(connection, PagesWritten, out var pages, out _, resetFlg: 1);
        _atMost += (long)pages * FrameBytes;
        bytes = Math.Min(bytes, reserve.LogBytes);
        if (pages == 0 || _atMost <= bytes || (_atMost = LengthOf(path + "-wal")) <= bytes)
            return;
        Empty();
    }

    /// <summary>Moves it into the database and gives its room back, if the disk and the reserve have room for the move.</summary>
    public void Empty()
    {
        var growth = Growth();
        if (growth <= reserve.Free)
            EmptyIfItFits();
        else if (growth <= reserve.Free + reserve.Held)
            reserve.Lend(EmptyIfItFits);
    }

    /// <summary>Makes a change with the reserve's room. Emptying the log afterwards gives that room back.</summary>
    public void WithReserve(Action change) => reserve.Lend(() =>
    {
        // SQLite's own checkpoint would not ask whether it fits.
        sqlite3_wal_autocheckpoint(connection, 0);
        try
        {
            EmptyIfItFits();
            change();
        }
        finally
        {
            EmptyIfItFits();
            sqlite3_wal_autocheckpoint(connection, 1000);
        }
    });

    private static long LengthOf(string path) => new FileInfo(path) is { Exists: true } file ? file.Length : 0;

    // A checkpoint that runs out of room keeps what it took, and frees nothing.
    private void EmptyIfItFits()
    {
        if (Growth() <= reserve.Free
            && sqlite3_wal_checkpoint_v2(connection, "main", SQLITE_CHECKPOINT_TRUNCATE, out _, out _) == SQLITE_OK)
            _atMost = 0;
    }

    private long Growth() => (Read("PRAGMA page_count") * Read("PRAGMA page_size")) - LengthOf(path);

    private long Read(string pragma)
    {
        var result = sqlite3_prepare_v2(connection, pragma, out var statement);
        using (statement)
            return result == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    }
}
