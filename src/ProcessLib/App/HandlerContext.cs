namespace ProcessLib;

/// <summary>What a handler can know of its request, and add to its response. It stays that request's across every <c>await</c>.</summary>
public sealed class HandlerContext
{
    internal HandlerContext(AppHandler handler, IncomingRequest request, object? value)
    {
        Handler = handler;
        Request = request;
        Value = value;
    }

    /// <summary>The handler or route that it is for.</summary>
    public AppHandler Handler { get; }

    /// <summary>What the handler is given: the body as it was read, or an event. It is null for a raw handler.</summary>
    public object? Value { get; }

    /// <summary>
    /// Whether a package brought it as news that takes no answer, such as a WebSocket's message. Where no request came, as for a log or
    /// an outcome, <see cref="Request"/> has only a source.
    /// </summary>
    public bool IsEvent { get; internal init; }

    /// <summary>What filters and the handler keep for each other, for this request.</summary>
    public IDictionary<object, object?> Items => field ??= new Dictionary<object, object?>();

    /// <summary>The request as it came, with its body, metadata and timeout.</summary>
    public IncomingRequest Request { get; }

    /// <inheritdoc cref="IncomingMessage.Source"/>
    public Address Source => Request.Source;

    /// <summary>Whether the request came from this node.</summary>
    public bool IsLocal => Request.Source.Node == Handler.App.Process.Address.Node;

    /// <inheritdoc cref="IncomingMessage.Blob"/>
    public Blob? Blob => Request.Blob;

    /// <inheritdoc cref="IncomingMessage.Capabilities"/>
    public IReadOnlyList<Capability> Capabilities => Request.Capabilities;

    /// <summary>A blob to send with the value that the handler returns.</summary>
    public Blob? ResponseBlob { get; set; }

    /// <summary>Capabilities to offer with the value that the handler returns.</summary>
    public IReadOnlyList<Capability>? ResponseCapabilities { get; set; }

    /// <summary>The protocol that brought the call, or null if it came as a plain message.</summary>
    public IRequestTransport? Transport { get; internal init; }

    internal bool HasFailed { get; set; }

    /// <summary>Changes the state further, in the first save that finds it changed by this handler.</summary>
    internal Action? OnFirstChange { get; set; }

    /// <summary>
    /// Makes the response that gives <paramref name="json"/> as the result, with <see cref="ResponseBlob"/> and
    /// <see cref="ResponseCapabilities"/>, in the form that the <see cref="Transport"/> needs.
    /// </summary>
    public Response Reply(ReadOnlyMemory<byte> json)
    {
        Response response = ResponseCapabilities is null
            ? new(json) { Blob = ResponseBlob }
            : new(json) { Blob = ResponseBlob, Capabilities = ResponseCapabilities };
        return Transport is null ? response : Transport.Reply(response);
    }

    internal static HandlerContext ForEvent(AppHandler handler, Address source, object? value) =>
        new(handler, new IncomingRequest(source, default), value) { IsEvent = true };
}
