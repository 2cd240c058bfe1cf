namespace ProcessLib;

/// <summary>What a handler can know of its request, and add to its response. It stays that request's across every <c>await</c>.</summary>
public sealed class HandlerContext
{
    private readonly ProcessApp _app;

    internal HandlerContext(ProcessApp app, IncomingRequest request)
    {
        _app = app;
        Request = request;
    }

    /// <summary>The request as it came, with its body, metadata and timeout.</summary>
    public IncomingRequest Request { get; }

    /// <inheritdoc cref="IncomingMessage.Source"/>
    public Address Source => Request.Source;

    /// <summary>Whether the request came from this node.</summary>
    public bool IsLocal => Request.Source.Node == _app.Process.Address.Node;

    /// <inheritdoc cref="IncomingMessage.Blob"/>
    public Blob? Blob => Request.Blob;

    /// <inheritdoc cref="IncomingMessage.Capabilities"/>
    public IReadOnlyList<Capability> Capabilities => Request.Capabilities;

    /// <summary>A blob to send with the value that the handler returns.</summary>
    public Blob? ResponseBlob { get; set; }

    /// <summary>Capabilities to offer with the value that the handler returns.</summary>
    public IReadOnlyList<Capability>? ResponseCapabilities { get; set; }

    /// <summary>What brought the call, if a service package unwrapped it.</summary>
    internal object? Carrier { get; init; }

    internal Response Reply(ReadOnlyMemory<byte> body) => ResponseCapabilities is null
        ? new(body) { Blob = ResponseBlob }
        : new(body) { Blob = ResponseBlob, Capabilities = ResponseCapabilities };
}
