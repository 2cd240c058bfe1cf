using System.Diagnostics.CodeAnalysis;
using System.Net.WebSockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>The WebSockets that clients have open to this node's processes (HTTP-34 to HTTP-39).</summary>
internal sealed class SocketHub(ServiceContext node, Intakes intakes, Notices notices)
{
    // Writing now and then is what finds a peer that vanished, and frees its place.
    private static readonly WebSocketCreationOptions AsServer = new() { IsServer = true, KeepAliveInterval = TimeSpan.FromSeconds(50) };

    private readonly Lock _gate = new();
    private readonly Dictionary<uint, (SocketPump Pump, List<SessionClaims> Logins)> _channels = [];

    public static bool IsHandshake(HttpContext http) =>
        http.Request.Headers is { Upgrade.Count: 1 } headers &&
        string.Equals(headers.Upgrade, "websocket", StringComparison.OrdinalIgnoreCase) &&
        HttpMethods.IsGet(http.Request.Method) &&
        headers.SecWebSocketVersion == "13" &&
        headers.SecWebSocketKey is [{ Length: 24 }] &&
        http.Features.Get<IHttpUpgradeFeature>() is { IsUpgradableRequest: true };

    /// <summary>Serves a socket until it ends, or until one of the <paramref name="logins"/> that opened it does.</summary>
    public Task AcceptAsync(HttpContext http, Binding binding, string path, List<SessionClaims> logins)
    {
        var pump = new SocketPump(node, binding.Owner, notices);
        if (TryAdd(pump, logins) is { } id)
            return ServeAsync(http, binding, path, id, pump);
        var reason = $"clients have {node.Limits.MaxWebSockets} open, the most that {nameof(NodeLimits.MaxWebSockets)} allows.";
        notices.Print(null, nameof(NodeLimits.MaxWebSockets), $"refused a WebSocket to {binding.Owner.Process}: {reason}");
        http.Response.Headers.RetryAfter = "1";
        return http.RefuseAsync(StatusCodes.Status503ServiceUnavailable, $"The node takes no more WebSockets: {reason}");
    }

