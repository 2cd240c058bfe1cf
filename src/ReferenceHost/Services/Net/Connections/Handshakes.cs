using System.Diagnostics;
using System.Net.Sockets;
using System.Net.WebSockets;

namespace ProcessLib.ReferenceHost;

/// <summary>Turns a connection into a link to a proven peer (HSK-2 to HSK-4), on the caller's thread.</summary>
internal sealed class Handshakes(LocalNode local, Framing framing, long begun, CancellationToken cancellationToken)
{
    // A message has two keys, a name and a signature.
    private const int MostMessageBytes = 1024;

    private readonly byte[] _buffer = new byte[MostMessageBytes];

    public Framing Framing => framing;

    /// <summary>Whether it is a peer's or the network's doing, and no bug of ours.</summary>
    public static bool IsConnectionFault(Exception e) => e is IOException or SocketException or WebSocketException or InvalidDataException
        or FormatException or OperationCanceledException or ObjectDisposedException;

    /// <summary>Opens the socket and does the work. The socket is closed if that fails, or is cancelled meanwhile.</summary>
    public static T Run<T>(LocalNode local, PeerSocket socket, Func<Framing> open, Func<Handshakes, T> work, CancellationToken cancellation)
    {
        var begun = Stopwatch.GetTimestamp();
        Framing? framing = null;
        try
        {
            using var abort = cancellation.Register(socket.Abort);
            socket.Configure();
            return work(new(local, framing = open(), begun, cancellation));
        }
        catch
        {
            ((IDisposable?)framing ?? socket).Dispose();
            throw;
        }
    }

    /// <summary>The frame is good until the next is read.</summary>
    public Span<byte> Read() => framing.Read(_buffer);

    public void Send(byte[] frame)
    {
        framing.Write(frame);
        framing.Socket.Flush(local.Limits.MaxPeerHandshakeTime);
    }

    /// <summary>Speaks first, to a node that this one has dialled or has asked a router for.</summary>
    public Link Initiate(NodeIdentity peer)
    {
        using var noise = new NoiseHandshake(isInitiator: true);
        Send(noise.Write([]));
        var reply = Read();

        // A router joins two nodes that ask for each other at once, and both have then spoken first. One gives way.
        if (reply.Length == NoiseHandshake.KeyBytes && peer.Routing.Ip is null)
        {
            if (string.CompareOrdinal(local.Name, peer.Name) < 0)
                return Respond(reply);
            reply = Read();
        }

        Verify(noise, peer, HandshakePayload.Read(noise.Read(reply)));
        var isToRouter = local.Routers.Contains(peer.Name) && peer.Routing.Ip is not null;
        Introduce(noise, isToRouter);
        return NewLink(noise, peer, isOutbound: true, isToRouter);
    }

    /// <summary>Answers a node that has spoken first. A caller costs no cryptography until it has.</summary>
    public Link Respond(Span<byte> opening)
    {
        if (opening.Length != NoiseHandshake.KeyBytes)
            throw new InvalidDataException("It did not begin with a Noise key. This node is no router.");
        using var noise = new NoiseHandshake(isInitiator: false);
        noise.Read(opening);
        Introduce(noise, isProxyRequest: false);
        var theirs = HandshakePayload.Read(noise.Read(Read()));
        if (theirs.Name == local.Name)
            throw new InvalidDataException("It claims this node's own name.");
        if (theirs.IsProxyRequest && !local.IsRouter)
            throw new InvalidDataException("It wants a router, and this node is none.");
        var peer = local.Directory.Require(theirs.Name, cancellationToken);
        Verify(noise, peer, theirs);
        return NewLink(noise, peer, isOutbound: false, theirs.IsProxyRequest);
    }

    private static void Verify(NoiseHandshake noise, NodeIdentity peer, HandshakePayload theirs)
    {
        if (!NetworkingKey.Verify(peer.NetworkingKey, noise.RemoteStatic, theirs.Signature))
            throw new InvalidDataException($"It does not have the key that the directory gives for {peer.Name}.");
    }

    private void Introduce(NoiseHandshake noise, bool isProxyRequest) =>
        Send(noise.Write(new HandshakePayload(local.Name, local.Key.Sign(noise.LocalStatic), isProxyRequest).ToBytes()));

    private Link NewLink(NoiseHandshake noise, NodeIdentity peer, bool isOutbound, bool isProxy) => new(local, framing, noise.Split(), peer)
    {
        IsOutbound = isOutbound,
        IsProxy = isProxy,
        BegunAt = begun,
        Traffic = new LinkTraffic(BitConverter.ToUInt64(noise.Hash), peer.Name),
    };
}
