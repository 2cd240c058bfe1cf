namespace ProcessLib.ReferenceHost;

/// <summary>How a node reaches other nodes, and they it.</summary>
public sealed record NetOptions
{
    /// <summary>Where the node looks others up, and makes itself known. Defaults to null: every other node is offline.</summary>
    public IPeerDirectory? Directory { get; init; }

    /// <summary>The port for peers that use TCP, where 0 picks a free one. Defaults to null, which does not listen.</summary>
    public int? TcpPort { get; init; }

    /// <summary>The port for peers that use WebSocket, where 0 picks a free one. Defaults to null, which does not listen.</summary>
    public int? WebSocketPort { get; init; }

    /// <summary>The IP address to listen on, such as <c>0.0.0.0</c>. Defaults to <c>127.0.0.1</c>.</summary>
    public string Address { get; init; } = "127.0.0.1";

    /// <summary>
    /// The IP address at which others reach the node. Defaults to <see cref="Address"/>, which must then name one interface.
    /// </summary>
    public string? PublicAddress { get; init; }
}

public sealed partial record NodeOptions
{
    /// <summary>How the node talks to other nodes. By default it knows none, and does not listen.</summary>
    public NetOptions Net { get; init; } = new();
}

public sealed partial class Node
{
    /// <summary>What other nodes must have in their directories to talk to this one. Its key is kept in the home.</summary>
    /// <exception cref="InvalidOperationException">A service of the embedder's has replaced <c>net:distro:sys</c>.</exception>
    public NodeIdentity Identity => Net.Identity;

    internal NetService Net =>
        Kernel.Services.Find<NetService>()
        ?? throw new InvalidOperationException($"This node's {SystemProcesses.Net} is not the built-in one.");
}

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
}
