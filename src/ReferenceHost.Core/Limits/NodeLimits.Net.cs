namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    /// <summary>
    /// Nodes to stay connected to. Past it, the one that has been quiet longest is let go until it is needed. Defaults to 32.
    /// </summary>
    public int MaxPeers { get; init; } = 32;

    /// <summary>Further nodes that can be dialled at once. Past it, senders wait. Defaults to 128.</summary>
    public int MaxPeerDials { get; init; } = 128;

    /// <summary>Messages waiting to go to one node. Past it, senders wait. Defaults to 16 MiB.</summary>
    public long MaxPeerQueueBytes { get; init; } = 16L << 20;

    /// <summary>Incoming connections that have not yet proved who they are. One more closes the oldest. Defaults to 64.</summary>
    public int MaxPeerHandshakes { get; init; } = 64;

    /// <summary>The real time in which a connection must be made and proved, in either direction. Defaults to 5 s.</summary>
    public TimeSpan MaxPeerHandshakeTime { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The real time for which a peer may take none of what is sent to it, before its connection is closed. Defaults to 60 s.
    /// </summary>
    public TimeSpan MaxPeerStall { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Nodes that a router stays connected to, beside <see cref="MaxPeers"/>. More are refused. Defaults to 128.</summary>
    public int MaxRoutedNodes { get; init; } = 128;

    /// <summary>Pairs of connections that a router joins. Past it, the node that has the most loses its oldest. Defaults to 256.</summary>
    public int MaxPassthroughs { get; init; } = 256;
}
