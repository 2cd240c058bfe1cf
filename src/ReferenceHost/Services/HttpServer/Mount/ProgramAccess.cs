using System.Security.Claims;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Cors.Infrastructure;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace ProcessLib.ReferenceHost;

/// <summary>What the embedder's program says of a request: who sent it, and whether it may.</summary>
internal static class ProgramAccess
{
    extension(ClaimsPrincipal user)
    {
        public bool IsAuthenticated => user.Identities.Any(identity => identity.IsAuthenticated);
    }

    extension(HttpContext http)
    {
        /// <summary>Whether a browser will show the response as a page. It tells only secure origins so directly.</summary>
        public bool IsNavigation => http.Request.Headers["Sec-Fetch-Mode"] is { Count: > 0 } mode
            ? mode == "navigate"
            : http.Request.Headers.UpgradeInsecureRequests.Count > 0;
    }

    /// <summary>Whether another origin's page, such as another package's, had the browser send it with the user's cookie.</summary>
    public static async ValueTask<bool> IsForgedAsync(HttpContext http)
    {
        var headers = http.Request.Headers;
        var isForeign = headers["Sec-Fetch-Site"] is { Count: > 0 } site
            ? site != "same-origin" && site != "none" && !(http.IsNavigation && HttpMethods.IsGet(http.Request.Method))
            : Provenance.IsForeign(http, allowLoopback: false);
        if (!isForeign || !http.User.IsAuthenticated)
            return false;
        if (headers.Origin is not [{ } origin and not "null"])
            return true;

        // No browser adds this by itself, and a page may add it only if the program's CORS policy has agreed.
        if (headers.Authorization.ToString().StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase))
            return false;
        return await CorsPolicyOf(http).ConfigureAwait(false) is not { SupportsCredentials: true } cors || !cors.IsOriginAllowed(origin);
    }

    /// <summary>Judges a pass's user by the endpoint's policies, as the middleware did when the page was loaded.</summary>
    public static async Task<bool> IsAuthorizedAsync(HttpContext http)
    {
        var metadata = http.GetEndpoint()!.Metadata;
        if (metadata.GetOrderedMetadata<IAllowAnonymous>().Any(allow => allow is not JudgedByPass)
            || http.RequestServices.GetService<IAuthorizationPolicyProvider>() is not { } policies)
            return true;
        var (data, inline) = (metadata.GetOrderedMetadata<IAuthorizeData>(), metadata.GetOrderedMetadata<AuthorizationPolicy>());
        var policy = await AuthorizationPolicy.CombineAsync(policies, data, inline).ConfigureAwait(false);
        IAuthorizationRequirement[] all =
        [
            .. policy?.Requirements ?? [],
            .. metadata.GetOrderedMetadata<IAuthorizationRequirementData>().SelectMany(more => more.GetRequirements()),
        ];
        var judge = http.RequestServices.GetRequiredService<IAuthorizationService>();
        return all.Length == 0 || (await judge.AuthorizeAsync(http.User, http, all).ConfigureAwait(false)).Succeeded;
    }

    private static async Task<CorsPolicy?> CorsPolicyOf(HttpContext http) =>
        http.GetEndpoint()!.Metadata.GetMetadata<ICorsMetadata>() switch
        {
            ICorsPolicyMetadata inline => inline.Policy,
            IDisableCorsAttribute => null,
            var named => http.RequestServices.GetService<ICorsPolicyProvider>() is { } policies
                ? await policies.GetPolicyAsync(http, (named as IEnableCorsAttribute)?.PolicyName).ConfigureAwait(false)
                : null,
        };

    /// <summary>
    /// Keeps the middleware from refusing a request that has no cookie, so that <see cref="IsAuthorizedAsync"/> can judge it.
    /// </summary>
    internal sealed class JudgedByPass : IAllowAnonymous;
}
