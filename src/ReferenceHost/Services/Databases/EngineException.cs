using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>SQLite refused or failed something. The message is meant for the process that asked.</summary>
/// <param name="message">What went wrong.</param>
/// <param name="code">SQLite's extended result code, if it gave one. The advice for it is added to the message.</param>
internal sealed class EngineException(string message, int code = 0) : Exception(message + AdviceFor(code))
{
    /// <summary>What can leave a database without room.</summary>
    public const string Limits = "NodeLimits.MaxPackageDatabaseBytes, Budget.MaxDiskBytes or NodeLimits.MaxTotalDiskBytes";

    /// <summary>The disk is full, or the database has reached its limit.</summary>
    public bool IsOutOfRoom => SqliteFile.IsOutOfRoom(code);

    /// <summary>The extended forms of this code are about an index or a virtual table, which SQL itself can put wrong.</summary>
    public bool IsDamage => code is SQLITE_CORRUPT or SQLITE_NOTADB;

    public static EngineException From(SqliteException e) => new(e.Message.TrimEnd('.'), e.SqliteExtendedErrorCode);

    private static string AdviceFor(int code) => code switch
    {
        _ when SqliteFile.IsOutOfRoom(code) =>
            $". Delete some data, a few rows at a time if need be, free disk space, or raise {Limits}.",
        SQLITE_INTERRUPT => ": it ran past its request's timeout or NodeLimits.MaxQueryTime, or its process ended.",
        SQLITE_NOMEM => " (NodeLimits.MaxSqliteMemoryBytes).",
        SQLITE_TOOBIG => " (NodeLimits.MaxQueryResultBytes).",
        _ => "",
    };
}
