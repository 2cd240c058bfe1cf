namespace ProcessLib;

/// <summary>The response to a request of ours. Its source may differ from the request's target, if that passed the request on.</summary>
public sealed class IncomingResponse : IncomingMessage
{
    internal IncomingResponse(Address source, ReadOnlyMemory<byte> body)
        : base(source, body)
    {
    }

    /// <summary>The <see cref="Request.Context"/> of the request that it answers.</summary>
    public ReadOnlyMemory<byte>? Context { get; internal set; }
}
