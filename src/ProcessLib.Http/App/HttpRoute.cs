namespace ProcessLib.Http;

/// <summary>Something that an app serves. It needs the node's login, unless that is changed here before the app runs.</summary>
public sealed class HttpRoute
{
    private readonly WebApp _web;
    private RouteAccess? _access;
    private CorsRules? _cors;

    internal HttpRoute(WebApp web, string? method, string path) => (_web, Method, Path) = (web, method, path);

    /// <summary>Null stands for any.</summary>
    internal string? Method { get; }

    internal string Path { get; }

    internal ProcessApp App => _web.App;

    internal string Name => $"The handler of {Method} {Path}";

    internal RouteGroup? Group { get; set; }

    internal RouteAccess Access => _access ?? Group?.Access ?? RouteAccess.Login;

    internal CorsRules? Cors => _cors ?? Group?.Cors;

    internal RouteSignature Signature { get; } = new();

    /// <summary>Null for a path that takes calls, each of which has a handler of its own.</summary>
    internal AppHandler? Handler { get; private set; }

    /// <summary>Takes a request, and sees that it is answered.</summary>
    internal Action<RouteRequest> Serve { get; set; } = null!;

    /// <summary>Opens it to anyone who can reach the node.</summary>
    public HttpRoute AllowAnonymous() => WithAccess(RouteAccess.Anonymous);

    /// <summary>Says who may use it. The node guards paths, not methods, so all the routes of one path must agree.</summary>
    public HttpRoute WithAccess(RouteAccess access)
    {
        _web.CheckNotStarted();
        _access = access;
        return this;
    }

    /// <summary>Lets pages of other origins call it. It must be anonymous.</summary>
    /// <param name="origins">The <see cref="CorsRules.Origins"/>.</param>
    public HttpRoute AllowCors(params string[] origins) => AllowCors(new CorsRules { Origins = origins });

    /// <summary>Lets pages of other origins call it. It must be anonymous.</summary>
    public HttpRoute AllowCors(CorsRules rules)
    {
        _cors = CorsGate.Of(_web).Admit(rules, $"{Method} {Path}".TrimStart(), route => route == this);
        return this;
    }

    /// <inheritdoc cref="AppHandler.ReadOnly"/>
    public HttpRoute ReadOnly()
    {
        Handler?.ReadOnly();
        return this;
    }

    /// <inheritdoc cref="AppHandler.AddFilter"/>
    [RequiresService("timer:distro:sys")]
    public HttpRoute AddFilter(Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> filter)
    {
        (Handler ?? throw new InvalidOperationException($"{Path} takes calls. Add the filter to their handlers.")).AddFilter(filter);
        return this;
    }

    internal HttpRoute Run(Func<RouteRequest, Response?> handler) =>
        Use(_web.App.CreateHandler(Name, context => handler(RouteRequest.Of(context))));

    internal HttpRoute Run(Func<RouteRequest, Task<Response?>> handler) =>
        Use(_web.App.CreateHandler(Name, context => handler(RouteRequest.Of(context))));

    private HttpRoute Use(AppHandler handler)
    {
        if (Group is { } group)
            handler.AddFilterFactory(group.Wrap);
        (Handler, Serve) = (handler, request => handler.Invoke(request.Message, null, request));
        return this;
    }
}
