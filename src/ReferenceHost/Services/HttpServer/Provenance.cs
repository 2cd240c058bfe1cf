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
    [
        "X-Forwarded-For",
        "X-Forwarded-Proto",
        "X-Forwarded-Host",
        "X-Real-IP",
        "Forwarded",
        GuestHeader,
    ];

    /// <summary>
    /// Whether a program on this machine sent it, for itself (HTTP-13). The host's name tells a page whose DNS was pointed here.
    /// </summary>
    public static bool IsLocal(HttpContext http) =>
        IPAddress.IsLoopback(http.Peer)
        && IsLoopback(http.Request.Host.Host)
        && !Array.Exists(RelayHeaders, http.Request.Headers.ContainsKey);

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

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ||
        host.EndsWith(".localhost", StringComparison.OrdinalIgnoreCase) ||
        (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
