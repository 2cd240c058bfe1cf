using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What writers have kept of files for a <see cref="PointInTime"/>: blocks in one scratch file, and large files held open.
/// </summary>
internal sealed class KeptBytes(string path) : IDisposable
{
    private const int MostHeld = 256;

    private readonly SafeFileHandle _file = File.OpenHandle(
        path, FileMode.CreateNew, FileAccess.ReadWrite, options: FileOptions.DeleteOnClose);
    private readonly Dictionary<(ulong Device, ulong Inode), FrozenFile> _held = [];
    private long _length;
    private bool _isClosed;

    /// <summary>Gives where it is.</summary>
    public long Add(ReadOnlySpan<byte> block)
    {
        var at = Interlocked.Add(ref _length, block.Length) - block.Length;
        RandomAccess.Write(_file, block, at);
        return at;
    }

    public int Read(Span<byte> bytes, long at) => RandomAccess.Read(_file, bytes, at);

    /// <summary>
    /// Lets an open handle stand for a file that loses its name, which saves copying it while the writer waits. It needs a way to know the
    /// file again under another name, which we have on Linux.
    /// </summary>
    public bool TryHold(FrozenFile file, SafeFileHandle handle)
    {
        lock (_held)
        {
            if (_isClosed || _held.Count >= MostHeld || IdOf(handle) is not { } id || !_held.TryAdd(id, file))
                return false;
            file.ReadFrom(handle);
            return true;
        }
    }

    public FrozenFile? FindHeld(SafeFileHandle handle)
    {
        lock (_held)
            return _held.Count > 0 && IdOf(handle) is { } id ? _held.GetValueOrDefault(id) : null;
    }

    /// <summary>Call it before the file is closed, after which the system may give its number to another.</summary>
    public void Release(FrozenFile file)
    {
        lock (_held)
        {
            foreach (var held in _held.Where(held => held.Value == file).ToList())
                _held.Remove(held.Key);
        }
    }

    public void Dispose()
    {
        lock (_held)
        {
            _isClosed = true;
            foreach (var file in _held.Values)
                file.Dispose();
            _held.Clear();
        }

        _file.Dispose();
    }

    private static (ulong, ulong)? IdOf(SafeFileHandle handle) =>
        OperatingSystem.IsLinux() && Posix.Stamp(handle) is { } stamp ? (stamp.Device, stamp.Inode) : null;
}
