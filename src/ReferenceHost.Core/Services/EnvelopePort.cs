namespace ProcessLib.ReferenceHost;

/// <summary>
/// A service's way to messages as the kernel carries them, with their ids and reply addresses. It is for a service that relays messages
/// or links nodes; most need only <see cref="ServiceContext"/>.
/// </summary>
public sealed class EnvelopePort
{
    private readonly Kernel _kernel;
    private readonly Endpoint _endpoint;

    internal EnvelopePort(Kernel kernel, Endpoint endpoint) => (_kernel, _endpoint) = (kernel, endpoint);

    /// <summary>Makes the envelope that <see cref="ServiceContext.SendAsync"/> would send, with a new id.</summary>
    public Envelope Wrap(Request request)
    {
        ArgumentNullException.ThrowIfNull(request);
        return Wrap(request, _endpoint.Pending.NewId(), request.TimeoutSeconds, isOneWay: true);
    }

    /// <summary>Sends as <see cref="ServiceContext.SendAsync"/> does, with the service's capabilities.</summary>
    public Task SendAsync(Envelope envelope, CancellationToken cancellationToken = default)
    {
        using var turn = _kernel.Scheduler.Sending();
        return _kernel.Dispatcher.SendAsync(_endpoint, envelope, cancellationToken);
    }

    /// <summary>
    /// Sends, and waits for room without limit. It is for a source that bounds its own queue, and that no process waits for.
    /// </summary>
    public Task FeedAsync(Envelope envelope, CancellationToken cancellationToken = default) =>
        _kernel.Dispatcher.FeedAsync(_endpoint, envelope, cancellationToken);

    /// <summary>Calls as <see cref="ServiceContext.CallAsync"/> does, under an id of the caller's choosing.</summary>
    public Task<IncomingResponse> CallAsync(Request request, ulong id, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        if (cancellationToken.IsCancellationRequested)
            return Task.FromCanceled<IncomingResponse>(cancellationToken);
        var envelope = Wrap(request, id, request.TimeoutSeconds ?? Request.DefaultTimeoutSeconds, isOneWay: false);
        var call = new ServiceCall(envelope, request, _endpoint.Pending, _kernel.Telemetry, cancellationToken);
        _endpoint.Pending.Add(call);

        // The outcome reports whatever becomes of the send.
        _ = SendAsync(envelope, cancellationToken);
        return _kernel.Scheduler.Called(call.Task);
    }

    /// <summary>Answers the request with that id, for a service that has not kept the request. It never blocks.</summary>
    public void Respond(ulong id, Address target, Response response)
    {
        ArgumentNullException.ThrowIfNull(response);
        var envelope = new Envelope(id, _endpoint.Address, target, IsRequest: false, response.Body)
        {
            Metadata = response.Metadata,
            Capabilities = _endpoint.Entry.Vouch(response.Capabilities),
            Blob = response.Blob,
        };

        // Only a full connection to another node makes a response wait.
        _ = SendAsync(envelope, _kernel.Services.Stopping);
    }

    /// <summary>Gives the local sender of a request its send error now, if it waits for a response (MSG-15).</summary>
    /// <param name="request">The request.</param>
    /// <param name="reason">Why. A component learns only whether it is <see cref="SendErrorReason.Offline"/>.</param>
    /// <param name="cause">What the error says to the embedder and to in-process code.</param>
    public void Fail(Envelope request, SendErrorReason reason, string? cause = null)
    {
        using var turn = _kernel.Scheduler.Sending();
        _kernel.Dispatcher.Fail(request, new Failure(reason, cause));
    }

    /// <summary>Makes this the node's way to other nodes, which without one are offline. Call it as the service starts.</summary>
    public void UseTransport(IRemoteTransport transport) => _kernel.Dispatcher.Transport = transport;

    /// <summary>
    /// Delivers an envelope from another node, whose sender and capabilities the caller has verified (CAP-8). Read no more from that
    /// node until the task ends, so that a full mailbox holds its sender back.
    /// </summary>
    public Task ReceiveAsync(Envelope envelope, CancellationToken cancellationToken = default) =>
        _kernel.Dispatcher.ReceiveAsync(envelope, cancellationToken);

    /// <summary>Tells whoever waits for a request that this service has failed it, as an app would.</summary>
    internal void Decline(Envelope request, Failure failure)
    {
        var metadata = ErrorResponse.Write(failure.Reason, failure.Refusal);
        var error = failure.ToResponse(request.Id, _endpoint.Address, request.ReplyTo, request.Metadata, metadata);
        if (request.IsAwaited && error is not null)
            _ = SendAsync(error, _kernel.Services.Stopping);
    }

    private Envelope Wrap(Request request, ulong id, ulong? timeoutSeconds, bool isOneWay)
    {
        var (source, target) = (_endpoint.Address, _kernel.Dispatcher.Resolve(request.Target));
        return new(id, source, target, IsRequest: true, request.Body)
        {
            Rsvp = timeoutSeconds is null ? null : source,
            Inherit = request.Inherit,
            TimeoutSeconds = timeoutSeconds,
            Metadata = request.Metadata,
            Capabilities = _endpoint.Entry.Vouch(request.Capabilities),
            Blob = request.Blob,
            Trace = _kernel.Telemetry.StartRequest(source, target, isOneWay),
        };
    }
}
