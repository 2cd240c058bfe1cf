namespace ProcessLib.Http;

public sealed partial class HttpServerClient
{
    private readonly Dictionary<uint, string> _channels = [];

    /// <summary>The open sockets that <see cref="Read"/> has seen, each with the path that its client asked for.</summary>
    public IReadOnlyDictionary<uint, string> Channels => _channels;

    /// <summary>Accepts WebSockets at a path. Binding it again changes it.</summary>
    public void BindWebSocket(string path, RouteAccess access = RouteAccess.Login) => BindWebSocket(path, access, CallMode.Blocking).Now();

    /// <inheritdoc cref="BindWebSocket(string, RouteAccess)"/>
    public Task BindWebSocketAsync(string path, RouteAccess access = RouteAccess.Login, CancellationToken cancellationToken = default) =>
        BindWebSocket(path, access, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Stops accepting WebSockets at a path. Open ones stay open.</summary>
    public void UnbindWebSocket(string path) => UnbindWebSocket(path, CallMode.Blocking).Now();

    /// <inheritdoc cref="UnbindWebSocket(string)"/>
    public Task UnbindWebSocketAsync(string path, CancellationToken cancellationToken = default) =>
        UnbindWebSocket(path, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Sends a message on a socket, without waiting. If the socket has closed, nothing happens.</summary>
    public void Push(uint channelId, WsMessageType type, ReadOnlyMemory<byte> payload) =>
        _process.Send(
            new Request(Address, Json.Serialize<HttpServerAction>(new HttpServerAction.WebSocketPush(channelId, type)))
            {
                Blob = new Blob(payload),
            });

    /// <summary>Sends a message on every socket in <see cref="Channels"/> that was opened at <paramref name="path"/>.</summary>
    public void Broadcast(string path, WsMessageType type, ReadOnlyMemory<byte> payload)
    {
        path = UrlText.Normalize(path);
        foreach (var channel in _channels)
        {
            if (channel.Value == path)
                Push(channel.Key, type, payload);
        }
    }

    /// <summary>Closes a socket, after what has been pushed on it.</summary>
    public void Close(uint channelId) =>
        _process.Send(new Request(Address, Json.Serialize<HttpServerAction>(new HttpServerAction.WebSocketClose(channelId))));

    /// <summary>Sends bytes to the extension on a socket, and gives its answer.</summary>
    public ReadOnlyMemory<byte> CallExtension(uint channelId, ReadOnlyMemory<byte> payload, TimeSpan timeout) =>
        CallExtension(channelId, payload, timeout, CallMode.Blocking).Now();

    /// <inheritdoc cref="CallExtension(uint, ReadOnlyMemory{byte}, TimeSpan)"/>
    public Task<ReadOnlyMemory<byte>> CallExtensionAsync(
        uint channelId,
        ReadOnlyMemory<byte> payload,
        TimeSpan timeout,
        CancellationToken cancellationToken = default) =>
        CallExtension(channelId, payload, timeout, CallMode.Async(cancellationToken)).AsTask();

    private ValueTask BindWebSocket(string path, RouteAccess access, CallMode mode) => Act(
        "bind a WebSocket at " + path,
        access == RouteAccess.Subdomain
            ? new HttpServerAction.WebSocketSecureBind(path, Extension: false)
            : new HttpServerAction.WebSocketBind(path, NeedsLogin(access), IsLocal(access)),
        null,
        mode);

    private ValueTask UnbindWebSocket(string path, CallMode mode) =>
        Act("unbind the WebSocket at " + path, new HttpServerAction.WebSocketUnbind(path), null, mode);

    private async ValueTask<ReadOnlyMemory<byte>> CallExtension(
        uint channelId,
        ReadOnlyMemory<byte> payload,
        TimeSpan timeout,
        CallMode mode)
    {
        const string Operation = "call the extension";
        var action = new HttpServerAction.WebSocketExtPushOutgoing(channelId, WsMessageType.Binary, ExtensionMessageType.Response);
        var response = await Call(Operation, action, new Blob(payload), timeout, mode);

        // Only the extension's answer has a blob.
        if (response.Blob is null)
            Check(Operation, response);
        return response.Blob?.Bytes ?? default;
    }
}
