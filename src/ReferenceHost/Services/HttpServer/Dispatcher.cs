using System.Net;
using Microsoft.AspNetCore.Http;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Takes each request through its steps: route, login, locality, cache, delivery (HTTP-12).</summary>
internal sealed class Dispatcher : IEntrance
{
    private readonly HttpOptions _options;
    private readonly Bindings _bindings;
    private readonly SocketHub _sockets;
    private readonly SessionCookies _cookies;
    private readonly LoginEndpoint _login;
    private readonly Delivery _delivery;
    private readonly AnonymousLimits _anonymous;

    public Dispatcher(ServerParts server, HttpOptions options)
    {
        (_options, _bindings, _sockets) = (options, server.Bindings, server.Sockets);
        (_delivery, _anonymous) = (server.Delivery, server.Anonymous);
        _cookies = new SessionCookies(server.Node, options.Password);
        _login = new LoginEndpoint(server.Node, options, _cookies, _sockets, _anonymous.Clients);
    }

    private enum Verdict
    {
        Allowed,
        NeedsLogin,
        NeedsSubdomain,
        OthersSubdomain,
    }

    public RequestDelegate? DataEndpoint { get; init; }

    public Task HandleAsync(HttpContext http) => _anonymous.LimitedClient(http) is { } client ? LimitAsync(http, client) : StartAsync(http);

    private Task LimitAsync(HttpContext http, IPAddress client)
    {
        var isTool = http.RawTarget.StartsWith("/rpc:distro:sys/", StringComparison.Ordinal) && WhyNotLocal(http) is null;
        if (!isTool && _cookies.LoginsOf(http).Count == 0)
            return _anonymous.ServeAsync(http, client, () => StartAsync(http));
        AnonymousLimits.Excuse(http);
        return StartAsync(http);
    }

    private Task StartAsync(HttpContext http)
    {
        var target = http.RawTarget;
        var path = target.IndexOf('?') is >= 0 and var query ? target[..query] : target;
        path = path.EndsWith('/') ? path[..^1] : path;
        if (PathSpelling.HasDotSegment(path))
            return http.RefuseDotsAsync();
        if (path == "/login")
            return _login.HandleAsync(http);
        if (path == RpcMessage.Path)
            return WhyNotLocal(http) is { } why ? http.RefuseAsync(StatusCodes.Status403Forbidden, why) : _delivery.RpcAsync(http);
        if (DataEndpoint is { } data && path.StartsWith("/rpc:distro:sys/data/", StringComparison.Ordinal))
            return WhyNotLocal(http) is { } why ? http.RefuseAsync(StatusCodes.Status403Forbidden, why) : data(http);
        return RouteAsync(new Visit(http, path, this));
    }

    public Task RouteAsync(Visit visit)
    {
        var (http, path, _) = visit;
        if (_bindings.Find(path, SocketHandshake.IsUpgrade(http), out var socketRoute, out var route) is { } hold)
            return _delivery.AfterHoldAsync(visit, hold);
        if (socketRoute is { } socket && MayOpen(http, socket.Value))
            return _sockets.AcceptAsync(visit, socket, new(socket.Value.Access == Access.Open ? [] : _cookies.LoginsOf(http)));

        // A homepage may have a route of its own there.
        if (path == "/logout" && _bindings.Http.Get(path) is null)
            return _login.LogOutAsync(http);
        return route is { Value.Access: not Access.Unbound } match
            ? ServeAsync(visit, match)
            : http.NotFoundAsync();
    }

    internal static Task ServeCachedAsync(HttpContext http, CachedContent content)
    {
        http.Response.StatusCode = content.Select(http.Request.Method, http.Request.Headers, http.Response.Headers, out var bytes);
        return http.Response.StatusCode < StatusCodes.Status300MultipleChoices ? http.WriteContentAsync(bytes) : Task.CompletedTask;
    }

    private static Task RedirectAsync(HttpContext http, Binding binding)
    {
        var host = http.Request.Headers.Host.ToString();
        if (IPAddress.TryParse(http.Request.Host.Host, out var address))
        {
            if (!IPAddress.IsLoopback(address) && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any))
                return http.RefuseAsync(
                    StatusCodes.Status400BadRequest,
                    $"This path is served on a subdomain, which an IP address cannot have. Ask for it at {binding.Subdomain}.HOST-NAME.");
            host = http.Request.Host.Port is { } port ? $"localhost:{port}" : "localhost";
        }

        var location = $"{http.PublicScheme}://{binding.Subdomain}.{host}{http.RawTarget}";
        if (!http.Request.Host.HasValue || !HttpSyntax.IsHeaderValue(location))
            return http.RefuseAsync(
                StatusCodes.Status401Unauthorized,
                "This path is served on a subdomain, so the request must name its host.");
        http.Response.Redirect(location, permanent: false, preserveMethod: true);
        return Task.CompletedTask;
    }

    private Task ServeAsync(Visit visit, RouteMatch<Binding> match)
    {
        var (http, binding) = (visit.Http, match.Value);
        return Judge(http, binding) switch
        {
            Verdict.NeedsLogin => _login.ShowPageAsync(http),
            Verdict.NeedsSubdomain => RedirectAsync(http, binding),
            Verdict.OthersSubdomain => http.RefuseAsync(StatusCodes.Status403Forbidden, "This subdomain belongs to another app."),
            _ when binding.Access == Access.Subdomain && Provenance.IsForeign(http, _options.IsFakeNode) =>
                http.RefuseAsync(StatusCodes.Status403Forbidden, "Only this app's own pages may use its subdomain."),
            _ when binding.LocalOnly && WhyNotLocal(http) is { } why => http.RefuseAsync(StatusCodes.Status403Forbidden, why),
            _ when binding.Content is { } content
                    && (HttpMethods.IsGet(http.Request.Method) || binding.Owner.Process == SystemProcesses.HttpServer) => ServeCachedAsync(
                http,
                content),
            _ => _delivery.ToProcessAsync(visit, match),
        };
    }

    private bool MayOpen(HttpContext http, Binding binding) =>
        binding.Access != Access.Unbound &&
        Judge(http, binding) == Verdict.Allowed &&
        (!binding.LocalOnly || (_options.ExposeLocal && Provenance.IsLocal(http))) &&
        (binding is { Access: Access.Open, LocalOnly: false } || !Provenance.IsForeign(http, _options.IsFakeNode));

    private Verdict Judge(HttpContext http, Binding binding)
    {
        if (binding.Access == Access.Open)
            return Verdict.Allowed;
        var host = http.Request.Headers.Host.ToString().AsSpan();
        var label = host[..Math.Max(0, host.IndexOf('.'))];
        var isOwn = label.Equals(binding.Subdomain, StringComparison.OrdinalIgnoreCase);
        if (!isOwn && binding.Access == Access.Subdomain)
            return Verdict.NeedsSubdomain;
        if (!isOwn && _bindings.IsSecureSubdomain(label))
            return Verdict.OthersSubdomain;
        var isLoggedIn =
            (isOwn && _cookies.Accepts(http, binding.Owner.Process)) || (binding.Access == Access.Login && _cookies.Accepts(http, null));
        return isLoggedIn ? Verdict.Allowed : Verdict.NeedsLogin;
    }

    private string? WhyNotLocal(HttpContext http) =>
        !_options.ExposeLocal ? "This path is for local tools, and the node was started without ExposeLocal."
        : !Provenance.IsLocal(http) || Provenance.IsForeign(http, allowLoopback: false)
            ? "Only programs on the node's own machine may use this path, at localhost, by HTTP/1.1 and with no proxy."
        : null;
}
