namespace ProcessLib.Databases;

/// <summary>
/// The writes of a transaction, kept here until it is complete. The wire has no rollback, so one that was begun on the node and
/// then given up would stay in a Hyperdrive's memory for good (DB-13).
/// </summary>
internal sealed class WriteBatch(Database database)
{
    private readonly List<(Func<ulong, DatabaseAction> Action, Blob? Blob)> _writes = [];
    private bool _closed;

    public void Add(Func<ulong, DatabaseAction> action, Blob? blob)
    {
        if (_closed)
            throw new InvalidOperationException(
                "The transaction is over. Add its writes inside the lambda given to Transact, which cannot be async.");
        _writes.Add((action, blob));
    }

    public async ValueTask Run<T>(Action<T> fill, T transaction, CallMode mode)
    {
        try
        {
            ArgumentNullException.ThrowIfNull(fill);
            fill(transaction);
        }
        finally
        {
            _closed = true;
        }

        if (_writes.Count == 0)
            return;

        // A blocking call cannot wait for other handlers, and there is only one at a time.
        if (mode.IsAsync)
            await database.Client.Transactions.EnterAsync(mode.CancellationToken);
        try
        {
            var id = ((DatabaseResponse.BeginTx)(await database.Call(new DatabaseAction.BeginTx(), null, mode)).Response).TxId;
            foreach (var (action, blob) in _writes)
                await database.Do(action(id), blob, mode);
            await database.Do(new DatabaseAction.Commit(id), null, mode);
        }
        finally
        {
            if (mode.IsAsync)
                database.Client.Transactions.Leave();
        }
    }
}
