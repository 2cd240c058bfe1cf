namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    /// <summary>
    /// One package's key-value stores, and separately its SQLite databases, with 64 KiB added for each. Defaults to 64 GiB.
    /// </summary>
    public long MaxPackageDatabaseBytes { get; init; } = 64L << 30;

    /// <summary>Idle connections that each database service keeps. The least recently used are closed. Defaults to 64.</summary>
    public int MaxOpenDatabases { get; init; } = 64;

    /// <summary>One process's uncommitted transactions in each database service. One more drops its oldest. Defaults to 256.</summary>
    public int MaxOpenTransactions { get; init; } = 256;

    /// <summary>
    /// The writes queued in those transactions. One that passes it fails, and its transaction is dropped. Defaults to 256 MiB.
    /// </summary>
    public long MaxTransactionBytes { get; init; } = 256L << 20;

    /// <summary>A query's result as JSON, and any one value or row in SQL. Defaults to 64 MiB.</summary>
    public int MaxQueryResultBytes { get; init; } = 64 << 20;

    /// <summary>How long a statement or a commit may run, whatever its request's timeout. Defaults to 5 minutes.</summary>
    public TimeSpan MaxQueryTime { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>
    /// The memory of the node's running SQL statements, past which they fail. SQLite has one heap for the whole program, so what the
    /// program's own databases take meanwhile counts too. Zero sets no limit, and leaves SQLite's settings alone. Defaults to 2 GiB.
    /// </summary>
    public long MaxSqliteMemoryBytes { get; init; } = 2L << 30;
}
