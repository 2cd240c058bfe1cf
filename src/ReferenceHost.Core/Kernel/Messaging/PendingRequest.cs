namespace ProcessLib.ReferenceHost;

/// <summary>A request that awaits its one outcome.</summary>
/// <param name="sent">The request as it was routed.</param>
/// <param name="writtenTarget">The target as the sender wrote it, which a send error repeats.</param>
internal abstract class PendingRequest(Envelope sent, Address writtenTarget)
{
    public Envelope Sent { get; } = sent;

    /// <summary>The table's own: when it expires, where it is in the heap, and the next younger request with the same id.</summary>
    internal long Deadline { get; set; }

    internal int HeapIndex { get; set; } = -1;

    internal PendingRequest? Younger { get; set; }

    /// <summary>Why it failed, where the kernel knows more than a send error can say on the wire.</summary>
    public string? Cause { get; set; }

    /// <summary>Takes the outcome: a response, or else the kind of error. It is called once, on any thread, and must not block.</summary>
    public abstract void Complete(Envelope? response, SendErrorKind error);

    public SendError ToError(SendErrorKind kind, ReadOnlyMemory<byte>? context) => new(kind, new Request(writtenTarget, Sent.Body)
    {
        Blob = Sent.Blob,
        Metadata = Sent.Metadata,
        Capabilities = Sent.Capabilities,
        Inherit = Sent.Inherit,
        TimeoutSeconds = Sent.TimeoutSeconds,
        Context = context,
    })
    {
        Cause = Cause,
    };
}
