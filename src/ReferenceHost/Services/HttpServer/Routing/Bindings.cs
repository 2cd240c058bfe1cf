using System.Collections.Concurrent;
using System.Text;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A node's HTTP and WebSocket routes, and what each package has used of its allowance.</summary>
internal sealed class Bindings
{
    private const int MaxPathLength = 1024;

    // Roughly what a segment of a pattern takes in a table.
    private const int SegmentBytes = 256;

    private readonly ServiceContext _node;
    private readonly Holds _holds;
    private readonly Lock _gate = new();
    private readonly Dictionary<PackageId, RouteUsage> _usage = [];
    private readonly ConcurrentDictionary<string, bool> _subdomains = new(StringComparer.OrdinalIgnoreCase);

    public Bindings(ServiceContext node, Holds holds)
    {
        (_node, _holds) = (node, holds);
        SupplyBasics();
    }

    public RouteTable<Binding> Http { get; } = new();

    public RouteTable<Binding> Sockets { get; } = new();

    public static string OurScript(string node) => $"window.our = {{}}; window.our.node = '{node}';";

    public bool IsSecureSubdomain(ReadOnlySpan<char> label) => _subdomains.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(label);

    /// <summary>Finds a path's routes and gives null, or gives the hold on its package to wait for.</summary>
    public Task? Find(string path, bool isHandshake, out RouteMatch<Binding>? socket, out RouteMatch<Binding>? http)
    {
        while (true)
        {
            (socket, http, var begun) = (null, null, _holds.Begun);
            if (_holds.Of(path) is { } hold)
                return hold;
            (socket, http) = (isHandshake ? Sockets.Match(path) : null, FindHttp(path));
            if (begun == _holds.Begun)
                return null;
        }
    }

    /// <summary>False if a request that found this route earlier must look again, as its package is being replaced, or has been.</summary>
    public bool IsCurrent(Binding binding) => !_holds.IsHeld(binding.Owner.Package) && binding.Usage?.IsForgotten != true;

    public HttpServerError? Set(RouteTable<Binding> table, string path, Binding binding)
    {
        var (owner, limits) = (binding.Owner.Process, _node.Limits);
        if (path.Length > MaxPathLength)
            return Refuse(owner, $"a path may have {MaxPathLength} characters");
        var route = (owner == SystemProcesses.Homepage ? "" : $"/{owner}") + (path.StartsWith('/') ? path : $"/{path}");
        route = route.EndsWith('/') ? route[..^1] : route;
        lock (_gate)
        {
            var old = table.Get(route);
            if (!_usage.TryGetValue(owner.Package, out var usage))
                _usage[owner.Package] = usage = new RouteUsage();
            var bytes = usage.Bytes + SizeOf(binding) + (old is null ? SizeOf(route) : -SizeOf(old));
            if (old is null && usage.Routes.Count >= limits.MaxHttpRoutes)
                return Refuse(owner, $"its package has {limits.MaxHttpRoutes} routes, the most that {nameof(limits.MaxHttpRoutes)} allows");
            if (bytes > limits.MaxHttpCacheBytes)
                return Refuse(
                    owner,
                    $"its package would cache more than {limits.MaxHttpCacheBytes} bytes ({nameof(limits.MaxHttpCacheBytes)}). " +
                    "Serve large files uncached"
                );
            usage.Bytes = bytes;
            if (old?.Owner != binding.Owner)
                usage.Routes.Add((table, route));
            table.Set(route, binding with { Usage = usage });
            if (binding.Access == Access.Subdomain)
                _subdomains[binding.Subdomain] = true;
            return null;
        }
    }

    public void Forget(PackageId package)
    {
        lock (_gate)
        {
            if (!_usage.Remove(package, out var usage))
                return;
            usage.IsForgotten = true;
            foreach (var (table, route) in usage.Routes)
                table.Remove(route);
            SupplyBasics();
        }
    }

    private static long SizeOf(Binding binding) => binding.Content is { } content ? content.Bytes.Length + (2L * content.Type.Length) : 0;

    private static long SizeOf(string route) => (2L * route.Length) + (SegmentBytes * route.AsSpan().CountAny('/', '.'));

    /// <summary>The HTTP route of a path, or else that of its first segment (HTTP-10).</summary>
    private RouteMatch<Binding>? FindHttp(string path) =>
        Http.Match(path) ?? (path.Length > 1 && path.IndexOf('/', 1) is > 0 and var end ? Http.Match(path[..end]) : null);

    private HttpServerError Refuse(ProcessId owner, string reason)
    {
        _node.Print($"refused a route of {owner}: {reason}.");
        return HttpServerError.MalformedRequest;
    }

    /// <summary>Pages rely on these whichever homepage runs, or none (HTTP-15).</summary>
    private void SupplyBasics()
    {
        var name = _node.Address.Node;
        Supply("/our", "text/html", name);
        Supply("/amionline", "text/html", "yes");
        Supply("/our.js", "application/javascript", OurScript(name));

        void Supply(string path, string type, string text)
        {
            if (Http.Get(path) is null)
                Http.Set(
                    path,
                    new Binding(_node.Address, Access.Open, LocalOnly: false)
                    {
                        Content = new(new Blob(Encoding.UTF8.GetBytes(text), type)),
                    });
        }
    }
}
