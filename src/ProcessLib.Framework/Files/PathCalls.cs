using System.Runtime.InteropServices;
using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>The C functions with which the framework makes, moves and removes names.</summary>
internal static unsafe class PathCalls
{
    private const string NoLinks = "The VFS has only files and directories, and no links, pipes or devices. Copy the file instead.";

    public static string Text(byte* path) => Marshal.PtrToStringUTF8((nint)path)!;

    /// <summary>Puts random letters in place of the six X's before a template's suffix.</summary>
    public static string FillTemplate(byte* template, int suffixLength)
    {
        var length = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(template).Length;
        Random.Shared.GetItems(
            "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"u8,
            new Span<byte>(template + length - suffixLength - 6, 6));
        return Text(template);
    }

    [ReplacesImport("SystemNative_GetCwd")]
    public static byte* GetWorkingDirectory(byte* buffer, int length)
    {
        const int TooSmall = 68;
        if (Encoding.UTF8.TryGetBytes(Place.WorkingDirectory + '\0', new Span<byte>(buffer, length), out _))
            return buffer;
        Marshal.SetLastSystemError(TooSmall);
        return null;
    }

    [ReplacesImport("SystemNative_ChDir")]
    public static int SetWorkingDirectory(byte* path) => FileError.Catch(() =>
    {
        if (Place.ForReading(Text(path)).Get().FileType != FileType.Directory)
            throw new FileError(Errno.NotDirectory);
        Place.WorkingDirectory = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Text(path)));
    });

    [ReplacesImport("SystemNative_MkDir")]
    public static int CreateDirectory(byte* path, int permissions) => FileError.Catch(() => CreateDirectory(Text(path), permissions));

    [ReplacesImport("SystemNative_MkdTemp")]
    public static byte* CreateTemporaryDirectory(byte* template) =>
        FileError.Catch(() => CreateDirectory(FillTemplate(template, 0), 0b111_000_000)) == 0 ? template : null;

    [ReplacesImport("SystemNative_RmDir")]
    public static int RemoveDirectory(byte* path) => FileError.Catch(() =>
    {
        var place = Place.ForWriting(Text(path));
        if (place.Get().FileType != FileType.Directory)
            throw new FileError(Errno.NotDirectory);
        if (place.IsDrive)
            throw new FileError(Errno.Invalid, "It is a drive. Delete what is in it instead.");
        if (place.Directory.List().Count > 0)
            throw new FileError(Errno.NotEmpty);
        place.Directory.Delete();
        Entry.Removed(place);
    });

    [ReplacesImport("SystemNative_Unlink")]
    public static int RemoveFile(byte* path) => FileError.Catch(() =>
    {
        var place = Place.ForWriting(Text(path));
        if (place.Get().FileType == FileType.Directory)
            throw new FileError(Errno.IsDirectory);
        if (Entry.TryOrphan(place))
            return;
        place.File.Delete();
        Entry.Removed(place);
    });

    [ReplacesImport("SystemNative_Rename")]
    public static int Rename(byte* oldPath, byte* newPath) => FileError.Catch(() =>
    {
        var (from, to) = (Place.ForWriting(Text(oldPath)), Place.ForWriting(Text(newPath)));
        var isDirectory = from.Get().FileType == FileType.Directory;
        if (from.Path == to.Path)
            return;
        if (from.IsDrive || to.IsDrive || (isDirectory && to.IsIn(from.Path)))
            throw new FileError(Errno.Invalid);
        if (to.Find() is { } replaced && (replaced.FileType == FileType.Directory) != isDirectory)
            throw new FileError(isDirectory ? Errno.NotDirectory : Errno.IsDirectory);
        Entry.TryOrphan(to);
        from.File.MoveTo(to.File);
        Entry.Moved(from, to, isDirectory);
    });

    // The framework copies a file that it cannot link.
    [ReplacesImport("SystemNative_Link")]
    public static int Link(byte* source, byte* link) => FileError.Catch(() =>
    {
        Place.ForWriting(Text(source)).Get();
        throw Place.ForWriting(Text(link)).Find() is null ? new FileError(Errno.NotSupported, NoLinks) : new FileError(Errno.Exists);
    });

    [ReplacesImport("SystemNative_SymLink")]
    public static int LinkSymbolically(byte* target, byte* link) => RefuseSpecialFile();

    [ReplacesImport("SystemNative_MkFifo")]
    public static int CreatePipe(byte* path, uint permissions) => RefuseSpecialFile();

    [ReplacesImport("SystemNative_MkNod")]
    public static int CreateDevice(byte* path, uint permissions, uint major, uint minor) => RefuseSpecialFile();

    [ReplacesImport("SystemNative_ReadLink")]
    public static int ReadLink(byte* path, byte* buffer, int length) => FileError.Catch(() =>
    {
        Place.ForReading(Text(path)).Get();
        throw new FileError(Errno.Invalid);
    });

    private static int RefuseSpecialFile() => FileError.Catch(() => throw new FileError(Errno.NotSupported, NoLinks));

    private static void CreateDirectory(string path, int permissions)
    {
        if (FileError.Catch(() => Place.ForReading(path).Find(), null) is not null)
            throw new FileError(Errno.Exists);
        var place = Place.ForWriting(path);
        Place.Vfs.Call(new VfsRequest(place.Path, place.IsDrive ? new VfsAction.CreateDrive() : new VfsAction.CreateDir()));
        Entry.Created(place, permissions);
    }
}
