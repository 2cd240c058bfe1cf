using System.Buffers.Binary;
using System.IO.MemoryMappedFiles;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Appends entries to one run's file. They go through a mapping of its end, so each is with the system at once, and outlives a kill,
/// without a system call. The room is first written as zeros, so that a full disk is an error there and not a signal later.
/// </summary>
internal sealed unsafe class RecordingWriter : IDisposable
{
    /// <summary>What a file takes as it is made.</summary>
    public const long LeastBytes = 64 << 10;

    /// <summary>The room that is always kept for the last entry.</summary>
    public const int EndBytes = 20 << 10;

    private static readonly byte[] Zeros = new byte[LeastBytes];

    private readonly FileStream _file;
    private readonly RecordingFolder _folder;
    private MemoryMappedViewAccessor? _view;
    private byte* _next;
    private long _position;
    private long _size;

    /// <summary>It owns <paramref name="file"/>, even if it throws.</summary>
    public RecordingWriter(FileStream file, RecordingFolder folder)
    {
        (_file, _folder) = (file, folder);
        try
        {
            RandomAccess.Write(file.SafeFileHandle, RecordingFile.Mark, 0);
            _size = _position = RecordingFile.Mark.Length;
            GrowTo(LeastBytes);
        }
        catch
        {
            Dispose();
            File.Delete(Path);
            throw;
        }
    }

    public string Path => _file.Name;

    /// <exception cref="IOException">There is no room for it. The last entry can still be written.</exception>
    public void Append(EntryWriter entry)
    {
        const long LargestStep = 1 << 20;
        var needed = _position + RecordingFile.FrameBytes + entry.Entry.Bytes.Length + EndBytes;
        if (entry.IsTooLong || needed > _folder.MaxRunBytes)
            throw new IOException($"it has reached {nameof(RecordingOptions.MaxRunBytes)}, which is {_folder.MaxRunBytes} bytes");
        if (needed > _size)
            GrowTo(Math.Min(_folder.MaxRunBytes, needed + Math.Min(_size, LargestStep)));
        Write(entry.Entry.Bytes.Span);
    }

    /// <param name="entry">It must fit in <see cref="EndBytes"/>.</param>
    public void AppendLast(EntryWriter entry) => Write(entry.Entry.Bytes.Span);

    public void Dispose()
    {
        Unmap();
        try
        {
            RandomAccess.SetLength(_file.SafeFileHandle, _position);
            _size = _position;
        }
        catch (IOException)
        {
            // The zeros that stay do no harm.
        }

        _file.Dispose();
        _folder.Close(Path, _size);
    }

    private void Write(ReadOnlySpan<byte> entry)
    {
        var room = new Span<byte>(_next, (int)(_size - _position));
        entry.CopyTo(room[RecordingFile.FrameBytes..]);
        BinaryPrimitives.WriteUInt32LittleEndian(room[sizeof(uint)..], Checksum.Of(entry));

        // Until it has a length, a reader takes it for the end.
        Volatile.WriteBarrier();
        BinaryPrimitives.WriteInt32LittleEndian(room, entry.Length);
        _next += RecordingFile.FrameBytes + entry.Length;
        _position += RecordingFile.FrameBytes + entry.Length;
    }

    private void GrowTo(long size)
    {
        _folder.Claim(Path, size);
        for (var at = _size; at < size; at += Zeros.Length)
            RandomAccess.Write(_file.SafeFileHandle, Zeros.AsSpan(0, (int)Math.Min(Zeros.Length, size - at)), at);

        using var mapping = MemoryMappedFile.CreateFromFile(
            _file.SafeFileHandle, null, size, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: true);
        var view = mapping.CreateViewAccessor(_position, size - _position);
        Unmap();
        (_view, _size) = (view, size);
        _next = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset;
    }

    // With its handle still open, the view would wait for the disk.
    private void Unmap()
    {
        _view?.SafeMemoryMappedViewHandle.Dispose();
        _view?.Dispose();
    }
}
