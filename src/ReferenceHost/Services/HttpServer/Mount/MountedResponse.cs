using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace ProcessLib.ReferenceHost;

/// <summary>Sends a package's response from the embedder's origin, without what would let it speak for that origin.</summary>
internal sealed class MountedResponse(MountedRequest request, HttpContext http)
{
    // Without allow-same-origin, each page has an origin of its own that matches no other.
    private const string Sandbox = "sandbox allow-scripts allow-forms allow-modals allow-popups allow-downloads";

    private readonly IHeaderDictionary _headers = http.Response.Headers;

    public Task SendAsync(int status, IHeaderDictionary given, ReadOnlyMemory<byte> content)
    {
        if (given.Location is [.., { } link] && !TrySetLocation(link, status, out var elsewhere))
            return LeaveAsync(elsewhere);
        Confine();
        CopyHeaders(given);
        http.Response.StatusCode = status;
        var hasBody = status is not (204 or 205 or 304);
        var type = hasBody ? CheckType() : null;
        if (!hasBody)
            return Task.CompletedTask;
        ReadOnlyMemory<byte> head = default;
        var isWhole = status != StatusCodes.Status206PartialContent && _headers.ContentEncoding.Count == 0;
        if (type == "text/html" && isWhole && http.IsNavigation)
        {
            head = new PageRewriter(request.Path, request.PageRoot(), http.Request).Rewrite(ref content);
            (_headers.CacheControl, _headers.ETag, _headers.LastModified, _headers.AcceptRanges) = ("no-store", default, default, default);
        }

        return WriteAsync(type!, head, content);
    }

    private static bool CannotRun(string type) =>
        type is "application/json" or "application/octet-stream" or "text/plain" or "image/png" or "image/jpeg";

    /// <summary>
    /// A client follows a redirect with the cookies, headers and body that it sent, as the program's own request. So one may lead only to
    /// the package's own paths. Gives false, and the target if it is a web address, for one that leads elsewhere.
    /// </summary>
    private bool TrySetLocation(string link, int status, out string? target)
    {
        var isWeb = request.Path.TryResolve(link, http.Request.Host.Host, out target, out var isOwn);
        target = isWeb ? target : null;
        if (isWeb && (isOwn || !request.IsSandboxed || (request.Pass is not null && !http.IsNavigation)))
            _headers.Location = isOwn ? request.Root + target : target;
        else if (status is >= 300 and < 400)
            return false;
        return true;
    }

    /// <summary>A browser is sent on by an empty page in the sandbox, so that it arrives as from any other site.</summary>
    private Task LeaveAsync(string? target)
    {
        if (target is null || !http.IsNavigation)
        {
            Tell("redirect", $"refused a redirect of {request.Path.Process}: under MapProcessNode, only a page's may leave its package.");
            return http.RefuseAsync(StatusCodes.Status502BadGateway, "The app answered with a redirect that leaves its own paths.");
        }

        Confine();
        (_headers["Refresh"], _headers.CacheControl, _headers.ContentType) = ("0;url=" + target, "no-store", "text/html");
        return WriteAsync("text/html", default, default);
    }

    private void CopyHeaders(IHeaderDictionary given)
    {
        foreach (var (name, values) in given)
        {
            // These can only narrow what the program has set, unless a proxy joins the policies and one then swallows ours.
            if (Is(name, HeaderNames.Vary) || (Is(name, HeaderNames.ContentSecurityPolicy) && !values.ToString().Contains('"')))
                _headers.Append(name, values);
            else if (Is(name, HeaderNames.Location) || Is(name, HeaderNames.CacheControl))
                continue;
            else if (request.Mount.ResponseHeaders.Contains(name))
                _headers[name] = values;
            else
                Tell("header", $"left out the header '{name}' of {request.Path.Process}: it is not in MapProcessNode's ResponseHeaders.");
        }

        // A shared cache would give the response to people whom the program has not let in.
        var cache = CacheControlHeaderValue.TryParse(given.CacheControl.ToString(), out var asked) ? asked : new() { NoCache = true };
        var kept = new CacheControlHeaderValue { Private = true, NoCache = cache.NoCache, NoStore = cache.NoStore, MaxAge = cache.MaxAge };
        _headers.CacheControl = kept.ToString();
        if (request.Pass is not null)
            _headers.AccessControlExposeHeaders =
                string.Join(", ", request.Mount.ResponseHeaders.Where(given.ContainsKey).Append("Location"));

        static bool Is(string name, string known) => name.Equals(known, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>
    /// Gives the one media type that a browser will see. It takes the last of a list, and some types bring headers of their own.
    /// </summary>
    private string CheckType()
    {
        if (_headers.ContentType is [{ } text]
            && MediaTypeHeaderValue.TryParse(text, out var parsed)
            && parsed.MediaType.Value!.ToLowerInvariant() is var type
            && type is not ("multipart/x-mixed-replace" or "application/signed-exchange"))
        {
            _headers.ContentType = text.Contains(',') ? type : text;
            return type;
        }

        return http.Response.ContentType = "application/octet-stream";
    }

    private void Confine()
    {
        (_headers.XContentTypeOptions, _headers["Referrer-Policy"]) = ("nosniff", "no-referrer");
        if (request.Pass is null && http.User.IsAuthenticated)
            _headers.TryAdd("Cross-Origin-Resource-Policy", "same-origin");
        if (!request.IsSandboxed)
            return;
        var hasFrameRule = request.Pass is not null || _headers.ContentSecurityPolicy.ToString().Contains("frame-ancestors");
        _headers.Append(HeaderNames.ContentSecurityPolicy, hasFrameRule ? Sandbox : Sandbox + "; frame-ancestors 'self'");

        // Browsers refuse to show a sandboxed page that has this.
        _headers.Remove("Cross-Origin-Opener-Policy");
    }

    private async Task WriteAsync(string type, ReadOnlyMemory<byte> head, ReadOnlyMemory<byte> content)
    {
        http.Response.ContentLength = head.Length + content.Length;
        if (request.IsSandboxed && !CannotRun(type))
        {
            // The program's middleware has the last word on headers, and only now has it spoken.
            await http.Response.StartAsync().ConfigureAwait(false);
            if (!_headers.ContentSecurityPolicy.ToString().Contains(Sandbox, StringComparison.Ordinal))
            {
                Tell(
                    "sandbox",
                    $"cut off a response of {request.Path.Process}: a middleware replaced its Content-Security-Policy, " +
                    "and so its sandbox. Have the middleware append to that header, or leave out MapProcessNode's paths.");
                http.Abort();
                return;
            }
        }

        await http.WritePiecesAsync(head).ConfigureAwait(false);
        await http.WritePiecesAsync(content).ConfigureAwait(false);
    }

    private void Tell(string topic, string text) => request.Mount.Server.Notices.Print(request.Path.Process, topic, text);
}
