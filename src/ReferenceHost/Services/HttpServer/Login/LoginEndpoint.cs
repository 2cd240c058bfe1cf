using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Hyperware's tools post the hash. Our page posts the password, which spares the browser an Argon2 of its own.</summary>
[Wire]
internal sealed record LoginAttempt(string? PasswordHash, string? Password, string? Subdomain);

/// <summary><c>/login</c> (HTTP-23 to HTTP-25) and <c>/logout</c>.</summary>
internal sealed class LoginEndpoint(
    ServiceContext node, HttpOptions options, SessionCookies cookies, SocketHub sockets, ClientAddresses clients)
{
    private const int MaxBodyBytes = 16 << 10;

    private readonly LoginThrottle _throttle = new(node.Time, node.Limits.MaxFailedLogins);
    private readonly Lazy<string> _hash = new(() => PasswordHash.Of(options.Password, node.Address.Node));
    private readonly Lazy<byte[]> _page = new(() => Encoding.UTF8.GetBytes(
        WebPages.Read("login.html").Replace("{{node}}", WebUtility.HtmlEncode(node.Address.Node), StringComparison.Ordinal)));

    public Task HandleAsync(HttpContext http) => http.Request.Method switch
    {
        "GET" or "HEAD" => ShowPageAsync(http),
        "POST" when http.Request.ContentLength is null => SayAsync(http, StatusCodes.Status411LengthRequired, "Send a Content-Length."),
        "POST" when Provenance.IsForeign(http, options.IsFakeNode) => SayAsync(
            http,
            StatusCodes.Status403Forbidden,
            "Log in from the node's own page. A proxy in front of the node must keep the Host header."),
        "POST" => LogInAsync(http),
        _ => SayAsync(http, StatusCodes.Status405MethodNotAllowed, "Use GET or POST."),
    };

    /// <summary>Only by POST, so that a link or a prefetch logs nobody out.</summary>
    public Task LogOutAsync(HttpContext http)
    {
        if (!HttpMethods.IsPost(http.Request.Method))
        {
            http.Response.Headers.Allow = "POST";
            return SayAsync(http, StatusCodes.Status405MethodNotAllowed, "Use POST, or the homepage's button.");
        }

        if (Provenance.IsForeign(http, options.IsFakeNode))
            return SayAsync(http, StatusCodes.Status403Forbidden, "Log out from the node's own page.");
        sockets.CloseAll(cookies.End(http));
        return SayAsync(http, StatusCodes.Status200OK, "");
    }

    public Task ShowPageAsync(HttpContext http)
    {
        // It stands in for other pages, under their URLs.
        (http.Response.Headers.CacheControl, http.Response.Headers.XFrameOptions) = ("no-store", "DENY");
        return http.ReplyAsync(StatusCodes.Status200OK, "text/html; charset=utf-8", _page.Value);
    }

    private static Task SayAsync(HttpContext http, int status, string text) =>
        http.ReplyAsync(status, "application/json", Json.Serialize(text));

    private static bool AreEqual(string given, string expected) => CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(given)), SHA256.HashData(Encoding.UTF8.GetBytes(expected)));

    private async Task LogInAsync(HttpContext http)
    {
        if (await http.ReadBodyAsync(MaxBodyBytes).ConfigureAwait(false) is not { } body)
            return;
        var (status, text) = LogIn(http, body.Span);
        await SayAsync(http, status, text).ConfigureAwait(false);
    }

    private (int Status, string Text) LogIn(HttpContext http, ReadOnlySpan<byte> body)
    {
        ProcessId? process = null;
        string? redirect = http.Request.Query["redirect"];
        if (!Json.TryDeserialize<LoginAttempt>(body, out var attempt) || (attempt.Password ?? attempt.PasswordHash) is null)
            return (StatusCodes.Status400BadRequest, "Send JSON with a password_hash or a password.");
        if (attempt.Subdomain is { Length: > 0 }
            && !(ProcessId.TryParse(attempt.Subdomain, out process) && HttpSyntax.IsToken(attempt.Subdomain.Replace(':', '-'))))
            return (StatusCodes.Status400BadRequest, "The subdomain must be a process id.");
        if (redirect is not null && !(redirect.StartsWith('/') && HttpSyntax.IsHeaderValue(redirect)))
            return (StatusCodes.Status400BadRequest, "The redirect must be a path on this node, beginning with '/'.");

        // Everyone knows it, so it must not work through a proxy, or for a page whose DNS was pointed here.
        if (options.Password == HttpOptions.DefaultPassword && (!Provenance.IsLocal(http) || PeerAccount.IsAnotherService(http.Connection)))
            return (
                StatusCodes.Status403Forbidden,
                "This node has the default password, which works only at localhost, with no proxy. Give it one of its own.");
        if (_throttle.Begin(clients.Of(http)) is { } wait)
        {
            var seconds = Math.Ceiling(wait.TotalSeconds).ToString(CultureInfo.InvariantCulture);
            http.Response.Headers.RetryAfter = seconds;
            return (StatusCodes.Status429TooManyRequests, $"Too many wrong passwords. Try again in {seconds} s.");
        }

        // 500 is what Hyperware answers, and so what its tools expect.
        if (!(attempt.Password is { } password ? AreEqual(password, options.Password) : AreEqual(attempt.PasswordHash!, _hash.Value)))
            return (StatusCodes.Status500InternalServerError, "Wrong password.");
        _throttle.Forgive(clients.Of(http));
        cookies.Issue(http, process);
        if (redirect is null)
            return (StatusCodes.Status200OK, "");
        http.Response.Headers.Location = $"{http.PublicScheme}://{http.Request.Headers.Host}{redirect}";
        return (StatusCodes.Status303SeeOther, "");
    }
}
