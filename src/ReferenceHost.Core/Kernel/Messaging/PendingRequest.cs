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

    /// <summary>How many more than one it has been passed on to. While any of them runs, it may yet be answered.</summary>
    internal int Sharers { get; set; }

    /// <summary>What to say if it times out, where the node has seen why it might.</summary>
    internal Failure? Suspicion { get; set; }

    /// <summary>Takes the outcome: a response, or else the failure. It is called once, on any thread, and must not block.</summary>
    public abstract void Complete(Envelope? response, Failure? failure);

    public SendError ToError(Failure failure, ReadOnlyMemory<byte>? context) => new(failure.Kind, new Request(writtenTarget, Sent.Body)
    {
        Blob = Sent.Blob,
        Metadata = Sent.Metadata,
        Capabilities = Sent.Capabilities,
        Inherit = Sent.Inherit,
        TimeoutSeconds = Sent.TimeoutSeconds,
        Context = context,
    })
    {
        Reason = failure.Reason,
        Cause = failure.Cause,
        Refusal = failure.Refusal,
    };
}
