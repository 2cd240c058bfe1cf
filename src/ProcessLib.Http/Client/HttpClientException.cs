namespace ProcessLib.Http;

/// <summary>A request got no response, or a WebSocket could not be used. A response of any status is no failure.</summary>
public sealed class HttpClientException : IOException
{
    internal HttpClientException(string operation, HttpClientError error, Exception? cause = null)
        : base("Could not " + operation + ": " + Explain(error), cause) => Error = error;

    /// <summary>What went wrong. A timeout is <see cref="HttpClientError.ExecuteRequestFailed"/>.</summary>
    public HttpClientError Error { get; }

    private static string Explain(HttpClientError error) => error switch
    {
        HttpClientError.ExecuteRequestFailed failed => failed.Reason,
        HttpClientError.BuildRequestFailed failed => failed.Reason,
        HttpClientError.BadMethod => "that is not an HTTP method.",
        HttpClientError.BadUrl => "the URL must be absolute: http or https for a request, ws or wss for a socket.",
        HttpClientError.BadVersion => "the version must be such as HTTP/1.1 or HTTP/2.0.",
        HttpClientError.WsOpenFailed => "the connection or its handshake failed. The node prints why at verbosity 1.",
        HttpClientError.WsPushUnknownChannel or HttpClientError.WsCloseFailed => "the socket is closed.",
        HttpClientError.WsPushBadText => "the text is not UTF-8.",
        _ => "the node answered " + error.GetType().Name + ".",
    };
}
