using System.Globalization;

namespace ProcessLib.Http;

/// <summary>
/// The server's side of CORS, as the Fetch standard has it: answers preflights, and marks the answers that a page may read.
/// </summary>
internal sealed class CorsGate
{
    private readonly WebApp _web;

    private CorsGate(WebApp web)
    {
        _web = web;
        web.Gate = TryAnswer;

        // The outermost filter, since any other may answer by itself. Failures and refusals are marked by the request.
        web.App.AddOutermostFilter((handler, next) => MayNeedMarks(handler) ? context => MarkAsync(context, next) : next);
    }

    public static CorsGate Of(WebApp web) => web.App.Feature(_ => new CorsGate(web));

    /// <summary>
    /// Checks rules now, and as the app starts that they hold for some route. Others could be used with the user's login.
    /// </summary>
    public CorsRules Admit(CorsRules rules, string subject, Predicate<HttpRoute> covers)
    {
        ArgumentNullException.ThrowIfNull(rules);
        _web.CheckNotStarted();
        _web.App.OnStart(() =>
        {
            if (!_web.Served.Exists(route => covers(route) && route.Access == RouteAccess.Anonymous))
            {
                throw new InvalidOperationException(
                    $"AllowCors does nothing for {subject}. It is for anonymous routes, and not for pages: call AllowAnonymous too.");
            }
        });
        return rules.Checked();
    }

    private static async ValueTask<Response?> MarkAsync(HandlerContext context, HandlerDelegate next) =>
        await next(context) is { } response ? (context.Transport as RouteRequest)?.Marked(response) ?? response : null;

    private static CorsRules? RulesOf(HttpRoute? route) => route?.Access == RouteAccess.Anonymous ? route.Cors : null;

    /// <summary>The value of <c>Access-Control-Allow-Origin</c>, or null if the origin is not let in.</summary>
    private static string? Allowed(CorsRules rules, string? origin) =>
        Has(rules.Origins, "*") ? "*" : origin is not null && Has(rules.Origins, origin) && HeaderText.IsPlain(origin) ? origin : null;

    private static bool Has(IReadOnlyList<string> names, string name)
    {
        foreach (var each in names)
        {
            if (each.Equals(name, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }

    private static bool TryAnswer(RouteRequest request, List<HttpRoute> routes)
    {
        if (!routes.Exists(route => RulesOf(route) is not null))
            return false;
        var origin = request.Header("origin");
        if (request.Method == "OPTIONS" && origin is not null && request.Header("access-control-request-method") is { } method)
        {
            var reply = Preflight(RulesOf(WebApp.Find(routes, method)), origin, method, request.Header("access-control-request-headers"));
            request.Message.Respond(
                reply.WithHeader("Vary", "Origin, Access-Control-Request-Method, Access-Control-Request-Headers").ToResponse());
            return true;
        }

        if (RulesOf(WebApp.Find(routes, request.Method)) is { } rules)
            request.Mark = response => Mark(response, rules, Allowed(rules, origin));
        return false;
    }

    // A browser shows its user no body, but the developer can read it.
    private static HttpReply Preflight(CorsRules? rules, string origin, string method, string? headers)
    {
        if (rules is null || !HeaderText.IsToken(method))
            return HttpReply.Text("Other origins may not use that method at this path.", 403);
        if (Allowed(rules, origin) is not { } allowed)
            return HttpReply.Text("That origin may not use this path.", 403);
        var names = (headers ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (Array.Exists(names, name => !HeaderText.IsToken(name) || (rules.RequestHeaders is { } known && !Has(known, name))))
            return HttpReply.Text("Other origins may not send those headers to this path.", 403);
        var reply = HttpReply.Empty()
            .WithHeader("Access-Control-Allow-Origin", allowed)
            .WithHeader("Access-Control-Allow-Methods", method)
            .WithHeader("Access-Control-Max-Age", Math.Max(0, (long)rules.MaxAge.TotalSeconds).ToString(CultureInfo.InvariantCulture));
        return names.Length == 0 ? reply : reply.WithHeader("Access-Control-Allow-Headers", string.Join(", ", names));
    }

    private static Response Mark(Response response, CorsRules rules, string? allowed)
    {
        // The server turns what is no reply into 500.
        if (!Json.TryDeserialize<HttpReply>(response.Body.Span, out var reply))
            return response;
        reply = reply with { Content = response.Blob?.Bytes ?? default, Repeated = HttpDetails.Read(response.Metadata).Headers };

        // Also for an origin that is not let in, or a cache would give its answer to one that is.
        if (allowed != "*")
            reply = reply.WithHeader("Vary", string.Join(", ", [.. reply.HeaderValues("Vary"), "Origin"]));
        if (allowed is not null)
            reply = reply.WithHeader("Access-Control-Allow-Origin", allowed);
        if (allowed is not null && rules.ResponseHeaders.Count > 0)
            reply = reply.WithHeader("Access-Control-Expose-Headers", string.Join(", ", rules.ResponseHeaders));
        return reply.ToResponse();
    }

    private bool MayNeedMarks(AppHandler handler) =>
        (handler.Callers & Callers.Http) != 0 || _web.Served.Exists(route => route.Handler == handler && RulesOf(route) is not null);
}
