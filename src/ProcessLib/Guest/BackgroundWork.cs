namespace ProcessLib.Guest;

/// <summary>Runs the thread pool, finalizers and timers on the one thread that a component has.</summary>
internal static unsafe class BackgroundWork
{
    // Work that keeps queueing more gives messages a turn after this long.
    private const int MaxMilliseconds = 100;

    /// <summary>Milliseconds until there is something to do, or -1.</summary>
    public static int Next => Glue.HasJobs ? 0 : Glue.Call(GlueCall.NextTimer);

    /// <returns>Milliseconds until there is more to do, or -1.</returns>
    public static long Run()
    {
        long deadline = 0;
        while (true)
        {
            var next = Next;
            if (next != 0)
                return next;
            if (deadline == 0)
                deadline = Environment.TickCount64 + MaxMilliseconds;
            else if (Environment.TickCount64 >= deadline)
                return 0;
            RunOnce();
        }
    }

    public static void RunOnce()
    {
        // The pool takes the thread for its own, and wipes its contexts.
        var (synchronization, execution) = (SynchronizationContext.Current, ExecutionContext.Capture());
        SynchronizationContext.SetSynchronizationContext(null);
        Glue.Call(GlueCall.RunBackground);
        SynchronizationContext.SetSynchronizationContext(synchronization);
        if (execution is not null)
            ExecutionContext.Restore(execution);
    }
}
