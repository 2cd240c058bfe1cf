namespace ProcessLib.Channels;

/// <summary>Tasks that wait for a change. They go on in a later turn, and never in the middle of the change.</summary>
internal static class Waiters
{
    public static Task AddAsync(List<TaskCompletionSource> waiters, CancellationToken cancellationToken)
    {
        var waiter = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        waiters.RemoveAll(static other => other.Task.IsCanceled);
        waiters.Add(waiter);
        return cancellationToken.CanBeCanceled ? WaitAsync(waiter, cancellationToken) : waiter.Task;
    }

    public static void Release(List<TaskCompletionSource> waiters) => waiters.ForEach(static waiter => waiter.TrySetResult());

    private static async Task WaitAsync(TaskCompletionSource waiter, CancellationToken cancellationToken)
    {
        using var registration = cancellationToken.Register(() => waiter.TrySetCanceled(cancellationToken));
        await waiter.Task;
    }
}
