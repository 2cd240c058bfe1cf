namespace ProcessLib.ReferenceHost;

/// <summary>
/// One service's databases. Each has one connection, which requests take in turn, and which is closed unseen when idle (DB-7).
/// </summary>
/// <param name="folder">Holds a folder for each package.</param>
/// <param name="context">The service's context.</param>
/// <param name="setUp">Readies a new connection.</param>
internal sealed class ConnectionPool(string folder, ServiceContext context, Action<Connection> setUp) : IDisposable
{
    private readonly KeyedGate<DatabaseKey> _turns = new(context.WaitAsync);
    private readonly DatabaseSizes _sizes = new(folder, context);
    private readonly DatabaseFiles _files = new(folder, context.FlushToDisk);
    private readonly DiskReserve _reserve = new(context.Home);
    private readonly Dictionary<DatabaseKey, Slot> _open = [];
    private long _uses;

    /// <summary>The node gives all of its storage services one, as it boots.</summary>
    public StorageGate Gate { get; set; } = new();

    public int OpenCount
    {
        get
        {
            lock (_open)
                return _open.Count;
        }
    }

    public long BytesOf(PackageId package) => _sizes.TotalOf(package);

    /// <summary>Call it once, before any use.</summary>
    public void Start() => _files.Adopt();

    /// <summary>Gives the connection to <paramref name="work"/>, opening or creating the database first if need be.</summary>
    /// <param name="key">The database.</param>
    /// <param name="sender">Who asks.</param>
    /// <param name="isSlow">Whether the work needs a thread of its own.</param>
    /// <param name="mayGrow">Whether the work can make the database larger.</param>
    /// <param name="work">What to do. If it fails for want of room, it may be run again.</param>
    public async ValueTask<T> UseAsync<T>(DatabaseKey key, ProcessId sender, bool isSlow, bool mayGrow, Func<Connection, T> work)
    {
        using var turn = await _turns.EnterAsync(key).ConfigureAwait(false);
        var slot = Find(key);
        using KeyedGate<PackageId>.Turn? growth = (mayGrow || slot is null) && context.DiskRoomOf(key.Package) != long.MaxValue
            ? await Gate.Growth.EnterAsync(key.Package).ConfigureAwait(false)
            : null;
        var copy = Gate.Copy;
        var path = copy is null ? null : slot?.Path ?? _files.PathOf(key);
        await context.MoveToOwnThread(isSlow || slot is not { IsAbandoned: false } || copy?.Awaits(key.Package, path!) == true);
        copy?.BeforeUse(key.Package, path!);
        if (slot is { IsAbandoned: true })
            Close(key);
        try
        {
            return Use(key, Find(key) ?? Open(key), sender, work);
        }
        catch (EngineException e) when (e.IsDamage)
        {
            throw new EngineException($"{e.Message}. {_files.DamageOf(key)}");
        }
    }

