using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// Nodes for one test that know each other and no others. They share a clock, and talk by the real protocol over loopback, so a
/// message to another node arrives a moment after it was sent.
/// </summary>
/// <param name="clock">The nodes' clock. Defaults to a fake one, which starts at the present.</param>
public sealed class TestNetwork(TimeProvider? clock = null) : IAsyncDisposable
{
    private readonly NodeGroup _group = NodeGroup.On(clock);
    private readonly Lock _gate = new();
    private readonly List<TestNode> _nodes = [];
    private readonly HashSet<(string From, string To)> _cuts = [];

    /// <summary>The directory that the nodes share. Add to it any node that the network did not start.</summary>
    public MemoryPeerDirectory Directory { get; } = new();

    private TimeSpan Patience
    {
        get
        {
            lock (_gate)
                return _nodes.Select(node => node.Patience).DefaultIfEmpty(TestNode.DefaultPatience).Max();
        }
    }

    /// <summary>Starts a node. To restart one, dispose it and start its name again; with the same home it keeps its key and data.</summary>
    /// <param name="name">The node's name.</param>
    /// <param name="options">
    /// Its options, but for the name, the clock and the directory. Unless they give a port or routers, it takes TCP on a free one.
    /// </param>
    public async Task<TestNode> StartNodeAsync(string name, NodeOptions? options = null)
    {
        options ??= new NodeOptions();
        var (net, limits) = (options.Net, options.Limits);

        // A handshake runs on real time, which a busy machine or a breakpoint soon uses up.
        if (limits.MaxPeerHandshakeTime == new NodeLimits().MaxPeerHandshakeTime)
            limits = limits with { MaxPeerHandshakeTime = TimeSpan.FromSeconds(60) };
        var needsPort = net is { TcpPort: null, WebSocketPort: null, Routers: [] };
        net = net with { Directory = new View(this, name), TcpPort = needsPort ? 0 : net.TcpPort };
        options = options with { Name = name, Net = net, Limits = limits };
        var node = await TestNode.StartInAsync(_group, clock, options).ConfigureAwait(false);
        lock (_gate)
            _nodes.Add(node);
        return node;
    }

    /// <summary>
    /// Breaks the connection between two nodes. What is on its way may be lost, and each is offline to the other until <see cref="Heal"/>.
    /// </summary>
    public void Cut(TestNode one, TestNode other)
    {
        var (a, b) = NamesOf(one, other);
        lock (_gate)
            _cuts.UnionWith([(a, b), (b, a)]);
        one.Node.Net.Peers.Disconnect(b);
        other.Node.Net.Peers.Disconnect(a);
    }

    /// <summary>Lets two nodes reach each other again. The next message connects them.</summary>
    public void Heal(TestNode one, TestNode other)
    {
        var (a, b) = NamesOf(one, other);
        lock (_gate)
            _cuts.ExceptWith([(a, b), (b, a)]);
    }

    /// <summary>Waits until every node is idle, as <see cref="TestNode.WaitUntilIdleAsync"/> says, and no message is on its way.</summary>
    /// <exception cref="TimeoutException">Something was still busy after the longest <see cref="TestNode.Patience"/>.</exception>
    public Task WaitUntilIdleAsync() => UnlessFailed(_group.WaitUntilIdleAsync(Patience));

    /// <summary>Moves the nodes' clock, and at each timer on the way waits as <see cref="WaitUntilIdleAsync"/> does.</summary>
    /// <exception cref="InvalidOperationException">The network was given another kind of clock.</exception>
    /// <inheritdoc cref="WaitUntilIdleAsync" path="/exception"/>
    public Task AdvanceAsync(TimeSpan time) => UnlessFailed(_group.AdvanceAsync(time, Patience));

    /// <summary>Stops every node.</summary>
    public async ValueTask DisposeAsync()
    {
        TestNode[] nodes;
        lock (_gate)
            nodes = [.. _nodes];
        await Task.WhenAll(nodes.Select(node => node.DisposeAsync().AsTask())).ConfigureAwait(false);
    }

    private static (string, string) NamesOf(TestNode one, TestNode other)
    {
        ArgumentNullException.ThrowIfNull(one);
        ArgumentNullException.ThrowIfNull(other);
        return (one.Node.Name, other.Node.Name);
    }

    private async Task UnlessFailed(Task wait)
    {
        await wait.ConfigureAwait(false);
        lock (_gate)
            _nodes.ForEach(node => node.ThrowIfFailed());
    }

    /// <summary>The directory as one node sees it: across a cut, a node has a key but no port.</summary>
    private sealed class View(TestNetwork network, string viewer) : IPeerDirectory
    {
        public async ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken)
        {
            var found = await network.Directory.FindAsync(name, cancellationToken).ConfigureAwait(false);
            lock (network._gate)
                return found is not null && network._cuts.Contains((viewer, name))
                    ? found with
                    {
                        Routing = new() { Ip = found.Routing.Ip },
                    }
                    : found;
        }

        public ValueTask<IDisposable?> PublishAsync(NodeIdentity identity, CancellationToken cancellationToken) =>
            network.Directory.PublishAsync(identity, cancellationToken);

        public override string ToString() => "a test network";
    }
}
