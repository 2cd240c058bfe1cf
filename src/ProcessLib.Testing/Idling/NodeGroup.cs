using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Time.Testing;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>The test nodes that must be idle together: those on one fake clock, since it moves them all, or of one network.</summary>
internal sealed class NodeGroup
{
    // Sockets and the work of services report to nobody when they become quiet.
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(2);
    private static readonly ConditionalWeakTable<TimeProvider, NodeGroup> ByClock = [];

    private readonly List<(Node Node, WatchedScheduler Scheduler)> _nodes = [];
    private readonly ConditionalWeakTable<Node, WebClients> _clients = [];
    private readonly Changes _changes = new();
    private readonly TimerList _timers = new();
    private readonly TimeProvider _clock;

    private NodeGroup(TimeProvider? clock)
    {
        _clock = clock ?? new WatchedFakeClock(_timers);
        NodesClock = clock is FakeTimeProvider ? new WatchedClock(clock, _timers) : _clock;
    }

    /// <summary>The clock as the nodes have it, whose timers are listed.</summary>
    public TimeProvider NodesClock { get; }

    public FakeTimeProvider Clock => _clock as FakeTimeProvider
        ?? throw new InvalidOperationException("This node runs on a real clock. Start it without one, or with a FakeTimeProvider.");

    /// <param name="clock">Null for a new fake one.</param>
    public static NodeGroup On(TimeProvider? clock)
    {
        if (clock is not null)
            return clock is FakeTimeProvider ? ByClock.GetValue(clock, static shared => new(shared)) : new(clock);
        var group = new NodeGroup(null);
        ByClock.Add(group._clock, group);
        return group;
    }

    public async Task<Node> StartAsync(NodeOptions options)
    {
        var scheduler = new WatchedScheduler(_changes);
        var node = await Node.StartAsync(options with { Time = NodesClock, Scheduler = scheduler }).ConfigureAwait(false);
        lock (_nodes)
        {
            _nodes.RemoveAll(old => old.Node.Name == node.Name && old.Node.Stopped.IsCompleted);
            _nodes.Add((node, scheduler));
        }

        return node;
    }

    public void Watch(Node node, WebClients clients) => _clients.Add(node, clients);

    /// <param name="patience">In real time.</param>
    /// <param name="withClients">False for a request of the test's, which must not wait for itself.</param>
    public async Task WaitUntilIdleAsync(TimeSpan patience, bool withClients = true)
    {
        var began = Stopwatch.GetTimestamp();
        while (true)
        {
            // Work moves from node to node while we look, so a look counts only if nothing changed during it.
            var changed = _changes.Next();
            var busy = FindBusy(withClients);
            if (busy.Count == 0 && !changed.IsCompleted)
                return;
            if (Stopwatch.GetElapsedTime(began) > patience && busy.Count > 0)
                throw new TimeoutException($"Waited {patience.TotalSeconds} s for quiet, but {string.Join("; ", busy.Distinct().Take(10))}.");
            await changed.WaitAsync(LookAgain).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        }
    }

    public async Task AdvanceAsync(TimeSpan time, TimeSpan patience)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.Zero);
        var clock = Clock;

        // Under the test's synchronization context, a delay that a timer ends would go on later, unseen.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await WaitUntilIdleAsync(patience).ConfigureAwait(false);
        while (time > TimeSpan.Zero)
        {
            var step = _timers.UntilNext(clock) is { } next && next < time ? next : time;
            clock.Advance(step);
            time -= step;
            await WaitUntilIdleAsync(patience).ConfigureAwait(false);
        }
    }

    private List<string> FindBusy(bool withClients)
    {
        (Node Node, WatchedScheduler Scheduler)[] nodes;
        lock (_nodes)
            nodes = [.. _nodes];
        var live = Array.FindAll(nodes, each => !each.Node.Stopped.IsCompleted);
        List<string> busy = [.. live.SelectMany(each => each.Scheduler.FindBusy(each.Node.Kernel))];
        if (withClients)
            busy.AddRange(live.SelectMany(each => _clients.TryGetValue(each.Node, out var clients) ? clients.FindBusy() : []));
        if (busy.Count > 0)
            return busy;

        var peers = live.Select(each => (each.Node.Name, Table: each.Node.Services.Find<NetService>()?.Peers))
            .Where(each => each.Table is not null)
            .ToList();
        busy.AddRange(peers.SelectMany(each => each.Table!.Busy().Select(peer => $"{each.Name} is sending to {peer}")));

        // A link with one end is being opened or closed.
        busy.AddRange(peers
            .SelectMany(each => each.Table!.Traffic().Select(link => (each.Name, Link: link)))
            .Where(end => nodes.Any(each => each.Node.Name == end.Link.Peer))
            .GroupBy(end => end.Link.Id)
            .Where(ends => ends.ToList() is not [var a, var b] || !a.Link.HasCaughtUpWith(b.Link) || !b.Link.HasCaughtUpWith(a.Link))
            .Select(ends => $"something is on its way between {ends.First().Name} and {ends.First().Link.Peer}"));
        return busy;
    }
}
