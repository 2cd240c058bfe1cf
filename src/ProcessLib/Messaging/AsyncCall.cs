namespace ProcessLib;

/// <summary>The task of one awaited request. It continues inline, while the prompt saved with the request is the current one.</summary>
internal sealed class AsyncCall : TaskCompletionSource<IncomingResponse>
{
    private readonly CancellationTokenRegistration _cancellation;

    public AsyncCall(CancellationToken cancellationToken)
    {
        if (cancellationToken.CanBeCanceled)
            _cancellation = cancellationToken.UnsafeRegister(static (call, token) => ((AsyncCall)call!).Cancel(token), this);
    }

    /// <summary>What it waits for in place of a response, if it is a sleep.</summary>
    public Alarm? Alarm { get; set; }

    /// <summary>What was sent, if it has metadata and so may get an error response.</summary>
    public Request? Request { get; init; }

    public void Complete(Message outcome)
    {
        _cancellation.Unregister();
        if (Request is not null && outcome is IncomingResponse { Metadata: not null } marked)
            outcome = ErrorResponse.Read(marked, Request) ?? outcome;
        if (outcome is IncomingResponse response)
            TrySetResult(response);
        else
            TrySetException(new SendException((SendError)outcome));
    }

    private void Cancel(CancellationToken token)
    {
        Alarm?.Cancel();
        TrySetCanceled(token);
    }
}
