using System.Net;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using ProcessLib.Http;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>Takes one request of the node's owner to the real routes, with no connection and no login in between.</summary>
/// <param name="server">The node's server.</param>
/// <param name="socket">The line to join, if the request is for a WebSocket.</param>
internal sealed class MemoryEntrance(ServerParts server, MemorySocketLine? socket) : ISocketCarrier
{
    public static ServerParts ServerOf(Node node) => node.Services.Find<HttpServerService>()?.Parts
        ?? throw new InvalidOperationException($"{node.Name} has no {SystemProcesses.HttpServer} of the reference host's.");

    public static DefaultHttpContext ContextOf(string method, Uri url)
    {
        var http = new DefaultHttpContext();
        (http.Request.Method, http.Request.Protocol, http.Request.Scheme) = (method, HttpProtocol.Http11, url.Scheme);
        (http.Request.Host, http.Request.QueryString) = (new(url.Authority), new(url.Query));
        http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget = url.PathAndQuery;
        http.Connection.RemoteIpAddress = IPAddress.Loopback;
        http.Response.Body = new MemoryStream();
        return http;
    }

    public Task EnterAsync(HttpContext http, Uri url) =>
        RouteAsync(new Visit(http, url.AbsolutePath is [.. var path, '/'] ? path : url.AbsolutePath, this));

    public Task RouteAsync(Visit visit)
    {
        if (server.Bindings.Find(visit.Path, socket is not null, out var socketRoute, out var route) is { } hold)
            return server.Delivery.AfterHoldAsync(visit, hold);
        if (socketRoute is { Value.Access: not Access.Unbound } open)
            return server.Sockets.AcceptAsync(visit, open, new([]));

        // A path that its process has yet to bind would fall to the homepage, whose 200 a test would take for the app's.
        return socket is not null || route is not { Value.Access: not Access.Unbound } match ||
            match.Value.Owner.Process != PathSpelling.ProcessOf(visit.Path) ? visit.Http.NotFoundAsync()
            : match.Value.Content is { } content && HttpMethods.IsGet(visit.Http.Request.Method)
                ? Dispatcher.ServeCachedAsync(visit.Http, content)
            : server.Delivery.ToProcessAsync(visit, match);
    }

    public Task CarryAsync(SocketPump pump, Func<WsMessageType, ReadOnlyMemory<byte>, Task> deliver) => socket!.CarryAsync(pump, deliver);
}
