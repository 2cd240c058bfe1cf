namespace ProcessLib.Http;

/// <summary>The body of a request that <c>http-server:distro:sys</c> sends to a process.</summary>
[Wire]
public abstract record HttpServerRequest
{
    private HttpServerRequest()
    {
    }

    /// <summary>An HTTP request, whose body is the blob. Answer it with an <see cref="HttpReply"/>.</summary>
    /// <param name="Request">The request.</param>
    [WireTuple]
    public sealed record Http(IncomingHttpRequest Request) : HttpServerRequest;

    /// <summary>A client opened a socket.</summary>
    /// <param name="Path">The path that it asked for, less the process id.</param>
    /// <param name="ChannelId">Names the socket from now on.</param>
    /// <param name="SourceSocketAddr">The peer's address and port.</param>
    /// <param name="ForwardedFor">The client's address as a proxy's header claims it.</param>
    public sealed record WebSocketOpen(string Path, uint ChannelId, string? SourceSocketAddr = null, string? ForwardedFor = null)
        : HttpServerRequest;

    /// <summary>A client sent a message, which is the blob.</summary>
    /// <param name="ChannelId">The socket.</param>
    /// <param name="MessageType">The kind of message.</param>
    public sealed record WebSocketPush(uint ChannelId, WsMessageType MessageType) : HttpServerRequest;

    /// <summary>A socket has ended.</summary>
    /// <param name="ChannelId">The socket.</param>
    [WireTuple]
    public sealed record WebSocketClose(uint ChannelId) : HttpServerRequest;
}

/// <summary>An HTTP request as the server hands it on.</summary>
/// <param name="SourceSocketAddr">The peer's address and port.</param>
/// <param name="Method">The method, such as <c>GET</c>.</param>
/// <param name="Url">The URL, without port or query.</param>
/// <param name="BoundPath">The route that matched, with the process id before it.</param>
/// <param name="Headers">The headers, by their names in lower case.</param>
/// <param name="UrlParams">What the route's named parts matched, still percent-encoded.</param>
/// <param name="QueryParams">The query, decoded.</param>
[Wire]
public sealed record IncomingHttpRequest(
    string? SourceSocketAddr,
    string Method,
    string Url,
    string BoundPath,
    IReadOnlyDictionary<string, string> Headers,
    IReadOnlyDictionary<string, string> UrlParams,
    IReadOnlyDictionary<string, string> QueryParams)
{
    /// <summary>The path that was asked for, less the process id and still percent-encoded: <c>/messages/4</c>.</summary>
    public string Path => AfterFirstSegment(Url, Url.IndexOf('/', Url.IndexOf('/') + 2));

    /// <summary>The route that matched, less the process id: <c>/messages/:id</c>.</summary>
    public string Route => AfterFirstSegment(BoundPath, BoundPath.IndexOf('/'));

    private static string AfterFirstSegment(string text, int root) =>
        root >= 0 && text.IndexOf('/', root + 1) is > 0 and var next ? text[next..] : "/";
}
