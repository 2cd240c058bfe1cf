using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>Rides in a node's options, which several nodes may share, until each node gets an <see cref="Imitation"/> of its own.</summary>
internal sealed class ImitationSettings(TimeSpan? spawnTime, Func<ProcessId, bool>? stateTimesOut) : NodeService(Imitation.ServiceId)
{
    public TimeSpan? SpawnTime => spawnTime;

    public Func<ProcessId, bool>? StateTimesOut => stateTimesOut;

    protected internal override Task StartAsync(CancellationToken cancellationToken) => throw new NodeStartException(
        $"{nameof(HyperdriveExtensions.LikeHyperdrive)} is for tests. Start this node with {nameof(TestNode)} or {nameof(TestNetwork)}.");

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken) => default;
}
