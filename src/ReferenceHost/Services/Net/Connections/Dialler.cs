using System.Net;
using System.Net.Sockets;

namespace ProcessLib.ReferenceHost;

/// <summary>Connects to a node: at its own address (CON-2), or through one of its routers (RTR-2). It blocks.</summary>
internal sealed class Dialler(LocalNode local)
{
    // Whoever owns a name chooses its routers, and each can take a handshake's time to fail.
    private const int MostRouters = 8;

    /// <exception cref="IOException">It could not be reached, or did not prove itself.</exception>
    public Link Dial(string name, Action<NodeIdentity> onFound, CancellationToken cancellationToken)
    {
        var peer = Attempt(limit => local.Directory.Require(name, limit), cancellationToken);
        onFound(peer);
        List<string> failures = [];
        try
        {
            if (peer.Routing.Ip is not null)
                return Attempt(limit => Connect(peer.Routing, handshake => handshake.Initiate(peer), limit), cancellationToken);
        }
        catch (IOException e) when (peer.Routing.Routers.Count > 0 && !cancellationToken.IsCancellationRequested)
        {
            // Hyperdrive leaves a node's old address on chain when the node moves behind routers (REG-6).
            failures.Add(e.Message);
            peer = peer with { Routing = new() { Routers = peer.Routing.Routers } };
        }

        string[] routers = [.. peer.Routing.Routers.Distinct().Where(router => router != local.Name && local.Directory.MayKnow(router))];
        Random.Shared.Shuffle(routers);
        foreach (var router in routers.Take(MostRouters))
        {
            try
            {
                return Through(router, peer.Name, handshake => handshake.Initiate(peer), cancellationToken);
            }
            catch (IOException e) when (!cancellationToken.IsCancellationRequested)
            {
                failures.Add($"Through {router}: {e.Message}");
            }
        }

        throw new IOException(failures.Count > 0 ? string.Join(' ', failures) : "It has no address, and no router that could be asked.");
    }

    /// <summary>Asks a router for the target, and then has <paramref name="shake"/> talk to that.</summary>
    /// <inheritdoc cref="Dial" path="/exception"/>
    public Link Through(string router, string target, Func<Handshakes, Link> shake, CancellationToken cancellationToken)
    {
        Link Ask(Handshakes handshake)
        {
            handshake.Send(RoutingRequest.Of(local.Name, local.Key, target, router).ToBytes());
            return shake(handshake);
        }

        return Attempt(limit => Connect(local.Directory.Require(router, limit).Routing, Ask, limit), cancellationToken);
    }

    /// <summary>Connects over TCP if there is a port for it, and otherwise over WebSocket.</summary>
    public T Connect<T>(NodeRouting routing, Func<Handshakes, T> work, CancellationToken cancellationToken)
    {
        var isTcp = routing.TcpPort is > 0;
        if (local.RouteTo(routing.Ip) is not { } ip
            || (isTcp ? routing.TcpPort : routing.WebSocketPort) is not (> 0 and <= ushort.MaxValue and var port))
        {
            throw new IOException("The directory has no IP address and port for it.");
        }

        var target = new IPEndPoint(ip, port);
        var socket = new PeerSocket(new Socket(ip.AddressFamily, SocketType.Stream, ProtocolType.Tcp));
        return Handshakes.Run(local, socket, Open, work, cancellationToken);

        Framing Open()
        {
            socket.Connect(target);
            return isTcp ? new TcpFraming(socket) : WebSocketFraming.Dial(socket, target);
        }
    }

    private T Attempt<T>(Func<CancellationToken, T> work, CancellationToken cancellationToken)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        limit.CancelAfter(local.Limits.MaxPeerHandshakeTime);
        try
        {
            return work(limit.Token);
        }
        catch (Exception e) when (Handshakes.IsConnectionFault(e))
        {
            throw new IOException(limit.IsCancellationRequested ? "It did not answer in time." : e.Message, e);
        }
    }
}
