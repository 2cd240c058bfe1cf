using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>The embedder's directory, under the updates that an indexer has sent (NID-3).</summary>
internal sealed class KnownNodes(IPeerDirectory? directory, ServiceContext service)
{
    private const int LongestName = 255;

    private readonly ConcurrentDictionary<string, NodeIdentity> _updates = new();

    /// <summary>False if looking the name up is sure to find nothing.</summary>
    public bool MayKnow(string name) =>
        name.Length <= LongestName
        && IdSyntax.IsValidNode(name)
        && name != Address.OurNode
        && (directory is not null || _updates.ContainsKey(name));

    public void Update(IEnumerable<NodeIdentity> nodes)
    {
        foreach (var node in nodes)
            _updates[node.Name] = node;
    }

    /// <summary>A directory that fails is reported, and knows nothing for now.</summary>
    public async ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken)
    {
        if (!MayKnow(name))
            return null;
        if (_updates.TryGetValue(name, out var updated))
            return updated;
        try
        {
            var found = await directory!.FindAsync(name, cancellationToken).AsTask().WaitAsync(cancellationToken).ConfigureAwait(false);
            return found is null ? null : found with { Name = name };
        }
        catch (Exception e) when (!cancellationToken.IsCancellationRequested)
        {
            service.ReportFault($"looking up the node {name}", e);
            return null;
        }
    }

    /// <summary>For a connection's own thread.</summary>
    public NodeIdentity Require(string name, CancellationToken cancellationToken) =>
        FindAsync(name, cancellationToken).AsTask().GetAwaiter().GetResult()
            ?? throw new IOException(MayKnow(name) ? $"The directory has no node {name}." : "The directory has no such node.");

    public override string ToString() => $"{directory?.ToString() ?? "none"}, and {_updates.Count} nodes from updates";
}
