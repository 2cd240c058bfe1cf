namespace ProcessLib.Databases;

/// <summary>A request to a key-value store or a SQLite database failed.</summary>
public sealed class DatabaseException : Exception
{
    internal DatabaseException(DatabaseRequest request, DatabaseError error)
        : this(request, Explain(error)) => Error = error;

    internal DatabaseException(DatabaseRequest request, string reason, Exception? cause = null)
        : base("Cannot " + Verb(request.Action) + " the database '" + request.Db + "' of " + request.PackageId + ": " + reason, cause)
    {
    }

    internal DatabaseException(Database database, string reason, Exception? cause = null)
        : base("Cannot migrate the database '" + database.Name + "' of " + database.Package + ": " + reason, cause) =>
        Error = (cause as DatabaseException)?.Error;

    /// <summary>The error as the service sent it, if it sent one. If no answer came, a write may still have happened.</summary>
    public DatabaseError? Error { get; }

    // A statement's values are left out: they may be secret, and the message is logged.
    private static string Verb(DatabaseAction action) => action switch
    {
        DatabaseAction.Open => "open",
        DatabaseAction.RemoveDb => "clear",
        DatabaseAction.Get => "read",
        DatabaseAction.Query query => "run `" + query.Statement + "` on",
        DatabaseAction.Write write => "run `" + write.Statement + "` on",
        DatabaseAction.Commit => "commit to",
        _ => "write to",
    };

    private static string Explain(DatabaseError error) => error switch
    {
        DatabaseError.IOError io => io.Message,
        DatabaseError.RocksDBError engine => engine.Message,
        DatabaseError.RusqliteError engine => engine.Message,
        DatabaseError.NoReadCap => "this process lacks its read capability. Open it, or have its owner share it.",
        DatabaseError.NoWriteCap => "this process lacks its write capability. Open it, or have its owner share it.",
        DatabaseError.MismatchingPackageId => "only its own package may do that.",
        DatabaseError.MalformedRequest => "the node refused the request. Use a short name, with no slash.",
        DatabaseError.NoTx or DatabaseError.NoDb =>
            "it was cleared meanwhile, or the node dropped the transaction (MaxOpenTransactions). Nothing was written; try again.",
        DatabaseError.NotAReadKeyword or DatabaseError.NotAWriteKeyword =>
            "the node does not take that kind of statement here. Check its first word.",
        DatabaseError.AddCapFailed => "the kernel did not store its capabilities. Drop some that this process holds.",
        _ => error.GetType().Name,
    };
}