    public HttpServerError? Push(Address sender, uint id, WsMessageType type, ReadOnlyMemory<byte> payload)
    {
        if (type is WsMessageType.Ping or WsMessageType.Pong && payload.Length > FrameTap.MaxControlBytes)
            return HttpServerError.WsPingPongTooLong;
        SocketPump? pump;
        lock (_gate)
            pump = _channels.GetValueOrDefault(id).Pump;
        if (pump is not null && pump.Owner != sender)
            return HttpServerError.WsChannelNotFound;
        if (type == WsMessageType.Close)
        {
            pump?.Close();
            return null;
        }

        // A browser ends the connection over text that is not UTF-8.
        if (type == WsMessageType.Text && !Utf8.IsValid(payload.Span))
            payload = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(payload.Span));
        return pump?.Send(type, payload) == true ? null : HttpServerError.WsChannelNotFound;
    }

    public void CloseAll(ProcessId owner)
    {
        lock (_gate)
        {
            foreach (var (pump, _) in _channels.Values.Where(channel => channel.Pump.Owner.Process == owner))
                pump.Close(WebSocketCloseStatus.EndpointUnavailable);
        }
    }

    public void CloseAll(List<SessionClaims> endedLogins)
    {
        lock (_gate)
        {
            foreach (var (pump, _) in _channels.Values.Where(channel => channel.Logins.Exists(endedLogins.Contains)))
                pump.Refuse(WebSocketCloseStatus.PolicyViolation, "Logged out.");
        }
    }

    private static string? ForwardedFor(IHeaderDictionary headers) =>
        ((string?)headers["X-Forwarded-For"])?.Split(',')[0].Trim() ?? (string?)headers["X-Real-IP"] ?? headers["Cf-Connecting-Ip"];

    [SuppressMessage("Security", "CA5350", Justification = "RFC 6455 prescribes SHA-1 here, and it protects nothing.")]
    private static Task<Stream> UpgradeAsync(HttpContext http)
    {
        var proof = SHA1.HashData(Encoding.ASCII.GetBytes($"{http.Request.Headers.SecWebSocketKey}258EAFA5-E914-47DA-95CA-C5AB0DC85B11"));
        (http.Response.Headers.Upgrade, http.Response.Headers.SecWebSocketAccept) = ("websocket", Convert.ToBase64String(proof));
        return http.Features.Get<IHttpUpgradeFeature>()!.UpgradeAsync();
    }

    private uint? TryAdd(SocketPump pump, List<SessionClaims> logins)
    {
        lock (_gate)
        {
            while (_channels.Count < node.Limits.MaxWebSockets)
            {
                var id = (uint)node.NewId();
                if (_channels.TryAdd(id, (pump, logins)))
                    return id;
            }

            return null;
        }
    }

    private async Task ServeAsync(HttpContext http, Binding binding, string path, uint id, SocketPump pump)
    {
        var prefix = $"/{binding.Owner.Process}";
        path = path.StartsWith(prefix, StringComparison.Ordinal) ? path[prefix.Length..] : path;
        try
        {
            // The process hears first. Whatever the client does once it is connected then finds the channel known.
            var open = new HttpServerRequest.WebSocketOpen(
                path is "" ? "/" : path,
                id,
                http.PeerWithPort,
                ForwardedFor(http.Request.Headers));
            await TellAsync(binding.Owner, open).ConfigureAwait(false);
            var tap = new FrameTap(await UpgradeAsync(http).ConfigureAwait(false), isServer: true, node.Limits);
            var socket = WebSocket.CreateFromStream(tap, AsServer);
            await pump.RunAsync(socket, tap, (type, payload) => AdmitAsync(binding, id, pump, type, payload)).ConfigureAwait(false);
        }
        finally
        {
            lock (_gate)
                _channels.Remove(id);
            await TellAsync(binding.Owner, new HttpServerRequest.WebSocketClose(id), details: pump.Closure).ConfigureAwait(false);
        }
    }

    private async Task AdmitAsync(Binding binding, uint id, SocketPump pump, WsMessageType type, ReadOnlyMemory<byte> payload)
    {
        const string Limit = nameof(NodeLimits.MaxMemoryBytes);
        var sending = intakes.Of(binding.Owner)?.Room is { } room && !room.TryPass(payload.Length)
            ? await room.AskAsync(payload.Length, () => DeliverAsync(binding, id, type, payload), node.Stopping).ConfigureAwait(false)
            : DeliverAsync(binding, id, type, payload);
        if (sending is not null)
        {
            await sending.ConfigureAwait(false);
            return;
        }

        var owner = binding.Owner.Process;
        notices.Print(owner, "room", $"closed a WebSocket of {owner}: it has no room in its memory ({Limit}) for {payload.Length} bytes.");
        pump.Refuse(WebSocketCloseStatus.MessageTooBig, $"The app has no room for the message ({Limit}).");
    }

    private Task DeliverAsync(Binding binding, uint id, WsMessageType type, ReadOnlyMemory<byte> payload)
    {
        var push = new HttpServerRequest.WebSocketPush(id, type);
        if (!binding.LocalOnly || !ExtensionFrame.IsAction(payload, out var frame))
            return TellAsync(binding.Owner, push, new Blob(payload));
        if (frame is null)
            return Task.CompletedTask;
        var message = new Envelope(
            frame.Id,
            node.Address,
            binding.Owner,
            frame.Type == ExtensionMessageType.Request,
            Json.Serialize<HttpServerRequest>(push))
        {
            Blob = new Blob(frame.Blob),
        };
        return node.Envelopes.SendAsync(message, node.Stopping);
    }

    private Task TellAsync(Address owner, HttpServerRequest body, Blob? blob = null, HttpDetails? details = null) =>
        node.SendAsync(new Request(owner, Json.Serialize(body)) { Blob = blob, Metadata = details?.ToMetadata() }, node.Stopping);
}
