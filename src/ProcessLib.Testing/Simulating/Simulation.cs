using System.Net.WebSockets;
using ProcessLib.Eth;
using ProcessLib.Http;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

// The overloads differ in the type of a parameter.
#pragma warning disable RS0027

/// <summary>
/// Runs real nodes and components one turn at a time, on virtual time, while things go wrong. A seed decides the order and the faults,
/// so a failure can be had again. The test must await only what the simulation gives it.
/// </summary>
public sealed class Simulation
{
    private static readonly TimeSpan UsualSettling = TimeSpan.FromMinutes(10);

    private readonly World _world;

    internal Simulation(World world) => (_world, Random) = (world, new Random((int)new Dice(world.Seed, "the test's choices").Next()));

    /// <summary>This run's seed.</summary>
    public int Seed => _world.Seed;

    /// <summary>For the test's own choices. It follows from the seed.</summary>
    public Random Random { get; }

    /// <summary>The time on every node. Each run starts at the beginning of 2030.</summary>
    public DateTimeOffset Now => _world.Clock.GetUtcNow();

    /// <summary>
    /// What may go wrong from now on. Defaults to all. Nothing does while the test starts a node, or first installs a package on one.
    /// </summary>
    public Faults Faults
    {
        get => _world.Plan.Allowed;
        set => _world.Plan.Allowed = value;
    }

    /// <summary>All that has happened, a line for each message, save, print and fault. The same seed gives the same lines.</summary>
    public IReadOnlyList<string> Trace => [.. _world.Trace.Select(each => each.ToString())];

    /// <inheritdoc cref="RunAsync(SimulationOptions, Func{Simulation, Task})"/>
    public static Task RunAsync(Func<Simulation, Task> test) => RunAsync(new SimulationOptions(), test);

    /// <summary>Runs a test once for each seed, each time with new nodes. The test fails a seed by throwing.</summary>
    /// <exception cref="SimulationException">A seed has failed. No later one was run.</exception>
    public static async Task RunAsync(SimulationOptions options, Func<Simulation, Task> test)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(test);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Seeds, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(options.FirstSeed);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(options.TimeLimit, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(options.Patience, TimeSpan.Zero);
        using var runner = new SeedRunner(options, test);
        await runner.RunAsync().ConfigureAwait(false);
    }

    /// <summary>Starts a node, which every other one of the simulation can reach.</summary>
    /// <param name="name">Its name, such as <c>alice.os</c>.</param>
    /// <param name="options">Its options, but for the name, the home, the clock and the ports. They are used again at each boot.</param>
    /// <exception cref="ArgumentException">The name is taken, or the options have a service, which could serve only one boot.</exception>
    public Task<SimulatedNode> StartNodeAsync(string name, NodeOptions? options = null) =>
        StartNodeAsync(name, () => options is { Services: [var first, ..] } && first is not ImitationSettings
            ? throw new ArgumentException("A service serves one boot of a node. Give a function that makes the options.", nameof(options))
            : options ?? new());

    /// <summary>Starts a node whose options are made anew for each boot, as they must be if they have services.</summary>
    public Task<SimulatedNode> StartNodeAsync(string name, Func<NodeOptions> options) => _world.Test.Leave(async () =>
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(options);
        if (_world.Nodes.ContainsKey(name))
            throw new ArgumentException($"The simulation has a node {name} already. Give each its own name.", nameof(name));
        var node = new SimulatedNode(_world, name, options);
        await node.StartAsync().ConfigureAwait(false);
        return node;
    });

    /// <summary>Lets virtual time pass.</summary>
    public Task DelayAsync(TimeSpan time) => _world.Test.Leave(() =>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.Zero);
        var passed = new TaskCompletionSource();
        _world.Turns.After(time, _world.Test.Actor, passed.SetResult);
        return passed.Task;
    });

    /// <summary>Sets <see cref="Faults"/> to none, waits until those under way are over, and gives the apps time to catch up.</summary>
    /// <param name="time">How much virtual time. Defaults to 10 minutes.</param>
    public Task SettleAsync(TimeSpan? time = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time ?? UsualSettling, TimeSpan.Zero, nameof(time));
        Faults = Faults.None;
        return DelayAsync(new TimeSpan(Math.Max(0, _world.FaultsEnd - _world.Turns.Now)) + (time ?? UsualSettling));
    }

    /// <summary>
    /// Makes a call or a request that a fault may cut short, and says whether it was answered. If not, it may still have acted.
    /// </summary>
    /// <param name="call">
    /// Its <see cref="SendException"/>, <see cref="HttpRequestException"/> or <see cref="WebSocketException"/> is caught.
    /// </param>
    public Task<bool> TryAsync(Func<Task> call)
    {
        ArgumentNullException.ThrowIfNull(call);
        return Attempt();

        async Task<bool> Attempt()
        {
            try
            {
                await call().ConfigureAwait(true);
                return true;
            }
            catch (Exception e) when (e is SendException or HttpRequestException or WebSocketException)
            {
                _world.Note(Happening.Note, TraceEvent.Test, null, $"gives up: {TraceEvent.Show(e.Message)}");
                return false;
            }
        }
    }

    /// <summary>Answers the HTTP requests that any node's processes send to a URL. One that matches no stub fails the seed.</summary>
    /// <inheritdoc cref="TestNode.StubHttp(string, HttpReply)"/>
    public HttpStub StubHttp(string pattern, HttpReply reply)
    {
        ArgumentNullException.ThrowIfNull(reply);
        return StubHttp(pattern, _ => reply);
    }

    /// <inheritdoc cref="TestNode.StubHttp(string, Func{StubbedRequest, HttpReply})"/>
    public HttpStub StubHttp(string pattern, Func<StubbedRequest, HttpReply> reply) =>
        _world.HttpStubs.Add(pattern, reply ?? throw new ArgumentNullException(nameof(reply)));

    /// <summary>Answers an Ethereum method, for every node and chain. A call that has no stub fails the seed.</summary>
    /// <param name="method">Such as <c>eth_blockNumber</c>.</param>
    /// <param name="reply">
    /// Gets the params as JSON, and gives the result as JSON. If it throws <see cref="TimeoutException"/>, the provider has timed out.
    /// </param>
    public void StubEth(string method, Func<string, string> reply) =>
        _world.EthStubs.Methods[method] = reply ?? throw new ArgumentNullException(nameof(reply));

    /// <summary>Gives an update, as JSON, to every Ethereum subscription of a kind, whatever its filter.</summary>
    public void PushEth(SubscriptionKind kind, string update) => _world.Test.Leave(() =>
    {
        _world.EthStubs.Push(kind, RawJson.Parse(update));
        return true;
    });
}
