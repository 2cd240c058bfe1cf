using System.Text;

namespace ProcessLib.Http;

/// <summary>Calls to an app's typed handlers over HTTP, by the hyperapp convention (HYP-5 to HYP-7).</summary>
internal sealed class HttpCalls
{
    public const string UsualPath = "/api";

    private readonly ProcessApp _app;
    private readonly WebApp _web;
    private readonly List<Opening> _openings = [];
    private readonly Dictionary<string, HttpRoute> _endpoints = [];

    private HttpCalls(ProcessApp app)
    {
        (_app, _web) = (app, WebApp.Of(app));
        _web.Preparations.Insert(0, AddMissingEndpoints);
    }

    public static HttpCalls Of(ProcessApp app) => app.Feature(static app => new HttpCalls(app));

    public void Open(AppHandler handler, string? method, string? path)
    {
        _web.CheckNotStarted();
        if (handler.RequestType is null || handler.IsBinary)
            throw new InvalidOperationException(
                $"A {(handler.IsBinary ? "binary" : "raw")} handler cannot take calls over HTTP. Use MapPost.");
        handler.Callers |= Callers.Http;
        _openings.Add(new Opening(handler, method, path));
    }

    public HttpRoute Endpoint(string path)
    {
        if (!_endpoints.TryGetValue(path, out var route))
        {
            _endpoints[path] = route = _web.Add(null, path);
            route.Serve = request => Serve(request, path);
        }

        return route;
    }

    /// <summary>The handlers that a path calls, by method. Those that any method calls are given under <c>POST</c>.</summary>
    public Dictionary<string, List<AppHandler>> At(string path)
    {
        var calls = new Dictionary<string, List<AppHandler>>();
        foreach (var opening in _openings)
        {
            var method = opening.Method ?? "POST";
            if (Fits(opening, method, path))
                calls[method] = [.. calls.GetValueOrDefault(method) ?? [], opening.Handler];
        }

        return calls;
    }

    /// <summary>Whether a request without a body can call it. A case without members is written as its bare name.</summary>
    public bool TakesNothing(AppHandler handler, out object? value)
    {
        value = null;
        return handler.RequestName is { } name
            && _app.Handlers.Find(Encoding.UTF8.GetBytes("\"" + name + "\""), Callers.Http, out value, out _) == handler
            && value is not string;
    }

    private void AddMissingEndpoints()
    {
        foreach (var opening in _openings)
        {
            if (opening.Path is not null)
                Endpoint(opening.Path);
        }

        if (_openings.Exists(opening => opening.Path is null) && new List<string>(_endpoints.Keys).TrueForAll(IsNamed))
            Endpoint(UsualPath);
    }

    private bool IsNamed(string path) => _openings.Exists(opening => opening.Path == path);

    // Opening a named path to all exposes only the handlers that name it. The usual path is everyone's while it needs the login.
    private bool Fits(Opening opening, string method, string path) =>
        (opening.Method is null || opening.Method == method)
        && (
            opening.Path is null
                ? !IsNamed(path) || (path == UsualPath && _endpoints[path].Access == RouteAccess.Login)
                : opening.Path == path);

    private void Serve(RouteRequest request, string path)
    {
        if (request.Content.IsEmpty)
        {
            ServeWithoutBody(request, path);
            return;
        }

        var handler = _app.Handlers.Find(request.Content.Span, Callers.Http, out var value, out var problem);
        if (_openings.Find(opening => opening.Handler == handler && Fits(opening, request.Method, path)) is { } found)
            found.Handler.Invoke(request.Message, value, request);
        else if (handler is null && _app.Handlers.Find(request.Content.Span, ~Callers.None, out _, out _)?.RequestType is null)
            WebApp.Refuse(request, 400, "Invalid request format: " + problem);
        else
            WebApp.Refuse(request, 404, "No handler takes that call with this method and path.");
    }

    private void ServeWithoutBody(RouteRequest request, string path)
    {
        foreach (var opening in _openings)
        {
            if (Fits(opening, request.Method, path) && TakesNothing(opening.Handler, out var value))
            {
                opening.Handler.Invoke(request.Message, value, request);
                return;
            }
        }

        WebApp.Refuse(request, 404, "No handler without parameters takes this method and path.");
    }

    private sealed record Opening(AppHandler Handler, string? Method, string? Path);
}
