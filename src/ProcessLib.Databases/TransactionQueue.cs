namespace ProcessLib.Databases;

/// <summary>
/// Has one process's awaited transactions go to a service one at a time, in order. A node keeps only so many open, and only so many bytes
/// in them, and the wire does not say how many.
/// </summary>
internal sealed class TransactionQueue
{
    private readonly Queue<TaskCompletionSource> _waiting = new();
    private bool _isTaken;

    public async ValueTask EnterAsync(CancellationToken cancellationToken)
    {
        if (!_isTaken)
        {
            _isTaken = true;
            return;
        }

        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _waiting.Enqueue(turn);
        using (cancellationToken.Register(() => turn.TrySetCanceled(cancellationToken)))
            await turn.Task;
    }

    public void Leave()
    {
        while (_waiting.TryDequeue(out var next))
        {
            if (next.TrySetResult())
                return;
        }

        _isTaken = false;
    }
}
