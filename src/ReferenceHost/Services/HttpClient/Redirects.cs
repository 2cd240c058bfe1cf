using System.Net;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Follows redirects. .NET's own handler drops <c>Authorization</c> on every one, and sends a <c>Cookie</c> header to any site.
/// </summary>
internal sealed class Redirects(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    private const int MaxHops = 10;

    private static readonly string[] ForOneOrigin = ["Authorization", "Proxy-Authorization", "Cookie", "Cookie2", "Host"];

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        for (var hops = 0; ; hops++)
        {
            var response = await base.SendAsync(request, cancellationToken).ConfigureAwait(false);
            var from = request.RequestUri!;
            if (hops == MaxHops || TargetOf(response, from) is not { } to)
                return response;
            if ((IsSecure(to), to.IdnHost, to.Port) != (IsSecure(from), from.IdnHost, from.Port))
                Array.ForEach(ForOneOrigin, name => request.Headers.Remove(name));
            if (BecomesGet(response.StatusCode, request.Method))
                (request.Method, request.Content) = (HttpMethod.Get, null);
            request.RequestUri = to;
            response.Dispose();
        }
    }

    private static bool IsSecure(Uri url) => url.Scheme is "https" or "wss";

    /// <summary>Null if the response is no redirect, or leads where we do not go: to another protocol, or from TLS to none.</summary>
    private static Uri? TargetOf(HttpResponseMessage response, Uri from) =>
        (int)response.StatusCode is 300 or 301 or 302 or 303 or 307 or 308
        && response.Headers.NonValidated.TryGetValues("Location", out var locations)
        && Uri.TryCreate(from, HttpSyntax.Decode(locations.First()), out var to)
        && (IsSecure(to) || (to.Scheme is "http" or "ws" && !IsSecure(from)))
            ? to
            : null;

    private static bool BecomesGet(HttpStatusCode status, HttpMethod method) =>
        status == HttpStatusCode.SeeOther ? method != HttpMethod.Head : (int)status <= 302 && method == HttpMethod.Post;
}
