namespace ProcessLib.ReferenceHost;

/// <summary>A service's or the embedder's request, awaited as a task. The caller never continues on the responder's thread.</summary>
internal sealed class ServiceCall : PendingRequest
{
    private readonly TaskCompletionSource<IncomingResponse> _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ReadOnlyMemory<byte>? _context;
    private readonly Telemetry _telemetry;
    private readonly CancellationTokenRegistration _cancellation;

    public ServiceCall(Envelope sent, Request request, PendingTable table, Telemetry telemetry, CancellationToken cancellationToken)
        : base(sent, request.Target)
    {
        (_context, _telemetry) = (request.Context, telemetry);
        if (cancellationToken.CanBeCanceled)
            _cancellation = Watch(table, cancellationToken);
    }

    public Task<IncomingResponse> Task => _outcome.Task;

    public override void Complete(Envelope? response, Failure? failure)
    {
        _cancellation.Unregister();
        if (ErrorResponse.IsError(response?.Metadata) && ErrorResponse.IsMarked(Sent.Metadata))
            failure = response!.Failure ?? Failure.Of(response.Metadata!, default);
        _telemetry.EndRequest(Sent, failure?.Kind);
        if (failure is null)
            _outcome.TrySetResult(response!.ToResponse(_context));
        else
            _outcome.TrySetException(new SendException(ToError(failure, _context)));
    }

    private CancellationTokenRegistration Watch(PendingTable table, CancellationToken cancellationToken) =>
        cancellationToken.UnsafeRegister(
        (_, token) =>
        {
            _outcome.TrySetCanceled(token);
            table.Fail(Sent, Failure.TimedOut);
        },
        null);
}
