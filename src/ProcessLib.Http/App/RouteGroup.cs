using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.Http;

/// <summary>
/// Routes under one prefix, which may have parameters. What is set here holds for each of them, whenever it is mapped, unless it or a
/// group further in says otherwise.
/// </summary>
[RequiresService("http-server:distro:sys")]
[SuppressMessage("Performance", "CA1822", Justification = "The build replaces each call of a Map method with one that uses the group.")]
public sealed class RouteGroup
{
    private readonly WebApp _web;
    private readonly RouteGroup? _parent;
    private readonly string _prefix;
    private readonly List<Func<HandlerContext, HandlerDelegate, ValueTask<Response?>>> _filters = [];
    private RouteAccess? _access;
    private CorsRules? _cors;

    internal RouteGroup(WebApp web, RouteGroup? parent, string prefix) =>
        (_web, _parent, _prefix) = (web, parent, Join(parent?._prefix ?? "/", prefix));

    internal ProcessApp App => _web.App;

    internal RouteAccess? Access => _access ?? _parent?.Access;

    internal CorsRules? Cors => _cors ?? _parent?.Cors;

    /// <summary>Starts a group within this one.</summary>
    public RouteGroup MapGroup(string prefix) => new(_web, this, prefix);

    /// <inheritdoc cref="RouteExtensions.Map(ProcessApp, string, string, Delegate)"/>
    public HttpRoute Map(string method, string path, Delegate handler) => throw RouteExtensions.NotGenerated();

    /// <inheritdoc cref="RouteExtensions.MapGet(ProcessApp, string, Delegate)"/>
    public HttpRoute MapGet(string path, Delegate handler) => throw RouteExtensions.NotGenerated();

    /// <inheritdoc cref="RouteExtensions.MapPost(ProcessApp, string, Delegate)"/>
    public HttpRoute MapPost(string path, Delegate handler) => throw RouteExtensions.NotGenerated();

    /// <inheritdoc cref="RouteExtensions.MapPut(ProcessApp, string, Delegate)"/>
    public HttpRoute MapPut(string path, Delegate handler) => throw RouteExtensions.NotGenerated();

    /// <inheritdoc cref="RouteExtensions.MapPatch(ProcessApp, string, Delegate)"/>
    public HttpRoute MapPatch(string path, Delegate handler) => throw RouteExtensions.NotGenerated();

    /// <inheritdoc cref="RouteExtensions.MapDelete(ProcessApp, string, Delegate)"/>
    public HttpRoute MapDelete(string path, Delegate handler) => throw RouteExtensions.NotGenerated();

    /// <summary>Opens its routes to anyone who can reach the node.</summary>
    public RouteGroup AllowAnonymous() => WithAccess(RouteAccess.Anonymous);

    /// <summary>Says who may use its routes.</summary>
    public RouteGroup WithAccess(RouteAccess access)
    {
        _web.CheckNotStarted();
        _access = access;
        return this;
    }

    /// <summary>Lets pages of other origins call those of its routes that are anonymous.</summary>
    /// <param name="origins">The <see cref="CorsRules.Origins"/>.</param>
    public RouteGroup AllowCors(params string[] origins) => AllowCors(new CorsRules { Origins = origins });

    /// <summary>Lets pages of other origins call those of its routes that are anonymous.</summary>
    public RouteGroup AllowCors(CorsRules rules)
    {
        _cors = CorsGate.Of(_web).Admit(rules, $"the group {_prefix}", route => route.Group?.IsWithin(this) == true);
        return this;
    }

    /// <summary>Runs <paramref name="filter"/> around each of its routes: inside the app's filters, and outside a route's own.</summary>
    /// <inheritdoc cref="ProcessApp.AddFilter" path="/param"/>
    [RequiresService("timer:distro:sys")]
    public RouteGroup AddFilter(Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> filter)
    {
        ArgumentNullException.ThrowIfNull(filter);
        _web.CheckNotStarted();
        _filters.Add(filter);
        return this;
    }

    internal HttpRoute Add(string method, string path)
    {
        var route = _web.Add(method, Join(_prefix, path));
        route.Group = this;
        return route;
    }

    internal HandlerDelegate Wrap(AppHandler handler, HandlerDelegate next)
    {
        for (var i = _filters.Count - 1; i >= 0; i--)
            next = AppHandler.FactoryOf(_filters[i])(handler, next);
        return _parent?.Wrap(handler, next) ?? next;
    }

    private static string Join(string prefix, string path) =>
        RoutePattern.Parse(path) is var rest && prefix == "/" ? rest : rest == "/" ? prefix : prefix + rest;

    private bool IsWithin(RouteGroup group) => this == group || _parent?.IsWithin(group) == true;
}
