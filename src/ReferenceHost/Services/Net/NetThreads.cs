namespace ProcessLib.ReferenceHost;

/// <summary>
/// The threads of connections. A connection reads on a thread of its own, which the socket wakes directly: an asynchronous read
/// would pass each message through two more threads, and wait behind the embedder's work in the pool.
/// </summary>
internal sealed class NetThreads(ServiceContext service)
{
    private readonly TaskCompletionSource _idle = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // The node's own share keeps it above zero until the node stops.
    private int _running = 1;

    public int Count => Volatile.Read(ref _running) - 1;

    public void Start(string doing, Action work)
    {
        Interlocked.Increment(ref _running);
        new Thread(() => Run(doing, work)) { IsBackground = true, Name = "net" }.UnsafeStart();
    }

    /// <summary>Ends once all threads have.</summary>
    public Task JoinAsync()
    {
        End();
        return _idle.Task;
    }

    private void Run(string doing, Action work)
    {
        try
        {
            work();
        }
        catch (Exception e)
        {
            service.ReportFault(doing, e);
        }

        End();
    }

    private void End()
    {
        if (Interlocked.Decrement(ref _running) == 0)
            _idle.TrySetResult();
    }
}
