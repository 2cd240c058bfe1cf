namespace ProcessLib;

/// <summary>The response to a request of ours. Its source may differ from the request's target, if that passed the request on.</summary>
public sealed class IncomingResponse : IncomingMessage
{
    /// <summary>Makes one, for a host or a wrapper of one. A process gets its own by receiving.</summary>
    public IncomingResponse(Address source, ReadOnlyMemory<byte> body)
        : base(source, body)
    {
    }

    /// <summary>The <see cref="Request.Context"/> of the request that it answers.</summary>
    public ReadOnlyMemory<byte>? Context { get => OwnContext; init => OwnContext = value; }

    /// <summary>For an error response, what the node knows beside it. A component never has this.</summary>
    internal string? Cause { get; init; }

    /// <summary>The SDK takes its own notes out of it.</summary>
    internal ReadOnlyMemory<byte>? OwnContext { get; set; }
}
