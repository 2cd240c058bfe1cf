namespace ProcessLib;

/// <summary>What other nodes must know of a node to talk to it.</summary>
/// <param name="Name">The node's name.</param>
/// <param name="NetworkingKey">Its Ed25519 public key, as 64 hex digits, with or without <c>0x</c>.</param>
/// <param name="Routing">How it is reached.</param>
public sealed record NodeIdentity(string Name, string NetworkingKey, NodeRouting Routing)
{
    internal static NodeIdentity Read(ref PackReader reader)
    {
        reader.Record("name", "networking_key", "routing");
        return new(reader.Text(), reader.Text(), NodeRouting.Read(ref reader));
    }

    internal static void Write(PackWriter writer, NodeIdentity identity) =>
        identity.Routing.Write(writer.Array(3).Text(identity.Name).Text(identity.NetworkingKey));
}

/// <summary>How a node is reached: directly at its <see cref="Ip"/>, or else through its <see cref="Routers"/>.</summary>
public sealed record NodeRouting
{
    /// <summary>A direct node's IP address, or null.</summary>
    public string? Ip { get; init; }

    /// <summary>Where it takes TCP connections, if it does.</summary>
    public int? TcpPort { get; init; }

    /// <summary>Where it takes WebSocket connections, if it does.</summary>
    public int? WebSocketPort { get; init; }

    /// <summary>The names of the nodes that pass connections on to an indirect node.</summary>
    public IReadOnlyList<string> Routers { get; init; } = [];

    /// <summary>Compares the routers by their names.</summary>
    public bool Equals(NodeRouting? other) =>
        other is not null
        && (Ip, TcpPort, WebSocketPort) == (other.Ip, other.TcpPort, other.WebSocketPort)
        && Routers.SequenceEqual(other.Routers);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Ip, TcpPort, WebSocketPort, Routers.Count);

    /// <summary>Gives one line, such as <c>direct at 127.0.0.1, tcp 10000</c>.</summary>
    public override string ToString() => Ip is null
        ? $"through routers {string.Join(", ", Routers)}"
        : $"direct at {Ip}{(TcpPort is null ? "" : $", tcp {TcpPort}")}{(WebSocketPort is null ? "" : $", ws {WebSocketPort}")}";

    internal static NodeRouting Read(ref PackReader reader)
    {
        switch (reader.Case())
        {
            case "Routers":
                return new() { Routers = reader.Texts() };
            case "Direct":
                reader.Record("ip", "ports");
                return WithPorts(reader.Text(), ref reader);
            case "Both":
                reader.Record("ip", "ports", "routers");
                return WithPorts(reader.Text(), ref reader) with { Routers = reader.Texts() };
            default:
                throw reader.Expected("Direct, Routers or Both");
        }
    }

    /// <summary>Reads a map of ports, in which 0 counts as none (NID-2).</summary>
    internal static NodeRouting WithPorts(string? ip, ref PackReader reader)
    {
        var routing = new NodeRouting { Ip = ip };
        for (var left = reader.Map(); left > 0; left--)
        {
            routing = (reader.Text(), (int)reader.Number(ushort.MaxValue)) switch
            {
                ("tcp", > 0 and var port) => routing with { TcpPort = port },
                ("ws", > 0 and var port) => routing with { WebSocketPort = port },
                _ => routing,
            };
        }

        return routing;
    }

    internal void Write(PackWriter writer)
    {
        if (Ip is null)
        {
            writer.Case("Routers").Texts(Routers);
            return;
        }

        var isBoth = Routers.Count > 0;
        writer
            .Case(isBoth ? "Both" : "Direct")
            .Array(isBoth ? 3 : 2)
            .Text(Ip)
            .Map((TcpPort is null ? 0 : 1) + (WebSocketPort is null ? 0 : 1));
        if (TcpPort is { } tcp)
            writer.Text("tcp").Number((ulong)tcp);
        if (WebSocketPort is { } webSocket)
            writer.Text("ws").Number((ulong)webSocket);
        if (isBoth)
            writer.Texts(Routers);
    }
}
