namespace ProcessLib.Vfs;

/// <summary>A buffered stream over a file. It keeps nothing open on the node.</summary>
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
            Send(CallMode.Blocking).Now();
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
        if (MustFetch(buffer.Length))
            Fetch(buffer.Length, CallMode.Blocking).Now();
        return Take(buffer);
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        ValidateBufferArguments(buffer, offset, count);
        return ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (MustFetch(buffer.Length))
            await Fetch(buffer.Length, CallMode.Async(cancellationToken));
        return Take(buffer.Span);
    }

    public override void WriteByte(byte value) => Write([value]);

    public override void Write(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        if (!TryBuffer(buffer.AsSpan(offset, count)))
            Overflow(buffer.AsMemory(offset, count), CallMode.Blocking).Now();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!TryBuffer(buffer))
        {
            var count = Math.Min(buffer.Length, MaxTransfer);
            Overflow(buffer[..count].ToArray(), CallMode.Blocking).Now();
            buffer = buffer[count..];
        }
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        ValidateBufferArguments(buffer, offset, count);
        return WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        cancellationToken.IsCancellationRequested ? ValueTask.FromCanceled(cancellationToken)
        : TryBuffer(buffer.Span) ? default
        : Overflow(buffer, CallMode.Async(cancellationToken));

    public override void Flush() => Flush(CallMode.Blocking).Now();

    public override Task FlushAsync(CancellationToken cancellationToken) => Flush(CallMode.Async(cancellationToken)).AsTask();

    // The base class would resume on the thread pool, which a process must not use.
    public override async Task CopyToAsync(Stream destination, int bufferSize, CancellationToken cancellationToken)
    {
        ValidateCopyToArguments(destination, bufferSize);
        var buffer = new byte[bufferSize];
        while (await ReadAsync(buffer, cancellationToken) is > 0 and var count)
            await destination.WriteAsync(buffer.AsMemory(0, count), cancellationToken);
    }

    public override async ValueTask DisposeAsync()
    {
        try
        {
            await Send(CallMode.Async(default));
        }
        finally
        {
            _pendingCount = 0;
            await base.DisposeAsync();
        }
    }

    // No CloseFile: it needs write access, and would rewind the cursor under whoever else uses the file.
    protected override void Dispose(bool disposing)
    {
        try
        {
            Send(CallMode.Blocking).Now();
        }
        finally
        {
            (_disposed, _pending, _pendingCount, _window) = (true, null, 0, default);
            base.Dispose(disposing);
        }
    }

    private void Require(bool can, string operation)
    {
        if (can)
            return;
        ObjectDisposedException.ThrowIf(_disposed, this);
        throw new NotSupportedException("This stream of " + file.Path + " cannot " + operation + ". Open it with another mode or access.");
    }

    private bool MustFetch(int count)
    {
        Require(CanRead, "read");
        return count > 0 && (ulong)(_position - _windowAt) >= (ulong)_window.Length;
    }

    private async ValueTask Fetch(int count, CallMode mode)
    {
        await Send(mode);
        _window = default;
        _window = await offsets!.Read(_position, Math.Clamp(count, BufferSize, MaxTransfer), mode);
        _windowAt = _position;
    }

    private int Take(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
            return 0;
        var start = (int)(_position - _windowAt);
        var count = Math.Min(buffer.Length, _window.Length - start);
        _window.Span.Slice(start, count).CopyTo(buffer);
        _position += count;
        return count;
    }

    private bool TryBuffer(ReadOnlySpan<byte> bytes)
    {
        Require(CanWrite, "write");
        _window = default;
        if (bytes.Length >= BufferSize - _pendingCount)
            return false;
        bytes.CopyTo((_pending ??= new byte[BufferSize]).AsSpan(_pendingCount));
        _pendingCount += bytes.Length;
        _position += bytes.Length;
        return true;
    }

    // One write is not split to fill the buffer, so records that two streams append stay whole.
    private async ValueTask Overflow(ReadOnlyMemory<byte> bytes, CallMode mode)
    {
        await Send(mode);
        while (!bytes.IsEmpty && !TryBuffer(bytes.Span))
        {
            var piece = bytes[..Math.Min(bytes.Length, MaxTransfer)];
            await Send(_position, piece, mode);
            _position += piece.Length;
            bytes = bytes[piece.Length..];
        }
    }

    private ValueTask Flush(CallMode mode)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _window = default;
        return Send(mode);
    }

    private async ValueTask Send(CallMode mode)
    {
        if (_pendingCount == 0)
            return;
        mode.CancellationToken.ThrowIfCancellationRequested();
        var count = _pendingCount;

        // An append whose answer never comes may have happened, and must not be sent twice. Refused bytes stay for another try.
        if (offsets is null)
            _pendingCount = 0;
        try
        {
            await Send(_position - count, _pending.AsMemory(0, count), mode);
            _pendingCount = 0;
        }
        catch (VfsException e) when (e.Error is not null)
        {
            _pendingCount = count;
            throw;
        }
    }

    private ValueTask Send(long offset, ReadOnlyMemory<byte> bytes, CallMode mode) =>
        offsets?.Write(offset, bytes, mode) ?? file.Do(new VfsAction.Append(), mode, new Blob(bytes));
}
