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

    /// <summary>
    /// The nodes through which others reach this one, if it cannot be dialled, as behind a NAT. It then has no port. Defaults to none.
    /// </summary>
    public IReadOnlyList<string> Routers { get; init; } = [];

    /// <summary>Whether it passes connections on for any node that its directory knows. It needs a port. Defaults to false.</summary>
    public bool IsRouter { get; init; }

    /// <summary>The 32 secret bytes of the node's Ed25519 key. Defaults to a key that the node makes, and keeps in its home.</summary>
    public byte[]? Key { get; init; }

    /// <exception cref="NodeStartException">They contradict each other.</exception>
    internal void Check(string name)
    {
        if (Key is { Length: not NetworkingKey.KeyBytes })
            throw new NodeStartException(
                $"The node's {nameof(Key)} has {Key.Length} bytes. Give the {NetworkingKey.KeyBytes} of its seed.");
        var listens = TcpPort is not null || WebSocketPort is not null;
        if (listens && Routers.Count > 0)
            throw new NodeStartException($"A node with {nameof(Routers)} does not listen. Leave out either those or its ports.");
        if (IsRouter && !listens)
            throw new NodeStartException($"A router must listen. Give it a {nameof(TcpPort)} or a {nameof(WebSocketPort)}.");
        foreach (var router in Routers.Where(router => router is null || router == name || !IdSyntax.IsValidNode(router)))
            throw new NodeStartException($"'{router}' cannot be a router of {name}. Name another node, such as router.os.");
    }
}

public sealed partial record NodeOptions
{
    /// <summary>How the node talks to other nodes. By default it knows none, and does not listen.</summary>
    public NetOptions Net { get; init; } = new();
}

public sealed partial class Node
{
    /// <summary>What other nodes must have in their directories to talk to this one.</summary>
    /// <exception cref="InvalidOperationException">The options have replaced or left out <c>net:distro:sys</c>.</exception>
    public NodeIdentity Identity => Net.Identity;

    internal NetService Net =>
        Services.Find<NetService>() ?? throw new InvalidOperationException($"This node's {SystemProcesses.Net} is not the built-in one.");
}
