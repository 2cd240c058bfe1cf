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

    public void Complete(Message outcome)
    {
        _cancellation.Unregister();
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
