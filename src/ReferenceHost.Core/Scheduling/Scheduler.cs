namespace ProcessLib.ReferenceHost;

/// <summary>
/// Decides when a node's code runs: every process starts, waits and wakes through it, and so does every service's work. This one gives
/// each process a thread and services the pool. A subclass can watch those turns, or take them over.
/// </summary>
internal class Scheduler
{
    public CoreContention Contention { get; } = new();

    /// <summary>The clock of limits that must pass even while the node's own stands still, as a test's does.</summary>
    public virtual TimeProvider RealTime => TimeProvider.System;

    /// <summary>Starts work that may block for long. A stack size of zero takes the runtime's.</summary>
    /// <exception cref="OutOfMemoryException">The system has no more threads.</exception>
    public virtual Thread Start(string name, int stackSize, Action work)
    {
        var thread = new Thread(work.Invoke, stackSize) { IsBackground = true, Name = name };
        thread.UnsafeStart();
        return thread;
    }

    /// <summary>Queues work that does not block.</summary>
    public virtual void Post<TState>(Action<TState> work, TState state) => ThreadPool.UnsafeQueueUserWorkItem(work, state, preferLocal: false);

    /// <summary>Blocks a thread from <see cref="Start"/> until <see cref="Unpark"/>, which may come first.</summary>
    public virtual void Park(ThreadParker parker) => parker.Park();

    public virtual void Unpark(ThreadParker parker) => parker.Unpark();

    /// <summary>Blocks a thread from <see cref="Start"/> until the task ends.</summary>
    public virtual void Wait(Task task, CancellationToken cancellationToken) => task.Wait(cancellationToken);

    /// <summary>Blocks a thread from <see cref="Start"/> for a millisecond of <see cref="RealTime"/>, before it looks again.</summary>
    public virtual void Pause() => Thread.Sleep(1);

    /// <summary>Blocks a thread from <see cref="Start"/> until another has ended, or for that much <see cref="RealTime"/>.</summary>
    public virtual void Join(Thread thread, TimeSpan longest) => thread.Join(longest);

    /// <summary>Gives what async code awaits in place of a task that would resume it on the pool.</summary>
    public virtual Task WaitAsync(Task task, CancellationToken cancellationToken) => task.WaitAsync(cancellationToken);

    /// <summary>Cancels, and runs the callbacks apart from the caller, which may hold a lock.</summary>
    public virtual Task CancelAsync(CancellationTokenSource source) => source.CancelAsync();

    /// <summary>
    /// Runs work that blocks for seconds. On the pool, a few at once would hold up every timer and service of the program.
    /// </summary>
    public async Task<T> RunAsync<T>(string name, Func<T> work)
    {
        var task = new Task<T>(work, TaskCreationOptions.RunContinuationsAsynchronously | TaskCreationOptions.HideScheduler);
        task.Start(new OwnThreads(this, name));
        await WaitAsync(task, CancellationToken.None).ConfigureAwait(false);
        return await task.ConfigureAwait(false);
    }

    /// <summary>Says that async code awaits the task, and has work to do once that ends or is cancelled. Dispose it after that work.</summary>
    public virtual IDisposable? Awaiting(Task task, CancellationToken cancellationToken) => null;

    /// <summary>Says that a service is about to do async work: handle requests, or go on with the current one in the background.</summary>
    public virtual IServiceWork? BeginWork(ProcessId service, bool isBackground) => null;

    /// <summary>Says that a service is handing over a message, perhaps on a thread of its own, until it disposes the result.</summary>
    public virtual IDisposable? Sending() => null;

    /// <summary>Says that the caller has sent a request, whose outcome ends the task. Gives the task to await.</summary>
    public virtual Task<IncomingResponse> Called(Task<IncomingResponse> outcome) => outcome;

    private sealed class OwnThreads(Scheduler scheduler, string name) : TaskScheduler
    {
        protected override void QueueTask(Task task) => scheduler.Start(name, 0, () => TryExecuteTask(task));

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

        protected override IEnumerable<Task> GetScheduledTasks() => [];
    }
}

/// <summary>One async method of a service, as a scheduler follows it until it is disposed.</summary>
internal interface IServiceWork : IDisposable
{
    /// <summary>Called from that method, so that what it does from here on is known as this work.</summary>
    /// <param name="request">What it handles now, or null to keep the one that it began under.</param>
    void Enter(Envelope? request);
}
