using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// Runs a node as usual, and knows what it has left to do. Whoever causes work has it counted before their own ends, so the count never
/// touches zero in between.
/// </summary>
internal sealed class WatchedScheduler(Changes changes) : Scheduler
{
    private readonly Lock _gate = new();
    private readonly Dictionary<Thread, string> _awake = [];
    private readonly HashSet<Waiter> _waiters = [];
    private readonly HashSet<ServiceWork> _work = [];

    // Threads that are not blocked, and posted work that has not returned.
    private int _running;

    public override Thread Start(string name, int stackSize, Action work)
    {
        Count(+1);
        try
        {
            return base.Start(name, stackSize, () =>
            {
                Change(() => _awake.Add(Thread.CurrentThread, name));
                try
                {
                    work();
                }
                finally
                {
                    Sleep(null);
                }
            });
        }
        catch
        {
            Count(-1);
            throw;
        }
    }

    public override void Post<TState>(Action<TState> work, TState state)
    {
        Count(+1);
        base.Post(
            posted =>
            {
                work(posted);
                Count(-1);
            },
            state);
    }

    public override void Park(ThreadParker parker)
    {
        var name = Sleep(null);
        base.Park(parker);
        Change(() => _awake.Add(Thread.CurrentThread, name));
    }

    public override void Unpark(ThreadParker parker)
    {
        Count(+1);
        base.Unpark(parker);
    }

    public override void Wait(Task task, CancellationToken cancellationToken)
    {
        var waiter = new Waiter(this, null, task, cancellationToken);
        var name = Sleep(waiter);
        try
        {
            base.Wait(task, cancellationToken);
        }
        finally
        {
            Change(() =>
            {
                _running++;
                _awake.Add(Thread.CurrentThread, name);
                _waiters.Remove(waiter);
            });
        }
    }

    public override IDisposable Awaiting(Task task, CancellationToken cancellationToken)
    {
        var waiter = new Waiter(this, ServiceWork.Current, task, cancellationToken);
        Change(() => _waiters.Add(waiter));
        return waiter;
    }

    // An answer ends its request's wait a moment before it wakes the asker. A wait that is already over keeps that moment busy.
    public override IDisposable Sending() => Awaiting(Task.CompletedTask, default);

    public override IServiceWork BeginWork(ProcessId service, bool isBackground)
    {
        var work = new ServiceWork(service, isBackground, ended => Change(() => _work.Remove(ended)));
        Change(() => _work.Add(work));
        return work;
    }

    public override Task<IncomingResponse> Called(Task<IncomingResponse> outcome)
    {
        if (ServiceWork.Current is null)
            return outcome;

        // What the service does next runs inside SetFromTask, and so before the wait is over.
        var relay = new TaskCompletionSource<IncomingResponse>();
        var waiter = Awaiting(outcome, default);
        _ = outcome.ContinueWith(
            done =>
            {
                relay.SetFromTask(done);
                waiter.Dispose();
            },
            TaskScheduler.Default);
        return relay.Task;
    }

    /// <summary>Says what is running or about to, for an error message.</summary>
    public List<string> FindBusy(Kernel kernel)
    {
        lock (_gate)
        {
            List<string> busy = [.. _awake.Values.Select(name => $"'{name}' is running on {kernel.NodeName}")];
            if (_running > _awake.Count || _waiters.Any(waiter => waiter.IsOver))
                busy.Add($"{kernel.NodeName} has work queued");

            // A request may have opened a socket on its way, whose reader does not rest when the request does.
            var resting = _work.Where(work => work.IsAsleep).Concat(_waiters.Select(waiter => waiter.Work)).ToList();
            busy.AddRange(_work
                .Where(work => work.IsWanted(kernel) && !resting.Any(other => other == work || work.IsBeside(other)))
                .Select(work => $"{work.Service.At(kernel.NodeName)} is working on a request from {work.Request?.Source}"));
            return busy;
        }
    }

    private void Count(int change) => Change(() => _running += change);

    private string Sleep(Waiter? waiter)
    {
        string? name = null;
        Change(() =>
        {
            _running--;
            _awake.Remove(Thread.CurrentThread, out name);
            if (waiter is not null)
                _waiters.Add(waiter);
        });
        return name ?? "a thread";
    }

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            changes.Announce();
        }
    }

    /// <summary>Code that waits for the node, and so is idle until its wait is over.</summary>
    private sealed class Waiter(WatchedScheduler scheduler, ServiceWork? work, Task task, CancellationToken cancellationToken) : IDisposable
    {
        public ServiceWork? Work => work;

        public bool IsOver => task.IsCompleted || cancellationToken.IsCancellationRequested;

        public void Dispose() => scheduler.Change(() => scheduler._waiters.Remove(this));
    }
}
