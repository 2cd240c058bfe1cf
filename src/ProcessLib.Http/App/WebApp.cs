using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.Http;

/// <summary>An app's HTTP routes: binds them as the app starts, and gives each request to its own.</summary>
internal sealed class WebApp
{
    private readonly List<HttpRoute> _routes = [];
    private readonly Dictionary<string, List<HttpRoute>> _byBoundPath = [];
    private (RouteAccess Access, Blob? Content)? _root;
    private bool _hasStarted;

    [DynamicDependency(nameof(WebRehearsal.Copies), typeof(WebRehearsal))]
    private WebApp(ProcessApp app)
    {
        App = app;
        var id = app.Process.Address.Process.ToString();
        Prefix = id == HomepageClient.Id ? "" : "/" + id;
        app.Intercept(SystemProcesses.HttpServer, TryTake);
        app.OnStart(Start);
        RoomCheck.MakeOffer(app.Process);
    }

    public ProcessApp App { get; }

    /// <summary>What comes before each of the app's paths.</summary>
    public string Prefix { get; }

    /// <summary>All that is served, once the app has started.</summary>
    public List<HttpRoute> Served { get; } = [];

    /// <summary>Sees each request with the routes of its path, and says whether it has answered it.</summary>
    public Func<RouteRequest, List<HttpRoute>, bool>? Gate { get; set; }

    /// <summary>What adds routes as the app starts, when all of the author's are known.</summary>
    public List<Action> Preparations { get; } = [];

    public static WebApp Of(ProcessApp app) => app.Feature(static app => new WebApp(app));

    public static void Refuse(RouteRequest request, int status, string reason) =>
        request.Message.Respond(request.Marked(HttpReply.Text(reason, status).ToResponse()));

    public void CheckNotStarted()
    {
        if (_hasStarted)
            throw new InvalidOperationException("The app's routes are bound already. Set them up before Run, or use process.HttpServer.");
    }

    public HttpRoute Add(string? method, string path)
    {
        CheckNotStarted();
        var route = new HttpRoute(this, method, path);
        _routes.Add(route);
        return route;
    }

    /// <summary>
    /// Has the server cache a page, unless the author has a <c>GET</c> there. Its route takes the other methods, such as <c>HEAD</c>.
    /// </summary>
    public void AddPage(string path, RouteAccess access, Blob? content, Action<RouteRequest> serve)
    {
        if (_routes.Exists(route => route.Path == path && route.Method is null or "GET"))
            return;
        var page = new HttpRoute(this, "GET", path) { Serve = serve }.WithAccess(access);
        foreach (var route in _routes)
        {
            if (route.Path == path)
                Group(route);
        }

        _routes.RemoveAll(route => route.Path == path);
        Group(page);
        if (path == "/")
            _root = (access, content);
        else
            App.Process.HttpServer.Bind(path, access, content);
    }

    public static HttpRoute? Find(List<HttpRoute> routes, string method)
    {
        HttpRoute? fallback = null;
        for (var i = 0; i < routes.Count; i++)
        {
            if (routes[i].Method == method)
                return routes[i];
            if (routes[i].Method is null || (routes[i].Method == "GET" && method == "HEAD"))
                fallback ??= routes[i];
        }

        return fallback;
    }

    private void Start()
    {
        foreach (var prepare in Preparations)
            prepare();
        _hasStarted = true;
        var shapes = new Dictionary<string, HttpRoute>();
        foreach (var route in _routes)
        {
            var shape = RoutePattern.ShapeOf(route.Path);
            if (!shapes.TryAdd(shape, route) && shapes[shape].Path != route.Path)
                throw new InvalidOperationException(
                    $"The routes {shapes[shape].Path} and {route.Path} match the same paths. Give their parameters the same names.");
            Group(route);
        }

        foreach (var route in shapes.Values)
            App.Process.HttpServer.Bind(route.Path, route.Access);

        // Last, as it takes every path that is not bound yet (HTTP-10), and would answer a call of the API with the page.
        if (_root is var (access, content))
            App.Process.HttpServer.Bind("/", access, content);
    }

    private void Group(HttpRoute route)
    {
        var key = route.Path == "/" ? Prefix : Prefix + route.Path;
        if (!_byBoundPath.TryGetValue(key, out var group))
            _byBoundPath[key] = group = [];
        if (group.Exists(other => other.Method == route.Method))
            throw new InvalidOperationException($"{route.Method} {route.Path} is mapped twice. Keep one.");
        if (group.Count > 0 && group[0].Access != route.Access)
        {
            throw new InvalidOperationException(
                $"The routes at {route.Path} differ in who may use them, but the node guards a path for all of its methods. " +
                "Give them the same access, or paths of their own.");
        }

        group.Add(route);
        Served.Add(route);
    }

    private bool TryTake(IncomingRequest message)
    {
        if (RouteRequest.From(message) is not { } request)
            return RoomCheck.TryAnswer(message);

        // Routes outlive a run, so this may be an older version's. The root also gets every path that has no route (HTTP-10).
        if (!_byBoundPath.TryGetValue(request.BoundPath, out var routes)
            || (request.BoundPath.Length == Prefix.Length && !IsForRoot(request)))
            Refuse(request, 404, "Nothing is served at this path.");
        else if (Gate?.Invoke(request, routes) == true)
            return true;
        else if (Find(routes, request.Method) is { } route)
            route.Serve(request);
        else
            message.Respond(
                HttpReply
                    .Text("This path does not take that method.", 405)
                    .WithHeader("Allow", string.Join(", ", routes.ConvertAll(r => r.Method)))
                    .ToResponse());
        return true;
    }

    private bool IsForRoot(RouteRequest request) => Prefix.Length == 0 || request.Raw.Path == "/";
}
