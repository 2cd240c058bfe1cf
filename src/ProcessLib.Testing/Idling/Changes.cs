namespace ProcessLib.Testing;

/// <summary>Tells whoever waits for quiet that some work has begun or ended.</summary>
internal sealed class Changes
{
    private TaskCompletionSource? _next;

    public Task Next()
    {
        var fresh = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return (Interlocked.CompareExchange(ref _next, fresh, null) ?? fresh).Task;
    }

    public void Announce() => Interlocked.Exchange(ref _next, null)?.SetResult();
}
