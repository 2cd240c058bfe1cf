using System.Net;
using System.Net.Sockets;

namespace ProcessLib.ReferenceHost;

/// <summary>Takes connections, and gives each a thread and a limited time in which to prove who it is (CON-3).</summary>
internal sealed class PeerListener(LocalNode local, PeerTable peers, Router? router) : IDisposable
{
    private readonly List<(Socket Socket, bool IsWebSocket)> _sockets = [];

    // Oldest first. It is also the lock of the room.
    private readonly List<PeerSocket> _unproven = [];
    private readonly ByteBudget _room = new(local.Limits.MaxPeerHandshakes);

    public int Unproven => _unproven.Count;

    /// <summary>Takes a port, if one is given, and says which. Callers wait in the backlog until <see cref="Start"/>.</summary>
    public int? Open(IPAddress address, int? port, bool isWebSocket)
    {
        if (port is null)
            return null;
        if (port is < 0 or > ushort.MaxValue)
            throw new NodeStartException($"{port} is not a port for peers. Use one from 1 to 65535, or 0 for any free one.");
        try
        {
            var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            _sockets.Add((socket, isWebSocket));
            if (address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            socket.Bind(new IPEndPoint(address, port.Value));
            socket.Listen();
            return ((IPEndPoint)socket.LocalEndPoint!).Port;
        }
        catch (SocketException e)
        {
            throw new NodeStartException($"Cannot take peers at {address}, port {port}: {e.Message}. Choose another address or port.", e);
        }
    }

    public void Start()
    {
        foreach (var (socket, isWebSocket) in _sockets)
            local.Service.Run(stopping => AcceptAsync(socket, isWebSocket, stopping));
    }

    public void Dispose() => _sockets.ForEach(listener => listener.Socket.Dispose());

    private async Task AcceptAsync(Socket listener, bool isWebSocket, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                var socket = new PeerSocket(await listener.AcceptAsync(stopping).ConfigureAwait(false));

                // Stopping ends every handshake, and so this wait.
                while (TryAdmit(socket) is { } room)
                    await room.ConfigureAwait(false);
                local.Threads.Start("serving a peer", () => Serve(socket, isWebSocket));
            }
            catch (SocketException e)
            {
                // Out of file handles, most likely. Trying again at once would spin.
                local.Service.Print($"could not take a connection: {e.Message}", 1);
                await Task.Delay(100, stopping).ConfigureAwait(false);
            }
        }
    }

    /// <summary>The oldest makes way, as otherwise a few silent callers could keep every peer out.</summary>
    private Task? TryAdmit(PeerSocket socket)
    {
        lock (_unproven)
        {
            var room = _room.Take(1);
            if (room is null)
                _unproven.Add(socket);
            else
                (_unproven.FirstOrDefault() ?? socket).Abort();
            return room;
        }
    }

    private void Serve(PeerSocket socket, bool isWebSocket)
    {
        if (Prove(socket, isWebSocket) is { } link)
            peers.Adopt(link, CancellationToken.None)?.Invoke();
    }

    /// <summary>Gives null if the caller is for another node, and the router has taken it (HSK-5).</summary>
    private Link? Greet(Handshakes handshake, CancellationToken cancellationToken)
    {
        var first = handshake.Read();
        if (router is null || first.Length == NoiseHandshake.KeyBytes)
            return handshake.Respond(first);
        router.Take(handshake, first, cancellationToken);
        return null;
    }

    private Link? Prove(PeerSocket socket, bool isWebSocket)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(local.Service.Stopping);
        limit.CancelAfter(local.Limits.MaxPeerHandshakeTime);
        try
        {
            Framing Open() => isWebSocket ? WebSocketFraming.Accept(socket) : new TcpFraming(socket);
            return Handshakes.Run(local, socket, Open, handshake => Greet(handshake, limit.Token), limit.Token);
        }
        catch (Exception e) when (Handshakes.IsConnectionFault(e))
        {
            local.Service.Print(
                $"refused a connection: {(limit.IsCancellationRequested ? "It did not prove itself in time." : e.Message)}",
                2);
            return null;
        }
        finally
        {
            lock (_unproven)
            {
                _unproven.Remove(socket);
                _room.Return(1);
            }
        }
    }
}
