using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost;

/// <summary>The system calls for which System.IO has no twin: it follows links, and will not open or flush a directory.</summary>
internal static partial class Posix
{
    private const int ReadWrite = 2, Create = 0x40, NonBlocking = 0x800, CloseOnExec = 0x80000, Interrupted = 4, ReadWriteForAll = 0x1B6;
    private const int EmptyPath = 0x1000;

    private static readonly bool IsArm =
        RuntimeInformation.ProcessArchitecture is Architecture.Arm or Architecture.Arm64 or Architecture.Ppc64le;
    private static readonly int OnlyDirectory = IsArm ? 0x4000 : 0x10000;
    private static readonly int NoFollow = IsArm ? 0x8000 : 0x20000;

    /// <summary>Linux only. Fails if the last name is a link.</summary>
    public static SafeFileHandle OpenDirectory(string path) => Open(path, OnlyDirectory | NoFollow | CloseOnExec);

    /// <summary>Linux only. Fails if the last name is a link, and does not wait on a pipe.</summary>
    public static SafeFileHandle OpenFile(string path, bool write, bool create) =>
        Open(path, (write ? ReadWrite : 0) | (create ? Create : 0) | NoFollow | NonBlocking | CloseOnExec);

    /// <summary>Makes the creations, renames and deletions in a directory outlast a power cut.</summary>
    public static void FlushDirectory(string path)
    {
        using var directory = Open(path, OperatingSystem.IsLinux() ? CloseOnExec : 0);
        RandomAccess.FlushToDisk(directory);
    }

    /// <summary>Linux only. Makes all that was written to a directory's file system outlast a power cut.</summary>
    public static void FlushFileSystem(string path)
    {
        using var directory = Open(path, CloseOnExec);
        Check(syncfs(directory));
    }

    /// <summary>Linux only. Null if the system or the file system cannot tell.</summary>
    public static FileStamp? Stamp(SafeFileHandle file)
    {
        try
        {
            const uint Wanted = FileStamp.WantedFields;
            return statx(file, "", EmptyPath, Wanted, out var stamp) == 0 && (stamp.Fields & Wanted) == Wanted ? stamp : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    public static void Rename(string from, string to) => Check(rename(from, to));

    public static void RemoveDirectory(string path) => Check(rmdir(path));

    private static SafeFileHandle Open(string path, int flags)
    {
        int descriptor;
        do
            descriptor = open(path, flags, ReadWriteForAll);
        while (descriptor < 0 && Marshal.GetLastPInvokeError() == Interrupted);
        return new SafeFileHandle(Check(descriptor), ownsHandle: true);
    }

    private static int Check(int result) =>
        result >= 0 ? result : throw new IOException(Marshal.GetLastPInvokeErrorMessage(), Marshal.GetLastPInvokeError());

    [LibraryImport("libc", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags, int mode);

    [LibraryImport("libc", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int rename(string from, string to);

    [LibraryImport("libc", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int rmdir(string path);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int syncfs(SafeFileHandle file);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int statx(SafeFileHandle directory, string path, int flags, uint fields, out FileStamp stamp);
}
