namespace ProcessLib.Http;

/// <summary>
/// A request body for <c>http-client:distro:sys</c>. The answer is a result of <see cref="HttpClientResponse"/> or
/// <see cref="HttpClientError"/>.
/// </summary>
[Wire]
public abstract record HttpClientAction
{
    private HttpClientAction()
    {
    }

    /// <summary>Makes an HTTP request, whose content is the blob.</summary>
    /// <param name="Request">The request.</param>
    [WireTuple]
    public sealed record Http(OutgoingHttpRequest Request) : HttpClientAction;

    /// <summary>Opens a WebSocket.</summary>
    /// <param name="Url">A <c>ws</c> or <c>wss</c> URL.</param>
    /// <param name="Headers">Headers for the handshake.</param>
    /// <param name="ChannelId">The sender's name for the socket. An open socket of that name is closed.</param>
    public sealed record WebSocketOpen(string Url, IReadOnlyDictionary<string, string> Headers, uint ChannelId) : HttpClientAction;

    /// <summary>Sends the blob on a socket.</summary>
    /// <param name="ChannelId">The socket.</param>
    /// <param name="MessageType">The kind of message.</param>
    public sealed record WebSocketPush(uint ChannelId, WsMessageType MessageType) : HttpClientAction;

    /// <summary>Closes a socket.</summary>
    /// <param name="ChannelId">The socket.</param>
    public sealed record WebSocketClose(uint ChannelId) : HttpClientAction;
}

/// <summary>An HTTP request for the node to make.</summary>
/// <param name="Method">The method, such as <c>GET</c>.</param>
/// <param name="Version">Such as <c>HTTP/1.1</c> or <c>HTTP/2.0</c>, or null to let the node choose.</param>
/// <param name="Url">An <c>http</c> or <c>https</c> URL.</param>
/// <param name="Headers">One value for each name.</param>
[Wire]
public sealed record OutgoingHttpRequest(string Method, string? Version, string Url, IReadOnlyDictionary<string, string> Headers);

/// <summary>The body of a request that <c>http-client:distro:sys</c> sends to a process.</summary>
[Wire]
public abstract record HttpClientRequest
{
    private HttpClientRequest()
    {
    }

    /// <summary>The server sent a message, which is the blob.</summary>
    /// <param name="ChannelId">The socket.</param>
    /// <param name="MessageType">The kind of message.</param>
    public sealed record WebSocketPush(uint ChannelId, WsMessageType MessageType) : HttpClientRequest;

    /// <summary>The server closed the socket, or the connection failed.</summary>
    /// <param name="ChannelId">The socket.</param>
    public sealed record WebSocketClose(uint ChannelId) : HttpClientRequest;
}

/// <summary>What the HTTP client answers when an action succeeds.</summary>
[Wire]
public abstract record HttpClientResponse
{
    private HttpClientResponse()
    {
    }

    /// <summary>The server's response, of any status. Its content is the blob.</summary>
    /// <param name="Response">The status and headers.</param>
    [WireTuple]
    public sealed record Http(HttpReply Response) : HttpClientResponse;

    /// <summary>A socket action was carried out.</summary>
    public sealed record WebSocketAck : HttpClientResponse;
}

/// <summary>Why the HTTP client could not carry out an action.</summary>
[Wire]
public abstract record HttpClientError
{
    private HttpClientError()
    {
    }

    /// <summary>The body is no action.</summary>
    public sealed record MalformedRequest : HttpClientError;

    /// <summary>The method is not an HTTP token.</summary>
    /// <param name="Method">The method.</param>
    public sealed record BadMethod(string Method) : HttpClientError;

    /// <summary>The URL is not absolute, or has the wrong scheme.</summary>
    /// <param name="Url">The URL.</param>
    public sealed record BadUrl(string Url) : HttpClientError;

    /// <summary>The HTTP version is unknown.</summary>
    /// <param name="Version">The version.</param>
    public sealed record BadVersion(string Version) : HttpClientError;

    /// <summary>The request could not be put together.</summary>
    /// <param name="Reason">Why.</param>
    [WireTuple]
    public sealed record BuildRequestFailed(string Reason) : HttpClientError;

    /// <summary>No whole response came, or the node's policy forbids the address.</summary>
    /// <param name="Reason">Why.</param>
    [WireTuple]
    public sealed record ExecuteRequestFailed(string Reason) : HttpClientError;

    /// <summary>The connection or the handshake failed.</summary>
    /// <param name="Url">The URL.</param>
    public sealed record WsOpenFailed(string Url) : HttpClientError;

    /// <summary>The socket is not open.</summary>
    /// <param name="ChannelId">The socket.</param>
    public sealed record WsPushUnknownChannel(uint ChannelId) : HttpClientError;

    /// <summary>A text or binary message needs a blob.</summary>
    public sealed record WsPushNoBlob : HttpClientError;

    /// <summary>A text message is not UTF-8.</summary>
    public sealed record WsPushBadText : HttpClientError;

    /// <summary>The socket to close is not open.</summary>
    /// <param name="ChannelId">The socket.</param>
    public sealed record WsCloseFailed(uint ChannelId) : HttpClientError;
}
