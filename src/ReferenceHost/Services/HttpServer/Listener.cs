using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Kestrel with no generic host around it, so that it touches nothing of the embedder's: signals, configuration, logging or files.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "StopAsync disposes it, as a service has no other end.")]
internal sealed class Listener
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly List<Socket> _sockets;
    private KestrelServer? _server;

    private Listener(List<Socket> sockets)
    {
        _sockets = sockets;
        var first = (IPEndPoint)sockets[0].LocalEndPoint!;
        var isLocalhost =
            first.Address.Equals(IPAddress.Loopback) || first.Address.Equals(IPAddress.Any) || first.Address.Equals(IPAddress.IPv6Any);
        Url = new Uri(isLocalhost ? $"http://localhost:{first.Port}/" : $"http://{first}/");
    }

    public Uri Url { get; }

    /// <summary>Takes the port. Clients that connect wait in the backlog until <see cref="StartAsync"/>.</summary>
    public static Listener Open(HttpOptions options)
    {
        var port = options.Port!.Value;
        IPAddress? address = null;
        if (port is < 0 or > ushort.MaxValue)
            throw new NodeStartException($"{port} is not a port. Use one from 1 to 65535, or 0 for any free one.");
        if (!string.Equals(options.Address, "localhost", StringComparison.OrdinalIgnoreCase)
            && !IPAddress.TryParse(options.Address, out address))
            throw new NodeStartException($"Cannot serve HTTP on '{options.Address}'. Use localhost, or an IP address such as 0.0.0.0.");
        if (string.IsNullOrEmpty(options.Password))
            throw new NodeStartException("The node's password is empty. Give it one.");
        if (address is not null && !IPAddress.IsLoopback(address) && options.Password == HttpOptions.DefaultPassword)
            throw new NodeStartException(
                $"Other machines can reach {address}, so the node cannot keep the default password. Give it one of its own.");
        try
        {
            return new Listener(address is null ? BindLoopbacks(port) : [Bind(address, port)]);
        }
        catch (SocketException e)
        {
            throw new NodeStartException(
                e.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"Port {port} is in use. Stop the program that has it, or choose another port."
                    : $"Cannot serve HTTP on {options.Address}, port {port}: {e.Message}. Choose another address or port.",
                e);
        }
    }

    public Task StartAsync(ServerParts server, Func<HttpContext, Task> handle, CancellationToken cancellationToken)
    {
        var node = server.Node;
        var kestrel = new KestrelServerOptions { AddServerHeader = false, RequestHeaderEncodingSelector = _ => Encoding.Latin1 };
        kestrel.Limits.MaxRequestBodySize = node.Limits.MaxHttpBodyBytes;
        kestrel.Limits.MaxRequestHeadersTotalSize = node.Limits.MaxHttpHeaderBytes;
        kestrel.Limits.MaxRequestBufferSize = Math.Max(1 << 20, node.Limits.MaxHttpHeaderBytes);
        kestrel.Limits.MaxConcurrentConnections = node.Limits.MaxHttpConnections;
        foreach (var socket in _sockets)
        {
            kestrel.Listen(socket.LocalEndPoint!, listen =>
            {
                listen.Protocols = HttpProtocols.Http1;
                listen.Use(next => connection => server.Anonymous.ConnectAsync(connection, next));
            });
        }

        var transport = new SocketTransportOptions
        {
            CreateBoundListenSocket = at => _sockets.First(socket => socket.LocalEndPoint!.Equals(at)),
        };
        var sockets = new SocketTransportFactory(Options.Create(transport), NullLoggerFactory.Instance);
        _server = new KestrelServer(Options.Create(kestrel), sockets, new RejectionLog(node.Limits, server.Notices));
        return _server.StartAsync(new Application(handle, node), cancellationToken);
    }

    public async Task StopAsync()
    {
        if (_server is not null)
        {
            using var grace = new CancellationTokenSource(Grace);
            await _server.StopAsync(grace.Token).ConfigureAwait(false);
            _server.Dispose();
        }

        _sockets.ForEach(socket => socket.Dispose());
    }

    // Clients try ::1 first for "localhost", so whoever had that port would get this node's visitors.
    private static List<Socket> BindLoopbacks(int port)
    {
        for (var attempt = 0; ; attempt++)
        {
            var v4 = Bind(IPAddress.Loopback, port);
            try
            {
                return [v4, Bind(IPAddress.IPv6Loopback, ((IPEndPoint)v4.LocalEndPoint!).Port)];
            }
            catch (SocketException e) when (e.SocketErrorCode != SocketError.AddressAlreadyInUse)
            {
                return [v4];
            }
            catch (SocketException)
            {
                v4.Dispose();
                if (port != 0 || attempt == 10)
                    throw;
            }
        }
    }

    private static Socket Bind(IPAddress address, int port)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            socket.Bind(new IPEndPoint(address, port));
            socket.Listen();
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private sealed class Application(Func<HttpContext, Task> handle, ServiceContext node) : IHttpApplication<DefaultHttpContext>
    {
        public DefaultHttpContext CreateContext(IFeatureCollection contextFeatures)
        {
            // Kestrel keeps one context for each connection, if asked to.
            if (contextFeatures is not Microsoft.AspNetCore.Hosting.Server.Abstractions.IHostContextContainer<DefaultHttpContext> connection
            )
                return new DefaultHttpContext(contextFeatures);
            connection.HostContext?.Initialize(contextFeatures);
            return connection.HostContext ??= new DefaultHttpContext(contextFeatures);
        }

        public Task ProcessRequestAsync(DefaultHttpContext context) => handle(context);

        public void DisposeContext(DefaultHttpContext context, Exception? exception)
        {
            if (exception is not (null or IOException or OperationCanceledException))
                node.ReportFault("the HTTP server handled a request", exception);
            context.Uninitialize();
        }
    }
}
