using System.Text;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A request to a package through the embedder's server: which routes it may use, and what the process learns of it.</summary>
internal sealed class MountedRequest(Mount mount, HttpContext http, MountedPath path) : IEntrance
{
    private readonly ServerParts _server = mount.Server;

    public Mount Mount => mount;

    public MountedPath Path => path;

    public PackageId Package { get; } = path.Process.Package;

    public PagePass? Pass { get; } = http.Features.Get<PagePass>();

    public bool IsSandboxed { get; } = mount.Options.TrustPages?.Invoke(path.Process.Package) != true;

    /// <summary>What comes before the process id in the URL of this request.</summary>
    public string Root => RootOf(Pass);

    public static PassScope ScopeOf(Mount mount, HttpContext http, MountedPath path) =>
        new(mount, http.Request.Host.Value?.ToLowerInvariant() + path.Prefix, path.Process.Package);

    /// <summary>What comes before the process id in the URLs of a page that answers this request.</summary>
    public string PageRoot() => RootOf(Pass ?? (IsSandboxed ? Issue(mayShow: false) : null));

    public HttpUser? User()
    {
        if (!http.User.IsAuthenticated)
            return null;
        Dictionary<string, List<string>> claims = [];
        foreach (var type in mount.Options.Claims)
        {
            if (http.User.FindAll(type).Select(claim => claim.Value).ToList() is { Count: > 0 } values)
                claims[type] = values;
        }

        return new HttpUser(http.User.Identities.First(identity => identity.IsAuthenticated).Name, claims);
    }

    public IHeaderDictionary Headers()
    {
        IHeaderDictionary shown = new HeaderDictionary();
        foreach (var (name, values) in http.Request.Headers.Where(header => mount.RequestHeaders.Contains(header.Key)))
            shown[name] = values;
        shown["X-Forwarded-Prefix"] = path.Prefix;

        // A page must come whole and plain, to be given its pass.
        if (http.IsNavigation)
            (shown.AcceptEncoding, shown.IfNoneMatch, shown.IfModifiedSince) = (default, default, default);
        return shown;
    }

    public QueryString Query()
    {
        var pairs = http.Request.QueryString.Value is ['?', .. var query] ? query.Split('&') : [];
        var shown = Array.FindAll(pairs, pair => !IsHidden(pair));
        return shown.Length == pairs.Length ? http.Request.QueryString : new(shown.Length == 0 ? "" : "?" + string.Join('&', shown));
    }

    public Task StartAsync()
    {
        var route = path.Rest.EndsWith('/') ? path.Rest[..^1] : path.Rest;
        if (PathSpelling.HasDotSegment(route))
            return http.RefuseDotsAsync();
        if (http.Request.Headers.ContainsKey("Service-Worker"))
            return http.RefuseAsync(StatusCodes.Status403Forbidden, "An app's script may not be a service worker.");
        if (http.IsNavigation && IsSandboxed && Query() is var query && query != http.Request.QueryString)
            return LeaveTokenAsync(query);
        return PageRewriter.FileAt(route, _server.Node.Address.Node) is var (type, text)
            ? new MountedResponse(this, http).SendAsync(StatusCodes.Status200OK, Typed(type), Encoding.UTF8.GetBytes(text))
            : RouteAsync(new Visit(http, route, this));
    }

    public Task RouteAsync(Visit visit)
    {
        if (_server.Bindings.Find(visit.Path, SocketHandshake.IsOne(http), out var socket, out var route) is { } hold)
            return _server.Delivery.AfterHoldAsync(visit, hold);
        var isSocket = socket is not null && IsServed(socket.Value.Value);
        if ((isSocket ? socket : route) is not { Value: var binding } match || !IsServed(binding))
            return http.NotFoundAsync();
        if (binding.Access != Access.Open && !http.User.IsAuthenticated)
            return ChallengeAsync();

        // Such a route counts on no other app's page reaching it, and a trusted page could.
        if (binding.Access == Access.Subdomain && mount.Options.TrustPages is not null)
            return http.RefuseAsync(StatusCodes.Status403Forbidden, "This path needs an origin of its own, and pages here may share one.");
        if (isSocket)
            return _server.Sockets.AcceptAsync(visit, match, new([], PagePasses.KeyOf(http.User), User(), mount.Stopping));
        if (binding.Content is not { } content || !HttpMethods.IsGet(http.Request.Method))
            return _server.Delivery.ToProcessAsync(visit, match);
        IHeaderDictionary headers = new HeaderDictionary();
        var status = content.Select(http.Request.Method, Headers(), headers, out var bytes);
        return new MountedResponse(this, http).SendAsync(status, headers, bytes);
    }

    public async Task ChallengeAsync()
    {
        var schemes = Pass is null ? http.RequestServices.GetService<IAuthenticationSchemeProvider>() : null;
        var challenging = schemes is not null && await schemes.GetDefaultChallengeSchemeAsync().ConfigureAwait(false) is not null
            ? http.ChallengeAsync()
            : http.RefuseAsync(StatusCodes.Status401Unauthorized, "This path is for users who have logged in.");
        await challenging.ConfigureAwait(false);
    }

    private static HeaderDictionary Typed(string type) => new() { ["Content-Type"] = type };

    // A homepage's wildcards match any path. And the program cannot tell a local tool from a proxy's visitor, as the node's port does.
    private bool IsServed(Binding binding) =>
        binding is { Access: not Access.Unbound, LocalOnly: false } && binding.Owner.Package == Package;

    private bool IsHidden(string pair)
    {
        foreach (var parsed in new QueryStringEnumerable(pair))
            return mount.HiddenQuery.Contains(parsed.DecodeName().ToString());
        return false;
    }

    private string RootOf(PagePass? pass) => pass is null ? path.Prefix : $"{path.Prefix}/~{pass.Token}";

    private PagePass Issue(bool mayShow)
    {
        var ends = _server.Node.Time.GetUtcNow() + mount.Options.PageLifetime;
        var login = http.Features.Get<IAuthenticateResultFeature>()?.AuthenticateResult?.Properties?.ExpiresUtc;
        return _server.Passes.Issue(ScopeOf(mount, http, path), http.User, login < ends ? login.Value : ends, mayShow);
    }

    /// <summary>A page can read its own address, so it must not be shown at one that has a credential.</summary>
    private Task LeaveTokenAsync(QueryString query)
    {
        var hasNoCookie = http.User.IsAuthenticated && http.Request.Query.ContainsKey("access_token");
        var target = RootOf(Pass ?? (hasNoCookie ? Issue(mayShow: true) : null)) + path.Rest + query;
        if (!HttpSyntax.IsHeaderValue(target))
            return http.NotFoundAsync();
        (http.Response.Headers.CacheControl, http.Response.Headers["Referrer-Policy"]) = ("no-store", "no-referrer");
        http.Response.Redirect(target, permanent: false, preserveMethod: true);
        return Task.CompletedTask;
    }
}
