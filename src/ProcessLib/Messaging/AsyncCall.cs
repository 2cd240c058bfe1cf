namespace ProcessLib;

/// <summary>The task of one awaited request. It continues inline, while the prompt saved with the request is the current one.</summary>
internal sealed class AsyncCall : TaskCompletionSource<IncomingResponse>
{
    private readonly CancellationTokenRegistration _cancellation;

    public AsyncCall(CancellationToken cancellationToken)
    {
        if (cancellationToken.CanBeCanceled)
            _cancellation = cancellationToken.UnsafeRegister(static (call, token) => ((AsyncCall)call!).TrySetCanceled(token), this);
    }

    public void Complete(Message outcome)
    {
        _cancellation.Unregister();
        if (outcome is IncomingResponse response)
            TrySetResult(response);
        else
            TrySetException(new SendException((SendError)outcome));
    }
}
