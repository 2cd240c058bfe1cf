namespace ProcessLib.ReferenceHost;

/// <summary>A request body for <c>hns-indexer:hns-indexer:sys</c> (HNS-5, IDX-3). The block is ignored, as on Hyperdrive.</summary>
[Wire]
internal abstract record IndexerRequest
{
    public sealed record NamehashToName(string Hash, [WireDefault] ulong Block = 0) : IndexerRequest;

    public sealed record NodeInfo(string Name, [WireDefault] ulong Block = 0) : IndexerRequest;

    public sealed record GetState([WireDefault] ulong Block = 0) : IndexerRequest;

    public sealed record Reset : IndexerRequest;
}

[Wire]
internal abstract record IndexerResponse
{
    [WireTuple]
    public sealed record Name(string? Value) : IndexerResponse;

    [WireTuple]
    public sealed record NodeInfo(IndexedNode? Node) : IndexerResponse;

    public sealed record GetState(
        ulong ChainId,
        byte[] ContractAddress,
        IReadOnlyList<(string Hash, string Name)> Names,
        IReadOnlyList<(string Name, IndexedNode Node)> Nodes,
        ulong LastBlock) : IndexerResponse;

    [WireTuple]
    public sealed record Reset(ResetOutcome Outcome) : IndexerResponse;
}

[Wire]
internal abstract record ResetOutcome
{
    public sealed record Success : ResetOutcome;

    [WireTuple]
    public sealed record Err(string Reason) : ResetOutcome;
}

/// <summary>What the chain says of a name. One that is no node has an empty key and empty lists (IDX-2).</summary>
[Wire]
internal sealed record IndexedNode(
    string Name,
    string PublicKey,
    IReadOnlyList<string> Ips,
    IReadOnlyList<(string Protocol, ushort Port)> Ports,
    IReadOnlyList<string> Routers)
{
    public static IndexedNode Of(string name, NodeNotes notes, IReadOnlyList<string> routers)
    {
        (string Protocol, int? Port)[] ports = [("tcp", notes.Direct?.TcpPort), ("ws", notes.Direct?.WebSocketPort)];
        return new(
            name,
            notes.Key,
            notes.Direct?.Ip is { } ip ? [ip] : [],
            [.. ports.Where(each => each.Port is not null).Select(each => (each.Protocol, (ushort)each.Port!))],
            routers);
    }

    public NodeIdentity? ToIdentity() => PublicKey.Length == 0
        ? null
        : new(Name, PublicKey.StartsWith("0x", StringComparison.Ordinal) ? PublicKey : "0x" + PublicKey, new()
        {
            Ip = Ips is [var ip, ..] ? ip : null,
            TcpPort = PortOf("tcp"),
            WebSocketPort = PortOf("ws"),
            Routers = Routers,
        });

    private int? PortOf(string protocol) => Ports.FirstOrDefault(each => each.Protocol == protocol).Port is > 0 and var port ? port : null;
}
