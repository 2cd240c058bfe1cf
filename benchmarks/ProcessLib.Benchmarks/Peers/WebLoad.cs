using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ProcessLib.Benchmarks;

/// <summary>
/// Connections that each send one request after another. It uses bare sockets, since the load shares the machine with the server,
/// and a costly client would make every server look alike.
/// </summary>
internal sealed class WebLoad : IDisposable
{
    public const int Connections = 32;

    private readonly Socket[] _sockets = new Socket[Connections];
    private readonly byte[] _request;
    private readonly byte[] _content;

    public WebLoad(int port, string path, string cookie, byte[] content)
    {
        (_request, _content) = (
            Encoding.ASCII.GetBytes($"GET {path} HTTP/1.1\r\nHost: localhost\r\nAccept: */*\r\nCookie: {cookie}\r\n\r\n"),
            content);
        for (var i = 0; i < Connections; i++)
        {
            _sockets[i] = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            _sockets[i].Connect(IPAddress.Loopback, port);
        }
    }

    /// <summary>Makes so many requests in all, and throws unless each gets 200 and the content.</summary>
    public Task RunAsync(int count) => Task.WhenAll(_sockets.Select(async socket =>
    {
        var buffer = new byte[_content.Length + 1024];
        while (Interlocked.Decrement(ref count) >= 0)
        {
            await socket.SendAsync(_request.AsMemory());
            for (var length = 0; !IsWhole(buffer.AsSpan(0, length));)
                length += await socket.ReceiveAsync(buffer.AsMemory(length)) is > 0 and var read
                    ? read
                    : throw new IOException("The response is cut short, or too long.");
        }
    }));

    public void Dispose() => Array.ForEach(_sockets, socket => socket.Dispose());

    private bool IsWhole(ReadOnlySpan<byte> response)
    {
        var head = response.IndexOf("\r\n\r\n"u8);
        if (head < 0)
            return false;
        var content = response[(head + 4)..];
        return response.StartsWith("HTTP/1.1 200"u8) && _content.AsSpan().StartsWith(content)
            ? content.Length == _content.Length
            : throw new InvalidOperationException("Unexpected response: " + Encoding.UTF8.GetString(response));
    }
}
