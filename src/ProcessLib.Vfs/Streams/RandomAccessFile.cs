namespace ProcessLib.Vfs;

/// <summary>
/// Reads and writes at offsets, although any process may move a file's cursor (VFS-40). The reference host takes the offset
/// with the request. Elsewhere each transfer is a seek, the transfer, and a check that the cursor ended where it should.
/// </summary>
internal sealed class RandomAccessFile
{
    private const int Attempts = 16;

    private readonly VfsFile _file;
    private readonly bool _hasOffsets;

    // As last seen. A read that reaches it, or that fails, asks again.
    private long _length;

    private RandomAccessFile(VfsFile file, long length, bool hasOffsets) => (_file, _length, _hasOffsets) = (file, length, hasOffsets);

    public static async ValueTask<RandomAccessFile> Open(VfsFile file, CallMode mode)
    {
        var length = await file.GetLength(mode);
        return new RandomAccessFile(file, length, await CachedHandles.HasOffsets(file, mode));
    }

    /// <summary>Up to <paramref name="count"/> bytes, and none only at the end of the file.</summary>
    public ReadOnlyMemory<byte> Read(long offset, int count)
    {
        if (offset >= _length)
            _length = _file.GetLength();
        for (var attempt = 1; offset < _length; attempt++)
        {
            var wanted = (int)Math.Min(count, _length - offset);
            var request = new VfsRequest(_file.Path, new VfsAction.ReadExact((ulong)wanted));
            try
            {
                if (_hasOffsets)
                    return _file.Client.Read(request with { At = (ulong)offset }, CallMode.Blocking).Now();
                Seek(new SeekFrom.Start((ulong)offset));
                var bytes = _file.Client.Read(request, CallMode.Blocking).Now();
                return Seek(new SeekFrom.Current(0)) == offset + wanted
                    ? bytes
                    : throw new VfsException(
                        request,
                        VfsErrorKind.Other,
                        "another process keeps moving its cursor. Use ReadAllBytes, or take turns.");
            }
            catch (VfsException e) when (e.Kind == VfsErrorKind.Other && attempt < Attempts)
            {
                // The file has shrunk, or the cursor was moved.
                _length = _file.GetLength();
            }
        }

        return default;
    }

    public void Write(long offset, ReadOnlyMemory<byte> bytes)
    {
        var request = new VfsRequest(_file.Path, new VfsAction.WriteAll());
        if (_hasOffsets)
        {
            _file.Client.Ask<VfsResponse.Ok>(request with { At = (ulong)offset }, CallMode.Blocking, new Blob(bytes)).Now();
        }
        else
        {
            Seek(new SeekFrom.Start((ulong)offset));
            _file.Client.Ask<VfsResponse.Ok>(request, CallMode.Blocking, new Blob(bytes)).Now();
            if (Seek(new SeekFrom.Current(0)) != offset + bytes.Length)
            {
                throw new VfsException(
                    request,
                    VfsErrorKind.Other,
                    "another process moved its cursor, so the bytes may be in the wrong place. Write the file anew, and take turns.");
            }
        }

        _length = Math.Max(_length, offset + bytes.Length);
    }

    private long Seek(SeekFrom from) =>
        (long)
            _file.Client.Ask<VfsResponse.SeekFrom>(new VfsRequest(_file.Path, new VfsAction.Seek(from)), CallMode.Blocking).Now().NewOffset;
}
