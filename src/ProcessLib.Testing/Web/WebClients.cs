using System.Collections.Concurrent;
using System.Net;
using System.Net.WebSockets;
using System.Runtime.CompilerServices;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>A test's clients of one node's web server, and what is on its way between them and the node.</summary>
internal sealed class WebClients : IDisposable
{
    // No process sees the headers of a handshake.
    private const string SocketHeader = "X-Test-Socket";

    private readonly TestNode _test;
    private readonly NodeGroup _group;
    private readonly Lazy<Task> _listening;
    private readonly ConcurrentDictionary<string, WebSocketLine> _sockets = [];
    private readonly ConcurrentDictionary<HttpClient, bool> _clients = [];
    private readonly ConditionalWeakTable<object, object?> _settled = [];
    private int _requests;

    public WebClients(TestNode test, NodeGroup group)
    {
        (_test, _group) = (test, group);
        _listening = new(() =>
        {
            Server.Parts!.Sockets.OnOpening =
                (http, pump) => _sockets.GetValueOrDefault($"{http.Request.Headers[SocketHeader]}")?.Follow(pump);
            return Server.ListenAsync();
        });
        group.Watch(test.Node, this);
    }

    public TimeProvider Time => _group.NodesClock;

    public HttpServerService Server => _test.Node.Services.Find<HttpServerService>()
        ?? throw new InvalidOperationException($"{_test.Node.Name} has no {SystemProcesses.HttpServer} of the reference host's.");

    public HttpClient Create(Address? app, bool logsIn)
    {
        if (app is not null && app.Node != Address.OurNode && app.Node != _test.Node.Name)
            throw new ArgumentException($"{app} is not on {_test.Node.Name}. Ask its own node for the client.", nameof(app));
        _ = _listening.Value;
        var client = new HttpClient(new UserHandler(this, app?.Process, logsIn))
        {
            BaseAddress = new Uri(Server.Url!, app is null ? "/" : $"/{app.Process}/"),
            Timeout = Timeout.InfiniteTimeSpan,
        };
        _clients[client] = true;
        return client;
    }

    public async Task<TestSocket> ConnectAsync(Address app, string path, HttpClient user)
    {
        if (!_clients.ContainsKey(user))
            throw new ArgumentException($"The client must be one that the {nameof(TestNode)} of {_test.Node.Name} made.", nameof(user));
        var (id, url) = (Guid.NewGuid().ToString(), new Uri($"ws://{Server.Url!.Authority}/{app.Process}/{path.TrimStart('/')}"));
        var client = new ClientWebSocket { Options = { CollectHttpResponseDetails = true, KeepAliveInterval = TimeSpan.Zero } };
        client.Options.SetRequestHeader(SocketHeader, id);
        var socket = _sockets[id] = new WebSocketLine(_test, client, $"{app.Process}{path}");
        try
        {
            await client.ConnectAsync(url, user, default).ConfigureAwait(false);
            socket.Start();
            return new TestSocket(socket, $"{app.Process}{path}");
        }
        catch (Exception e)
        {
            _sockets.TryRemove(id, out _);
            var status = client.HttpStatusCode;
            client.Dispose();
            _test.ThrowIfFailed();
            if (e is WebSocketException && status is not (0 or HttpStatusCode.SwitchingProtocols))
            {
                throw new HttpRequestException(
                    $"{url.AbsolutePath} answered {(int)status}: it has no WebSocket, or none that this user may open.", e, status);
            }

            throw e.InnerException as TimeoutException ?? e;
        }
    }

    /// <summary>Sends a request once its process is ready, and counts it as work until the node has it.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, Func<Task<HttpResponseMessage>> send)
    {
        Interlocked.Increment(ref _requests);
        try
        {
            await _listening.Value.ConfigureAwait(false);
            await SettleAsync(PathSpelling.ProcessOf(request.RequestUri!.AbsolutePath) ?? SystemProcesses.Homepage).ConfigureAwait(false);
            return await _test.Within(send(), $"an answer to {request.Method} {request.RequestUri.PathAndQuery}").ConfigureAwait(false);
        }
        finally
        {
            Interlocked.Decrement(ref _requests);
        }
    }

    public IEnumerable<string> FindBusy()
    {
        // A request is at rest while the node waits on its behalf.
        if (Volatile.Read(ref _requests) is > 0 and var requests
            && requests > Server.QueuedRequests + (EndpointOf(SystemProcesses.HttpServer)?.Pending.Count ?? 0))
            yield return $"an HTTP request or its answer is on its way between the test and {_test.Node.Name}";
        foreach (var socket in _sockets.Values.Where(socket => socket.IsBusy))
            yield return $"something is on its way over {socket}";
    }

    public void Dispose()
    {
        foreach (var socket in _sockets.Values)
            socket.Abort();
        foreach (var client in _clients.Keys)
            client.Dispose();
    }

    private Endpoint? EndpointOf(ProcessId process) => _test.Node.Kernel.Table.Find(process.At(_test.Node.Name))?.Endpoint;

    /// <summary>A process binds its routes some time after it starts. Later requests do not wait, so a test can make it busy.</summary>
    private async Task SettleAsync(ProcessId process)
    {
        if (EndpointOf(process) is not ProcessInstance run || _settled.TryGetValue(run, out _))
            return;
        await _group.WaitUntilIdleAsync(_test.Patience, withClients: false).ConfigureAwait(false);
        _settled.AddOrUpdate(run, null);
    }
}
