using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;

namespace ProcessLib.ReferenceHost;

/// <summary>Turns a socket into a link to a proven peer (CON-2, HSK-2 to HSK-5), on the caller's thread.</summary>
internal static class Handshakes
{
    // A message has two keys, a name and a signature.
    private const int MostMessageBytes = 1024;

    /// <summary>Whether it is a peer's or the network's doing, and no bug of ours.</summary>
    public static bool IsConnectionFault(Exception e) =>
        e
            is IOException
                or SocketException
                or WebSocketException
                or InvalidDataException
                or FormatException
                or OperationCanceledException
                or ObjectDisposedException;

    public static Link Dial(LocalNode local, NodeIdentity peer, CancellationToken cancellationToken)
    {
        var routing = peer.Routing;
        if (routing.Ip is null)
            throw new IOException("It is behind routers, and this host reaches only direct nodes.");
        if (local.RouteTo(routing.Ip) is not { } ip
            || (routing.TcpPort is > 0 ? routing.TcpPort : routing.WebSocketPort) is not (> 0 and <= ushort.MaxValue and var port))
            throw new IOException("The directory has no IP address and port for it.");
        var target = new IPEndPoint(ip, port);
        var socket = new PeerSocket(new Socket(ip.AddressFamily, SocketType.Stream, ProtocolType.Tcp));
        return Run(local, socket, peer, Open, cancellationToken);

        Framing Open()
        {
            socket.Connect(target);
            return routing.TcpPort is > 0 ? new TcpFraming(socket) : WebSocketFraming.Dial(socket, target);
        }
    }

    public static Link Accept(LocalNode local, PeerSocket socket, bool isWebSocket, CancellationToken cancellationToken) =>
        Run(local, socket, dialled: null, () => isWebSocket ? WebSocketFraming.Accept(socket) : new TcpFraming(socket), cancellationToken);

    private static Link Run(
        LocalNode local,
        PeerSocket socket,
        NodeIdentity? dialled,
        Func<Framing> open,
        CancellationToken cancellationToken)
    {
        var begun = Stopwatch.GetTimestamp();
        Framing? framing = null;
        try
        {
            using var abort = cancellationToken.Register(socket.Abort);
            socket.Configure();
            framing = open();
            return Prove(local, framing, dialled, begun, cancellationToken);
        }
        catch
        {
            ((IDisposable?)framing ?? socket).Dispose();
            throw;
        }
    }

    private static Link Prove(LocalNode local, Framing framing, NodeIdentity? dialled, long begun, CancellationToken cancellationToken)
    {
        var buffer = new byte[MostMessageBytes];

        // A caller costs no cryptography until it has said something.
        if (dialled is null && framing.Read(buffer).Length != NoiseHandshake.KeyBytes)
            throw new InvalidDataException("It did not begin with a Noise key. This node is no router.");
        using var noise = new NoiseHandshake(isInitiator: dialled is not null);
        if (dialled is null)
        {
            noise.Read(buffer.AsSpan(0, NoiseHandshake.KeyBytes));
            Introduce();
        }
        else
        {
            Send([]);
        }

        var theirs = HandshakePayload.Read(noise.Read(framing.Read(buffer)));
        if (dialled is null && (theirs.IsProxyRequest || theirs.Name == local.Name))
            throw new InvalidDataException(
                theirs.IsProxyRequest ? "It wants a router, and this node is none." : "It claims this node's own name.");
        var peer = dialled ?? local.Directory.Require(theirs.Name, cancellationToken);
        if (!NetworkingKey.Verify(peer.NetworkingKey, noise.RemoteStatic, theirs.Signature))
            throw new InvalidDataException($"It does not have the key that the directory gives for {peer.Name}.");
        if (dialled is not null)
            Introduce();
        return new Link(local, framing, noise.Split(), peer)
        {
            IsOutbound = dialled is not null,
            BegunAt = begun,
            Traffic = new LinkTraffic(BitConverter.ToUInt64(noise.Hash), peer.Name),
        };

        void Introduce() => Send(new HandshakePayload(local.Name, local.Key.Sign(noise.LocalStatic)).ToBytes());

        void Send(byte[] payload)
        {
            framing.Write(noise.Write(payload));
            framing.Socket.Flush(local.Limits.MaxPeerHandshakeTime);
        }
    }
}
