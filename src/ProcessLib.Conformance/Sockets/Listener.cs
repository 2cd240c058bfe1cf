using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Conformance;

/// <summary>A port of the suite's own, for the node to connect to.</summary>
internal sealed class Listener : IDisposable
{
    private readonly Trial _trial;
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public Listener(Trial trial)
    {
        _trial = trial;
        _listener.Start();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public bool HasCaller => _listener.Pending();

    public async Task<Link> Accept()
    {
        var socket = await _listener.AcceptSocketAsync(_trial.Token);
        socket.NoDelay = true;
        return _trial.Owning(new Link(_trial, socket, isClient: false));
    }

    /// <summary>Takes a connection, and checks the first line of its HTTP request.</summary>
    public async Task<HttpText> Gets(string requestLine)
    {
        _trial.Note($"outside: waits for {requestLine}");
        var request = await (await Accept()).ReadHttp();
        _trial.Vars.Expect("The request line", new Bytes(request.FirstLine), $"{requestLine} HTTP/1.1");
        return request;
    }

    /// <summary>Takes a connection and completes its WebSocket handshake.</summary>
    public async Task<HttpText> GetsSocket(string path = "/")
    {
        var request = await Gets($"GET {path}");
        await request.Link.AcceptUpgrade(request);
        return request;
    }

    public void Dispose() => _listener.Dispose();
}
