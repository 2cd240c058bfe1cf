namespace ProcessLib.Http;

/// <summary>Something that an app serves. It needs the node's login, unless that is changed here before the app runs.</summary>
public sealed class HttpRoute
{
    private readonly WebApp _web;

    internal HttpRoute(WebApp web, string? method, string path)
    {
        (_web, Method, Path) = (web, method, path);
        Work = WebApp.WorkFor($"The handler of {method} {path}");
    }

    /// <summary>Null stands for any.</summary>
    internal string? Method { get; }

    internal string Path { get; }

    internal RouteAccess Access { get; private set; }

    internal AppWork Work { get; }

    /// <summary>Takes a request, and sees that it is answered.</summary>
    internal Action<RouteRequest> Serve { get; set; } = null!;

    /// <summary>Opens it to anyone who can reach the node.</summary>
    public HttpRoute AllowAnonymous() => WithAccess(RouteAccess.Anonymous);

    /// <summary>Says who may use it. The node guards paths, not methods, so all the routes of one path must agree.</summary>
    public HttpRoute WithAccess(RouteAccess access)
    {
        _web.CheckNotStarted();
        Access = access;
        return this;
    }

    /// <inheritdoc cref="AppHandler.ReadOnly"/>
    public HttpRoute ReadOnly()
    {
        Work.IsReadOnly = true;
        return this;
    }
}
