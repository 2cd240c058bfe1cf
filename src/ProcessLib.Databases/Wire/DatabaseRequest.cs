namespace ProcessLib.Databases;

/// <summary>A request body for <c>kv:distro:sys</c> or <c>sqlite:distro:sys</c>, which have separate names.</summary>
/// <param name="PackageId">The package that owns the database.</param>
/// <param name="Db">The database's name.</param>
/// <param name="Action">What to do.</param>
[Wire]
public sealed record DatabaseRequest(PackageId PackageId, string Db, DatabaseAction Action);

/// <summary>What a <see cref="DatabaseRequest"/> does. A service refuses the other's actions.</summary>
[Wire]
public abstract record DatabaseAction
{
    private DatabaseAction()
    {
    }

    /// <summary>Creates the database if need be, and gives the sender its capabilities. Only its package may.</summary>
    public sealed record Open : DatabaseAction;

    /// <summary>Empties the database. Only its package may.</summary>
    public sealed record RemoveDb : DatabaseAction;

    /// <summary>Starts a queue of writes.</summary>
    public sealed record BeginTx : DatabaseAction;

    /// <summary>Applies a queue, all or nothing.</summary>
    /// <param name="TxId">The queue, which is spent either way.</param>
    public sealed record Commit(ulong TxId) : DatabaseAction;

    /// <summary>Key-value: stores the blob.</summary>
    /// <param name="Key">Any bytes.</param>
    /// <param name="TxId">The queue to add it to, or null to write now.</param>
    public sealed record Set(byte[] Key, ulong? TxId = null) : DatabaseAction;

    /// <summary>Key-value: deletes a key, if it is there.</summary>
    /// <param name="Key">Any bytes.</param>
    /// <param name="TxId">The queue to add it to, or null to write now.</param>
    public sealed record Delete(byte[] Key, ulong? TxId = null) : DatabaseAction;

    /// <summary>Key-value: reads a value into the response's blob.</summary>
    /// <param name="Key">Any bytes.</param>
    [WireTuple]
    public sealed record Get(byte[] Key) : DatabaseAction;

    /// <summary>SQLite: runs a statement that gives no rows. The blob is a JSON array of parameters.</summary>
    /// <param name="Statement">One statement.</param>
    /// <param name="TxId">The queue to add it to, or null to write now.</param>
    public sealed record Write(string Statement, ulong? TxId = null) : DatabaseAction;

    /// <summary>SQLite: reads rows into the response's blob. The request's blob is a JSON array of parameters.</summary>
    /// <param name="Statement">One statement.</param>
    [WireTuple]
    public sealed record Query(string Statement) : DatabaseAction;
}
