using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>Looks nodes up by asking whichever process is the node's indexer: ours, or Hyperdrive's.</summary>
internal sealed class ChainDirectory(IPeerDirectory? first, ulong chainId) : IPeerDirectory
{
    private Node? _node;

    public void Attach(Node node) => _node = _node is null || _node.Stopped.IsCompleted
        ? node
        : throw new NodeStartException($"These options are in use by a running node. Call {nameof(ChainExtensions.WithChain)} for each.");

    /// <summary>Hyperdrive's indexer tells the network of each change, and its manifest does not ask for the right to (NET-9).</summary>
    public void TrustIfIndexer(ProcessId process)
    {
        if (process == IndexerProcess.Id)
            _node?.Grant(process, new Capability(SystemProcesses.Net.At(_node.Name), """{"root":true}"""));
    }

    public async ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken)
    {
        if (first is not null && await first.FindAsync(name, cancellationToken).ConfigureAwait(false) is { } listed)
            return listed;
        if (_node is not { } node)
            return null;
        try
        {
            var answer = await node.CallAsync<IndexerRequest, IndexerResponse>(
                IndexerProcess.Id.At(node.Name),
                new IndexerRequest.NodeInfo(name),
                TimeSpan.FromSeconds(30),
                cancellationToken).ConfigureAwait(false);
            return (answer as IndexerResponse.NodeInfo)?.Node?.ToIdentity();
        }
        catch (SendException)
        {
            // The indexer is switched off, or is being replaced.
            return null;
        }
    }

    public ValueTask<IDisposable?> PublishAsync(NodeIdentity identity, CancellationToken cancellationToken) =>
        first?.PublishAsync(identity, cancellationToken) ?? default;

    public override string ToString() =>
        $"{(first is null ? "" : $"{first}, then ")}Hypermap at {Hypermap.DefaultAddress} on chain {chainId}";
}
