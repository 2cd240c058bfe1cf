using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The net service before Kinode 0.9, whose MessagePack records had other fields, and which could look a name up by its hash.
/// </summary>
internal sealed class NetBodies(Dialect dialect, string ourNode) : ServiceBodies
{
    /// <summary>The address of a node that has only routers, in Kinode 0.7.</summary>
    public const string NoIp = "0.0.0.0";

    private const string GetName = "GetName";
    private const int EarlyUpdateFields = 7;

    /// <summary>A name's hash in the name tree (ETH-36).</summary>
    public static string HashOf(string name) => Hypermap.Namehash(name).ToString();

    protected override byte[]? Ask(Request request)
    {
        var reader = new PackReader(request.Body.ToArray());
        return reader.Case() switch
        {
            GetName => new PackWriter().Text(NetCases.GetPeers).ToArray(),
            "KnsUpdate" => Updates(ref reader, new PackWriter().Case("HnsUpdate"), 1),
            "KnsBatchUpdate" when reader.Array() is var count => Updates(
                ref reader,
                new PackWriter().Case("HnsBatchUpdate").Array(count),
                count),
            _ => null,
        };
    }

    protected override byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked)
    {
        var reader = new PackReader(response.Body.ToArray());
        var writer = new PackWriter();
        switch (reader.Case())
        {
            case NetCases.Peers when AskedHash(asked) is { } hash:
                var names = reader.List(NodeIdentity.Read).Select(peer => peer.Name).Append(ourNode);
                return writer
                    .Case("Name")
                    .Text(names.FirstOrDefault(name => HashOf(name).Equals(hash, StringComparison.OrdinalIgnoreCase)))
                    .ToArray();
            case NetCases.Peers when dialect == Dialect.Kinode07:
                return writer.Case(NetCases.Peers).List(reader.List(NodeIdentity.Read), WriteIdentity).ToArray();
            case NetCases.Peer when dialect == Dialect.Kinode07 && !reader.TryNil():
                WriteIdentity(writer.Case(NetCases.Peer), NodeIdentity.Read(ref reader));
                return writer.ToArray();
            default:
                return null;
        }
    }

    private static string? AskedHash(ReadOnlyMemory<byte> asked)
    {
        var reader = new PackReader(asked.ToArray());
        return !asked.IsEmpty && reader.Case() == GetName ? reader.Text() : null;
    }

    /// <summary>Drops the owner and the hash, which updates had up to 0.8. Those of 0.9 are as they are now.</summary>
    private static byte[]? Updates(ref PackReader reader, PackWriter writer, int count)
    {
        for (; count > 0; count--)
        {
            if (reader.Array() != EarlyUpdateFields)
                return null;
            var (name, _, _, key) = (reader.Text(), reader.Text(), reader.Text(), reader.Text());
            var routing = ReadAddress(ref reader);
            writer.Array(5).Text(name).Text(key).Texts(routing.Ip is null or "" or NoIp ? [] : [routing.Ip]);
            writer
                .Map(2)
                .Text("tcp")
                .Number((ulong)(routing.TcpPort ?? 0))
                .Text("ws")
                .Number((ulong)(routing.WebSocketPort ?? 0))
                .Texts(reader.Texts());
        }

        return writer.ToArray();
    }

    /// <summary>One ip and one port in 0.7; a list and a map in 0.8.</summary>
    private static NodeRouting ReadAddress(ref PackReader reader) => reader.Rest is [(>= 0x90 and <= 0x9f) or 0xdc or 0xdd, ..]
        ? NodeRouting.WithPorts(reader.Texts().FirstOrDefault(), ref reader)
        : new NodeRouting { Ip = reader.Text(), WebSocketPort = (int)reader.Number(ushort.MaxValue) };

    /// <summary>Kinode 0.7 had only WebSockets: name, key, an optional ip and port, and routers.</summary>
    private static void WriteIdentity(PackWriter writer, NodeIdentity identity)
    {
        writer.Array(4).Text(identity.Name).Text(identity.NetworkingKey);
        _ = identity.Routing is { Ip: { } ip, WebSocketPort: { } port } ? writer.Array(2).Text(ip).Number((ulong)port) : writer.Nil();
        writer.Texts(identity.Routing.Routers);
    }
}