    /// <summary>Empties a database, which must exist (DB-8).</summary>
    public async ValueTask RemoveAsync(DatabaseKey key)
    {
        using var turn = await _turns.EnterAsync(key).ConfigureAwait(false);
        await context.MoveToOwnThread();
        Close(key);
        using var file = Gate.LockToDelete(key.Package, _files.PathOf(key));
        _files.Delete(key);
        _sizes.Report(key, key.FileName, 0);
        try
        {
            _files.Prepare(key);
        }
        catch (EngineException e) when (e.IsOutOfRoom)
        {
            _reserve.Lend(() => _files.Prepare(key));
        }

        _reserve.TopUp();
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

    public void CloseAll(PackageId package)
    {
        DatabaseKey[] keys;
        lock (_open)
            keys = [.. _open.Keys.Where(key => key.Package == package)];
        foreach (var key in keys)
        {
            using var turn = _turns.EnterAsync(key).AsTask().GetAwaiter().GetResult();
            Close(key);
        }
    }

    /// <summary>Call it after changing a package's files on disk.</summary>
    public void Remeasure(PackageId package) => _sizes.Forget(package);

    public void Dispose() => CloseIdle(keep: 0, spareHeld: false);

    /// <summary>
    /// On a full disk, a change that deletes, or that fits in pages which earlier ones freed, is made with the reserve. It may not grow the
    /// file, so all that it takes comes back.
    /// </summary>
    private static T RunOrBorrow<T>(Connection connection, Func<Connection, T> work)
    {
        // A failure may have rolled a process's own transaction back, and then its statement must not be run alone.
        var mayRepeat = !connection.IsInTransaction;
        try
        {
            return Run();
        }
        catch (EngineException e) when (e.IsOutOfRoom && mayRepeat)
        {
            if (!connection.Deletes && connection.Run("PRAGMA freelist_count") == 0)
                throw;
        }

        T result = default!;
        connection.LimitTo(connection.Bytes);
        connection.Log.WithReserve(() => result = Run());
        return result;

        T Run()
        {
            try
            {
                connection.Deletes = false;
                return work(connection);
            }
            finally
            {
                connection.ShouldStop = null;
            }
        }
    }

    private T Use<T>(DatabaseKey key, Slot slot, ProcessId sender, Func<Connection, T> work)
    {
        var (connection, room) = (slot.Connection, _sizes.RoomFor(key, slot.FileName));
        try
        {
            connection.LimitTo(room);
            var result = RunOrBorrow(connection, work);
            if (connection.IsInTransaction && connection.Holder is null)
                Hold(connection, sender);
            return result;
        }
        finally
        {
            if (!connection.IsInTransaction)
                connection.Holder = null;
            slot.LastUse = Interlocked.Increment(ref _uses);
            Settle(key, slot, room);
        }
    }

    private Slot? Find(DatabaseKey key)
    {
        lock (_open)
            return _open.GetValueOrDefault(key);
    }

    private Slot Open(DatabaseKey key)
    {
        var path = _files.PathOf(key);
        var isNew = !File.Exists(path);
        if (isNew && _sizes.RoomFor(key, key.FileName) < DatabaseSizes.EntryBytes)
            throw new RefusedException($"The databases of {key.Package} are full. Clear one, or raise {EngineException.Limits}.");
        CloseIdle(context.Limits.MaxOpenDatabases - 1, spareHeld: true);
        using var file = Gate.LockDatabaseFile(path);
        _files.Prepare(key);
        var slot = new Slot(new Connection(path, context.FlushToDisk, _reserve), path, key.FileName);
        try
        {
            SetUp(slot.Connection, mayBorrow: !isNew);
        }
        catch
        {
            slot.Connection.Dispose();
            throw;
        }

        lock (_open)
            return _open[key] = slot;
    }

    private void SetUp(Connection connection, bool mayBorrow)
    {
        try
        {
            setUp(connection);
            _reserve.TopUp();
        }
        catch (EngineException e) when (e.IsOutOfRoom && mayBorrow && _reserve.IsAmple)
        {
            // A store that was cleared has its table made again.
            connection.Log.WithReserve(() => setUp(connection));
        }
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

    /// <summary>Counts the database against its package's limit, and keeps its log to a part of what that leaves.</summary>
    private void Settle(DatabaseKey key, Slot slot, long room)
    {
        try
        {
            var bytes = slot.Connection.Bytes;
            _sizes.Report(key, slot.FileName, bytes);
            if (!slot.Connection.IsInTransaction)
                slot.Connection.Log.KeepUnder((room - bytes) / 8);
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
        if (Find(key) is not { } slot)
            return;
        using (Gate.LockDatabaseFile(slot.Path))
            slot.Connection.Dispose();

        // Only now, so that whoever closes all of a package's waits for this one.
        lock (_open)
            _open.Remove(key);
    }

    private sealed record Slot(Connection Connection, string Path, string FileName)
    {
        public long LastUse { get; set; }

        public bool IsAbandoned { get; set; }

        public bool IsHeld => Connection.Holder is not null && !IsAbandoned;
    }
}
