namespace ProcessLib.Vfs;

/// <summary>A buffered stream over a file. It keeps nothing open on the node.</summary>
/// <remarks>
/// Its async methods block, for one transfer at a time. StreamReader and its like await with ConfigureAwait(false), so after
/// a real suspension they would call the stream again from the thread pool.
/// </remarks>
/// <param name="file">The file.</param>
/// <param name="offsets">Null for a stream that appends.</param>
/// <param name="access">What the stream can do.</param>
internal sealed class VfsStream(VfsFile file, RandomAccessFile? offsets, FileAccess access) : Stream
{
    internal const int BufferSize = 64 << 10;

    // Bounds the copies that a message makes in a component's memory.
    internal const int MaxTransfer = 4 << 20;

    private long _position;
    private bool _disposed;

    // The last bytes read from the file, and where they came from.
    private ReadOnlyMemory<byte> _window;
    private long _windowAt;

    // Bytes not yet sent, which end at the position.
    private byte[]? _pending;
    private int _pendingCount;

    public override bool CanRead => !_disposed && (access & FileAccess.Read) != 0;

    public override bool CanWrite => !_disposed && (access & FileAccess.Write) != 0;

    public override bool CanSeek => !_disposed && offsets is not null;

    public override long Length
    {
        get
        {
            Require(CanSeek, "seek");
            return Math.Max(file.GetLength(), _pendingCount > 0 ? _position : 0);
        }
    }

    public override long Position
    {
        get
        {
            Require(CanSeek, "seek");
            return _position;
        }

        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            Seek(value, SeekOrigin.Begin);
        }
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        Require(CanSeek, "seek");
        var position = offset + origin switch
        {
            SeekOrigin.Begin => 0,
            SeekOrigin.Current => _position,
            SeekOrigin.End => Length,
            _ => throw new ArgumentOutOfRangeException(nameof(origin)),
        };
        if (position < 0)
            throw new IOException("Cannot seek before the start of " + file.Path + ".");
        if (position != _position)
            SendPending();
        return _position = position;
    }

    public override void SetLength(long value)
    {
        Require(CanSeek && CanWrite, "set the length");
        Flush();
        file.SetLength(value);
        _position = Math.Min(_position, value);
    }

    public override int ReadByte()
    {
        Span<byte> one = [0];
        return Read(one) == 1 ? one[0] : -1;
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        return Read(buffer.AsSpan(offset, count));
    }

    public override int Read(Span<byte> buffer)
    {
        Require(CanRead, "read");
        if (buffer.IsEmpty)
            return 0;
        if ((ulong)(_position - _windowAt) >= (ulong)_window.Length)
        {
            Flush();
            _window = offsets!.Read(_position, Math.Clamp(buffer.Length, BufferSize, MaxTransfer));
            _windowAt = _position;
        }

        var start = (int)(_position - _windowAt);
        var count = Math.Min(buffer.Length, _window.Length - start);
        _window.Span.Slice(start, count).CopyTo(buffer);
        _position += count;
        return count;
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Complete(() => Read(buffer, offset, count), cancellationToken);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Complete(() => Read(buffer.Span), cancellationToken));

    public override void WriteByte(byte value) => Write([value]);

    public override void Write(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        Write(buffer.AsSpan(offset, count));
    }

    // One write is not split to fill the buffer, so records that two streams append stay whole.
    public override unsafe void Write(ReadOnlySpan<byte> buffer)
    {
        Require(CanWrite, "write");
        _window = default;
        if (buffer.Length > BufferSize - _pendingCount)
            SendPending();
        while (buffer.Length > BufferSize)
        {
            var count = Math.Min(buffer.Length, MaxTransfer);
            fixed (byte* start = buffer)
            {
                using var piece = new BorrowedBytes(start, count);
                Send(_position, piece.Memory);
            }

            _position += count;
            buffer = buffer[count..];
        }

        if (buffer.IsEmpty)
            return;
        buffer.CopyTo((_pending ??= new byte[BufferSize]).AsSpan(_pendingCount));
        _pendingCount += buffer.Length;
        _position += buffer.Length;
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Complete(() => Write(buffer, offset, count), cancellationToken);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Complete(() => Write(buffer.Span), cancellationToken));

    public override void Flush()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _window = default;
        SendPending();
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => Complete(Flush, cancellationToken);

    // The base class would resume on the thread pool once the destination suspends.
    public override async Task CopyToAsync(Stream destination, int bufferSize, CancellationToken cancellationToken)
    {
        ValidateCopyToArguments(destination, bufferSize);
        var buffer = new byte[bufferSize];
        while (await ReadAsync(buffer, cancellationToken) is > 0 and var count)
            await destination.WriteAsync(buffer.AsMemory(0, count), cancellationToken);
    }

    // No CloseFile: it needs write access, and would rewind the cursor under whoever else uses the file.
    protected override void Dispose(bool disposing)
    {
        try
        {
            SendPending();
        }
        finally
        {
            (_disposed, _pending, _pendingCount, _window) = (true, null, 0, default);
            base.Dispose(disposing);
        }
    }

    private static Task<int> Complete(Action operation, CancellationToken cancellationToken) => Complete(
        () =>
        {
            operation();
            return 0;
        },
        cancellationToken);

    private static Task<int> Complete(Func<int> operation, CancellationToken cancellationToken)
    {
        try
        {
            return cancellationToken.IsCancellationRequested ? Task.FromCanceled<int>(cancellationToken) : Task.FromResult(operation());
        }
        catch (IOException e)
        {
            return Task.FromException<int>(e);
        }
    }

    private void Require(bool can, string operation)
    {
        if (can)
            return;
        ObjectDisposedException.ThrowIf(_disposed, this);
        throw new NotSupportedException("This stream of " + file.Path + " cannot " + operation + ". Open it with another mode or access.");
    }

    private void SendPending()
    {
        var count = _pendingCount;
        if (count == 0)
            return;
        try
        {
            // Bytes that got no answer may have been written, and must not be sent twice. Refused ones stay for another try.
            _pendingCount = 0;
            Send(_position - count, _pending.AsMemory(0, count));
        }
        catch (VfsException e) when (e.Error is not null)
        {
            _pendingCount = count;
            throw;
        }
    }

    private void Send(long offset, ReadOnlyMemory<byte> bytes)
    {
        if (offsets is not null)
        {
            offsets.Write(offset, bytes);
            return;
        }

        file.Do(new VfsAction.Append(), CallMode.Blocking, new Blob(bytes)).Now();
        CachedHandles.AwaitAppend(file, CallMode.Blocking).Now();
    }
}
