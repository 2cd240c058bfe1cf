using ProcessLib.Databases;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What <c>kv:distro:sys</c> and <c>sqlite:distro:sys</c> share: names, capabilities, transactions and errors (the DB rules).
/// </summary>
internal abstract class DatabaseService(ProcessId id) : NodeService(id)
{
    // Reading or storing more than this is too slow for the sender's thread.
    private const int QuickBytes = 1 << 20;

    private static readonly Response Ok = Answer(new DatabaseResponse.Ok());

    // A process has one request in the service at a time.
    private readonly Dictionary<ProcessId, DatabaseCall> _calls = [];

    private TransactionTable? _transactions;

    public override bool FinishesEveryRequest => true;

    public override bool RunsOnSender => true;

    public ConnectionPool Pool { get; private set; } = null!;

    /// <summary>The requests for the package's databases that are being carried out.</summary>
    public List<DatabaseCall> CallsFor(PackageId package)
    {
        lock (_calls)
            return [.. _calls.Values.Where(call => call.IsAdmitted && call.Key.Package == package)];
    }

    /// <summary>Closes the package's databases and drops their transactions. Requests for them must be on hold.</summary>
    public void Close(PackageId package)
    {
        _transactions!.DropAll(package);
        Pool.CloseAll(package);
    }

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        Pool = new ConnectionPool(Path.Join(Context.Home, Id.Name), Context, SetUp);
        Pool.Start();
        _transactions = new TransactionTable(Context.Limits, Context.NewId);
        return Task.CompletedTask;
    }

    protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        DatabaseError error;
        var call = new DatabaseCall(request, Context, Pool.Gate);
        lock (_calls)
            _calls[request.Source.Process] = call;
        try
        {
            await Context.MoveToOwnThread(request.Envelope.Size > QuickBytes);
            if (!Json.TryDeserialize<DatabaseRequest>(request.Body.Span, out var asked) || !Database.IsValidName(asked.Db))
                throw new Rejection(new DatabaseError.MalformedRequest());
            call.Key = new DatabaseKey(asked.PackageId, asked.Db);
            while (FindHold(call, asked.Action) is var hold and not DataHold.None)
                await Pool.Gate.WaitAsync(call.Key.Package, hold, cancellationToken).ConfigureAwait(false);
            ServiceReplies.Succeed(request, await RunAsync(call, asked.Action).ConfigureAwait(false));
            return;
        }
        catch (Rejection e)
        {
            error = e.Error;
        }
        catch (EngineException e)
        {
            error = EngineError(e.Message);
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            error = new DatabaseError.IOError(DiskErrors.Describe(e));
        }
        finally
        {
            lock (_calls)
                _calls.Remove(request.Source.Process);
            Context.ChargeCpu(request.Source);
        }

        request.Respond(Answer(new DatabaseResponse.Err(error)));
    }

    protected internal override long DiskBytesOf(PackageId package) => Pool.BytesOf(package);

    protected internal override void OnProcessExited(ProcessExit processExit)
    {
        lock (_calls)
            _calls.GetValueOrDefault(processExit.Process)?.OnSenderExited(processExit.Reason);
        _transactions?.DropAll(processExit.Process);
        Pool?.Abandon(processExit.Process);
    }

    protected internal override Task StopAsync()
    {
        Pool.Dispose();
        return Task.CompletedTask;
    }

    protected static Response Answer(DatabaseResponse response) => new(Json.Serialize(response));

    /// <summary>Readies a new connection.</summary>
    protected abstract void SetUp(Connection connection);

    protected abstract DatabaseError EngineError(string message);

    /// <summary>Handles an action that the two services do not share.</summary>
    protected abstract ValueTask<Response> RunOwnAsync(DatabaseCall call, DatabaseAction action);

    protected void RequireRead(DatabaseCall call)
    {
        if (!Context.Holds(call.Request.Source, DatabaseCapabilities.Read(Context.Address, call.Key.Package, call.Key.Name)))
            throw new Rejection(new DatabaseError.NoReadCap());
    }

    protected bool MayWrite(DatabaseCall call) =>
        Context.Holds(call.Request.Source, DatabaseCapabilities.Write(Context.Address, call.Key.Package, call.Key.Name));

    protected void RequireWrite(DatabaseCall call)
    {
        if (!MayWrite(call))
            throw new Rejection(new DatabaseError.NoWriteCap());
    }

    protected static bool IsHeldByAnother(DatabaseCall call, Connection connection) =>
        connection.Holder is { } holder && holder != call.Request.Source.Process;

    /// <summary>A write inside another process's transaction would be answered, and could then be rolled back with it.</summary>
    protected static void RequireUnheld(DatabaseCall call, Connection connection)
    {
        if (IsHeldByAnother(call, connection))
            throw new EngineException($"database is locked: {connection.Holder} has a transaction open.");
    }

    /// <summary>Runs work on the database, and cancels it when the request times out or its process ends.</summary>
    protected ValueTask<T> UseAsync<T>(DatabaseCall call, bool isSlow, bool mayGrow, Func<Connection, T> work) =>
        Pool.UseAsync(call.Key, call.Request.Source.Process, isSlow, mayGrow, connection =>
        {
            connection.ShouldStop = call.ShouldStop;
            return work(connection);
        });

    /// <summary>Writes now, or adds the write to a transaction.</summary>
    protected async ValueTask<Response> WriteAsync(DatabaseCall call, ulong? transaction, bool isSlow, Action<Connection> write)
    {
        if (transaction is { } id)
            return _transactions!.TryAdd(id, call.Key, write, call.Request.Envelope.Size)
                ? Ok
                : throw new Rejection(new DatabaseError.NoTx(id));
        call.Writes = true;
        return await UseAsync(call, isSlow || call.Request.Envelope.Size > QuickBytes || Context.FlushToDisk, mayGrow: true, connection =>
        {
            RequireUnheld(call, connection);
            write(connection);
            return Ok;
        }).ConfigureAwait(false);
    }

    private static RefusedException Replacing(PackageId package) =>
        new($"The data of {package} is being replaced, and its processes stopped.");

    private static void RequireOwner(DatabaseCall call)
    {
        if (call.Request.Source.Package != call.Key.Package)
            throw new Rejection(new DatabaseError.MismatchingPackageId());
    }

    /// <summary>Admits the request, or gives the hold that it must wait for.</summary>
    private DataHold FindHold(DatabaseCall call, DatabaseAction action)
    {
        var (gate, source, package) = (Pool.Gate, call.Request.Source, call.Key.Package);
        if (gate.Has(source.Package, DataHold.CutOff))
            throw Replacing(source.Package);

        // Whoever sets a hold looks at the admitted requests next, under this lock.
        lock (_calls)
        {
            // The package's own have ended, and are waited for: they must not wait in turn.
            if (gate.Has(package, DataHold.Everyone))
                return source.Package != package ? DataHold.Everyone : throw Replacing(package);
            if (source.Package != package && gate.Has(package, DataHold.Outsiders) && action is not DatabaseAction.Get && MayWrite(call))
                return DataHold.Outsiders;
            gate.ThrowIfUnfinished(package);
            call.IsAdmitted = true;
            return DataHold.None;
        }
    }

    private async ValueTask<Response> RunAsync(DatabaseCall call, DatabaseAction action)
    {
        var (source, key) = (call.Request.Source, call.Key);
        switch (action)
        {
            case DatabaseAction.Open:
                RequireOwner(call);
                await UseAsync(call, isSlow: false, mayGrow: false, static _ => Ok).ConfigureAwait(false);
                Capability[] both =
                [
                    DatabaseCapabilities.Read(Context.Address, key.Package, key.Name),
                    DatabaseCapabilities.Write(Context.Address, key.Package, key.Name),
                ];
                return Context.Grant(source, both) ? Ok : throw new Rejection(new DatabaseError.AddCapFailed());
            case DatabaseAction.RemoveDb:
                RequireOwner(call);
                _transactions!.DropAll(key);
                await Pool.RemoveAsync(key).ConfigureAwait(false);
                return Ok;
            case DatabaseAction.BeginTx:
                RequireWrite(call);
                var id = _transactions!.Begin(key, source.Process, out var hasDropped);
                if (hasDropped)
                {
                    Context.PrintRefusal(
                        source,
                        $"dropped the oldest of {source.Process}'s {Context.Limits.MaxOpenTransactions} open transactions. " +
                        $"Commit some before beginning more, or raise NodeLimits.{nameof(NodeLimits.MaxOpenTransactions)}.");
                }

                return Answer(new DatabaseResponse.BeginTx(id));
            case DatabaseAction.Commit commit:
                RequireWrite(call);
                var writes = _transactions!.Take(commit.TxId, key) ?? throw new Rejection(new DatabaseError.NoTx(commit.TxId));
                return await WriteAsync(call, null, isSlow: true, connection => Commit(connection, writes)).ConfigureAwait(false);
            default:
                return await RunOwnAsync(call, action).ConfigureAwait(false);
        }
    }

    private static void Commit(Connection connection, List<Action<Connection>> writes) => connection.Atomically(() =>
    {
        foreach (var write in writes)
        {
            // SQLite asks only during a long statement, and a commit may be long with none.
            connection.ThrowIfStopped();
            write(connection);
        }
    });

    protected sealed class Rejection(DatabaseError error) : Exception
    {
        public DatabaseError Error => error;
    }
}
