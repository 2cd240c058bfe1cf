namespace ProcessLib.Http;

/// <summary>What a tool posts to a node's RPC endpoint, for the HTTP server to send as a request.</summary>
/// <param name="Process">The target's process id.</param>
[Wire]
public sealed record RpcMessage(string Process)
{
    /// <summary>The endpoint's path.</summary>
    public const string Path = "/rpc:distro:sys/message";

    /// <summary>The target's node, or null for the node that is posted to.</summary>
    public string? Node { get; init; }

    /// <summary>The seconds to wait for a response, or null to expect none.</summary>
    public ulong? ExpectsResponse { get; init; }

    /// <summary>The request's body.</summary>
    public string? Body { get; init; }

    /// <summary>The request's metadata.</summary>
    public string? Metadata { get; init; }

    /// <summary>The blob's media type.</summary>
    public string? Mime { get; init; }

    /// <summary>The blob, which is base64 on the wire.</summary>
    [WireConverter(typeof(Base64Converter))]
    public byte[]? Data { get; init; }
}

/// <summary>What the RPC endpoint answers once the response has come.</summary>
/// <param name="Body">The response's body.</param>
/// <param name="LazyLoadBlob">Its blob, whose bytes are the characters of the real bytes' base64.</param>
[Wire]
public sealed record RpcResponse(ReadOnlyMemory<byte> Body, Blob? LazyLoadBlob);

/// <summary>Goes straight between UTF-8 and bytes, as a package's zip would be a very long string.</summary>
internal sealed class Base64Converter : WireConverter<byte[]>
{
    public override byte[] Read(ref WireReader reader)
    {
        var text = reader.ReadUtf8();
        if (!System.Buffers.Text.Base64.IsValid(text, out var length))
            throw reader.Error("Expected padded base64");
        var bytes = new byte[length];
        System.Buffers.Text.Base64.DecodeFromUtf8(text, bytes, out _, out _);
        return bytes;
    }

    public override void Write(WireWriter writer, byte[] value) => writer.WriteString(Convert.ToBase64String(value));
}
