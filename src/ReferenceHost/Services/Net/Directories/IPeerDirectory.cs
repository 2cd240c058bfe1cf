namespace ProcessLib.ReferenceHost;

/// <summary>
/// Says which key a node's name stands for, and where the node is. A node trusts it entirely, and two nodes talk only if each finds
/// the other. It is asked for each new connection, from any thread, so one that is slow should cache.
/// </summary>
public interface IPeerDirectory
{
    /// <summary>Gives a node's identity, or null if it is unknown.</summary>
    /// <param name="name">A valid node name. Whoever connects chooses it, before having proved anything.</param>
    /// <param name="cancellationToken">Cancelled when the connection's time is up.</param>
    ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken);

    /// <summary>Tells the directory of a node that is starting. By default it does nothing.</summary>
    /// <returns>What the node disposes as it stops, if anything.</returns>
    ValueTask<IDisposable?> PublishAsync(NodeIdentity identity, CancellationToken cancellationToken) => default;
}
