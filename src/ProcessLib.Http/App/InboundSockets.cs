namespace ProcessLib.Http;

/// <summary>Gives the events of an app's WebSockets to their routes.</summary>
internal sealed class InboundSockets
{
    private readonly ProcessApp _app;
    private readonly List<WebSocketRoute> _routes = [];
    private readonly Dictionary<uint, (WebSocketRoute Route, InboundSocket Client)> _open = [];

    public InboundSockets(ProcessApp app)
    {
        _app = app;
        app.Intercept(SystemProcesses.HttpServer, TryTake);
        RoomCheck.MakeOffer(app.Process);
    }

    public WebSocketRoute Add(string path)
    {
        // The server tells which path was asked for, but not which route it matched and guarded.
        var route = new WebSocketRoute(_app, RoutePattern.Parse(path));
        if (RoutePattern.HasParameters(route.Path))
            throw new ArgumentException(
                $"A WebSocket's path cannot have parameters, as {path} does. Send them in its first message.",
                nameof(path));
        if (_routes.Exists(other => other.Path == route.Path))
            throw new InvalidOperationException($"The WebSocket at {path} is mapped twice. Keep one.");
        _app.OnStart(() => _app.Process.HttpServer.BindWebSocket(route.Path, route.Access));
        _routes.Add(route);
        return route;
    }

    private bool TryTake(IncomingRequest request)
    {
        if (request.Body.Span.IndexOf("\"WebSocket"u8) != 1)
            return RoomCheck.TryAnswer(request);
        var server = _app.Process.HttpServer;
        switch (server.Read(request))
        {
            case HttpServerRequest.WebSocketOpen open when _routes.Find(route => route.Path == UrlText.Normalize(open.Path)) is { } route:
                var client = new InboundSocket(server, open, server.UserOf(request));
                _open[client.Id] = (route, client);
                route.Opened(request, client);
                return true;
            case HttpServerRequest.WebSocketOpen open:
                // An older version of the app bound that path.
                server.Close(open.ChannelId);
                return true;
            case HttpServerRequest.WebSocketPush push:
                if (push.MessageType is WsMessageType.Text or WsMessageType.Binary && _open.TryGetValue(push.ChannelId, out var from))
                    from.Route.Received(request, from.Client, new WebSocketMessage(push.MessageType, request.Blob?.Bytes ?? default));
                return true;
            case HttpServerRequest.WebSocketClose close:
                if (_open.Remove(close.ChannelId, out var closed))
                {
                    closed.Client.NoteClosed(request.Metadata);
                    closed.Route.Closed(request, closed.Client);
                }

                return true;
            default:
                return false;
        }
    }
}
