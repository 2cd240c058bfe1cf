using System.Diagnostics.CodeAnalysis;
using System.Net.WebSockets;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ProcessLib.ReferenceHost;

/// <summary>Opens a WebSocket on whichever server took the request, with or without its WebSocket middleware.</summary>
internal static class SocketHandshake
{
    // Writing now and then is what finds a peer that vanished, and frees its place.
    private static readonly WebSocketCreationOptions AsServer = new() { IsServer = true, KeepAliveInterval = TimeSpan.FromSeconds(50) };

    /// <summary>On the node's own port, which speaks only HTTP/1.1, this is the cheap test.</summary>
    public static bool IsUpgrade(HttpContext http) =>
        http.Request.Headers is { Upgrade.Count: 1 } headers &&
        string.Equals(headers.Upgrade, "websocket", StringComparison.OrdinalIgnoreCase) &&
        HttpMethods.IsGet(http.Request.Method) &&
        headers.SecWebSocketVersion == "13" &&
        headers.SecWebSocketKey is [{ Length: 24 }] &&
        http.Features.Get<IHttpUpgradeFeature>() is { IsUpgradableRequest: true };

    public static bool IsOne(HttpContext http) => IsUpgrade(http) || IsConnect(http) || http.WebSockets.IsWebSocketRequest;

    /// <summary>There is no tap on a server that has sockets but no streams, as the one for tests.</summary>
    public static async Task<(WebSocket Socket, FrameTap? Tap)> AcceptAsync(HttpContext http, NodeLimits limits)
    {
        Stream stream;
        if (IsUpgrade(http))
            stream = await UpgradeAsync(http).ConfigureAwait(false);
        else if (IsConnect(http))
            stream = await http.Features.GetRequiredFeature<IHttpExtendedConnectFeature>().AcceptAsync().ConfigureAwait(false);
        else
            return (await http.WebSockets.AcceptWebSocketAsync().ConfigureAwait(false), null);
        var tap = new FrameTap(stream, isServer: true, limits);
        return (WebSocket.CreateFromStream(tap, AsServer), tap);
    }

    // RFC 8441, which browsers use once they have an HTTP/2 connection.
    private static bool IsConnect(HttpContext http) =>
        http.Features.Get<IHttpExtendedConnectFeature>() is { IsExtendedConnect: true } connect &&
        string.Equals(connect.Protocol, "websocket", StringComparison.OrdinalIgnoreCase) &&
        http.Request.Headers.SecWebSocketVersion == "13";

    [SuppressMessage("Security", "CA5350", Justification = "RFC 6455 prescribes SHA-1 here, and it protects nothing.")]
    private static Task<Stream> UpgradeAsync(HttpContext http)
    {
        var proof = SHA1.HashData(Encoding.ASCII.GetBytes($"{http.Request.Headers.SecWebSocketKey}258EAFA5-E914-47DA-95CA-C5AB0DC85B11"));
        var headers = http.Response.Headers;
        (headers.Connection, headers.Upgrade, headers.SecWebSocketAccept) = ("Upgrade", "websocket", Convert.ToBase64String(proof));
        return http.Features.GetRequiredFeature<IHttpUpgradeFeature>().UpgradeAsync();
    }
}
