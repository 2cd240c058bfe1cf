using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>A directory of the nodes in this program that share it, and of any that are added to it.</summary>
public sealed class MemoryPeerDirectory : IPeerDirectory
{
    private readonly ConcurrentDictionary<string, NodeIdentity> _nodes = new();

    /// <summary>Adds a node, in place of any of the same name.</summary>
    public void Add(NodeIdentity identity)
    {
        ArgumentNullException.ThrowIfNull(identity);
        _nodes[identity.Name] = identity;
    }

    /// <summary>Forgets a node, but closes no connection to it. False if it was unknown.</summary>
    public bool Remove(string name) => _nodes.TryRemove(name, out _);

    /// <inheritdoc/>
    public ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken) => new(_nodes.GetValueOrDefault(name));

    /// <inheritdoc/>
    public ValueTask<IDisposable?> PublishAsync(NodeIdentity identity, CancellationToken cancellationToken)
    {
        Add(identity);
        return new(new Listing(_nodes, identity));
    }

    /// <summary>Says how many nodes it has.</summary>
    public override string ToString() => $"{_nodes.Count} nodes in memory";

    /// <summary>A stopped node keeps its key, so that its signatures verify, but not its ports, which another program may take.</summary>
    private sealed class Listing(ConcurrentDictionary<string, NodeIdentity> nodes, NodeIdentity identity) : IDisposable
    {
        public void Dispose() => nodes.TryUpdate(identity.Name, identity with { Routing = new() { Ip = identity.Routing.Ip } }, identity);
    }
}
