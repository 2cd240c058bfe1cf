namespace ProcessLib.Http;

/// <summary>
/// A request body for <c>http-server:distro:sys</c>. The answer is a result of <see cref="Unit"/> or <see cref="HttpServerError"/>.
/// </summary>
[Wire]
public abstract record HttpServerAction
{
    private HttpServerAction()
    {
    }

    /// <summary>Binds a path under the sender's process id.</summary>
    /// <param name="Path">The path, in which <c>:name</c> matches a segment and <c>*name</c> matches the rest.</param>
    /// <param name="Authenticated">Whether it needs the node's login.</param>
    /// <param name="LocalOnly">Whether only programs on the node's machine reach it.</param>
    /// <param name="Cache">Whether the server answers <c>GET</c> itself, with the blob of this request.</param>
    public sealed record Bind(string Path, bool Authenticated, bool LocalOnly, bool Cache) : HttpServerAction;

    /// <summary>Binds a path on the package's own subdomain, which has a login of its own.</summary>
    /// <param name="Path">The path.</param>
    /// <param name="Cache">Whether the server answers <c>GET</c> itself, with the blob of this request.</param>
    public sealed record SecureBind(string Path, bool Cache) : HttpServerAction;

    /// <summary>Makes a path answer 404.</summary>
    /// <param name="Path">The path, as it was bound.</param>
    public sealed record Unbind(string Path) : HttpServerAction;

    /// <summary>Accepts WebSockets at a path.</summary>
    /// <param name="Path">The path.</param>
    /// <param name="Authenticated">Whether it needs the node's login.</param>
    /// <param name="Extension">Whether it is for an extension: a program on the node's machine that answers requests.</param>
    public sealed record WebSocketBind(string Path, bool Authenticated, bool Extension) : HttpServerAction;

    /// <summary>Accepts WebSockets at a path on the package's own subdomain.</summary>
    /// <param name="Path">The path.</param>
    /// <param name="Extension">Whether it is for an extension.</param>
    public sealed record WebSocketSecureBind(string Path, bool Extension) : HttpServerAction;

    /// <summary>Stops accepting WebSockets at a path. Open ones stay open.</summary>
    /// <param name="Path">The path, as it was bound.</param>
    public sealed record WebSocketUnbind(string Path) : HttpServerAction;

    /// <summary>Sends the blob on a socket.</summary>
    /// <param name="ChannelId">The socket.</param>
    /// <param name="MessageType">The kind of message.</param>
    public sealed record WebSocketPush(uint ChannelId, WsMessageType MessageType) : HttpServerAction;

    /// <summary>Sends the blob to an extension, whose reply can answer this request.</summary>
    /// <param name="ChannelId">The socket.</param>
    /// <param name="MessageType">Must be <see cref="WsMessageType.Binary"/>.</param>
    /// <param name="DesiredReplyType">What the extension is asked to reply with.</param>
    public sealed record WebSocketExtPushOutgoing(uint ChannelId, WsMessageType MessageType, ExtensionMessageType DesiredReplyType)
        : HttpServerAction;

    /// <summary>Closes a socket.</summary>
    /// <param name="ChannelId">The socket.</param>
    [WireTuple]
    public sealed record WebSocketClose(uint ChannelId) : HttpServerAction;
}

/// <summary>Why the HTTP server refused an action.</summary>
[Wire]
public enum HttpServerError
{
    /// <summary>The body is no action, or it asks for more than the node's limits allow.</summary>
    MalformedRequest,

    /// <summary>The action needs a blob.</summary>
    NoBlob,

    /// <summary>The sender's id has characters that cannot be part of a URL.</summary>
    InvalidSourceProcess,

    /// <summary>A ping or pong is over 125 bytes.</summary>
    WsPingPongTooLong,

    /// <summary>The sender has no such socket.</summary>
    WsChannelNotFound,

    /// <summary>The server did not answer. It never sends this itself.</summary>
    Timeout,

    /// <summary>The answer could not be read. The server never sends this itself.</summary>
    UnexpectedResponse,
}

/// <summary>The kind of a WebSocket message.</summary>
[Wire]
public enum WsMessageType
{
    /// <summary>UTF-8 text.</summary>
    Text,

    /// <summary>Bytes.</summary>
    Binary,

    /// <summary>A ping, which the other end answers by itself.</summary>
    Ping,

    /// <summary>The answer to a ping.</summary>
    Pong,

    /// <summary>The start of a close.</summary>
    Close,
}

/// <summary>The kind of message that an extension's frame becomes.</summary>
[Wire]
public enum ExtensionMessageType
{
    /// <summary>A new request to the process.</summary>
    Request,

    /// <summary>The response to the process's request.</summary>
    Response,
}
