namespace ProcessLib.ReferenceHost;

/// <summary>Queued writes (DB-9). A queue belongs to one database, and counts against the process that began it (DB-13).</summary>
internal sealed class TransactionTable(NodeLimits limits, Func<ulong> newId)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<ulong, Transaction> _byId = [];
    private readonly Dictionary<ProcessId, Owner> _owners = [];

    public ulong Begin(DatabaseKey database, ProcessId creator, out bool hasDropped)
    {
        var id = newId();
        lock (_gate)
        {
            // Giving up is the wire's only rollback, so refusing new ones would in time stop a process that does nothing wrong.
            hasDropped = _owners.TryGetValue(creator, out var owner) && owner.Open.Count >= limits.MaxOpenTransactions;
            if (hasDropped)
                Drop(owner!.Open[0]);
            owner = _owners[creator] = owner ?? new Owner(creator);
            owner.Open.Add(_byId[id] = new Transaction(id, database, owner));
            return id;
        }
    }

    /// <summary>False if the database has no such transaction.</summary>
    public bool TryAdd(ulong id, DatabaseKey database, Action<Connection> write, long bytes)
    {
        lock (_gate)
        {
            if (Find(id, database) is not { } transaction)
                return false;
            if (transaction.Owner.Bytes + bytes > limits.MaxTransactionBytes)
            {
                // A commit that is already on its way must not apply the rest without this one.
                Drop(transaction);
                throw new RefusedException(
                    "The transaction passed NodeLimits.MaxTransactionBytes and was dropped. Commit in smaller parts.");
            }

            transaction.Writes.Add(write);
            transaction.Bytes += bytes;
            transaction.Owner.Bytes += bytes;
            return true;
        }
    }

    /// <summary>Spends the id and gives its writes, or null if the database has no such transaction.</summary>
    public List<Action<Connection>>? Take(ulong id, DatabaseKey database)
    {
        lock (_gate)
        {
            if (Find(id, database) is not { } transaction)
                return null;
            Drop(transaction);
            return transaction.Writes;
        }
    }

    public void DropAll(DatabaseKey database)
    {
        lock (_gate)
            _byId.Values.Where(transaction => transaction.Database == database).ToList().ForEach(Drop);
    }

    public void DropAll(PackageId package)
    {
        lock (_gate)
            _byId.Values.Where(transaction => transaction.Database.Package == package).ToList().ForEach(Drop);
    }

    public void DropAll(ProcessId creator)
    {
        lock (_gate)
            _owners.GetValueOrDefault(creator)?.Open.ToList().ForEach(Drop);
    }

    private Transaction? Find(ulong id, DatabaseKey database) =>
        _byId.TryGetValue(id, out var found) && found.Database == database ? found : null;

    private void Drop(Transaction transaction)
    {
        var owner = transaction.Owner;
        _byId.Remove(transaction.Id);
        owner.Open.Remove(transaction);
        owner.Bytes -= transaction.Bytes;
        if (owner.Open.Count == 0)
            _owners.Remove(owner.Process);
    }

    private sealed class Owner(ProcessId process)
    {
        public ProcessId Process => process;

        public List<Transaction> Open { get; } = [];

        public long Bytes { get; set; }
    }

    private sealed class Transaction(ulong id, DatabaseKey database, Owner owner)
    {
        public ulong Id => id;

        public DatabaseKey Database => database;

        public Owner Owner => owner;

        public List<Action<Connection>> Writes { get; } = [];

        public long Bytes { get; set; }
    }
}
