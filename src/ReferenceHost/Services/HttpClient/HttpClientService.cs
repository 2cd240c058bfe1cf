using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Net.WebSockets;
using System.Text.Unicode;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// <c>http-client:distro:sys</c> (HTTP-45 to HTTP-50). Whatever waits for a server runs beside the sender's next request.
/// </summary>
internal sealed class HttpClientService(HttpClientOptions options) : NodeService(SystemProcesses.HttpClient)
{
    private static readonly TimeSpan UnstatedTimeout = TimeSpan.FromSeconds(60);

    private readonly ConcurrentDictionary<ProcessId, Caller> _callers = [];

    // A connection is judged only as it is made, so those who are judged differently must not share one.
    private readonly ConcurrentDictionary<(PackageId? Package, string? List), Lazy<Fetcher>> _fetchers = [];
    private Notices _notices = null!;

    /// <summary>Gives null for a package that is not isolated.</summary>
    public Func<PackageId, Reach?> ReachOf { get; set; } = _ => null;

    public override bool FinishesEveryRequest => true;

    public override bool ReachesOutside => true;

    protected internal override IEnumerable<ProcessId> Callers => _callers.Keys;

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        _notices = new Notices(Context);
        return Task.CompletedTask;
    }

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        var sender = request.Source.Process;
        var caller = _callers.GetOrAdd(sender, static (_, limits) => new Caller(limits), Context.Limits);
        Json.TryDeserialize<HttpClientAction>(request.Body.Span, out var action);
        switch (action)
        {
            case HttpClientAction.Http http:
                return FetchAsync(request, caller, http.Request, cancellationToken);
            case HttpClientAction.WebSocketOpen open:
                Open(request, caller, open);
                break;
            case HttpClientAction.WebSocketPush push:
                var refusal = Push(caller, push, request.Blob);
                if (refusal is HttpClientError.WsPushUnknownChannel && !request.ExpectsResponse)
                    _notices.Print(sender, "push", $"dropped a message of {sender}: its WebSocket is closed.");
                Acknowledge(request, refusal);
                break;
            case HttpClientAction.WebSocketClose close:
                Acknowledge(request, caller.Close(close.ChannelId) ? null : new HttpClientError.WsCloseFailed(close.ChannelId));
                break;
            default:
                Answer(request, new HttpClientError.MalformedRequest());
                break;
        }

        ForgetIfGone(request.Source, caller);
        return default;
    }

    // Its HTTP requests go on: a script may send one and end.
    protected internal override void OnProcessExited(ProcessExit processExit)
    {
        if (!_callers.TryGetValue(processExit.Process, out var caller))
            return;
        foreach (var channel in caller.Sockets.Keys)
            caller.Close(channel);
        ForgetIfGone(processExit.Process.At(Context.Address.Node), caller);
    }

    protected internal override Task StopAsync()
    {
        foreach (var fetcher in _fetchers.Values)
            fetcher.Value.Dispose();
        return Task.CompletedTask;
    }

    private static void Answer(
        ServiceRequest request, Result<HttpClientResponse, HttpClientError> result, Blob? blob = null, HttpDetails? details = null) =>
        request.Respond(new Response(Json.Serialize(result)) { Blob = blob, Metadata = details?.ToMetadata() });

    private static void Acknowledge(ServiceRequest request, HttpClientError? error) =>
        Answer(request, error is null ? Result.Ok<HttpClientResponse, HttpClientError>(new HttpClientResponse.WebSocketAck()) : error);

    private static HttpClientError? Push(Caller caller, HttpClientAction.WebSocketPush push, Blob? blob)
    {
        if (!caller.Sockets.TryGetValue(push.ChannelId, out var pump))
            return new HttpClientError.WsPushUnknownChannel(push.ChannelId);
        var hasPayload = push.MessageType is WsMessageType.Text or WsMessageType.Binary;
        if (hasPayload && blob is null)
            return new HttpClientError.WsPushNoBlob();
        if (push.MessageType == WsMessageType.Text && !Utf8.IsValid(blob!.Bytes.Span))
            return new HttpClientError.WsPushBadText();
        var isTaken =
            push.MessageType == WsMessageType.Close ? pump.Close() : pump.Send(push.MessageType, hasPayload ? blob!.Bytes : default);
        return isTaken ? null : new HttpClientError.WsPushUnknownChannel(push.ChannelId);
    }

    private static bool IsTransportFailure(Exception e) =>
        e is HttpRequestException or WebSocketException or IOException or OperationCanceledException or ArgumentException or FormatException
            or InvalidOperationException or NotSupportedException;

    private async ValueTask FetchAsync(
        ServiceRequest request,
        Caller caller,
        OutgoingHttpRequest outgoing,
        CancellationToken cancellationToken)
    {
        var fetcher = FetcherOf(request.Source.Package);
        if (!fetcher.Build(request.Source.Process, outgoing, request.Blob).TryGetValue(out var message, out var error))
        {
            Answer(request, error);
            ForgetIfGone(request.Source, caller);
            return;
        }

        await caller.Turns.WaitAsync(cancellationToken).ConfigureAwait(false);
        Context.Run(async _ =>
        {
            try
            {
                var response = await WithinTimeoutAsync(request, token => fetcher.FetchAsync(message, token)).ConfigureAwait(false);
                Answer(request, new HttpClientResponse.Http(response), new Blob(response.Content), new() { Headers = response.Repeated });
            }
            catch (Exception e) when (IsTransportFailure(e))
            {
                Answer(request, new HttpClientError.ExecuteRequestFailed(Explain(e)));
            }
            finally
            {
                message.Dispose();
                caller.Turns.Release();
                ForgetIfGone(request.Source, caller);
            }
        });
    }

    private Fetcher FetcherOf(PackageId caller)
    {
        var reach = ReachOf(caller);
        var package = reach is null && options is { AddressFilter: null, UrlFilter: null } ? null : caller;
        return _fetchers.GetOrAdd((package, reach?.List), _ => new(
            () => new Fetcher(options, new AddressPolicy(options) { Package = package, Reach = reach }, Context.Limits, _notices))).Value;
    }

    // An entry lasts until its requests have ended, so that a process gets no more turns by ending.
    private void ForgetIfGone(Address process, Caller caller)
    {
        if (!Context.IsRunning(process) && caller.Turns.CurrentCount == Context.Limits.MaxHttpClientRequests)
            _callers.TryRemove(KeyValuePair.Create(process.Process, caller));
    }

    private string Explain(Exception e) => e switch
    {
        OperationCanceledException => "The server did not answer in time.",
        HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } =>
            $"The response is over the node's limit: 64 KiB of headers and " +
            $"{Context.Limits.MaxHttpResponseBytes} bytes of content ({nameof(NodeLimits.MaxHttpResponseBytes)}).",
        _ => e.GetBaseException().Message,
    };

    private void Open(ServiceRequest request, Caller caller, HttpClientAction.WebSocketOpen open)
    {
        if (Fetcher.ParseUrl(open.Url, "ws") is not { } url)
        {
            Acknowledge(request, new HttpClientError.BadUrl(open.Url));
            return;
        }

        caller.Close(open.ChannelId);
        if (!caller.Places.Wait(0))
        {
            var reason = $"it has {Context.Limits.MaxWebSockets} open, the most that {nameof(NodeLimits.MaxWebSockets)} allows.";
            _notices.Print(request.Source.Process, "sockets", $"could not open a WebSocket for {request.Source.Process}: {reason}");
            Answer(request, new HttpClientError.WsOpenFailed(open.Url), details: new() { Reason = reason });
            return;
        }

        // Known from now on, so that pushes which do not wait for the handshake are queued.
        var pump = caller.Sockets[open.ChannelId] = new SocketPump(Context, request.Source, _notices);
        var trace = Activity.Current;
        Context.Run(async _ =>
        {
            Activity.Current = trace is { IsStopped: false } ? trace : null;
            try
            {
                await ServeAsync(request, caller, open, url, pump).ConfigureAwait(false);
            }
            finally
            {
                caller.Places.Release();
            }
        });
    }

    private async Task ServeAsync(ServiceRequest request, Caller caller, HttpClientAction.WebSocketOpen open, Uri url, SocketPump pump)
    {
        var entry = KeyValuePair.Create(open.ChannelId, pump);
        (WebSocket Socket, FrameTap Tap) connection;
        try
        {
            var (sender, fetcher) = (request.Source.Process, FetcherOf(request.Source.Package));
            connection = await WithinTimeoutAsync(request, token => fetcher.ConnectAsync(sender, url, open.Headers, token))
                .ConfigureAwait(false);
        }
        catch (Exception e) when (IsTransportFailure(e))
        {
            caller.Sockets.TryRemove(entry);
            var details = new HttpDetails { Code = (int?)(e as HttpRequestException)?.StatusCode, Reason = Explain(e) };
            Context.Print($"could not open a WebSocket for {pump.Owner.Process}: {details.Reason}", 1);
            Answer(request, new HttpClientError.WsOpenFailed(open.Url), details: details);
            return;
        }

        if (!Context.IsRunning(pump.Owner))
            pump.Close();
        Acknowledge(request, null);

        // A socket that its process closed or replaced is heard no more: its name may be another's by now.
        await pump.RunAsync(
                connection.Socket,
                connection.Tap,
                (type, payload) =>
                    type == WsMessageType.Close || !caller.Sockets.Contains(entry)
            ? Task.CompletedTask
            : TellAsync(pump.Owner, new HttpClientRequest.WebSocketPush(open.ChannelId, type), type switch
            {
                WsMessageType.Text => new Blob(payload, "text/plain"),
                WsMessageType.Binary => new Blob(payload, "application/octet-stream"),
                _ => null,
            })).ConfigureAwait(false);
        if (caller.Sockets.TryRemove(entry))
            await TellAsync(pump.Owner, new HttpClientRequest.WebSocketClose(open.ChannelId), null, pump.Closure).ConfigureAwait(false);
    }

    private Task TellAsync(Address owner, HttpClientRequest body, Blob? blob, HttpDetails? details = null) =>
        Context.SendAsync(new Request(owner, Json.Serialize(body)) { Blob = blob, Metadata = details?.ToMetadata() }, Context.Stopping);

    private async Task<T> WithinTimeoutAsync<T>(ServiceRequest request, Func<CancellationToken, Task<T>> work)
    {
        var wait = request.Timeout ?? UnstatedTimeout;
        using var limit = new CancellationTokenSource(wait < Context.Limits.MaxHttpWait ? wait : Context.Limits.MaxHttpWait, Context.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, Context.Stopping);
        return await work(either.Token).ConfigureAwait(false);
    }

    /// <summary>What one process has under way.</summary>
    [SuppressMessage("Design", "CA1001", Justification = "The semaphores have no wait handle, and requests outlive their process.")]
    private sealed class Caller(NodeLimits limits)
    {
        public SemaphoreSlim Turns { get; } = new(limits.MaxHttpClientRequests);

        /// <summary>Counts connections, not names, as one that is closing or was replaced is still open.</summary>
        public SemaphoreSlim Places { get; } = new(limits.MaxWebSockets);

        public ConcurrentDictionary<uint, SocketPump> Sockets { get; } = [];

        public bool Close(uint channel)
        {
            var wasOpen = Sockets.TryRemove(channel, out var pump);
            pump?.Close();
            return wasOpen;
        }
    }
}
