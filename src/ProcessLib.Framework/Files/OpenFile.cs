using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>A file descriptor. It has no position, as the framework keeps that itself.</summary>
internal sealed class OpenFile
{
    // Well under what a node lets one message carry. The framework repeats a short read or write.
    private const int MaxTransfer = 1 << 20;

    private static readonly Dictionary<nint, OpenFile> ByDescriptor = [];

    // The first three are the standard streams.
    private static nint s_next = 3;

    private readonly nint _descriptor = s_next++;
    private RandomAccessFile? _bytes;
    private Place? _bytesPlace;
    private long _length;

    private OpenFile(Entry entry, long length) => (Entry, _length) = (entry, length);

    public Entry Entry { get; }

    /// <summary>Null if it holds no lock, or else whether others are kept out.</summary>
    public bool? IsExclusive { get; private set; }

    private RandomAccessFile Bytes
    {
        get
        {
            if (_bytes is null || _bytesPlace != Entry.Place)
                (_bytes, _bytesPlace) = (RandomAccessFile.Open(Entry.Place.File, CallMode.Blocking).Now(), Entry.Place);
            return _bytes;
        }
    }

    public static OpenFile Of(nint descriptor) => ByDescriptor.GetValueOrDefault(descriptor) ?? throw new FileError(Errno.BadDescriptor);

    public static nint Add(Entry entry, long length)
    {
        var file = new OpenFile(entry, length);
        entry.Handles.Add(file);
        ByDescriptor.Add(file._descriptor, file);
        return file._descriptor;
    }

    public void Close()
    {
        ByDescriptor.Remove(_descriptor);
        Entry.Release(this);
    }

    public void Lock(bool? exclusive)
    {
        if (exclusive is not null && Entry.Handles.Exists(other => other != this && other.IsExclusive is { } held && (held || exclusive.Value)))
            throw new FileError(Errno.Locked);
        IsExclusive = exclusive;
    }

    public int Read(Span<byte> buffer, long offset)
    {
        var bytes = buffer.IsEmpty ? default : Bytes.Read(offset, Math.Min(buffer.Length, MaxTransfer));
        bytes.Span.CopyTo(buffer);
        return bytes.Length;
    }

    public int Write(ReadOnlySpan<byte> bytes, long offset)
    {
        var part = bytes[..Math.Min(bytes.Length, MaxTransfer)];
        Bytes.Write(offset, part.ToArray());
        Resized(Math.Max(_length, offset + part.Length));
        return part.Length;
    }

    public void SetLength(long length)
    {
        Entry.Place.File.SetLength(length);
        Resized(length);
    }

    public void CopyFrom(OpenFile source)
    {
        long offset = 0;
        for (ReadOnlyMemory<byte> part; !(part = source.Bytes.Read(offset, MaxTransfer)).IsEmpty; offset += part.Length)
            Bytes.Write(offset, part);
        Resized(offset);
        if (Entry.Describe(source.Entry.Place).Written is { Nanoseconds: >= 0 } written)
            Entry.SetTime(written, isAccessTime: false);
    }

    private void Resized(long length)
    {
        foreach (var handle in Entry.Handles)
            handle._length = length;
        Entry.Wrote(length);
    }
}
