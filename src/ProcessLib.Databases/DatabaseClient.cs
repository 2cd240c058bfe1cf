namespace ProcessLib.Databases;

/// <summary>
/// What the clients of the two database services have in common. A request that fails throws a <see cref="DatabaseException"/>.
/// </summary>
public abstract class DatabaseClient
{
    private ulong _timeoutSeconds = 30;

    private protected DatabaseClient(ProcessContext process, ProcessId service) => (Process, Service) = (process, process.Local(service));

    /// <summary>How long each request may take. The reference host cancels a statement that runs longer. Defaults to 30 s.</summary>
    public TimeSpan Timeout
    {
        get => WireTime.FromSeconds(_timeoutSeconds);
        set => _timeoutSeconds = WireTime.ToSeconds(value);
    }

    internal ProcessContext Process { get; }

    internal Address Service { get; }

    internal TransactionQueue Transactions { get; } = new();

    internal async ValueTask<(DatabaseResponse Response, ReadOnlyMemory<byte> Data)> Call(
        DatabaseRequest request,
        Blob? blob,
        CallMode mode)
    {
        IncomingResponse reply;
        try
        {
            reply = await Process.CallAsync(
                new Request(Service, Json.Serialize(request)) { Blob = blob, TimeoutSeconds = _timeoutSeconds },
                mode);
        }
        catch (SendException e)
        {
            throw new DatabaseException(
                request,
                "no answer came. Check that the manifest both requests and grants \""
                    + Service.Process
                    + "\". For slow work, raise Timeout.",
                e);
        }

        if (!Json.TryDeserialize<DatabaseResponse>(reply.Body.Span, out var response))
            throw new DatabaseException(request, "the node's answer was not understood. It must speak Hyperware 1.x.");

        // A missing key is an everyday outcome, and exceptions are slow in a component.
        return response is DatabaseResponse.Err { Error: not DatabaseError.KeyNotFound } failure
            ? throw new DatabaseException(request, failure.Error)
            : (response, reply.Blob?.Bytes ?? default);
    }

    private protected static async ValueTask<T> Open<T>(T database, CallMode mode)
        where T : Database
    {
        await database.Do(new DatabaseAction.Open(), null, mode);
        return database;
    }
}
