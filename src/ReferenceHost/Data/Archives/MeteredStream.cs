namespace ProcessLib.ReferenceHost;

/// <summary>Stands between tar and gzip, where it can cancel a large entry, and bound what is read that no entry accounts for.</summary>
internal sealed class MeteredStream(Stream inner, CancellationToken cancellationToken) : Stream
{
    /// <summary>How much more may be read.</summary>
    public long Allowance { get; set; }

    public long BytesRead { get; private set; }

    public override bool CanRead => inner.CanRead;

    public override bool CanSeek => false;

    public override bool CanWrite => inner.CanWrite;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var read = inner.Read(buffer[..Math.Min(buffer.Length, 1 << 20)]);
        BytesRead += read;
        return (Allowance -= read) >= 0 ? read : throw new InvalidDataException("It has an oversized header, or much after its end.");
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (buffer.Length > 1024)
            cancellationToken.ThrowIfCancellationRequested();
        inner.Write(buffer);
    }

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
