using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Takes the requests that a sandboxed page makes, at <c>PREFIX/~PASS/PROCESS/…</c>. No cookie counts here.</summary>
internal static class PassEndpoint
{
    /// <summary>Agrees to anything, since the request that follows still needs its pass.</summary>
    public static Task PreflightAsync(HttpContext http)
    {
        var (asked, headers) = (http.Request.Headers, http.Response.Headers);
        LetPageRead(http);
        if (HttpSyntax.IsHeaderValue($"{asked.AccessControlRequestMethod}{asked.AccessControlRequestHeaders}"))
        {
            headers.AccessControlAllowMethods = asked.AccessControlRequestMethod;
            headers.AccessControlAllowHeaders = asked.AccessControlRequestHeaders;
        }

        headers.AccessControlMaxAge = "600";
        http.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    /// <summary>Makes the pass's user the request's, before <paramref name="next"/> runs the endpoint's filters.</summary>
    public static async Task RedeemAsync(Mount mount, HttpContext http, RequestDelegate next)
    {
        LetPageRead(http);
        var path = MountedPath.Of(http);
        var pass = mount.Server.Passes.Find((string)http.Request.RouteValues[Mount.PassValue]!);
        pass = path is not null && pass?.Scope == MountedRequest.ScopeOf(mount, http, path) ? pass : null;
        if (path is not null && pass?.MayShow != true && IsForAddressBar(http))
        {
            await mount.LimitAsync(http, () => LeavePassAsync(http, path, pass)).ConfigureAwait(false);
            return;
        }

        if (pass is not null)
        {
            http.User = pass.User.Clone();
            http.Features.Set(pass);
        }

        var serving = pass is not null && await ProgramAccess.IsAuthorizedAsync(http).ConfigureAwait(false)
            ? next(http)
            : mount.LimitAsync(http, () => http.RefuseAsync(StatusCodes.Status401Unauthorized, "This page's login has ended. Reload it."));
        await serving.ConfigureAwait(false);
    }

    private static bool IsForAddressBar(HttpContext http) =>
        http.IsNavigation && HttpMethods.IsGet(http.Request.Method) && http.Request.Headers["Sec-Fetch-Dest"] is [] or ["document"];

    private static void LetPageRead(HttpContext http)
    {
        // Every sandbox has this origin. What keeps the others out is that they do not know the URL.
        var headers = http.Response.Headers;
        (headers.AccessControlAllowOrigin, headers.AccessControlAllowCredentials) = ("null", "true");
        headers["Cross-Origin-Resource-Policy"] = "cross-origin";
    }

    /// <summary>Sends a followed link on to the plain path, as people share and bookmark what the address bar shows.</summary>
    private static Task LeavePassAsync(HttpContext http, MountedPath path, PagePass? pass)
    {
        var (plain, headers) = (path.Prefix + path.Rest + http.Request.QueryString, http.Response.Headers);
        if (!HttpSyntax.IsHeaderValue(plain))
            return http.NotFoundAsync();
        (headers.CacheControl, headers["Referrer-Policy"]) = ("no-store", "no-referrer");
        if (http.User.IsAuthenticated || pass?.User.IsAuthenticated != true)
        {
            http.Response.Redirect(plain);
            return Task.CompletedTask;
        }

        // A strict cookie does not follow a sandbox's link, even through a redirect. It does follow from an empty page of the program's.
        headers["Refresh"] = "0;url=" + plain;
        return http.ReplyAsync(StatusCodes.Status200OK, "text/html", default);
    }
}
