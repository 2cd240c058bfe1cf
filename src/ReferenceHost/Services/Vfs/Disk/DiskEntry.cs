using Microsoft.Win32.SafeHandles;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A name in a directory on disk, which no operation here follows if it is a link. A guest can swap a directory of its
/// <c>tmp</c> for a link at any moment, so on Linux the directory is held open and reached through its descriptor.
/// </summary>
internal sealed class DiskEntry : IDisposable
{
    private readonly SafeFileHandle? _held;
    private readonly string _directory;

    public DiskEntry(string directory, string name)
        : this(null, directory, name)
    {
    }

    private DiskEntry(SafeFileHandle? held, string directory, string name) =>
        (_held, _directory, Path) = (held, directory, System.IO.Path.Join(directory, name));

    /// <summary>Good until this is disposed.</summary>
    public string Path { get; }

    public static FileType TypeOf(FileAttributes attributes) =>
        attributes.HasFlag(FileAttributes.ReparsePoint) ? FileType.Symlink
        : attributes.HasFlag(FileAttributes.Directory) ? FileType.Directory
        : FileType.File;

    /// <summary>Moves a file, link or directory in one step, replacing a file.</summary>
    public static void Move(string from, string to)
    {
        if (OperatingSystem.IsWindows())
            Win32.Move(from, to);
        else
            Posix.Rename(from, to);
    }

    /// <summary>What is there, or null.</summary>
    public FileMetadata? Find()
    {
        var info = new FileInfo(Path);
        if ((int)info.Attributes == -1)
            return null;
        var type = TypeOf(info.Attributes);
        return new FileMetadata(type, type == FileType.File ? info.Length : 0);
    }

    public FileMetadata Describe() => Find() ?? throw new FileNotFoundException();

    /// <summary>Enters this directory. The empty name stands for the directory itself.</summary>
    public DiskEntry Child(string name)
    {
        if (OperatingSystem.IsLinux())
        {
            var held = Posix.OpenDirectory(Path);
            return new DiskEntry(held, $"/proc/self/fd/{held.DangerousGetHandle()}", name);
        }

        return Describe().FileType == FileType.Directory
            ? new DiskEntry(Path, name)
            : throw new RefusedException("Part of the path is not a directory.");
    }

    public SafeFileHandle Open(FileAccess access, bool create = false)
    {
        if (!OperatingSystem.IsLinux())
        {
            return Find()?.FileType is null or FileType.File
                ? File.OpenHandle(Path, create ? FileMode.OpenOrCreate : FileMode.Open, access, FileShare.ReadWrite | FileShare.Delete)
                : throw NotAFile();
        }

        var file = Posix.OpenFile(Path, access != FileAccess.Read, create);
        if (access != FileAccess.Read || !File.GetAttributes(file).HasFlag(FileAttributes.Directory))
            return file;
        file.Dispose();
        throw NotAFile();
    }

    public void RemoveEmptyDirectory()
    {
        if (OperatingSystem.IsWindows())
            Directory.Delete(Path);
        else
            Posix.RemoveDirectory(Path);
    }

    /// <summary>Makes a change to this name outlast a power cut. NTFS has no such call, and logs the change itself.</summary>
    public void FlushName()
    {
        if (!OperatingSystem.IsWindows())
            Posix.FlushDirectory(_directory);
    }

    public void Dispose() => _held?.Dispose();

    internal static RefusedException NotAFile() => new("It is not a file.");
}
