namespace ProcessLib;

/// <summary>The two kinds of send error that the WIT has. <see cref="SendErrorReason"/> says more, where it is known.</summary>
public enum SendErrorKind
{
    /// <summary>The target's node could not be reached.</summary>
    Offline,

    /// <summary>No response came in time, or the node refused the request, or its target does not exist or has ended.</summary>
    Timeout,
}

/// <summary>Why a request got no response, as its sender's node knows it. More may be added.</summary>
public enum SendErrorReason
{
    /// <summary>The node has not said. The WIT has no room for a reason, so a component gets this for every timeout.</summary>
    Unknown,

    /// <summary>The whole timeout passed. The target may have acted on the request, or may yet.</summary>
    TimedOut,

    /// <summary>The target's node could not be reached.</summary>
    Offline,

    /// <summary>The target does not exist, is stopped, or waits to restart. It did not get the request.</summary>
    NoSuchProcess,

    /// <summary>A capability is missing, for the request or for its response.</summary>
    NotPermitted,

    /// <summary>The request or its response is over a limit on size.</summary>
    TooLarge,

    /// <summary>The target returned, crashed or was killed before it answered, or the node stopped. It may have acted first.</summary>
    Ended,

    /// <summary>The request was refused, or its target was ended, for passing a budget.</summary>
    OverBudget,

    /// <summary>The queue to the target stayed full, or it has too many requests in hand. No handler got the request.</summary>
    Busy,

    /// <summary>The target's handler threw. It may have acted first. The target has logged the exception.</summary>
    Failed,

    /// <summary>The target has no handler that takes such a request from this caller.</summary>
    NotHandled,

    /// <summary>The target turned the request down, and <see cref="SendError.Refusal"/> says why.</summary>
    Refused,
}

/// <summary>Arrives in place of the response to a request of ours.</summary>
public sealed class SendError : Message
{
    // Between nodes, bytes from 128 up count twice.
    private const int LargeBytes = 5 << 20;

    /// <summary>Makes one, for a host or a wrapper of one. A process gets its own by receiving.</summary>
    public SendError(SendErrorKind kind, Request request) =>
        (Kind, Request, Reason) = (kind, request, kind == SendErrorKind.Offline ? SendErrorReason.Offline : SendErrorReason.Unknown);

    /// <summary>What went wrong.</summary>
    public SendErrorKind Kind { get; }

    /// <summary>Why, as far as the node has said.</summary>
    public SendErrorReason Reason { get; init; }

    /// <summary>The target's own words, if the reason is <see cref="SendErrorReason.Refused"/>.</summary>
    public string? Refusal { get; init; }

    /// <summary>The request, with its target as it was written, its blob and its context, ready to be sent again.</summary>
    public Request Request { get; internal set; }

    /// <summary>What the node said of it. The WIT has no room for this, so a component never has one.</summary>
    internal string? Cause { get; init; }

    private long Bytes => (long)Request.Body.Length + (Request.Blob?.Bytes.Length ?? 0);

    private string UsualCause => Reason switch
    {
        SendErrorReason.Failed => "its handler threw. The target's log has the exception.",
        SendErrorReason.NotHandled => "no handler took it. Check that the target knows this request, and is open to this caller.",
        _ => Reason + ".",
    };

    /// <summary>Says what failed, and what to check.</summary>
    public override string ToString() =>
        Kind == SendErrorKind.Offline
            ? $"The request to {Request.Target} was not delivered: node {Request.Target.Node} is offline or unknown."
        : Reason == SendErrorReason.TimedOut
            ? $"The request to {Request.Target} got no response within {Request.TimeoutSeconds} s. " +
              (Cause ?? "Check that the process answers such a request, and has the time to.")
        : Refusal is not null ? $"The request to {Request.Target} was refused: {Refusal}"
        : Cause is not null || Reason != SendErrorReason.Unknown ? $"The request to {Request.Target} failed: {Cause ?? UsualCause}"
        : $"The request to {Request.Target} was refused, or its target ended, or it timed out. " + (Bytes > LargeBytes
            ? $"Its {Bytes} bytes may be over a limit, which the node has then printed: MaxMessageBytes, or 10 MB between nodes."
            : "Check that the process is running, and that each side may message the other.");
}

/// <summary>A call ended in a <see cref="SendError"/>.</summary>
/// <param name="error">The error that came in place of the response.</param>
public sealed class SendException(SendError error) : Exception(error.ToString())
{
    /// <summary>The error that came in place of the response.</summary>
    public SendError Error { get; } = error;

    /// <inheritdoc cref="SendError.Reason"/>
    public SendErrorReason Reason => Error.Reason;
}
