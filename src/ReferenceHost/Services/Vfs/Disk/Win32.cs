using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost;

/// <summary>Renaming on Windows, where an open file stands in the way of it.</summary>
internal static partial class Win32
{
    private const uint Delete = 0x10000, ShareAll = 7, OpenExisting = 3, NoFollow = 0x200000, ReplaceOpenFile = 3;
    private const int RenameInfoEx = 22, AccessDenied = 5, SharingViolation = 32;

    // The name follows the flags, a folder's handle and the name's length, in a 64-bit process.
    private const int NameAt = 20;

    /// <summary>
    /// Moves a file or a folder. A folder cannot move while anything in it is open, as it is during a request or a virus scan, so this
    /// tries again for about two seconds.
    /// </summary>
    public static void Move(string from, string to)
    {
        for (var wait = 1; ; wait *= 2)
        {
            try
            {
                if (Directory.Exists(from))
                    Directory.Move(from, to);
                else if (!TryReplace(from, to))
                    File.Move(from, to, overwrite: true);
                return;
            }
            catch (Exception e) when (
                e is IOException or UnauthorizedAccessException && (e.HResult & 0xFFFF) is AccessDenied or SharingViolation
                && !Directory.Exists(to))
            {
                if (wait > 1024)
                    throw new RefusedException("Windows will not move or replace it. Another program may have it open: close it there.");
                Thread.Sleep(wait);
            }
        }
    }

    /// <summary>Renames as Unix does, so that readers of the old file keep it. False where that fails, as on FAT.</summary>
    private static bool TryReplace(string from, string to)
    {
        using var file = CreateFileW(Long(from), Delete, ShareAll, 0, OpenExisting, NoFollow, 0);
        var name = MemoryMarshal.AsBytes(Long(to).AsSpan());
        var info = new byte[NameAt + name.Length + 4];
        BitConverter.TryWriteBytes(info, ReplaceOpenFile);
        BitConverter.TryWriteBytes(info.AsSpan(NameAt - sizeof(int)), name.Length);
        name.CopyTo(info.AsSpan(NameAt));
        return Environment.Is64BitProcess && !file.IsInvalid && SetFileInformationByHandle(file, RenameInfoEx, info, info.Length);
    }

    private static string Long(string path) => Path.GetFullPath(path) switch
    {
        ['\\', '\\', '?', ..] and var full => full,
        ['\\', '\\', .. var share] => @"\\?\UNC\" + share,
        var full => @"\\?\" + full,
    };

    [LibraryImport("kernel32", StringMarshalling = StringMarshalling.Utf16)]
    private static partial SafeFileHandle CreateFileW(string path, uint access, uint share, nint security, uint mode, uint flags, nint template);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool SetFileInformationByHandle(SafeFileHandle file, int kind, byte[] info, int length);
}
