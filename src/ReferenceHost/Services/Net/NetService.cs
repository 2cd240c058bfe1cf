using System.Net;
using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary><c>net:distro:sys</c>: carries out the net actions (NET-1 to NET-10), and owns the listeners and the peers.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "StopAsync disposes it, as a service has no other end.")]
internal sealed class NetService(NetOptions options) : NodeService(SystemProcesses.Net)
{
    private static readonly Response Ack = new("ack");

    private LocalNode _local = null!;
    private PeerListener? _listener;
    private OwnRouters? _ownRouters;
    private NodeRouting _routing = null!;
    private IDisposable? _listing;

    public override bool FinishesEveryRequest => true;

    public override bool AcceptsRemoteRequests => true;

    public NodeIdentity Identity => new(_local.Name, _local.Key.PublicKey, _routing);

    public PeerTable Peers { get; private set; } = null!;

    public LocalNode Local => _local;

    public int Threads => _local.Threads.Count;

    /// <summary>Null unless this node routes for others.</summary>
    public Router? Router { get; private set; }

    /// <summary>What a process needs to change the directory (NET-9).</summary>
    private Capability Root => new(Context.Address, """{"root":true}""");

    protected internal override async Task StartAsync(CancellationToken cancellationToken)
    {
        _local = new LocalNode(Context, options);
        Peers = new PeerTable(_local);
        Context.Envelopes.UseTransport(Peers);
        options.Check(_local.Name);
        _ownRouters = new OwnRouters(_local, Peers);
        _routing = options.Routers.Count > 0 ? new() { Routers = _local.Routers } : new() { Ip = options.PublicAddress ?? options.Address };
        if (options is not { TcpPort: null, WebSocketPort: null })
        {
            var address = ParseAddress(options.Address);
            if (ParseAddress(_routing.Ip!) is var published && (published.Equals(IPAddress.Any) || published.Equals(IPAddress.IPv6Any)))
                throw new NodeStartException(
                    $"Other nodes cannot dial {published}. Set {nameof(NetOptions.PublicAddress)} to the address at which they reach this one."
                );
            Router = options.IsRouter ? new Router(_local, Peers) : null;
            _listener = new PeerListener(_local, Peers, Router);
            _routing = _routing with { TcpPort = _listener.Open(address, options.TcpPort, isWebSocket: false) };
            _routing = _routing with { WebSocketPort = _listener.Open(address, options.WebSocketPort, isWebSocket: true) };
        }

        // Before any process runs, because a peer that does not know this node would hang up on its first messages.
        if (options.Directory is { } directory)
        {
            _listing = await directory.PublishAsync(Identity, cancellationToken).ConfigureAwait(false);
            if (directory is FolderPeerDirectory
                && await directory.FindAsync(_local.Name, cancellationToken).ConfigureAwait(false) is { } first
                && first != Identity)
                Context.Print(
                    $"another running node is called {_local.Name}, so other nodes will talk to that one. Give this one a name of its own."
                );
        }
    }

    protected internal override Task OnBootedAsync(CancellationToken cancellationToken)
    {
        _listener?.Start();
        _ownRouters?.Start();
        return Task.CompletedTask;
    }

    protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        var action = NetAction.Read(request.Body.Span);
        if (request.Source.Node != _local.Name)
        {
            if (action is NetAction.ConnectionRequest call)
                Answer(call, request);
            else if (action is not NetAction.Update)
                Greet(request);
        }
        else if (await AnswerAsync(action, request, cancellationToken).ConfigureAwait(false) is { } response && request.ExpectsResponse)
        {
            request.Respond(response);
        }
    }

    protected internal override async Task StopAsync()
    {
        _listing?.Dispose();
        _listener?.Dispose();
        _ownRouters?.Dispose();
        await Peers.CloseAsync().ConfigureAwait(false);
    }

    private static IPAddress ParseAddress(string text) =>
        LocalNode.ParseIp(text) ?? throw new NodeStartException($"Cannot take peers at '{text}'. Use an IP address, such as 127.0.0.1.");

    private static byte[] SignedText(Address signer, Blob? data) =>
        [.. Encoding.UTF8.GetBytes(signer.ToString()), .. data is null ? [] : data.Bytes.Span];

    // Any process on the router could send this, so only its net module is heard.
    private void Answer(NetAction.ConnectionRequest call, ServiceRequest request)
    {
        var isRefused = request.Source.Process == SystemProcesses.Net && !_ownRouters!.Answer(request.Source.Node, call.Name);
        if (isRefused && request.ExpectsResponse)
            request.Respond(call.Rejection());
    }

    private void Greet(ServiceRequest request)
    {
        // On one line, so that no part of it can pass for another's print.
        var text = Encoding.UTF8.GetString(request.Body.Span[..Math.Min(request.Body.Length, Context.Limits.MaxPrintLength)]);
        Context.Print($"{request.Source.Node}: {PlainText.Of(text).ReplaceLineEndings(" ")}");
        if (request.ExpectsResponse)
            request.Respond(Ack);
    }

    private async ValueTask<Response?> AnswerAsync(NetAction? action, ServiceRequest request, CancellationToken cancellationToken)
    {
        var body = new PackWriter();
        switch (action)
        {
            case NetAction.GetPeers:
                body.Case(NetCases.Peers).List(Peers.List(), NodeIdentity.Write);
                break;
            case NetAction.GetPeer get:
                if (await FindAsync(get.Name, cancellationToken).ConfigureAwait(false) is { } identity)
                    NodeIdentity.Write(body.Case(NetCases.Peer), identity);
                else
                    body.Case(NetCases.Peer).Nil();
                break;
            case NetAction.GetDiagnostics:
                body.Case(NetCases.Diagnostics).Text(Diagnose());
                break;
            case NetAction.Sign:
                return new Response(body.Text(NetCases.Signed).ToArray())
                {
                    Blob = new Blob(_local.Key.Sign(SignedText(request.Source, request.Blob))),
                };
            case NetAction.Verify verify:
                var signer = await FindAsync(verify.Signer.Node, cancellationToken).ConfigureAwait(false);
                body.Case(NetCases.Verified)
                    .Boolean(
                        signer is not null
                            && NetworkingKey.Verify(signer.NetworkingKey, SignedText(verify.Signer, request.Blob), verify.Signature));
                break;
            case NetAction.Update update when Context.Holds(request.Source, Root):
                _local.Directory.Update(update.Nodes);
                return null;
            case NetAction.Update:
                Context.Print($"ignored a directory update from {request.Source}, which does not hold {Root}.");
                return null;
            default:
                Context.Print(
                    $"ignored a request from {request.Source}, which is no net action that this node takes. They are MessagePack, not JSON.",
                    1);
                return null;
        }

        return new Response(body.ToArray());
    }

    private ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken) =>
        name == _local.Name ? new(Identity) : _local.Directory.FindAsync(name, cancellationToken);

    private string Diagnose()
    {
        var peers = Peers.Describe();
        return string.Join('\n', (IEnumerable<string>)[
            $"our identity: {_local.Name}",
            $"    networking key: {Identity.NetworkingKey}",
            $"    routing: {_routing}{(_listener is null ? ", not listening" : "")}",
            $"directory: {_local.Directory}",
            $"threads: {Threads}",
            $"connections in handshake: {_listener?.Unproven ?? 0}",
            $"passthroughs: {(Router is null ? "off" : $"{Router.Count} of at most {Context.Limits.MaxPassthroughs}")}",
            $"peers: {peers.Count} of at most {Context.Limits.MaxPeers}",
            .. peers.Select(peer => "    " + peer)]);
    }
}
