using System.Diagnostics;

namespace ProcessLib.ReferenceHost;

/// <summary>A message in the kernel's hands. Its addresses have real node names, and it owns its buffers.</summary>
/// <param name="Id">What ties a response to its request. Whoever knows it can answer.</param>
/// <param name="Source">The sender.</param>
/// <param name="Target">The receiver.</param>
/// <param name="IsRequest">False for a response.</param>
/// <param name="Body">The content.</param>
public sealed record Envelope(ulong Id, Address Source, Address Target, bool IsRequest, ReadOnlyMemory<byte> Body)
{
    // Roughly what an empty message costs, so that a flood of them is bounded too.
    private const int Overhead = 256;

    /// <summary>Who awaits the answer to this request.</summary>
    public Address? Rsvp { get; init; }

    /// <summary>Whether the sender passed on the request that it was answering.</summary>
    public bool Inherit { get; init; }

    /// <summary>How long the sender waits for a response, if it does.</summary>
    public ulong? TimeoutSeconds { get; init; }

    /// <summary>The sender's text for middleware.</summary>
    public string? Metadata { get; init; }

    /// <summary>The capabilities attached.</summary>
    public IReadOnlyList<Capability> Capabilities { get; init; } = [];

    /// <summary>The local issuer of each capability when the message was routed. By the time it is read, one may be gone.</summary>
    internal Revocation?[]? Issuers { get; set; }

    /// <summary>Bulk data.</summary>
    public Blob? Blob { get; init; }

    /// <summary>The span of this request, while someone listens for traces. It does not leave the node.</summary>
    internal Activity? Trace { get; init; }

    /// <summary>
    /// What an error response reports, in full. It does not leave the node. One with no metadata is delivered as a send error.
    /// </summary>
    internal Failure? Failure { get; init; }

    /// <summary>Where a response goes.</summary>
    public Address ReplyTo => Rsvp ?? Source;

    /// <summary>Whether anyone waits for the answer to this request (MSG-8).</summary>
    internal bool IsAwaited => TimeoutSeconds is not null || Rsvp is not null;

    /// <summary>What it counts for against limits, in bytes.</summary>
    public long Size
    {
        get
        {
            long size = Overhead + Body.Length + (2L * (Metadata?.Length ?? 0)) + Excess(Source) + Excess(Target) + Excess(Rsvp);
            if (Blob is { } blob)
                size += blob.Bytes.Length + (2L * (blob.Mime?.Length ?? 0));
            for (var i = 0; i < Capabilities.Count; i++)
                size += CapabilitySet.SizeOf(Capabilities[i]);
            return size;
        }
    }

    internal IncomingRequest ToRequest() => new(Source, Body)
    {
        Blob = Blob,
        Metadata = Metadata,
        Capabilities = Capabilities,
        Inherit = Inherit,
        TimeoutSeconds = TimeoutSeconds,
    };

    internal IncomingResponse ToResponse(ReadOnlyMemory<byte>? context) => new(Source, Body)
    {
        Blob = Blob,
        Metadata = Metadata,
        Capabilities = Capabilities,
        Inherit = Inherit,
        Context = context,
        Cause = Failure?.Cause,
    };

    // The overhead covers an address of any usual length.
    private static long Excess(Address? address) => address is null ? 0 : 2 * Math.Max(0, address.Length - 128);
}
