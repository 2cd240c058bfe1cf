using System.Diagnostics;
using System.Globalization;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>One run of a test under one seed: its nodes, what lies between and outside them, and what happened.</summary>
internal sealed class World
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(250), LastChance = TimeSpan.FromSeconds(10);

    private readonly Lock _traceGate = new();
    private readonly List<TraceEvent> _trace = [];
    private readonly string _folder;
    private bool _isOver;

    /// <param name="seed">The seed.</param>
    /// <param name="only">The faults to repeat, or null to let the seed choose.</param>
    /// <param name="options">The run's options.</param>
    /// <param name="packages">What all seeds share.</param>
    /// <param name="folder">Where the nodes' homes go. It is deleted afterwards.</param>
    public World(int seed, IReadOnlyCollection<FaultId>? only, SimulationOptions options, SimulatedPackages packages, string folder)
    {
        (Seed, Options, Packages, _folder) = (seed, options, packages, folder);
        (Turns, Plan) = (new Turns(seed), new FaultPlan(seed, only));
        Test = new TestTurns(Turns, seed);
        Clock = new VirtualClock(Turns, Test.Actor);
        (Links, EthStubs) = (new Links(this), new EthStubs(Turns));
        HttpStubs = new HttpStubs(Clock)
        {
            IsClosed = true,
            Follow = task => Turns.FollowAsync(task, Turns.Current?.Node?.Services ?? Test.Actor, CancellationToken.None),
        };
    }

    public int Seed { get; }

    public SimulationOptions Options { get; }

    public SimulatedPackages Packages { get; }

    public Turns Turns { get; }

    public FaultPlan Plan { get; }

    public TestTurns Test { get; }

    public TimeProvider Clock { get; }

    public Links Links { get; }

    public HttpStubs HttpStubs { get; }

    public EthStubs EthStubs { get; }

    public MemoryPeerDirectory Directory { get; } = new();

    public Dictionary<string, SimulatedNode> Nodes { get; } = [];

    /// <summary>When the last of the faults so far is over.</summary>
    public long FaultsEnd { get; private set; }

    public bool IsOver => _isOver;

    public IReadOnlyList<TraceEvent> Trace
    {
        get
        {
            lock (_traceGate)
                return [.. _trace];
        }
    }

    public static string Show(TimeSpan time) => string.Create(CultureInfo.InvariantCulture, $"{time.TotalSeconds:0.0##} s");

    public string HomeOf(string node) => Path.Join(_folder, node);

    public NodeLimits LimitsOf(string node) => Nodes.GetValueOrDefault(node)?.Options.Limits ?? new();

    /// <summary>Null unless the node can be reached.</summary>
    public NodeRun? RunOf(string node) => Nodes.GetValueOrDefault(node)?.Run is { Net: not null, Scheduler.IsDown: false } run ? run : null;

    public void Note(Happening kind, string from, string? to, string text)
    {
        lock (_traceGate)
        {
            if (!_isOver)
                _trace.Add(new(Turns.Now, kind, from, to, text));
        }
    }

    public void NoteFault(string subject, string text, TimeSpan lasts)
    {
        FaultsEnd = Math.Max(FaultsEnd, Turns.Now + lasts.Ticks);
        Note(Happening.Fault, subject, null, text);
    }

    /// <summary>Runs the test on a thread of its own, and gives what went wrong, or null.</summary>
    public async Task<Exception?> RunAsync(Func<Simulation, Task> test)
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

        // Without the caller's context, in which a test framework would count an assertion that fails while faults are being shrunk.
        new Scheduler().Start("simulation", stackSize: 0, () =>
        {
            Drive(test);
            ended.SetResult();
        });

        var (seen, still) = (-1L, Stopwatch.StartNew());
        while (!await EndsWithinAsync(ended.Task, Glance).ConfigureAwait(false))
        {
            if (Turns.Count != seen || Debugger.IsAttached)
                (seen, still) = (Turns.Count, Stopwatch.StartNew());
            if (still.Elapsed < Options.Patience)
                continue;
            var actor = Turns.Current;
            Turns.Fail(new SimulationStuckException(
                $"One turn, of {actor?.Name ?? "the simulation"}, has lasted {Show(Options.Patience)} of real time. It is in an endless " +
                "loop, or waits for time to pass or for another thread, which cannot happen before its turn ends."));
            actor?.Interrupt?.Invoke();
            await EndsWithinAsync(ended.Task, LastChance).ConfigureAwait(false);
            break;
        }

        return Turns.Failure;
    }

    private static async Task<bool> EndsWithinAsync(Task task, TimeSpan time)
    {
        await task.WaitAsync(time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }

    private void Drive(Func<Simulation, Task> test)
    {
        Turns.Holder = Thread.CurrentThread;
        Task? running = null;
        Test.Post(_ => running = test(new Simulation(this)), null);
        while (Turns.Failure is null && running?.IsCompleted != true && !HttpStubs.Failure.IsCompleted)
        {
            if (!Turns.RunNext(Options.TimeLimit.Ticks))
            {
                Turns.Fail(new TimeoutException(
                    $"The test had not ended after {Options.TimeLimit} of virtual time ({nameof(SimulationOptions.TimeLimit)}). It waits " +
                    "for something that never happens, or for something outside the simulation, such as Task.Delay or a file."));
            }
        }

        try
        {
            if (HttpStubs.Failure is { IsCompleted: true, Result: var (text, cause) })
                throw new InvalidOperationException(text, cause);
            if (running is { IsCompleted: true })
                running.GetAwaiter().GetResult();
        }
        catch (Exception e)
        {
            Turns.Fail(e);
        }

        TearDown();
    }

    private void TearDown()
    {
        lock (_traceGate)
            _isOver = true;
        (Plan.Allowed, Test.IsOver) = (Faults.None, true);
        try
        {
            // A node can be stopped only once it has booted.
            while (Nodes.Values.Any(node => node.Run.IsBooting) && Turns.RunNext(long.MaxValue))
                continue;
            foreach (var node in Nodes.Values)
                node.Run.Stop();
            if (System.IO.Directory.Exists(_folder))
                System.IO.Directory.Delete(_folder, recursive: true);
        }
        catch (Exception e)
        {
            Turns.Fail(e);
        }

        Turns.Holder = null;
    }
}
