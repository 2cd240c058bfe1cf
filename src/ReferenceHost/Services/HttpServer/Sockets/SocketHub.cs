using System.Net.WebSockets;
using System.Text;
using System.Text.Unicode;
using Microsoft.AspNetCore.Http;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Who opened a socket: a client with the node's own logins, or a user of the embedder's server.</summary>
internal sealed record SocketClient(
    List<SessionClaims> Logins, string? UserKey = null, HttpUser? User = null, CancellationToken ServerStopping = default);

/// <summary>The WebSockets that clients have open to this node's processes (HTTP-34 to HTTP-39).</summary>
internal sealed class SocketHub(ServiceContext node, Bindings bindings, Intakes intakes, Notices notices)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<uint, (SocketPump Pump, SocketClient Client)> _channels = [];

    /// <summary>Is told of each socket before its handshake is answered, so that a test can follow its own.</summary>
    public Action<HttpContext, SocketPump>? OnOpening { get; set; }

    /// <summary>Serves a socket until it ends, or until a login of the client's does.</summary>
    public Task AcceptAsync(Visit visit, RouteMatch<Binding> route, SocketClient client)
    {
        var (http, binding) = (visit.Http, route.Value);
        var pump = new SocketPump(node, binding.Owner, notices);
        if (TryAdd(pump, client, isShared: visit.Entrance is MountedRequest) is { } id)
        {
            // Asked only now: a process that ends later finds this socket, and closes it.
            if (node.IsRunning(binding.Owner) && bindings.IsCurrent(binding))
                return ServeAsync(visit, route, id, pump, client);
            lock (_gate)
                _channels.Remove(id);
            var gone = Outcome.Gone(binding.Owner);
            return bindings.IsCurrent(binding) ? http.RefuseAsync(gone.Status, gone.Reason) : visit.Entrance.RouteAsync(visit);
        }

        var reason = visit.Entrance is MountedRequest
            ? $"this package has its share of {nameof(NodeLimits.MaxWebSockets)}."
            : $"clients have {node.Limits.MaxWebSockets} open, the most that {nameof(NodeLimits.MaxWebSockets)} allows.";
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

    public void CloseAll(List<SessionClaims> endedLogins) => LogOut(client => client.Logins.Exists(endedLogins.Contains));

    public void CloseAll(string userKey) => LogOut(client => client.UserKey == userKey);

    private void LogOut(Func<SocketClient, bool> hasLeft)
    {
        lock (_gate)
        {
            foreach (var (pump, _) in _channels.Values.Where(channel => hasLeft(channel.Client)))
                pump.Refuse(WebSocketCloseStatus.PolicyViolation, "Logged out.");
        }
    }

    private static string? ForwardedFor(IHeaderDictionary headers) =>
        ((string?)headers["X-Forwarded-For"])?.Split(',')[0].Trim() ?? (string?)headers["X-Real-IP"] ?? headers["Cf-Connecting-Ip"];

    private uint? TryAdd(SocketPump pump, SocketClient client, bool isShared)
    {
        lock (_gate)
        {
            // An embedder's tenant may not have more than are left, so that one cannot take them all.
            var (left, package) = (node.Limits.MaxWebSockets - _channels.Count, pump.Owner.Package);
            if (isShared && _channels.Count >= left && _channels.Values.Count(one => one.Pump.Owner.Package == package) >= left)
                return null;
            while (_channels.Count < node.Limits.MaxWebSockets)
            {
                var id = (uint)node.NewId();
                if (_channels.TryAdd(id, (pump, client)))
                    return id;
            }

            return null;
        }
    }

    private async Task ServeAsync(Visit visit, RouteMatch<Binding> route, uint id, SocketPump pump, SocketClient client)
    {
        // The process knows a path as it spelled it.
        var path = PathSpelling.KeyOf(route.Pattern) == PathSpelling.KeyOf(visit.Path) ? route.Pattern : visit.Path;
        var (http, binding) = (visit.Http, route.Value);
        var prefix = $"/{binding.Owner.Process}";
        path = path.StartsWith(prefix, StringComparison.Ordinal) ? path[prefix.Length..] : path;
        try
        {
            OnOpening?.Invoke(http, pump);

            // The process hears first. Whatever the client does once it is connected then finds the channel known.
            var open = new HttpServerRequest.WebSocketOpen(
                path is "" ? "/" : path,
                id,
                http.PeerWithPort,
                visit.Entrance is MountedRequest ? null : ForwardedFor(http.Request.Headers));
            await TellAsync(binding.Owner, open, details: new() { HostUser = client.User?.Wire }).ConfigureAwait(false);
            if (visit.Entrance is ISocketCarrier carrier)
            {
                await carrier.CarryAsync(pump, (type, payload) => AdmitAsync(binding, id, pump, type, payload)).ConfigureAwait(false);
                return;
            }

            var (socket, tap) = await SocketHandshake.AcceptAsync(http, node.Limits).ConfigureAwait(false);
            using var stopping = client.ServerStopping.Register(() => pump.Close(WebSocketCloseStatus.EndpointUnavailable));
            await pump.RunAsync(socket, tap, (type, payload) => AdmitAsync(binding, id, pump, type, payload)).ConfigureAwait(false);
        }
        finally
        {
            lock (_gate)
                _channels.Remove(id);
            await TellAsync(binding.Owner, new HttpServerRequest.WebSocketClose(id), details: pump.Closure).ConfigureAwait(false);
            pump.IsOver = true;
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
