using System.Collections.Concurrent;

namespace ProcessLib.Testing;

/// <summary>
/// Runs one turn at a time, in order of virtual time. What becomes ready waits a moment that the seed picks, and that is all that decides
/// the order. Only the thread whose turn it is may change anything; a call from another fails the run.
/// </summary>
internal sealed class Turns
{
    private const string Stray =
        "Something ran outside the simulation, so a seed could not repeat it. In a test, in-process code or a service of your own, do " +
        "not use Task.Run, threads, real timers or async I/O.";

    private readonly PriorityQueue<Turn, (long Due, long Order)> _queue = new();
    private readonly List<Watch> _watches = [];
    private readonly ConcurrentQueue<(Turn Turn, long Ticks)> _strays = new();
    private readonly long _longestWait;
    private volatile Thread? _holder;
    private Exception? _failure;
    private long _order;
    private long _count;

    // Where turns are slow, local work races with the network. Where they are quick, a node finishes before the next message comes.
    public Turns(int seed) => _longestWait = (TimeSpan.TicksPerMicrosecond * 64) << new Dice(seed, "pace").Below(8);

    /// <summary>Virtual ticks since the start.</summary>
    public long Now { get; private set; }

    /// <summary>How many turns have begun. Any thread may read it.</summary>
    public long Count => Volatile.Read(ref _count);

    public Actor? Current { get; private set; }

    /// <summary>The thread whose turn it is.</summary>
    public Thread? Holder
    {
        get => _holder;
        set => _holder = value;
    }

    public bool IsMine => _holder == Thread.CurrentThread;

    /// <summary>The first thing that went wrong.</summary>
    public Exception? Failure => Volatile.Read(ref _failure);

    public void Fail(Exception failure) => Interlocked.CompareExchange(ref _failure, failure, null);

    /// <summary>Fails the run unless it is the caller's turn.</summary>
    public bool CheckMine()
    {
        if (!IsMine)
            Fail(new SimulationStuckException($"{Stray} It came from:\n{new System.Diagnostics.StackTrace(1)}"));
        return IsMine;
    }

    /// <summary>Gives the actor a turn after a moment.</summary>
    public void Post(Actor actor, Action work) =>
        Add(new Turn(actor, work), IsMine ? actor.Waits.Spread(TimeSpan.TicksPerMicrosecond, _longestWait) : 0);

    /// <summary>Gives it a turn after exactly that long.</summary>
    public Turn After(TimeSpan delay, Actor actor, Action work, bool isTimer = false) =>
        Add(new Turn(actor, work) { IsTimer = isTimer }, delay.Ticks);

    /// <summary>Gives it the very next turn.</summary>
    public void Next(Actor actor, Action work) => Add(new Turn(actor, work), -1);

    /// <summary>Gives it a turn once the condition holds, which is asked after every turn.</summary>
    public void When(Func<bool> condition, Actor actor, Action work)
    {
        if (CheckMine())
            _watches.Add(new(condition, actor, work));
        else
            _strays.Enqueue((new Turn(actor, () => _watches.Add(new(condition, actor, work))), 0));
    }

    /// <summary>Ends in a turn of the actor's, and there runs what awaits it.</summary>
    public Task UntilAsync(Func<bool> condition, Actor actor)
    {
        var met = new TaskCompletionSource();
        When(condition, actor, met.SetResult);
        return met.Task;
    }

    /// <summary>As <see cref="Task.WaitAsync(CancellationToken)"/>, but what awaits it goes on in a turn of the actor's.</summary>
    public async Task FollowAsync(Task task, Actor actor, CancellationToken cancellationToken)
    {
        if (!task.IsCompleted)
            await UntilAsync(() => task.IsCompleted || cancellationToken.IsCancellationRequested, actor).ConfigureAwait(false);
        await task.WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>False if nothing is left to happen by <paramref name="limit"/>.</summary>
    public bool RunNext(long limit)
    {
        Gather();
        while (_queue.TryPeek(out var turn, out var place) && (turn.IsCancelled || place.Due <= limit))
        {
            _queue.Dequeue();
            if (turn.IsCancelled)
                continue;
            Now = Math.Max(Now, place.Due);
            Run(turn);
            return true;
        }

        return false;
    }

    /// <summary>Runs what a stopping node has left, in no time. Its timers fire only while a thread may be waiting for one.</summary>
    public void Finish(NodeScheduler node)
    {
        const int MostTimers = 10_000;
        for (var timers = 0; ;)
        {
            Gather();
            var firesTimers = node.HasThreads && timers < MostTimers;
            var next = _queue.UnorderedItems
                .Where(item => item.Element is { IsCancelled: false } turn && turn.Actor.Node == node && (firesTimers || !turn.IsTimer))
                .OrderBy(item => (item.Element.IsTimer, item.Priority))
                .FirstOrDefault()
                .Element;
            if (next is null)
                break;
            timers += next.IsTimer ? 1 : 0;
            next.Cancel();
            Run(next);
        }

        _watches.RemoveAll(watch => watch.Actor.Node == node);
        foreach (var (turn, _) in _queue.UnorderedItems.Where(item => item.Element.Actor.Node == node))
            turn.Cancel();
    }

    /// <summary>Whether the node has work that waits only for its turn.</summary>
    public bool HasWork(NodeScheduler node) =>
        _queue.UnorderedItems.Any(item => item.Element is { IsCancelled: false, IsTimer: false } turn && turn.Actor.Node == node) ||
        _watches.Exists(watch => watch.Actor.Node == node && watch.Condition());

    private Turn Add(Turn turn, long ticks)
    {
        if (CheckMine())
            _queue.Enqueue(turn, (Now + Math.Min(ticks, long.MaxValue / 2), _order++));
        else
            _strays.Enqueue((turn, ticks));
        return turn;
    }

    private void Gather()
    {
        while (_strays.TryDequeue(out var stray))
            Add(stray.Turn, stray.Ticks);
        for (var i = 0; i < _watches.Count; i++)
        {
            if (_watches[i] is var watch && watch.Condition())
            {
                _watches.RemoveAt(i--);
                Post(watch.Actor, watch.Work);
            }
        }
    }

    private void Run(Turn turn)
    {
        var outer = Current;
        Current = turn.Actor;
        Volatile.Write(ref _count, _count + 1);
        try
        {
            turn.Work();
        }
        catch (Exception e)
        {
            Fail(e);
        }

        Current = outer;
    }

    private readonly record struct Watch(Func<bool> Condition, Actor Actor, Action Work);
}

/// <summary>Work that waits in the queue.</summary>
internal sealed class Turn(Actor actor, Action work)
{
    private volatile bool _isCancelled;

    public Actor Actor => actor;

    public Action Work => work;

    public bool IsTimer { get; init; }

    public bool IsCancelled => _isCancelled;

    /// <summary>Any thread may call it.</summary>
    public void Cancel() => _isCancelled = true;
}

/// <summary>The run could not go on as a simulation. Running it again with fewer faults would tell nothing.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It is only ever a SimulationException's cause.")]
internal sealed class SimulationStuckException(string message) : Exception(message);
