using System.Buffers.Binary;
using System.Net.WebSockets;
using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Sits between a connection and .NET's <see cref="WebSocket"/>, which still does the protocol, for what that hides: pings and pongs,
/// which processes see and send, and a frame's length, so that one over the limit is refused before any of it is read.
/// </summary>
internal sealed class FrameTap(Stream connection, bool isServer, NodeLimits limits) : Stream
{
    public const int MaxControlBytes = 125;
    public const byte Ping = 9;
    public const byte Pong = 10;

    private const byte CloseOpcode = 8;
    private const int MaxHeaderBytes = 14;

    private readonly SemaphoreSlim _writing = new(1);
    private readonly byte[] _frame = new byte[MaxHeaderBytes + MaxControlBytes];
    private Memory<byte> _unread;
    private long _payloadLeft;
    private long _messageBytes;

    /// <summary>Gets the opcode and payload of each ping and pong, in its place among the messages.</summary>
    public Func<byte, byte[], Task> OnControl { get; set; } = (_, _) => Task.CompletedTask;

    /// <summary>The name of the limit that made it close the connection, if one did.</summary>
    public string? PassedLimit { get; private set; }

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_unread.IsEmpty && _payloadLeft == 0)
            await ReadHeaderAsync(cancellationToken).ConfigureAwait(false);
        if (!_unread.IsEmpty)
        {
            var count = Math.Min(buffer.Length, _unread.Length);
            _unread[..count].CopyTo(buffer);
            _unread = _unread[count..];
            return count;
        }

        var read = await connection
            .ReadAsync(buffer[..(int)Math.Min(buffer.Length, _payloadLeft)], cancellationToken)
            .ConfigureAwait(false);
        _payloadLeft -= read;
        return read;
    }

    /// <summary><see cref="WebSocket"/> writes each frame in one call, so ours can only fall between its frames.</summary>
    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await _writing.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            await connection.WriteAsync(buffer, cancellationToken).ConfigureAwait(false);
            await connection.FlushAsync(cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            _writing.Release();
        }
    }

    public ValueTask WriteControlAsync(byte opcode, ReadOnlySpan<byte> payload, CancellationToken cancellationToken)
    {
        var mask = isServer ? [] : RandomNumberGenerator.GetBytes(4);
        byte[] frame = [(byte)(0x80 | opcode), (byte)(payload.Length | (isServer ? 0 : 0x80)), .. mask, .. payload];
        ApplyMask(frame.AsSpan(2 + mask.Length), mask);
        return WriteAsync(frame, cancellationToken);
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            connection.Dispose();
        base.Dispose(disposing);
    }

    private static void ApplyMask(Span<byte> payload, ReadOnlySpan<byte> mask)
    {
        for (var i = 0; i < payload.Length && !mask.IsEmpty; i++)
            payload[i] ^= mask[i % 4];
    }

    private async ValueTask ReadHeaderAsync(CancellationToken cancellationToken)
    {
        await connection.ReadExactlyAsync(_frame.AsMemory(0, 2), cancellationToken).ConfigureAwait(false);
        var (opcode, shortLength, maskBytes) = ((byte)(_frame[0] & 0x0F), _frame[1] & 0x7F, _frame[1] >= 0x80 ? 4 : 0);
        var size = 2 + maskBytes + shortLength switch { 126 => 2, 127 => 8, _ => 0 };
        await connection.ReadExactlyAsync(_frame.AsMemory(2..size), cancellationToken).ConfigureAwait(false);
        var length = shortLength switch
        {
            126 => BinaryPrimitives.ReadUInt16BigEndian(_frame.AsSpan(2)),
            127 => (long)Math.Min(BinaryPrimitives.ReadUInt64BigEndian(_frame.AsSpan(2)), uint.MaxValue),
            _ => shortLength,
        };
        if (opcode is Ping or Pong && length <= MaxControlBytes)
        {
            await connection.ReadExactlyAsync(_frame.AsMemory(size, (int)length), cancellationToken).ConfigureAwait(false);
            var payload = _frame[size..(size + (int)length)];
            ApplyMask(payload, _frame.AsSpan(size - maskBytes, maskBytes));
            _unread = _frame.AsMemory(0, size + (int)length);
            await OnControl(opcode, payload).ConfigureAwait(false);
            return;
        }

        // Opcode 0 continues a message.
        _messageBytes = (opcode == 0 ? _messageBytes : 0) + length;
        if (length > limits.MaxWebSocketFrameBytes || _messageBytes > limits.MaxWebSocketMessageBytes)
        {
            const int TooBig = (int)WebSocketCloseStatus.MessageTooBig;
            PassedLimit = length > limits.MaxWebSocketFrameBytes
                ? nameof(limits.MaxWebSocketFrameBytes)
                : nameof(limits.MaxWebSocketMessageBytes);
            await WriteControlAsync(CloseOpcode, [TooBig >> 8, TooBig & 0xFF], cancellationToken).ConfigureAwait(false);
            throw new IOException("A WebSocket message is over the node's limit.");
        }

        _unread = _frame.AsMemory(0, size);
        _payloadLeft = length;
    }
}
