using System.Buffers.Binary;

namespace ProcessLib.ReferenceHost;

/// <summary>How a transport marks off handshake messages and encrypted chunks.</summary>
internal abstract class Framing(PeerSocket socket) : IDisposable
{
    public const int MaxFrameBytes = ushort.MaxValue;

    protected const int CopyBytes = 16 << 10;

    public PeerSocket Socket { get; } = socket;

    /// <summary>Whether an envelope's length is part of its first chunk (FRM-2), or goes before it unencrypted (FRM-1).</summary>
    public abstract bool EncryptsLength { get; }

    /// <summary>Waits for a frame, and gives it as part of <paramref name="buffer"/>.</summary>
    public abstract Span<byte> Read(byte[] buffer);

    /// <summary>Never waits. The socket must be flushed afterwards.</summary>
    public abstract void Write(ReadOnlyMemory<byte> frame);

    /// <summary>Passes everything on to another of the same kind, until this one ends. Both sockets must have become async.</summary>
    public abstract Task CopyToAsync(Framing other);

    public virtual void Dispose() => Socket.Dispose();

    protected static InvalidDataException TooLong(byte[] buffer) => new($"A frame is longer than {buffer.Length:N0} bytes.");
}

internal sealed class TcpFraming(PeerSocket socket) : Framing(socket)
{
    public override bool EncryptsLength => false;

    public override Span<byte> Read(byte[] buffer)
    {
        Socket.ReadExactly(buffer.AsSpan(0, sizeof(ushort)));
        var length = BinaryPrimitives.ReadUInt16BigEndian(buffer);
        var frame = length <= buffer.Length ? buffer.AsSpan(0, length) : throw TooLong(buffer);
        Socket.ReadExactly(frame);
        return frame;
    }

    public override void Write(ReadOnlyMemory<byte> frame)
    {
        Socket.Write([(byte)(frame.Length >> 8), (byte)frame.Length]);
        Socket.Write(frame.Span);
    }

    public override async Task CopyToAsync(Framing other)
    {
        var buffer = new byte[CopyBytes];
        while (await Socket.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count)
            await other.Socket.WriteAsync(buffer.AsMemory(0, count)).ConfigureAwait(false);
    }
}
