namespace ProcessLib.Http;

/// <summary>The node's web server refused an action, or did not answer.</summary>
public sealed class HttpServerException : Exception
{
    internal HttpServerException(string operation, HttpServerError error, Exception? cause = null)
        : base("Could not " + operation + ": " + Explain(error), cause) => Error = error;

    /// <summary>What went wrong.</summary>
    public HttpServerError Error { get; }

    private static string Explain(HttpServerError error) => error switch
    {
        HttpServerError.Timeout =>
            "http-server:distro:sys did not answer. Put it in the manifest's request_capabilities and, unless the process is public, " +
            "in grant_capabilities. If it is there, the node's operator has withheld it.",
        HttpServerError.MalformedRequest =>
            "the server refused it. If a limit on routes or cached content was reached, the node's terminal names it.",
        HttpServerError.InvalidSourceProcess => "the process's id must be of lower-case letters, digits and '-'.",
        HttpServerError.WsChannelNotFound => "the socket is closed.",
        _ => "the server answered " + error + ".",
    };
}
