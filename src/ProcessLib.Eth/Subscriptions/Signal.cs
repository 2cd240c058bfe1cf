namespace ProcessLib.Eth;

/// <summary>Wakes one waiter. A ring that comes while nobody waits ends the next wait at once.</summary>
internal sealed class Signal
{
    private TaskCompletionSource _rung = New();

    public void Ring() => _rung.TrySetResult();

    public async Task WaitAsync(CancellationToken cancellationToken)
    {
        using (cancellationToken.UnsafeRegister(static signal => ((Signal)signal!).Ring(), this))
            await _rung.Task;
        _rung = New();
        cancellationToken.ThrowIfCancellationRequested();
    }

    // It is rung from within a receive, where the waiter's code must not run.
    private static TaskCompletionSource New() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
