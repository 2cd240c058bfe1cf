namespace ProcessLib.Http;

/// <summary>A request got no response, or a WebSocket could not be used. A response of any status is no failure.</summary>
public sealed class HttpClientException : IOException
{
    internal HttpClientException(string operation, HttpClientError error, Exception? cause = null, HttpDetails? details = null)
        : base("Could not " + operation + ": " + (details?.Reason ?? Explain(error)), cause) => (Error, Status) = (error, details?.Code);

    /// <summary>What went wrong. A timeout is <see cref="HttpClientError.ExecuteRequestFailed"/>.</summary>
    public HttpClientError Error { get; }

    /// <summary>The status with which a server refused a WebSocket, such as 401, or null. Hyperdrive does not pass it on.</summary>
    public int? Status { get; }

    private static string Explain(HttpClientError error) => error switch
    {
        HttpClientError.ExecuteRequestFailed failed => failed.Reason,
        HttpClientError.BuildRequestFailed failed => failed.Reason,
        HttpClientError.BadMethod => "that is not an HTTP method.",
        HttpClientError.BadUrl => "the URL must be absolute: http or https for a request, ws or wss for a socket.",
        HttpClientError.BadVersion => "the version must be such as HTTP/1.1 or HTTP/2.0.",
        HttpClientError.WsOpenFailed => "the connection or its handshake failed.",
        HttpClientError.WsPushUnknownChannel or HttpClientError.WsCloseFailed => "the socket is closed.",
        HttpClientError.WsPushBadText => "the text is not UTF-8.",
        _ => "the node answered " + error.GetType().Name + ".",
    };
}
