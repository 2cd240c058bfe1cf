using System.Net;

namespace ProcessLib.ReferenceHost;

/// <summary>A listed web origin. A WebSocket's counts as that of its handshake.</summary>
internal sealed record WebOrigin(bool IsSecure, string Host, int Port, bool HasWildcard)
{
    private const string Wildcard = "://*.";

    /// <summary>Whether it says itself which address it means, so that nobody's DNS can point it elsewhere.</summary>
    public bool NamesAddress => !HasWildcard && (Host == "localhost" || IPAddress.TryParse(Host, out _));

    public static WebOrigin? TryParse(string text)
    {
        var plain = text.Replace(Wildcard, "://", StringComparison.Ordinal);
        return Uri.TryCreate(plain, UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https" or "ws" or "wss", PathAndQuery: "/", Fragment: "", UserInfo: "" }
            && (plain == text || url.HostNameType == UriHostNameType.Dns)
                ? new(url.Scheme is "https" or "wss", url.IdnHost, url.Port, plain != text)
                : null;
    }

    public bool Covers(Uri url) => IsSecure == (url.Scheme is "https" or "wss") && Covers(url.IdnHost, url.Port);

    public bool Covers(string host, int port) => port == Port && (HasWildcard
        ? host.EndsWith("." + Host, StringComparison.OrdinalIgnoreCase)
        : host.AsSpan().Trim("[]").Equals(Host, StringComparison.OrdinalIgnoreCase));
}
