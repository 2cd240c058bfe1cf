namespace ProcessLib.ReferenceHost;

/// <summary>How the services that store data answer (VFS-4, VFS-6, DB-3).</summary>
internal static class ServiceReplies
{
    // The envelope, a short body and the blob's type.
    private const int Overhead = 1024;

    /// <summary>How many bytes of data a response can carry before the router would refuse it, and leave the asker to time out.</summary>
    public static long Room(ServiceRequest request, NodeLimits limits) => limits.MaxMessageBytes - Overhead - (2L * (request.Metadata?.Length ?? 0));

    public static Blob Bytes(ReadOnlyMemory<byte> bytes) => new(bytes, "application/octet-stream");

    public static void Succeed(ServiceRequest request, Response response)
    {
        if (request.ExpectsResponse)
            request.Respond(request.Metadata is null ? response : response with { Metadata = request.Metadata });
    }
}
