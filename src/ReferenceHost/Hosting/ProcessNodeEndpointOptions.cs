using System.Security.Claims;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Who may reach which package through <c>MapProcessNode</c>, and what passes between them.</summary>
public sealed record ProcessNodeEndpointOptions
{
    /// <summary>
    /// The node to serve. Defaults to the one of <c>AddProcessNode</c>, or else the <see cref="ReferenceHost.Node"/> service.
    /// </summary>
    public Node? Node { get; init; }

    /// <summary>
    /// Whether a request, with its <see cref="HttpContext.User"/>, may reach a package. A user who may not gets 404.
    /// By default, whoever passes the endpoint's authorization reaches every package.
    /// </summary>
    public Func<HttpContext, PackageId, bool>? Allow { get; init; }

    /// <summary>As <see cref="Allow"/>, for an answer that must be looked up. If both are set, both must agree.</summary>
    public Func<HttpContext, PackageId, Task<bool>>? AllowAsync { get; init; }

    /// <summary>The types of the user's claims that handlers see, beside the user's name. Defaults to none.</summary>
    public IReadOnlyList<string> Claims { get; init; } = [];

    /// <summary>Request headers that handlers see, beside those that describe content, ranges and caching.</summary>
    public IReadOnlyList<string> RequestHeaders { get; init; } = [];

    /// <summary>Response headers that handlers may set, beside those that describe content, ranges and caching.</summary>
    public IReadOnlyList<string> ResponseHeaders { get; init; } = [];

    /// <summary>Names in the query that handlers and pages do not see, beside <c>access_token</c> and its kin.</summary>
    public IReadOnlyList<string> HiddenQuery { get; init; } = [];

    /// <summary>
    /// Whether a package's pages run without the sandbox. They can then do all that the program's own pages can, as the user.
    /// Defaults to none.
    /// </summary>
    public Func<PackageId, bool>? TrustPages { get; init; }

    /// <summary>
    /// The longest that a sandboxed page acts for its user before it must be loaded again. It ends sooner if the user's login expires,
    /// or with <see cref="Node.EndWebSessions"/>. Defaults to 8 hours.
    /// </summary>
    public TimeSpan PageLifetime { get; init; } = TimeSpan.FromHours(8);
}

public sealed partial class Node
{
    /// <summary>
    /// Closes a user's WebSockets under <c>MapProcessNode</c>, and stops the user's open pages acting for them until they are loaded again.
    /// Call it when a user logs out or loses a right.
    /// </summary>
    /// <param name="user">The user, who is known by the name identifier, or else the claim <c>sub</c>, or else the name.</param>
    public void EndWebSessions(ClaimsPrincipal user)
    {
        ArgumentNullException.ThrowIfNull(user);
        if (PagePasses.KeyOf(user) is not { } key || Services.Find<HttpServerService>()?.Parts is not { } server)
            return;
        server.Passes.End(key);
        server.Sockets.CloseAll(key);
    }
}
