using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>Asks a router to join a connection to another node's (RTR-2). It can be replayed, so it proves nothing to that node.</summary>
/// <param name="Source">Who asks.</param>
/// <param name="Signature">Its networking key's signature of the target's name and then the router's.</param>
/// <param name="Target">Whom it wants.</param>
internal sealed record RoutingRequest(string Source, byte[] Signature, string Target)
{
    private const ulong Version = 1;

    public static RoutingRequest Of(string source, NetworkingKey key, string target, string router) =>
        new(source, key.Sign(SignedText(target, router)), target);

    public static RoutingRequest Read(Span<byte> bytes)
    {
        var reader = new PackReader(bytes);
        reader.Record("protocol_version", "source", "signature", "target");
        return reader.Number() == Version
            ? new(reader.Text(), reader.Bytes(), reader.Text())
            : throw reader.Expected($"protocol version {Version}");
    }

    public bool IsSignedBy(NodeIdentity source, string router) =>
        NetworkingKey.Verify(source.NetworkingKey, SignedText(Target, router), Signature);

    public byte[] ToBytes() => new PackWriter().Array(4).Number(Version).Text(Source).Bytes(Signature).Text(Target).ToArray();

    private static byte[] SignedText(string target, string router) => Encoding.UTF8.GetBytes(target + router);
}
