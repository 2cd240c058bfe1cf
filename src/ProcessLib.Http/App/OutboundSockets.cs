namespace ProcessLib.Http;

/// <summary>Gives the events of the WebSockets that an app opened to their handlers.</summary>
internal sealed class OutboundSockets
{
    private readonly ProcessApp _app;
    private readonly Dictionary<uint, (OutboundSocket Socket, AppHandler OnMessage, AppHandler? OnClose, Action? Ended)> _open = [];

    public OutboundSockets(ProcessApp app)
    {
        _app = app;
        app.Intercept(SystemProcesses.HttpClient, TryTake);
    }

    // Unlike onClose, `ended` is no handler, and also runs when the process itself closes the socket.
    public Task<OutboundSocket> ConnectAsync(
        string url,
        IReadOnlyDictionary<string, string>? headers,
        Action<WebSocketMessage> onMessage,
        Action<OutboundSocket>? onClose,
        CancellationToken cancellationToken,
        Action? ended = null)
    {
        // Known before it is open, as a server may speak first.
        var socket = _app.Process.Http.NewSocket();
        _open[socket.Id] = (socket, HandlerOf(onMessage), onClose is null ? null : HandlerOf(onClose), ended);
        socket.Closing = () => Remove(socket.Id, null);
        return _app.Process.Http.Connect(socket, url, headers, CallMode.Async(cancellationToken)).AsTask();
    }

    private bool TryTake(IncomingRequest request)
    {
        var news = _app.Process.Http.Read(request);
        if (news is HttpClientRequest.WebSocketPush { MessageType: WsMessageType.Text or WsMessageType.Binary } push
            && _open.TryGetValue(push.ChannelId, out var from))
            from.OnMessage.Invoke(request, new WebSocketMessage(push.MessageType, request.Blob?.Bytes ?? default));
        else if (news is HttpClientRequest.WebSocketClose close)
            Remove(close.ChannelId, request);
        return news is not null;
    }

    private void Remove(uint id, IncomingRequest? notice)
    {
        if (!_open.Remove(id, out var closed))
            return;
        if (notice is not null)
            closed.OnClose?.Invoke(notice, closed.Socket);
        closed.Ended?.Invoke();
    }

    public AppHandler HandlerOf<T>(Action<T> handler) => _app.CreateHandler("A handler of an outgoing WebSocket", context =>
    {
        handler((T)context.Value!);
        return default(Response);
    });
}
