using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// Takes over one run of a node. Its processes keep their threads, but each runs only in its turn, while the simulation's thread waits.
/// What would go to the pool is a turn on the simulation's thread.
/// </summary>
internal sealed class NodeScheduler : Scheduler
{
    private readonly Turns _turns;
    private readonly int _seed;
    private readonly ThreadParker _turnOver = new();
    private readonly Dictionary<Thread, Runner> _runners = [];
    private readonly Dictionary<ThreadParker, Runner> _parked = [];
    private readonly Dictionary<string, int> _starts = [];
    private volatile bool _isDown;

    public NodeScheduler(Turns turns, string name, int seed)
    {
        (_turns, _seed, Services) = (turns, seed, new Actor(name, seed, this));
        RealTime = new VirtualClock(turns, Services);
        Randomness = new SeededRandomness(this);
    }

    public Actor Services { get; }

    /// <summary>It is the node's clock too.</summary>
    public override TimeProvider RealTime { get; }

    public Randomness Randomness { get; }

    public bool HasThreads => _runners.Count > 0;

    /// <summary>Whether the node has crashed, so that nothing it still does may show.</summary>
    public bool IsDown
    {
        get => _isDown;
        set => _isDown = value;
    }

    /// <summary>Whether the caller is one of the last steps of stopping, which run on the pool.</summary>
    public bool IsOutside => _isDown && !_turns.IsMine;

    public override Thread Start(string name, int stackSize, Action work)
    {
        if (IsOutside || !_turns.CheckMine())
            return base.Start(name, stackSize, work);

        var number = _starts[name] = _starts.GetValueOrDefault(name) + 1;
        var runner = new Runner(new Actor($"{name} ({number}) of {Services.Name}", _seed, this));
        runner.Thread = base.Start(name, stackSize, () =>
        {
            runner.Resumed.Park();
            try
            {
                work();
            }
            finally
            {
                _runners.Remove(runner.Thread);
                _turnOver.Unpark();
            }
        });
        _runners.Add(runner.Thread, runner);
        _turns.Post(runner.Actor, () => Resume(runner));
        return runner.Thread;
    }

    public override void Post<TState>(Action<TState> work, TState state)
    {
        if (IsOutside)
            base.Post(work, state);
        else
            _turns.Post(Services, () => work(state));
    }

    public override void Park(ThreadParker parker)
    {
        if (Mine() is { } runner)
            Suspend(_parked[parker] = runner);
        else
            base.Park(parker);
    }

    public override void Unpark(ThreadParker parker)
    {
        if (!_turns.IsMine)
            _turns.Post(Services, () => Unpark(parker));
        else if (_parked.Remove(parker, out var runner))
            _turns.Post(runner.Actor, () => Resume(runner));
        else
            base.Unpark(parker);
    }

    public override void Wait(Task task, CancellationToken cancellationToken)
    {
        Block(() => task.IsCompleted || cancellationToken.IsCancellationRequested);
        task.Wait(cancellationToken);
    }

    public override void Pause() => Sleep(TimeSpan.FromMilliseconds(1));

    public override void Join(Thread thread, TimeSpan longest)
    {
        var isLate = false;
        using var timer = RealTime.CreateTimer(_ => isLate = true, null, longest, Timeout.InfiniteTimeSpan);
        Block(() => isLate || !_runners.ContainsKey(thread));
    }

    public override Task WaitAsync(Task task, CancellationToken cancellationToken) =>
        IsOutside ? base.WaitAsync(task, cancellationToken) : _turns.FollowAsync(task, Services, cancellationToken);

    public override Task CancelAsync(CancellationTokenSource source)
    {
        // A crash must take effect before any more of the node runs, and holds no lock.
        if (_isDown)
            source.Cancel();
        else
            _turns.Post(Services, source.Cancel);
        return Task.CompletedTask;
    }

    public override async Task<IncomingResponse> Called(Task<IncomingResponse> outcome)
    {
        await WaitAsync(outcome, CancellationToken.None).ConfigureAwait(false);
        return await outcome.ConfigureAwait(false);
    }

    /// <summary>Ends the calling thread's turn, and gives it another after a moment.</summary>
    public void Yield() => Block(static () => true, waitsAnyway: true);

    /// <summary>Ends the calling thread's turn for that long, or until the token is cancelled.</summary>
    public void Sleep(TimeSpan time, CancellationToken cancellationToken = default)
    {
        var isOver = false;
        using var timer = RealTime.CreateTimer(_ => isOver = true, null, time, Timeout.InfiniteTimeSpan);
        Block(() => isOver || cancellationToken.IsCancellationRequested);
    }

    private void Block(Func<bool> until, bool waitsAnyway = false)
    {
        if (!waitsAnyway && until())
            return;
        var runner = Mine() ?? throw new InvalidOperationException(
            "This call blocks, and so would stop the whole simulation. From a test, use its async form.");
        _turns.When(until, runner.Actor, () => Resume(runner));
        Suspend(runner);
    }

    private Runner? Mine() => _turns.CheckMine() ? _runners.GetValueOrDefault(Thread.CurrentThread) : null;

    private void Resume(Runner runner)
    {
        var driver = _turns.Holder;
        _turns.Holder = runner.Thread;
        runner.Resumed.Unpark();
        _turnOver.Park();
        _turns.Holder = driver;
    }

    private void Suspend(Runner runner)
    {
        _turnOver.Unpark();
        runner.Resumed.Park();
    }

    private sealed class Runner(Actor actor)
    {
        public Actor Actor => actor;

        public ThreadParker Resumed { get; } = new();

        public Thread Thread { get; set; } = null!;
    }

    private sealed class SeededRandomness(NodeScheduler node) : Randomness
    {
        public override void Fill(Span<byte> bytes)
        {
            if (!node.IsOutside && node._turns.CheckMine())
                (node._turns.Current ?? node.Services).Draws.Fill(bytes);
            else
                base.Fill(bytes);
        }
    }
}
