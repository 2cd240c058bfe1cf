namespace ProcessLib.ReferenceHost;

/// <summary>What the node knows of why a request gets no response.</summary>
/// <param name="Reason">For programs.</param>
/// <param name="Cause">For people: the cause and the fix, to follow "failed:".</param>
internal sealed record Failure(SendErrorReason Reason, string? Cause = null)
{
    public static Failure TimedOut { get; } = new(SendErrorReason.TimedOut);

    public static Failure Offline { get; } = new(SendErrorReason.Offline);

    public static Failure NodeStopped { get; } = new(SendErrorReason.Ended, "the node has stopped.");

    /// <summary>All that a component learns.</summary>
    public SendErrorKind Kind => Reason == SendErrorReason.Offline ? SendErrorKind.Offline : SendErrorKind.Timeout;
}
