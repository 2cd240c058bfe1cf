namespace ProcessLib;

/// <summary>Why a request got no response.</summary>
public enum SendErrorKind
{
    /// <summary>The target's node could not be reached.</summary>
    Offline,

    /// <summary>No response came in time, or the node refused the request, or its target does not exist.</summary>
    Timeout,
}

/// <summary>Arrives in place of the response to a request of ours.</summary>
public sealed class SendError : Message
{
    // Between nodes, bytes from 128 up count twice.
    private const int LargeBytes = 5 << 20;

    /// <summary>Makes one, for a host or a wrapper of one. A process gets its own by receiving.</summary>
    public SendError(SendErrorKind kind, Request request) => (Kind, Request) = (kind, request);

    /// <summary>What went wrong.</summary>
    public SendErrorKind Kind { get; }

    /// <summary>The request, with its target as it was written, its blob and its context, ready to be sent again.</summary>
    public Request Request { get; internal set; }

    /// <summary>What the node said of it. The WIT has no room for this, so a component never has one.</summary>
    internal string? Cause { get; init; }

    private long Bytes => (long)Request.Body.Length + (Request.Blob?.Bytes.Length ?? 0);

    /// <summary>Says what failed, and what to check.</summary>
    public override string ToString() =>
        Kind == SendErrorKind.Offline ? $"The request to {Request.Target} was not delivered: node {Request.Target.Node} is offline or unknown."
        : Cause is not null ? $"The request to {Request.Target} failed: {Cause}"
        : $"The request to {Request.Target} got no response within {Request.TimeoutSeconds} s. " + (Bytes > LargeBytes
            ? $"Its {Bytes} bytes may be over a limit, which the node has then printed: MaxMessageBytes, or 10 MB between nodes."
            : "Check that the process is running, and that each side may message the other.");
}

/// <summary>A call ended in a <see cref="SendError"/>.</summary>
/// <param name="error">The error that came in place of the response.</param>
public sealed class SendException(SendError error) : Exception(error.ToString())
{
    /// <summary>The error that came in place of the response.</summary>
    public SendError Error { get; } = error;
}
