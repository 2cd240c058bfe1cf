namespace ProcessLib.Databases;

/// <summary>A response body from <c>kv:distro:sys</c> or <c>sqlite:distro:sys</c>.</summary>
[Wire]
public abstract record DatabaseResponse
{
    private DatabaseResponse()
    {
    }

    /// <summary>Done, or queued.</summary>
    public sealed record Ok : DatabaseResponse;

    /// <summary>A queue of writes has started.</summary>
    /// <param name="TxId">Its id, which uses all 64 bits.</param>
    public sealed record BeginTx(ulong TxId) : DatabaseResponse;

    /// <summary>The value is in the blob.</summary>
    /// <param name="Key">The key that was asked for.</param>
    [WireTuple]
    public sealed record Get(byte[] Key) : DatabaseResponse;

    /// <summary>The rows are in the blob, as a JSON array of objects.</summary>
    public sealed record Read : DatabaseResponse;

    /// <summary>Failed.</summary>
    /// <param name="Error">Why.</param>
    [WireTuple]
    public sealed record Err(DatabaseError Error) : DatabaseResponse;
}

/// <summary>Why a database service refused or failed a request.</summary>
[Wire]
public abstract record DatabaseError
{
    private DatabaseError()
    {
    }

    /// <summary>The body or the name is invalid, or a value is missing.</summary>
    public sealed record MalformedRequest : DatabaseError;

    /// <summary>Only the database's own package may open or remove it.</summary>
    public sealed record MismatchingPackageId : DatabaseError;

    /// <summary>The sender lacks the read capability.</summary>
    public sealed record NoReadCap : DatabaseError;

    /// <summary>The sender lacks the write capability.</summary>
    public sealed record NoWriteCap : DatabaseError;

    /// <summary>The kernel refused the database's capabilities.</summary>
    public sealed record AddCapFailed : DatabaseError;

    /// <summary>There is no such queue of writes.</summary>
    /// <param name="TxId">The id that was given.</param>
    [WireTuple]
    public sealed record NoTx(ulong TxId) : DatabaseError;

    /// <summary>The database was removed during the request.</summary>
    /// <param name="PackageId">Its package.</param>
    /// <param name="Db">Its name.</param>
    [WireTuple]
    public sealed record NoDb(PackageId PackageId, string Db) : DatabaseError;

    /// <summary>The file system failed, or a limit was reached.</summary>
    /// <param name="Message">Free text.</param>
    [WireTuple]
    public sealed record IOError(string Message) : DatabaseError;

    /// <summary>The key has no value.</summary>
    public sealed record KeyNotFound : DatabaseError;

    /// <summary>The key-value engine failed, whichever engine it is.</summary>
    /// <param name="Message">Free text.</param>
    [WireTuple]
    public sealed record RocksDBError(string Message) : DatabaseError;

    /// <summary>SQLite failed.</summary>
    /// <param name="Message">Free text.</param>
    [WireTuple]
    public sealed record RusqliteError(string Message) : DatabaseError;

    /// <summary>The statement's first word is not one that a query may start with.</summary>
    public sealed record NotAReadKeyword : DatabaseError;

    /// <summary>The statement's first word is not one that a write may start with.</summary>
    public sealed record NotAWriteKeyword : DatabaseError;

    /// <summary>The blob is not a JSON array of plain values.</summary>
    public sealed record InvalidParameters : DatabaseError;
}
