using System.Runtime.InteropServices;
using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>The C functions with which the framework opens, reads and writes files.</summary>
internal static unsafe class FileCalls
{
    private const int Writes = 0x3;
    private const int Creates = 0x20;
    private const int MustBeNew = 0x40;
    private const int Truncates = 0x80;
    private const int OwnerMayWrite = 0b010_000_000;

    // The browser's build ignores FileShare, as it has nothing to lock with.
    [Replaces("Microsoft.Win32.SafeHandles.SafeFileHandle", "get_DisableFileLocking")]
    public static bool IsLockingOff() => false;

    [ReplacesImport("SystemNative_Open")]
    public static nint Open(byte* path, int flags, int permissions) => FileError.Catch(() => Open(PathCalls.Text(path), flags, permissions), -1);

    [ReplacesImport("SystemNative_MksTemps")]
    public static nint OpenTemporary(byte* template, int suffixLength) =>
        FileError.Catch(() => Open(PathCalls.FillTemplate(template, suffixLength), Writes | Creates | MustBeNew, 0b110_000_000), -1);

    [ReplacesImport("SystemNative_Close")]
    public static int Close(nint file) => StandardStreams.Has(file) ? 0 : FileError.Catch(() => OpenFile.Of(file).Close());

    [ReplacesImport("SystemNative_PRead")]
    public static int Read(nint file, byte* buffer, int length, long offset) =>
        FileError.Catch(() => OpenFile.Of(file).Read(new Span<byte>(buffer, length), offset), -1);

    [ReplacesImport("SystemNative_PWrite")]
    public static int Write(nint file, byte* buffer, int length, long offset) =>
        FileError.Catch(() => OpenFile.Of(file).Write(new Span<byte>(buffer, length), offset), -1);

    [ReplacesImport("SystemNative_PReadV")]
    public static long ReadMany(nint file, Interop.Buffer* buffers, int count, long offset) => Each(&Read, file, buffers, count, offset);

    [ReplacesImport("SystemNative_PWriteV")]
    public static long WriteMany(nint file, Interop.Buffer* buffers, int count, long offset) => Each(&Write, file, buffers, count, offset);

    [ReplacesImport("SystemNative_CopyFile")]
    public static int Copy(nint source, nint destination, long length) =>
        FileError.Catch(() => OpenFile.Of(destination).CopyFrom(OpenFile.Of(source)));

    [ReplacesImport("SystemNative_FTruncate")]
    public static int SetLength(nint file, long length) => FileError.Catch(() => OpenFile.Of(file).SetLength(length));

    [ReplacesImport("SystemNative_FSync")]
    public static int FlushToDisk(nint file) => FileError.Catch(() => OpenFile.Of(file).Entry.Place.File.FlushToDisk());

    // The operation's bits are 1 for shared, 2 for exclusive and 8 to unlock.
    [ReplacesImport("SystemNative_FLock")]
    public static int Lock(nint file, int operation) =>
        FileError.Catch(() => OpenFile.Of(file).Lock((operation & 8) != 0 ? null : (operation & 2) != 0));

    [ReplacesImport("SystemNative_LockFileRegion")]
    public static int LockRegion(nint file, long offset, long length, int kind) => FileError.Catch(() =>
        throw new FileError(Errno.NotSupported, "The VFS cannot lock a file against other processes. Let one process own the file."));

    // The framework only asks this to learn that a file can seek.
    [ReplacesImport("SystemNative_LSeek")]
    public static long Seek(nint file, long offset, int origin) => offset;

    // Any number that is not a network file system's.
    [ReplacesImport("SystemNative_GetFileSystemType")]
    public static uint FileSystemType(nint file) => 1;

    [ReplacesImport("SystemNative_PosixFAdvise")]
    public static int Advise(nint file, long offset, long length, int advice) => 0;

    [ReplacesImport("SystemNative_FAllocate")]
    public static int Preallocate(nint file, long offset, long length) => 0;

    private static nint Open(string path, int flags, int permissions)
    {
        var place = (flags & (Writes | Truncates)) != 0 ? Place.ForWriting(path) : Place.ForReading(path);
        var found = place.Find();
        if (found is null)
        {
            if ((flags & Creates) == 0)
                throw new FileError(Errno.NotFound);
            if (path.EndsWith('/') || place.IsDrive)
                throw new FileError(Errno.IsDirectory);
            Place.Vfs.Call(new VfsRequest(Place.ForWriting(path).Path, new VfsAction.OpenFile(Create: true)));
            return OpenFile.Add(Entry.Created(place, permissions), 0);
        }

        if ((flags & MustBeNew) != 0)
            throw new FileError(Errno.Exists);
        if (found.FileType == FileType.Directory)
            throw new FileError(Errno.IsDirectory);
        if (path.EndsWith('/'))
            throw new FileError(Errno.NotDirectory);
        if ((flags & Writes) != 0 && (Entry.Find(place.Path)?.Permissions & OwnerMayWrite) == 0)
            throw new FileError(Errno.AccessDenied);

        // It truncates by itself, once it has the lock.
        FileError.ForgetReason();
        return OpenFile.Add(Entry.At(place), (long)found.Length);
    }

    private static long Each(delegate*<nint, byte*, int, long, int> transfer, nint file, Interop.Buffer* buffers, int count, long offset)
    {
        long total = 0;
        foreach (var buffer in MemoryMarshal.CreateSpan(ref *buffers, count))
        {
            var done = transfer(file, buffer.Start, buffer.Length, offset + total);
            if (done < 0)
                return total > 0 ? total : -1;
            total += done;
            if (done < buffer.Length)
                break;
        }

        return total;
    }
}
