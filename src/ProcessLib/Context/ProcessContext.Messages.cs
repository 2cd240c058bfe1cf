namespace ProcessLib;

public sealed partial class ProcessContext
{
    /// <summary>
    /// Waits for the next request, or for the outcome of a request that <see cref="Send(Request)"/> sent.
    /// Tasks of this process go on meanwhile.
    /// </summary>
    public Message Receive()
    {
        Own();
        return Pump.Receive();
    }

    /// <summary>As <see cref="Receive"/>, for an async <c>Main</c>.</summary>
    public Task<Message> ReceiveAsync(CancellationToken cancellationToken = default)
    {
        Own();
        return Pump.ReceiveAsync(cancellationToken);
    }

    /// <summary>
    /// Offers each request to <paramref name="tryTake"/> as it arrives, whichever loop is receiving. It is for a package whose messages
    /// must get through while the program waits for something else. To run an app's handler, use <c>ProcessApp.Intercept</c>.
    /// </summary>
    /// <param name="tryTake">Says whether it took the request, which it then answers, defers or drops. It must not receive.</param>
    public void Intercept(Func<IncomingRequest, bool> tryTake) => Exchange.Intercept(tryTake);

    /// <summary>As <see cref="Intercept(Func{IncomingRequest, bool})"/>, for the requests of one process on this node.</summary>
    public void Intercept(ProcessId source, Func<IncomingRequest, bool> tryTake) => Intercept(Interceptors.From(Local(source), tryTake));

    /// <summary>
    /// Sends a request and returns. If it has a <see cref="Request.Timeout"/>, its response or send error comes from <see cref="Receive"/>.
    /// </summary>
    public void Send(Request request)
    {
        ArgumentNullException.ThrowIfNull(request);
        Own().SendRequest(Exchange.Track(request, null));
    }

    /// <summary>Sends requests in order, with one call to the node.</summary>
    public void Send(IEnumerable<Request> requests)
    {
        ArgumentNullException.ThrowIfNull(requests);
        var platform = Own();
        var tracked = new List<Request>(requests);
        for (var i = 0; i < tracked.Count; i++)
            tracked[i] = Exchange.Track(tracked[i], null);
        platform.SendRequests(tracked);
    }

    /// <summary>Sends a request and waits for its response. Other messages wait too.</summary>
    /// <param name="request">The request. Without a <see cref="Request.Timeout"/>, the wait is 5 s, or longer for a new child.</param>
    /// <exception cref="SendException">No response came.</exception>
    public IncomingResponse Call(Request request)
    {
        var outcome = TryCall(request);
        return outcome as IncomingResponse ?? throw new SendException((SendError)outcome);
    }

    /// <summary>Sends a request and waits up to <paramref name="timeout"/> for its response. Other messages wait too.</summary>
    /// <exception cref="SendException">No response came.</exception>
    public IncomingResponse Call(Request request, TimeSpan timeout) => Call(request with { Timeout = timeout });

    /// <summary>Sends a request and gives its response. Other messages are handled meanwhile.</summary>
    /// <param name="request">The request. Without a <see cref="Request.Timeout"/>, the wait is 5 s, or longer for a new child.</param>
    /// <param name="cancellationToken">Ends the wait. The target still gets the request.</param>
    /// <exception cref="SendException">No response came.</exception>
    public Task<IncomingResponse> CallAsync(Request request, CancellationToken cancellationToken = default)
    {
        var platform = Own();
        if (cancellationToken.IsCancellationRequested)
            return Task.FromCanceled<IncomingResponse>(cancellationToken);
        request = Expecting(request);
        var call = new AsyncCall(cancellationToken) { Request = request.Metadata is null ? null : request };
        platform.SendRequest(Exchange.Track(request, call.Complete));
        return call.Task;
    }

    /// <summary>Sends a request and gives its response, within <paramref name="timeout"/>. Other messages are handled meanwhile.</summary>
    /// <exception cref="SendException">No response came.</exception>
    public Task<IncomingResponse> CallAsync(Request request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        CallAsync(request with { Timeout = timeout }, cancellationToken);

    /// <summary>The one body behind a service client's blocking method and its async twin.</summary>
    internal ValueTask<IncomingResponse> CallAsync(Request request, CallMode mode) =>
        mode.IsAsync ? new(CallAsync(request, mode.CancellationToken)) : new(Call(request));

    /// <summary>As <see cref="Call(Request)"/>, but gives a <see cref="SendError"/> as a value.</summary>
    internal Message TryCall(Request request)
    {
        request = Expecting(request);
        var target = request.Target;

        // The node would end this process for it.
        if (target.Process.Equals(Address.Process) && (target.Node == Address.OurNode || target.Node == Address.Node))
            throw new InvalidOperationException($"{Address} cannot make a blocking call to itself. Use CallAsync or Send.");
        var platform = Own();
        Exchange.Note(request);
        var outcome = platform.SendAndAwaitResponse(request);
        Exchange.NewChildren?.Hear(outcome);
        if (outcome is IncomingResponse { Metadata: not null } response && ErrorResponse.Read(response, request) is { } error)
            return error;
        return Exchange.WithContext(outcome, request.Context);
    }

    private Request Expecting(Request request)
    {
        ArgumentNullException.ThrowIfNull(request);
        return request.TimeoutSeconds is null
            ? request with { TimeoutSeconds = Request.DefaultTimeoutSeconds + (Exchange.NewChildren?.Allowance(request.Target) ?? 0) }
            : request;
    }
}
