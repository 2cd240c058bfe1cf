using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>One user of a node's web server, with cookies of their own.</summary>
internal sealed class UserHandler : DelegatingHandler
{
    // Less than a login lasts, so that a test can move the clock by years.
    private static readonly TimeSpan LoginAge = TimeSpan.FromDays(150);

    private readonly ConcurrentDictionary<string, DateTimeOffset> _loggedInAt = [];
    private readonly WebClients _clients;
    private readonly ProcessId? _app;
    private readonly bool _logsIn;
    private readonly Uri _server;

    public UserHandler(WebClients clients, ProcessId? app, bool logsIn)
    {
        (_clients, _app, _logsIn, _server) = (clients, app, logsIn, clients.Server.Url!);
        InnerHandler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            ConnectCallback = (_, cancellationToken) => DialAsync(cancellationToken),
        };
    }

    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
        SendAsync(request, cancellationToken).GetAwaiter().GetResult();

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var url = request.RequestUri!;
        var isNode = url.Host == _server.Host || url.IsLoopback || url.Host.EndsWith(".localhost", StringComparison.Ordinal);
        if (!isNode || url.Port != _server.Port || url.Scheme is not ("http" or "ws"))
        {
            throw new InvalidOperationException(
                $"This client reaches only its node, at {_server}, and not {url}. Begin a path that has a process id with a slash.");
        }

        if (_app is not null && PathSpelling.ProcessOf(url.AbsolutePath) is null)
            request.RequestUri = new Uri(url, $"/{_app}{url.PathAndQuery}");
        return _clients.SendAsync(request, async () =>
        {
            if (_logsIn)
                await LogInForAsync(request, cancellationToken).ConfigureAwait(false);
            return await base.SendAsync(request, cancellationToken).ConfigureAwait(false);
        });
    }

    /// <summary>Moves a request to its route's secure subdomain, if it has one, and logs in wherever it goes.</summary>
    private async Task LogInForAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var url = request.RequestUri!;
        var path = url.AbsolutePath.EndsWith('/') ? url.AbsolutePath[..^1] : url.AbsolutePath;
        _ = _clients.Server.Parts!.Bindings.Find(path, url.Scheme == "ws", out var socket, out var route);
        ProcessId? secured = null;
        if ((socket ?? route)?.Value is { Access: Access.Subdomain } binding)
            (secured, request.RequestUri) = (binding.Owner.Process, new UriBuilder(url) { Host = $"{binding.Subdomain}.localhost" }.Uri);

        var (host, now) = (request.RequestUri!.Authority, _clients.Time.GetUtcNow());
        if (_loggedInAt.TryGetValue($"{host}/{secured}", out var then) && now - then < LoginAge)
            return;
        using var login = new HttpRequestMessage(HttpMethod.Post, $"http://{host}/login")
        {
            Content = new ByteArrayContent(Json.Serialize(new LoginAttempt(null, _clients.Server.Options.Password, secured?.ToString()))),
        };
        using var answer = await base.SendAsync(login, cancellationToken).ConfigureAwait(false);
        if (answer.StatusCode != HttpStatusCode.OK)
        {
            var why = await answer.Content.ReadAsStringAsync(cancellationToken).ConfigureAwait(false);
            throw new HttpRequestException($"The node refused the login with {(int)answer.StatusCode}: {why}", null, answer.StatusCode);
        }

        _loggedInAt[$"{host}/{secured}"] = now;
    }

    // Not every system resolves the subdomains of localhost.
    private async ValueTask<Stream> DialAsync(CancellationToken cancellationToken)
    {
        var address = IPAddress.TryParse(_server.DnsSafeHost, out var own) ? own : IPAddress.Loopback;
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(address, _server.Port, cancellationToken).ConfigureAwait(false);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
