using System.Text;

namespace ProcessLib.Http;

/// <summary>A WebSocket. Sending does not wait.</summary>
public abstract class WebSocketChannel
{
    private protected WebSocketChannel(uint id) => Id = id;

    /// <summary>The node's name for the socket.</summary>
    public uint Id { get; }

    /// <summary>Whether this process has closed it, or has heard that it ended.</summary>
    public bool IsClosed { get; private protected set; }

    /// <summary>The code with which it was closed, such as 1000. It is null if the line was cut, and always on Hyperdrive.</summary>
    public int? CloseCode { get; private set; }

    /// <summary>The text that came with <see cref="CloseCode"/>, or null.</summary>
    public string? CloseReason { get; private set; }

    /// <summary>Sends a text message.</summary>
    public void Send(string text) => Push(WsMessageType.Text, Encoding.UTF8.GetBytes(text));

    /// <summary>Sends a binary message.</summary>
    public void Send(ReadOnlyMemory<byte> bytes) => Push(WsMessageType.Binary, bytes);

    /// <summary>Sends a value as JSON, in a text message.</summary>
    public void SendJson<[WireType] T>(T value) => Push(WsMessageType.Text, Json.Serialize(value));

    /// <summary>Sends a ping, as some peers need to keep a quiet socket open.</summary>
    public void Ping() => Push(WsMessageType.Ping, default);

    /// <summary>Closes the socket, after what has been sent.</summary>
    public abstract void Close();

    internal void NoteClosed(string? metadata)
    {
        var details = HttpDetails.Read(metadata);
        (IsClosed, CloseCode, CloseReason) = (true, details.Code, details.Reason);
    }

    private protected abstract void Push(WsMessageType type, ReadOnlyMemory<byte> payload);
}

/// <summary>A WebSocket that a client opened to this process. Sending to a client that has left does nothing.</summary>
public sealed class InboundSocket : WebSocketChannel
{
    private readonly HttpServerClient _server;

    internal InboundSocket(HttpServerClient server, HttpServerRequest.WebSocketOpen open, HttpUser? user)
        : base(open.ChannelId) => (_server, PeerAddress, User) = (server, open.SourceSocketAddr, user);

    /// <summary>Who opened it, as for <see cref="RouteRequest.User"/>.</summary>
    public HttpUser? User { get; }

    /// <summary>The address and port of the client, or of its proxy.</summary>
    public string? PeerAddress { get; }

    /// <inheritdoc/>
    public override void Close()
    {
        IsClosed = true;
        _server.Close(Id);
    }

    private protected override void Push(WsMessageType type, ReadOnlyMemory<byte> payload) => _server.Push(Id, type, payload);
}

/// <summary>A WebSocket that this process opened to a server.</summary>
/// <remarks>Once it <see cref="WebSocketChannel.IsClosed"/>, sending throws <see cref="HttpClientException"/>.</remarks>
public sealed class OutboundSocket : WebSocketChannel
{
    private readonly OutboundHttp _http;

    internal OutboundSocket(OutboundHttp http, uint id)
        : base(id) => _http = http;

    /// <summary>The node does not report a close that the process asked for.</summary>
    internal Action? Closing { get; set; }

    /// <inheritdoc/>
    public override void Close()
    {
        IsClosed = true;
        _http.Forget(this);
        Closing?.Invoke();
        _http.Tell(new HttpClientAction.WebSocketClose(Id), null);
    }

    private protected override void Push(WsMessageType type, ReadOnlyMemory<byte> payload)
    {
        if (IsClosed)
        {
            var why = CloseCode is null ? null : $"it was closed with the code {CloseCode}. {CloseReason}".TrimEnd();
            throw new HttpClientException(
                "send on a WebSocket", new HttpClientError.WsPushUnknownChannel(Id), details: new HttpDetails { Reason = why });
        }

        _http.Tell(new HttpClientAction.WebSocketPush(Id, type), payload);
    }
}

/// <summary>A text or binary message from a WebSocket.</summary>
/// <param name="Type">Which of the two. Hyperware's browser library sends its JSON as binary.</param>
/// <param name="Bytes">The payload.</param>
public sealed record WebSocketMessage(WsMessageType Type, ReadOnlyMemory<byte> Bytes)
{
    /// <summary>The payload read as UTF-8.</summary>
    public string Text => Encoding.UTF8.GetString(Bytes.Span);

    /// <summary>Reads the payload as JSON.</summary>
    /// <exception cref="System.Text.Json.JsonException">It is not a <typeparamref name="T"/>.</exception>
    public T ReadJson<[WireType] T>() => Json.Deserialize<T>(Bytes.Span);
}
