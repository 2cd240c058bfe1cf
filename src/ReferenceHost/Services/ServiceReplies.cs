namespace ProcessLib.ReferenceHost;

/// <summary>How the services that store data answer (VFS-4, VFS-6, DB-3).</summary>
internal static class ServiceReplies
{
    // The envelope, a short body and the blob's type.
    private const int Overhead = 1024;

    /// <summary>How many bytes of data a response can carry before the router would refuse it, and leave the asker to time out.</summary>
    public static long Room(ServiceRequest request, NodeLimits limits)
    {
        var isLocal = request.Envelope.ReplyTo.Node == request.Envelope.Target.Node;
        var most = isLocal ? limits.MaxMessageBytes : Math.Min(limits.MaxMessageBytes, EnvelopeCodec.MaxBytes);
        return most - Overhead - (2L * (request.Metadata?.Length ?? 0));
    }

    /// <summary>The length of UTF-8 text as a JSON string, which can be six times its own.</summary>
    public static long JsonLength(ReadOnlySpan<byte> text)
    {
        var length = 2L;
        foreach (var next in text)
            length += (char)next is '"' or '\\' or '\n' or '\r' or '\t' or '\b' or '\f' ? 2 : next < ' ' ? 6 : 1;
        return length;
    }

    public static Blob Bytes(ReadOnlyMemory<byte> bytes) => new(bytes, "application/octet-stream");

    public static void Succeed(ServiceRequest request, Response response)
    {
        if (request.ExpectsResponse)
            request.Respond(request.Metadata is null ? response : response with { Metadata = request.Metadata });
    }
}
