using ProcessLib.Http;

namespace ProcessLib;

/// <summary>Adds the HTTP services to a process.</summary>
public static class HttpExtensions
{
    extension(ProcessContext process)
    {
        /// <summary>
        /// The node's web server, for a process with a loop of its own. A <see cref="ProcessApp"/> has <c>MapGet</c> and the like.
        /// </summary>
        public HttpServerClient HttpServer => process.Feature(static process => new HttpServerClient(process));

        /// <summary>HTTP requests and WebSockets to other servers.</summary>
        public OutboundHttp Http => process.Feature(static process => new OutboundHttp(process));

        /// <summary>The node's homepage.</summary>
        public HomepageClient Homepage => process.Feature(static process => new HomepageClient(process));
    }
}
