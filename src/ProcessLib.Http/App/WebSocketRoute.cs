using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging;

namespace ProcessLib.Http;

/// <summary>The WebSockets that clients open at one path of an app. It needs the node's login, unless that is changed here.</summary>
public sealed class WebSocketRoute
{
    private readonly ProcessApp _app;
    private readonly List<InboundSocket> _clients = [];
    private AppHandler? _onOpen;
    private AppHandler? _onClose;
    private AppHandler? _onMessage;

    internal WebSocketRoute(ProcessApp app, string path) => (_app, Path) = (app, path);

    /// <summary>The sockets that are open, oldest first.</summary>
    public IReadOnlyList<InboundSocket> Clients => _clients;

    internal string Path { get; }

    internal RouteAccess Access { get; private set; }

    /// <summary>Is told of each close, whatever handler the app has for that.</summary>
    internal Action<InboundSocket>? Ended { get; set; }

    /// <inheritdoc cref="HttpRoute.AllowAnonymous"/>
    public WebSocketRoute AllowAnonymous() => WithAccess(RouteAccess.Anonymous);

    /// <summary>Says who may connect.</summary>
    public WebSocketRoute WithAccess(RouteAccess access)
    {
        Access = _app.HasStarted
            ? throw new InvalidOperationException("The socket's path is bound already. Set its access before Run.")
            : access;
        return this;
    }

    /// <summary>Sets what runs when a client has connected.</summary>
    public WebSocketRoute OnOpen(Action<InboundSocket> handler) => OnOpen(client => Done(handler, client));

    /// <inheritdoc cref="OnOpen(Action{InboundSocket})"/>
    public WebSocketRoute OnOpen(Func<InboundSocket, Task> handler) => Set(ref _onOpen, handler);

    /// <summary>Sets what runs when a socket has ended, whoever closed it.</summary>
    public WebSocketRoute OnClose(Action<InboundSocket> handler) => OnClose(client => Done(handler, client));

    /// <inheritdoc cref="OnClose(Action{InboundSocket})"/>
    public WebSocketRoute OnClose(Func<InboundSocket, Task> handler) => Set(ref _onClose, handler);

    /// <summary>Sets what handles each text or binary message.</summary>
    public WebSocketRoute OnMessage(Action<InboundSocket, WebSocketMessage> handler) =>
        OnMessage((client, message) => Done(handler, client, message));

    /// <inheritdoc cref="OnMessage(Action{InboundSocket, WebSocketMessage})"/>
    public WebSocketRoute OnMessage(Func<InboundSocket, WebSocketMessage, Task> handler) =>
        Set<(InboundSocket Client, WebSocketMessage Message)>(ref _onMessage, got => handler(got.Client, got.Message));

    /// <summary>Sets what handles each message, read as JSON. One that is not a <typeparamref name="T"/> is logged and dropped.</summary>
    public WebSocketRoute OnJson<[WireType] T>(Action<InboundSocket, T> handler) =>
        OnJson<T>((client, value) => Done(handler, client, value));

    /// <inheritdoc cref="OnJson{T}(Action{InboundSocket, T})"/>
    public WebSocketRoute OnJson<[WireType] T>(Func<InboundSocket, T, Task> handler)
    {
        var converter = Json.GetConverter<T>();
        return OnMessage((client, message) =>
        {
            T value;
            try
            {
                value = Json.Deserialize(message.Bytes.Span, converter);
            }
            catch (JsonException e)
            {
                return Ignore($"It is not a {typeof(T).Name}: {e.Message}");
            }

            try
            {
                _app.Validate?.Invoke(typeof(T), value);
            }
            catch (InvalidRequestException e)
            {
                return Ignore(e.Message);
            }

            return handler(client, value);
        });
    }

    /// <summary>Sends a text message to every client.</summary>
    public void Broadcast(string text) => Broadcast(WsMessageType.Text, Encoding.UTF8.GetBytes(text));

    /// <summary>Sends a binary message to every client.</summary>
    public void Broadcast(ReadOnlyMemory<byte> bytes) => Broadcast(WsMessageType.Binary, bytes);

    /// <summary>Sends a value to every client as JSON, in a text message.</summary>
    public void BroadcastJson<[WireType] T>(T value)
    {
        if (_clients.Count > 0)
            Broadcast(WsMessageType.Text, Json.Serialize(value));
    }

    internal void Opened(IncomingRequest request, InboundSocket client)
    {
        _clients.Add(client);
        _onOpen?.Invoke(request, client);
    }

    internal void Received(IncomingRequest request, InboundSocket client, WebSocketMessage message) =>
        _onMessage?.Invoke(request, (client, message));

    internal void Closed(IncomingRequest request, InboundSocket client)
    {
        _clients.Remove(client);
        _onClose?.Invoke(request, client);
        Ended?.Invoke(client);
    }

    private static Task Done(Action<InboundSocket> handler, InboundSocket client)
    {
        handler(client);
        return Task.CompletedTask;
    }

    private static Task Done<T>(Action<InboundSocket, T> handler, InboundSocket client, T value)
    {
        handler(client, value);
        return Task.CompletedTask;
    }

    private Task Ignore(string problem)
    {
        // Strangers can send these to an open path, so theirs stay off the terminal by default.
        var level = Access == RouteAccess.Anonymous ? LogLevel.Information : LogLevel.Warning;
        _app.Logger.Write(level, $"Ignored a message on the WebSocket at {Path}. {problem}");
        return Task.CompletedTask;
    }

    private WebSocketRoute Set<T>(ref AppHandler? slot, Func<T, Task> handler)
    {
        if (slot is not null)
            throw new InvalidOperationException($"The WebSocket at {Path} has such a handler already. Keep one.");
        slot = _app.CreateHandler("A handler of the WebSocket at " + Path, async context =>
        {
            await handler((T)context.Value!);
            return null;
        });
        return this;
    }

    private void Broadcast(WsMessageType type, ReadOnlyMemory<byte> payload)
    {
        var server = _app.Process.HttpServer;
        foreach (var client in _clients)
            server.Push(client.Id, type, payload);
    }
}
