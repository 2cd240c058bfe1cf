using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>What the node knows of why a request gets no response.</summary>
/// <param name="Reason">For programs.</param>
/// <param name="Cause">For people: the cause and the fix, to follow "failed:".</param>
internal sealed record Failure(SendErrorReason Reason, string? Cause = null)
{
    private const int MaxCauseBytes = 4096;

    public static Failure TimedOut { get; } = new(SendErrorReason.TimedOut);

    public static Failure Offline { get; } = new(SendErrorReason.Offline);

    public static Failure NodeStopped { get; } = new(SendErrorReason.Ended, "the node has stopped.");

    /// <summary>What the target said as it turned the request down.</summary>
    public string? Refusal { get; init; }

    /// <summary>All that a component learns.</summary>
    public SendErrorKind Kind => Reason == SendErrorReason.Offline ? SendErrorKind.Offline : SendErrorKind.Timeout;

    /// <summary>Reads an <see cref="ErrorResponse"/>, whose body is the cause.</summary>
    public static Failure Of(string metadata, ReadOnlySpan<byte> body)
    {
        var cause = body.IsEmpty ? null : Encoding.UTF8.GetString(body[..Math.Min(body.Length, MaxCauseBytes)]);
        return new(ErrorResponse.Parse(metadata, out var refusal), cause) { Refusal = refusal };
    }

    /// <summary>
    /// What tells a caller of it: an error response with no body if the request asked for one, else a send error. A caller on
    /// another node cannot be given that, and is sent nothing.
    /// </summary>
    /// <param name="id">The request's id.</param>
    /// <param name="source">Who failed it.</param>
    /// <param name="caller">Who waits.</param>
    /// <param name="asked">The request's metadata.</param>
    /// <param name="metadata">The error response's.</param>
    public Envelope? ToResponse(ulong id, Address source, Address caller, string? asked, string metadata)
    {
        var isAsked = ErrorResponse.IsMarked(asked);
        return isAsked || caller.Node == source.Node
            ? new(id, source, caller, IsRequest: false, default) { Metadata = isAsked ? metadata : null, Failure = this }
            : null;
    }
}
