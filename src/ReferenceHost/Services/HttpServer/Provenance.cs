using System.Net;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Where a request comes from: which machine, and which page.</summary>
internal static class Provenance
{
    /// <summary>
    /// The HTTP client puts this on all that guests send. No name, redirect or second node can then make a guest pass for a local tool.
    /// </summary>
    public const string GuestHeader = "X-Hyperware-Guest";

    private static readonly string[] RelayHeaders =
        ["Forwarded", "Via", "X-Real-IP", "X-Client-IP", "True-Client-IP", "CF-Connecting-IP", "CDN-Loop", GuestHeader];

    /// <summary>
    /// Whether a program on this machine sent it, for itself (HTTP-13). The host's name tells a page whose DNS was pointed here.
    /// </summary>
    public static bool IsLocal(HttpContext http) =>
        IPAddress.IsLoopback(http.Peer) && IsLoopback(http.Request.Host.Host) && !IsRelayed(http.Request);

    /// <summary>Whether a browser sent it for a page of another origin. Programs send no origin.</summary>
    public static bool IsForeign(HttpContext http, bool allowLoopback)
    {
        var headers = http.Request.Headers;
        if (headers.Origin.Count == 0)
            return false;
        if (!Uri.TryCreate(headers.Origin.ToString(), UriKind.Absolute, out var origin))
            return true;
        return !Names(headers.Host.ToString())
            && !Names(headers["X-Forwarded-Host"].ToString())
            && !(allowLoopback && IsLoopback(origin.Host));

        bool Names(string host) =>
            host.Length > 0
            && (
                host.Equals(origin.Authority, StringComparison.OrdinalIgnoreCase)
                || host.Equals($"{origin.Host}:{origin.Port}", StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>
    /// nginx adds no header unless it is told to, and names the node as the host. But it speaks HTTP/1.0, as no browser or tool does, and
    /// where it is set up for WebSockets, it most often announces an upgrade on every request.
    /// </summary>
    private static bool IsRelayed(HttpRequest request) =>
        HttpProtocol.IsHttp10(request.Protocol)
        || (request.Headers.Upgrade.Count == 0 && "upgrade".Equals(request.Headers.Connection, StringComparison.OrdinalIgnoreCase))
        || Array.Exists(RelayHeaders, request.Headers.ContainsKey)
        || request.Headers.Keys.Any(name => name.StartsWith("X-Forwarded-", StringComparison.OrdinalIgnoreCase));

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ||
        host.EndsWith(".localhost", StringComparison.OrdinalIgnoreCase) ||
        (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
