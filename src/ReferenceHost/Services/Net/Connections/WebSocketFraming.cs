using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.WebSockets;
using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>One binary message for each frame (FRM-2, FRM-5). The platform's WebSocket does the work, on the caller's thread.</summary>
internal sealed class WebSocketFraming : Framing
{
    private const int MostHeadBytes = 8192;
    private const string Upgrade = "Connection: Upgrade\r\nUpgrade: websocket";

    private readonly WebSocket _webSocket;

    private WebSocketFraming(PeerSocket socket, bool isServer)
        : base(socket)
    {
        // Without a timeout it would send pongs in place of pings.
        var options = new WebSocketCreationOptions
        {
            IsServer = isServer,
            KeepAliveInterval = TimeSpan.FromSeconds(30),
            KeepAliveTimeout = TimeSpan.FromDays(20),
        };
        _webSocket = WebSocket.CreateFromStream(new SocketStream(socket), options);
    }

    public override bool EncryptsLength => true;

    public static WebSocketFraming Dial(PeerSocket socket, IPEndPoint target)
    {
        var key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(16));
        WriteHead(socket, $"GET / HTTP/1.1\r\nHost: {target}\r\n{Upgrade}\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {key}");
        return ReadHeader(socket, "HTTP/1.1 101", "Sec-WebSocket-Accept:") == AnswerTo(key)
            ? new(socket, isServer: false)
            : throw NotWebSocket();
    }

    public static WebSocketFraming Accept(PeerSocket socket)
    {
        var key = ReadHeader(socket, "GET ", "Sec-WebSocket-Key:");
        WriteHead(socket, $"HTTP/1.1 101 Switching Protocols\r\n{Upgrade}\r\nSec-WebSocket-Accept: {AnswerTo(key)}");
        return new(socket, isServer: true);
    }

    public override Span<byte> Read(byte[] buffer)
    {
        for (var length = 0; length < buffer.Length;)
        {
            var part = _webSocket.ReceiveAsync(buffer.AsMemory(length), CancellationToken.None).AsTask().GetAwaiter().GetResult();
            if (part.MessageType != WebSocketMessageType.Binary)
                throw part.MessageType == WebSocketMessageType.Text
                    ? new InvalidDataException("A frame is text.")
                    : new EndOfStreamException("It hung up.");
            length += part.Count;
            if (part.EndOfMessage)
                return buffer.AsSpan(0, length);
        }

        throw TooLong(buffer);
    }

    public override void Write(ReadOnlyMemory<byte> frame) =>
        _webSocket
            .SendAsync(frame, WebSocketMessageType.Binary, endOfMessage: true, CancellationToken.None)
            .AsTask()
            .GetAwaiter()
            .GetResult();

    public override async Task CopyToAsync(Framing other)
    {
        var (buffer, to) = (new byte[CopyBytes].AsMemory(), ((WebSocketFraming)other)._webSocket);
        while (await _webSocket.ReceiveAsync(buffer, default).ConfigureAwait(false) is { MessageType: WebSocketMessageType.Binary } part)
            await to.SendAsync(buffer[..part.Count], part.MessageType, part.EndOfMessage, default).ConfigureAwait(false);
    }

    public override void Dispose()
    {
        _webSocket.Dispose();
        base.Dispose();
    }

    [SuppressMessage("Security", "CA5350", Justification = "RFC 6455 prescribes it, and it protects nothing.")]
    private static string AnswerTo(string key) =>
        Convert.ToBase64String(SHA1.HashData(Encoding.Latin1.GetBytes(key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11")));

    private static InvalidDataException NotWebSocket() => new("It does not speak WebSocket.");

    private static void WriteHead(PeerSocket socket, string head)
    {
        socket.Write(Encoding.ASCII.GetBytes(head + "\r\n\r\n"));
        socket.TryFlush();
    }

    /// <summary>Reads the head of an HTTP message, and gives the value of one header.</summary>
    private static string ReadHeader(PeerSocket socket, string start, string header)
    {
        var head = new byte[MostHeadBytes];
        var length = 0;
        while (!head.AsSpan(0, length).EndsWith("\r\n\r\n"u8))
        {
            socket.ReadExactly(length < head.Length ? head.AsSpan(length++, 1) : throw NotWebSocket());
            if (length <= start.Length && head[length - 1] != start[length - 1])
                throw NotWebSocket();
        }

        var line = Encoding
            .Latin1.GetString(head, 0, length)
            .Split("\r\n")
            .FirstOrDefault(line => line.StartsWith(header, StringComparison.OrdinalIgnoreCase));
        return line?[header.Length..].Trim() ?? throw NotWebSocket();
    }

    /// <summary>Its async methods finish before they return, unless the socket has become async.</summary>
    private sealed class SocketStream(PeerSocket socket) : Stream
    {
        public override bool CanRead => true;

        public override bool CanWrite => true;

        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) => socket.Read(buffer.AsSpan(offset, count));

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            socket.IsAsync ? socket.ReadAsync(buffer) : new(socket.Read(buffer.Span));

        public override void Write(byte[] buffer, int offset, int count) => socket.Write(buffer.AsSpan(offset, count));

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            if (socket.IsAsync)
                return socket.WriteAsync(buffer);
            socket.Write(buffer.Span);
            return default;
        }

        public override void Flush() => socket.TryFlush();

        public override Task FlushAsync(CancellationToken cancellationToken)
        {
            Flush();
            return Task.CompletedTask;
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
