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
    /// <summary>Makes one, for a host or a wrapper of one. A process gets its own by receiving.</summary>
    public SendError(SendErrorKind kind, Request request) => (Kind, Request) = (kind, request);

    /// <summary>What went wrong.</summary>
    public SendErrorKind Kind { get; }

    /// <summary>The request, with its target as it was written, its blob and its context, ready to be sent again.</summary>
    public Request Request { get; internal set; }

    /// <summary>Says what failed, and what to check.</summary>
    public override string ToString() => Kind == SendErrorKind.Offline
        ? $"The request to {Request.Target} was not delivered: node {Request.Target.Node} is offline or unknown."
        : $"The request to {Request.Target} got no response within {Request.TimeoutSeconds} s. " +
          "Check that the process is running, and that each side may message the other.";
}

/// <summary>A call ended in a <see cref="SendError"/>.</summary>
/// <param name="error">The error that came in place of the response.</param>
public sealed class SendException(SendError error) : Exception(error.ToString())
{
    /// <summary>The error that came in place of the response.</summary>
    public SendError Error { get; } = error;
}
