namespace ProcessLib.ReferenceHost;

/// <summary>What each side says of itself in the handshake (HSK-3).</summary>
/// <param name="Name">Its node's name.</param>
/// <param name="Signature">Its networking key's signature of its Noise static key.</param>
/// <param name="IsProxyRequest">Whether it wants the other side for its router.</param>
internal sealed record HandshakePayload(string Name, byte[] Signature, bool IsProxyRequest = false)
{
    private const ulong Version = 1;

    public static HandshakePayload Read(Span<byte> bytes)
    {
        var reader = new PackReader(bytes);
        reader.Record("protocol_version", "name", "signature", "proxy_request");
        return reader.Number() == Version
            ? new(reader.Text(), reader.Bytes(), reader.Boolean())
            : throw reader.Expected($"protocol version {Version}");
    }

    public byte[] ToBytes() => new PackWriter().Array(4).Number(Version).Text(Name).Bytes(Signature).Boolean(IsProxyRequest).ToArray();
}
