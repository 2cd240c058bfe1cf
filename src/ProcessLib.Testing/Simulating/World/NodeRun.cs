using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>One run of a simulated node, from its boot to its crash.</summary>
internal sealed class NodeRun(World world, SimulatedNode owner, int number)
{
    private static readonly TimeSpan ShortestDowntime = TimeSpan.FromMilliseconds(100), LongestDowntime = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(5);

    private Node? _node;
    private bool _isDoomed;

    public string Name => owner.Name;

    public NodeScheduler Scheduler { get; } = new(world.Turns, $"{owner.Name} ({number})", world.Seed);

    public Node Node => _node!;

    /// <summary>There from before the first process runs, and so before <see cref="Node"/> is.</summary>
    public NetService Net { get; private set; } = null!;

    public bool IsBooting { get; private set; }

    public bool IsUp => _node is not null && !_isDoomed && !Scheduler.IsDown;

    /// <summary>Whether its processes have had the time to start.</summary>
    public bool IsReady { get; private set; }

    /// <summary>Spawned processes that have yet to start.</summary>
    public HashSet<ProcessId> Children { get; } = [];

    /// <summary>Processes that the simulation has crashed, and that have yet to end.</summary>
    public HashSet<ProcessId> Crashed { get; } = [];

    /// <summary>Gives what a process sees as <c>/tmp</c> through WASI.</summary>
    public VfsService? Vfs { get; private set; }

    public async Task BootAsync(NodeOptions given)
    {
        IsBooting = true;
        try
        {
            _node = await Node.StartAsync(Adapt(given)).ConfigureAwait(false);
        }
        catch
        {
            Scheduler.IsDown = true;
            throw;
        }
        finally
        {
            IsBooting = false;
        }

        await QuietAsync().ConfigureAwait(false);
        IsReady = true;
    }

    /// <summary>Ends once its processes have done their start-up work, such as binding routes, or have had long enough.</summary>
    public async Task QuietAsync()
    {
        var isLate = false;
        using var timer = world.Clock.CreateTimer(_ => isLate = true, null, LongestStart, Timeout.InfiniteTimeSpan);
        await world.Turns.UntilAsync(() => isLate || !world.Turns.HasWork(Scheduler), world.Test.Actor).ConfigureAwait(false);
    }

    /// <summary>Has the node crash as soon as the current turn is over.</summary>
    public void CrashSoon(Dice dice)
    {
        var downtime = dice.Spread(ShortestDowntime, LongestDowntime);
        _isDoomed = true;
        world.NoteFault(Name, $"crashes, and is down for {World.Show(downtime)}", downtime);
        world.Turns.Next(world.Test.Actor, () =>
        {
            world.Links.OnCrash(Name, dice);
            Stop();
            world.Turns.After(downtime, world.Test.Actor, owner.Reboot);
        });
    }

    /// <summary>
    /// Ends it as a kill would. Between turns nothing is half written, and stopping cancels all that would write more, so the disk holds
    /// just what had been acknowledged or done.
    /// </summary>
    public void Stop()
    {
        if (_node is null || Scheduler.IsDown)
            return;
        Scheduler.IsDown = true;
        var stopped = _node.DisposeAsync().AsTask();
        world.Turns.Finish(Scheduler);
        stopped.GetAwaiter().GetResult();
    }

    private NodeOptions Adapt(NodeOptions given)
    {
        var key = new byte[NetworkingKey.KeyBytes];
        new Dice(world.Seed, "key of " + Name).Fill(key);
        var hasOwnEth = given.Services.Any(service => service.Id == SystemProcesses.Eth) || !given.Has(SystemProcesses.Eth);
        return given with
        {
            Name = Name,
            Home = world.HomeOf(Name),
            FlushToDisk = false,
            Time = Scheduler.RealTime,
            Scheduler = Scheduler,
            Randomness = Scheduler.Randomness,
            Wasm = given.Wasm with { IsMetered = false },
            Net = new() { Directory = world.Directory, Key = given.Net.Key ?? key },
            Http = given.Http with { Port = null },
            HttpClient = world.HttpStubs.Install(given.HttpClient),
            Services = hasOwnEth ? given.Services : [.. given.Services, new StubbedEthService(world.EthStubs)],
            ProgramLoader = (path, file) => world.Packages.Find(path, file, given),
            OnPrint = given.OnPrint + OnPrint,
            Processes = node =>
            {
                Connect(node);
                return given.Processes?.Invoke(node) ?? [];
            },
            WrapHost = (host, program) =>
            {
                host = SimulatedHost.IsSystem(host.Our()) ? host : new SimulatedHost(host, world, this);
                return given.WrapHost?.Invoke(host, program) ?? host;
            },
        };
    }

    private void Connect(Node node)
    {
        Vfs = node.Services.Find<VfsService>();
        node.ProcessExited += OnExit;
        if (node.Services.Find<NetService>() is { } net)
            (Net = net).Local.Envelopes.UseTransport(new Transport(world.Links, this));
    }

    private void OnPrint(Printout print)
    {
        // A crash report has the host's stack, for in-process code, and OnExit notes the crash.
        if (Scheduler.IsDown || !world.Turns.CheckMine() || print.Text.Contains(" ended with error:\n", StringComparison.Ordinal))
            return;
        var source = print.Source.At(Name);
        var isSystem = SimulatedHost.IsSystem(source);
        world.Note(isSystem ? Happening.Detail : Happening.Note, source.ToString(), null, $"prints {TraceEvent.Show(print.Text)}");
    }

    private void OnExit(ProcessExit exit)
    {
        var (name, isPlanned) = (exit.Process.At(Name).ToString(), Crashed.Remove(exit.Process));
        if (Scheduler.IsDown || isPlanned)
            return;
        world.Note(Happening.Note, name, null, exit.Reason switch
        {
            ProcessExitReason.Returned => "ends",
            ProcessExitReason.Killed => "is killed",
            _ => $"fails: {TraceEvent.Show(exit.Error!.Split('\n')[0])}",
        });
        if (exit.Reason == ProcessExitReason.Failed && !world.Options.AllowCrashes)
            world.Turns.Fail(new ProcessFailedException($"{name} crashed by itself: {exit.Error}"));
    }

    private sealed class Transport(Links links, NodeRun sender) : IRemoteTransport
    {
        public Task? Accept(Envelope envelope) => links.Send(sender, envelope);
    }
}
