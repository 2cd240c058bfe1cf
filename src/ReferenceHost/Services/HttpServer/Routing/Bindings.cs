using System.Collections.Concurrent;
using System.Text;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A node's HTTP and WebSocket routes, and what each process has used of its allowance.</summary>
internal sealed class Bindings
{
    private const int MaxPathLength = 1024;

    // Roughly what a segment of a pattern takes in a table.
    private const int SegmentBytes = 256;

    private static readonly ProcessId Homepage = new("homepage", "homepage", "sys");

    private readonly ServiceContext _node;
    private readonly Lock _gate = new();
    private readonly Dictionary<ProcessId, (int Routes, long Bytes)> _usage = [];
    private readonly ConcurrentDictionary<string, bool> _subdomains = new(StringComparer.OrdinalIgnoreCase);

    public Bindings(ServiceContext node)
    {
        _node = node;

        // Pages rely on these whichever homepage runs, or none (HTTP-15).
        var name = node.Address.Node;
        Supply("/our", "text/html", name);
        Supply("/amionline", "text/html", "yes");
        Supply("/our.js", "application/javascript", $"window.our = {{}}; window.our.node = '{name}';");
    }

    public RouteTable<Binding> Http { get; } = new();

    public RouteTable<Binding> Sockets { get; } = new();

    public bool IsSecureSubdomain(ReadOnlySpan<char> label) => _subdomains.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(label);

    /// <summary>The HTTP route of a path, or else that of its first segment (HTTP-10).</summary>
    public RouteMatch<Binding>? FindHttp(string path) =>
        Http.Match(path) ?? (path.Length > 1 && path.IndexOf('/', 1) is > 0 and var end ? Http.Match(path[..end]) : null);

    public HttpServerError? Set(RouteTable<Binding> table, string path, Binding binding)
    {
        var (owner, limits) = (binding.Owner.Process, _node.Limits);
        if (path.Length > MaxPathLength)
            return Refuse(owner, $"a path may have {MaxPathLength} characters");
        var route = (owner == Homepage ? "" : $"/{owner}") + (path.StartsWith('/') ? path : $"/{path}");
        route = route.EndsWith('/') ? route[..^1] : route;
        lock (_gate)
        {
            var old = table.Get(route);
            var (routes, bytes) = _usage.GetValueOrDefault(owner);
            routes += old is null ? 1 : 0;
            bytes += SizeOf(binding) - (old is null ? -SizeOf(route) : SizeOf(old));
            if (routes > limits.MaxHttpRoutes)
                return Refuse(owner, $"it has {limits.MaxHttpRoutes} routes, the most that {nameof(limits.MaxHttpRoutes)} allows");
            if (bytes > limits.MaxHttpCacheBytes)
                return Refuse(owner, $"its routes would cache more than {limits.MaxHttpCacheBytes} bytes ({nameof(limits.MaxHttpCacheBytes)}). Serve large files uncached");
            _usage[owner] = (routes, bytes);
            table.Set(route, binding);
            if (binding.Access == Access.Subdomain)
                _subdomains[binding.Subdomain] = true;
            return null;
        }
    }

    private static long SizeOf(Binding binding) => binding.Content is { } content ? content.Bytes.Length + (2L * content.Type.Length) : 0;

    private static long SizeOf(string route) => (2L * route.Length) + (SegmentBytes * route.AsSpan().CountAny('/', '.'));

    private HttpServerError Refuse(ProcessId owner, string reason)
    {
        _node.Print($"refused a route of {owner}: {reason}.");
        return HttpServerError.MalformedRequest;
    }

    private void Supply(string path, string type, string text) => Http.Set(
        path,
        new Binding(Homepage.At(_node.Address.Node), Access.Open, LocalOnly: false) { Content = new(new Blob(Encoding.UTF8.GetBytes(text), type)) });
}
