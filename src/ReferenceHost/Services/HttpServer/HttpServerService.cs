using Microsoft.AspNetCore.Http;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary><c>http-server:distro:sys</c>: carries out processes' actions, and owns the listener.</summary>
internal sealed class HttpServerService(HttpOptions options) : NodeService(SystemProcesses.HttpServer)
{
    private static readonly Response Ok = new("""{"Ok":null}""");

    private readonly Holds _holds = new();
    private Notices _notices = null!;
    private Bindings _bindings = null!;
    private Intakes _intakes = null!;
    private SocketHub _sockets = null!;
    private Listener? _listener;

    public Uri? Url => _listener?.Url;

    public HttpOptions Options => options;

    /// <summary>
    /// Serves the paths below <c>/rpc:distro:sys/data</c>, to those who may use the RPC endpoint. Set it as the node boots.
    /// </summary>
    public RequestDelegate? DataEndpoint { get; set; }

    /// <summary>Null until the service has started.</summary>
    public ServerParts? Parts { get; private set; }

    /// <summary>How many requests wait for an upgrade or for their turn, and so are not yet messages.</summary>
    public int QueuedRequests => Parts!.Delivery.Held + _intakes.Queued;

    public override bool FinishesEveryRequest => true;

    public override bool RunsOnSender => true;

    /// <summary>Drops the routes of a package that is replaced or removed. They outlive a process (HTTP-7), but not its code.</summary>
    public void Forget(PackageId package) => _bindings?.Forget(package);

    /// <summary>
    /// Until the result is disposed, requests and WebSocket handshakes for the package wait, and then find its routes as they are by then.
    /// When this returns, each earlier request has either been sent to its process, or will wait too. Holds may overlap.
    /// </summary>
    public IDisposable Hold(PackageId package)
    {
        var hold = _holds.Begin(package);
        _intakes?.Settle(package);
        return hold;
    }

    /// <summary>Takes a free port of the loopback, on a node that has booted without one. Call it from one thread at a time.</summary>
    public Task ListenAsync()
    {
        if (_listener is not null)
            return Task.CompletedTask;
        ObjectDisposedException.ThrowIf(Context.Stopping.IsCancellationRequested, typeof(Node));
        _listener = Listener.Open(options with { Port = 0, Address = "localhost" });
        return OnBootedAsync(default);
    }

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        _bindings = new Bindings(Context, _holds);
        _notices = new Notices(Context);
        _intakes = new Intakes(Context, _bindings, _notices);
        _sockets = new SocketHub(Context, _bindings, _intakes, _notices);
        var delivery = new Delivery(Context, options, _bindings, _intakes, _notices);
        Parts = new ServerParts(Context, _bindings, _sockets, delivery, new AnonymousLimits(options, Context.Limits, _notices), _notices);

        // The port is taken now, so that a node that cannot have it fails before any process has run.
        if (options.Port is not null)
            _listener = Listener.Open(options);
        return Task.CompletedTask;
    }

    protected internal override Task OnBootedAsync(CancellationToken cancellationToken)
    {
        if (_listener is null)
            return Task.CompletedTask;
        var dispatcher = new Dispatcher(Parts!, options) { DataEndpoint = DataEndpoint };
        return _listener.StartAsync(Parts!, dispatcher.HandleAsync, cancellationToken);
    }

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        if (request.Metadata == RoomCheck.Offer)
            _intakes.Of(request.Source)?.Room.IsOffered = true;
        var error = Json.TryDeserialize<HttpServerAction>(request.Body.Span, out var action)
            ? Apply(action, request)
            : HttpServerError.MalformedRequest;
        if (error is { } failure)
            Context.Envelopes.Respond(
                request.Envelope.Id, request.Source, new Response(Json.Serialize(Result.Err<Unit, HttpServerError>(failure))));
        else if (request.ExpectsResponse && action is not HttpServerAction.WebSocketExtPushOutgoing)
            request.Respond(Ok);
        return default;
    }

    protected internal override void OnProcessExited(ProcessExit processExit)
    {
        _intakes?.End(processExit);

        // The next run knows nothing of these sockets. Closing them tells their pages to connect again.
        _sockets?.CloseAll(processExit.Process);
    }

    protected internal override async Task StopAsync()
    {
        if (_listener is not null)
            await _listener.StopAsync().ConfigureAwait(false);
        Parts?.Anonymous.Dispose();
    }

    private HttpServerError? Apply(HttpServerAction action, ServiceRequest request)
    {
        var owner = request.Source;
        return action switch
        {
            HttpServerAction.Bind bind => BindHttp(
                bind.Path,
                new(owner, bind.Authenticated ? Access.Login : Access.Open, bind.LocalOnly),
                bind.Cache,
                request.Blob),
            HttpServerAction.SecureBind bind => BindHttp(
                bind.Path,
                new(owner, Access.Subdomain, LocalOnly: false),
                bind.Cache,
                request.Blob),
            HttpServerAction.Unbind unbind => _bindings.Set(_bindings.Http, unbind.Path, new(owner, Access.Unbound, LocalOnly: false)),
            HttpServerAction.WebSocketBind bind => Bind(
                _bindings.Sockets,
                bind.Path,
                new(owner, bind.Authenticated ? Access.Login : Access.Open, bind.Extension)),
            HttpServerAction.WebSocketSecureBind bind => Bind(_bindings.Sockets, bind.Path, new(owner, Access.Subdomain, bind.Extension)),
            HttpServerAction.WebSocketUnbind unbind => _bindings.Set(
                _bindings.Sockets,
                unbind.Path,
                new(owner, Access.Unbound, LocalOnly: false)),
            HttpServerAction.WebSocketPush push => request.Blob is { } blob
                ? _sockets.Push(owner, push.ChannelId, push.MessageType, blob.Bytes)
                : HttpServerError.NoBlob,
            HttpServerAction.WebSocketExtPushOutgoing push => push.MessageType == WsMessageType.Binary && request.Blob is { } blob
                ? _sockets.Push(
                    owner,
                    push.ChannelId,
                    push.MessageType,
                    new ExtensionFrame(request.Envelope.Id, push.DesiredReplyType, blob.Bytes).Encode())
                : HttpServerError.NoBlob,
            HttpServerAction.WebSocketClose close => _sockets.Push(owner, close.ChannelId, WsMessageType.Close, default),
            _ => HttpServerError.MalformedRequest,
        };
    }

    private HttpServerError? BindHttp(string path, Binding binding, bool cache, Blob? content) => (cache, content) switch
    {
        (false, _) => Bind(_bindings.Http, path, binding),
        (true, null) => HttpServerError.NoBlob,
        _ => Bind(_bindings.Http, path, binding with { Content = new CachedContent(content) }),
    };

    private HttpServerError? Bind(RouteTable<Binding> table, string path, Binding binding) =>
        PackageNames.IsId(binding.Owner.Process) ? _bindings.Set(table, path, binding) : HttpServerError.InvalidSourceProcess;
}
