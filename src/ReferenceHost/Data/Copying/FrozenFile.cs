using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A file at a <see cref="PointInTime"/>, to be read once from the start. Only blocks that change before that are kept aside.
/// </summary>
internal sealed class FrozenFile(long length, KeptBytes kept) : Stream
{
    private const int BlockBytes = 64 << 10;

    private readonly Lock _gate = new();
    private readonly Dictionary<long, long> _blocks = [];
    private SafeFileHandle? _source;
    private long _position;

    public override bool CanRead => true;

    // A tar entry takes its length only from a stream that says so.
    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position
    {
        get => _position;
        set => _ = value == _position ? 0 : throw new NotSupportedException();
    }

    /// <summary>Takes over a handle of the file, for the blocks that have not been kept. Null once all have.</summary>
    public void ReadFrom(SafeFileHandle? source)
    {
        lock (_gate)
        {
            _source?.Dispose();
            _source = source;
        }
    }

    public void Keep(SafeFileHandle file, long start, long end)
    {
        lock (_gate)
        {
            (start, end) = (Math.Max(start, _position), Math.Min(end, length));
            byte[]? buffer = null;
            for (var block = start / BlockBytes; start < end && block * BlockBytes < end; block++)
            {
                if (_blocks.ContainsKey(block))
                    continue;
                buffer ??= new byte[Math.Min(BlockBytes, length)];
                var bytes = buffer.AsSpan(0, (int)Math.Min(BlockBytes, length - (block * BlockBytes)));
                Fill(file, bytes, block * BlockBytes);
                _blocks[block] = kept.Add(bytes);
            }
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        lock (_gate)
        {
            var (block, within) = Math.DivRem(_position, BlockBytes);
            buffer = buffer[..(int)Math.Min(buffer.Length, Math.Min(BlockBytes - within, length - _position))];
            if (buffer.IsEmpty)
                return 0;
            if (_blocks.TryGetValue(block, out var at))
                buffer = buffer[..kept.Read(buffer, at + within)];
            else
                Fill(_source ?? throw new IOException("A file was changed before it could be kept."), buffer, _position);
            _position += buffer.Length;
            return buffer.Length;
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        ReadFrom(null);
        base.Dispose(disposing);
    }

    // A guest can shorten a file through WASI, unseen. That must not fail the copy of everyone's data.
    private static void Fill(SafeFileHandle file, Span<byte> bytes, long at)
    {
        var done = 0;
        while (done < bytes.Length && RandomAccess.Read(file, bytes[done..], at + done) is > 0 and var read)
            done += read;
        bytes[done..].Clear();
    }
}
