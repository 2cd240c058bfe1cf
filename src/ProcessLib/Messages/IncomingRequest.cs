namespace ProcessLib;

/// <summary>A request from another process.</summary>
public sealed class IncomingRequest : IncomingMessage
{
    internal IncomingRequest(Address source, ReadOnlyMemory<byte> body)
        : base(source, body)
    {
    }

    /// <summary>How long the sender waits for a response, or null if it does not.</summary>
    public TimeSpan? Timeout => TimeoutSeconds is { } seconds ? WireTime.FromSeconds(seconds) : null;

    internal ulong? TimeoutSeconds { get; init; }
}
