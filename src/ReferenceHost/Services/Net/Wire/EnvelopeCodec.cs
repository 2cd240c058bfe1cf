namespace ProcessLib.ReferenceHost;

/// <summary>An envelope as it travels between nodes (ENV-1).</summary>
internal static class EnvelopeCodec
{
    /// <summary>The longest encoded envelope that Hyperdrive takes (FRM-4).</summary>
    public const int MaxBytes = 10_485_800;

    public static void Write(PackWriter writer, Envelope envelope, Func<Capability, byte[]> signatureOf)
    {
        writer
            .Array(6)
            .Number(envelope.Id)
            .Text(envelope.Source.ToString())
            .Text(envelope.Target.ToString())
            .Text(envelope.Rsvp?.ToString());
        if (envelope.IsRequest)
            writer.Case("Request").Array(5).Boolean(envelope.Inherit).Number(envelope.TimeoutSeconds);
        else
            writer.Case("Response").Array(2).Array(4).Boolean(envelope.Inherit);
        PackedBytes.Write(writer, envelope.Body.Span);
        writer.Text(envelope.Metadata).Array(envelope.Capabilities.Count);
        for (var i = 0; i < envelope.Capabilities.Count; i++)
            WriteCapability(writer.Array(2), envelope.Capabilities[i]).Bytes(signatureOf(envelope.Capabilities[i]));

        // A context never leaves its sender (ENV-2).
        if (!envelope.IsRequest)
            writer.Nil();
        if (envelope.Blob is { } blob)
            PackedBytes.Write(writer.Array(2).Text(blob.Mime), blob.Bytes.Span);
        else
            writer.Nil();
    }

    public static PackWriter WriteCapability(PackWriter writer, Capability capability) =>
        writer.Array(2).Text(capability.Issuer.ToString()).Text(capability.Params);

    /// <summary>
    /// Gives an envelope that shares nothing with <paramref name="bytes"/>. Each capability has the signature that it came with.
    /// </summary>
    /// <exception cref="FormatException">It is not an envelope.</exception>
    public static Envelope Read(Span<byte> bytes)
    {
        var reader = new PackReader(bytes);
        reader.Record("id", "source", "target", "rsvp", "message", "lazy_load_blob");
        var (id, source, target, rsvp) = (reader.Number(), reader.Address(), reader.Address(), reader.TryNil() ? null : reader.Address());
        var isRequest = BeginMessage(ref reader);
        var inherit = reader.Boolean();
        ulong? timeout = !isRequest || reader.TryNil() ? null : reader.Number();
        var (body, metadata, capabilities) = (PackedBytes.Read(ref reader), reader.TextOrNil(), reader.List(ReadCapability));
        if (!isRequest)
            reader.Skip();
        return new Envelope(id, source, target, isRequest, body)
        {
            Rsvp = rsvp,
            Inherit = inherit,
            TimeoutSeconds = timeout,
            Metadata = metadata,
            Capabilities = capabilities.ToArray(),
            Blob = reader.TryNil() ? null : ReadBlob(ref reader),
        };
    }

    private static bool BeginMessage(ref PackReader reader)
    {
        switch (reader.Case())
        {
            case "Request":
                reader.Record("inherit", "expects_response", "body", "metadata", "capabilities");
                return true;
            case "Response":
                reader.Tuple(2);
                reader.Record("inherit", "body", "metadata", "capabilities");
                return false;
            default:
                throw reader.Expected("Request or Response");
        }
    }

    private static Capability ReadCapability(ref PackReader reader)
    {
        reader.Tuple(2);
        reader.Record("issuer", "params");
        return new Capability(reader.Address(), reader.Text()) { Signature = reader.Bytes() };
    }

    private static Blob ReadBlob(ref PackReader reader)
    {
        reader.Record("mime", "bytes");
        var mime = reader.TextOrNil();
        return new Blob(PackedBytes.Read(ref reader), mime);
    }
}
