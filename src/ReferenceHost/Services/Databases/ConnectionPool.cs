namespace ProcessLib.ReferenceHost;

/// <summary>
/// One service's databases. Each has one connection, which requests take in turn, and which is closed unseen when idle (DB-7).
/// </summary>
/// <param name="folder">Holds a folder for each package.</param>
/// <param name="context">The service's context.</param>
/// <param name="setUp">Readies a new connection.</param>
internal sealed class ConnectionPool(string folder, ServiceContext context, Action<Connection> setUp) : IDisposable
{
    private readonly KeyedGate<DatabaseKey> _turns = new();
    private readonly DatabaseSizes _sizes = new(folder, context.Limits.MaxPackageDatabaseBytes);
    private readonly Dictionary<DatabaseKey, Slot> _open = [];
    private long _uses;

    public int OpenCount
    {
        get
        {
            lock (_open)
                return _open.Count;
        }
    }

    /// <summary>Gives the connection to <paramref name="work"/>, opening or creating the database first if need be.</summary>
    /// <param name="key">The database.</param>
    /// <param name="sender">Who asks.</param>
    /// <param name="isSlow">Whether the work needs a thread of its own.</param>
    /// <param name="work">What to do.</param>
    public async ValueTask<T> UseAsync<T>(DatabaseKey key, ProcessId sender, bool isSlow, Func<Connection, T> work)
    {
        using var turn = await _turns.EnterAsync(key).ConfigureAwait(false);
        var slot = Find(key);
        await context.MoveToOwnThread(isSlow || slot is not { IsAbandoned: false });
        if (slot is { IsAbandoned: true })
            Close(key);
        slot = Find(key) ?? Open(key);
        var connection = slot.Connection;
        try
        {
            connection.LimitTo(_sizes.RoomFor(key, slot.FileName));
            var result = work(connection);
            connection.ShouldStop = null;
            if (connection.IsInTransaction && connection.Holder is null)
                Hold(connection, sender);
            return result;
        }
        finally
        {
            connection.ShouldStop = null;
            if (!connection.IsInTransaction)
                connection.Holder = null;
            slot.LastUse = Interlocked.Increment(ref _uses);
            Report(key, slot);
        }
    }

    /// <summary>Empties a database, which must exist (DB-8).</summary>
    public async ValueTask RemoveAsync(DatabaseKey key)
    {
        using var turn = await _turns.EnterAsync(key).ConfigureAwait(false);
        await context.MoveToOwnThread();
        Close(key);
        var path = PathOf(key);
        using var file = new FileStream(path, FileMode.Truncate);
        file.Flush(context.FlushToDisk);

        // SQLite ignores the log of an empty file, so a crash before this is harmless.
        File.Delete(path + "-wal");
        File.Delete(path + "-shm");
        _sizes.Report(key, key.FileName, 0);
    }

    /// <summary>Has the transactions that a process began in SQL rolled back before the next use.</summary>
    public void Abandon(ProcessId process)
    {
        lock (_open)
        {
            foreach (var slot in _open.Values.Where(slot => slot.Connection.Holder == process))
                slot.IsAbandoned = true;
        }
    }

    public void Dispose() => CloseIdle(keep: 0, spareHeld: false);

    private string PathOf(DatabaseKey key) => Path.Join(folder, key.FolderName, key.FileName);

    private Slot? Find(DatabaseKey key)
    {
        lock (_open)
            return _open.GetValueOrDefault(key);
    }

    private Slot Open(DatabaseKey key)
    {
        var path = PathOf(key);
        if (!File.Exists(path) && _sizes.RoomFor(key, key.FileName) < DatabaseSizes.EntryBytes)
            throw new RefusedException($"The databases of {key.Package} are full. Clear one, or raise NodeLimits.MaxPackageDatabaseBytes.");
        CloseIdle(context.Limits.MaxOpenDatabases - 1, spareHeld: true);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        var slot = new Slot(new Connection(path, context.FlushToDisk), key.FileName);
        try
        {
            setUp(slot.Connection);
        }
        catch
        {
            slot.Connection.Dispose();
            throw;
        }

        lock (_open)
            return _open[key] = slot;
    }

    /// <summary>A connection in a transaction cannot be closed unseen, so only half of them may be in one.</summary>
    private void Hold(Connection connection, ProcessId sender)
    {
        lock (_open)
        {
            if (_open.Values.Count(slot => slot.IsHeld) < Math.Max(1, context.Limits.MaxOpenDatabases / 2))
            {
                connection.Holder = sender;
                return;
            }
        }

        connection.Run("ROLLBACK");
        throw new EngineException(
            "Too many databases have a transaction open (NodeLimits.MaxOpenDatabases). Use BeginTx in place of BEGIN.");
    }

    private void Report(DatabaseKey key, Slot slot)
    {
        try
        {
            _sizes.Report(key, slot.FileName, slot.Connection.Bytes);
        }
        catch (EngineException)
        {
            // The request's own outcome stands, and the next one reports the size.
        }
    }

    private void CloseIdle(int keep, bool spareHeld)
    {
        if (OpenCount <= keep)
            return;
        DatabaseKey[] oldestFirst;
        lock (_open)
            oldestFirst = [.. _open.OrderBy(open => open.Value.LastUse).Select(open => open.Key)];
        foreach (var key in oldestFirst.TakeWhile(_ => OpenCount > keep))
        {
            using var turn = _turns.TryEnter(key);
            if (turn is not null && !(spareHeld && Find(key) is { IsHeld: true }))
                Close(key);
        }
    }

    private void Close(DatabaseKey key)
    {
        Slot? slot;
        lock (_open)
            _open.Remove(key, out slot);
        slot?.Connection.Dispose();
    }

    private sealed record Slot(Connection Connection, string FileName)
    {
        public long LastUse { get; set; }

        public bool IsAbandoned { get; set; }

        public bool IsHeld => Connection.Holder is not null && !IsAbandoned;
    }
}
