using Microsoft.Win32.SafeHandles;
using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>The C functions with which the framework reads and sets a file's length, times and permissions.</summary>
internal static unsafe class StatusCalls
{
    private static bool s_setsAccessTime;

    [ReplacesImport("SystemNative_Stat")]
    [ReplacesImport("SystemNative_LStat")]
    public static int Describe(byte* path, Interop.FileStatus* status) => FileError.Catch(() =>
    {
        var text = PathCalls.Text(path);
        var place = Place.ForReading(text);
        if (text.EndsWith('/') && place.Get().FileType != FileType.Directory)
            throw new FileError(Errno.NotDirectory);
        *status = Entry.Describe(place);
    });

    [ReplacesImport("SystemNative_FStat")]
    public static int Describe(nint file, Interop.FileStatus* status) =>
        FileError.Catch(() => *status = Entry.Describe(OpenFile.Of(file).Entry.Place));

    [ReplacesImport("SystemNative_Access")]
    public static int CheckAccess(byte* path, int access) => FileError.Catch(() => Place.ForReading(PathCalls.Text(path)).Get());

    [ReplacesImport("SystemNative_ChMod")]
    public static int SetPermissions(byte* path, int permissions) => FileError.Catch(() => Existing(path).Permissions = permissions & 0xfff);

    [ReplacesImport("SystemNative_FChMod")]
    public static int SetPermissions(nint file, int permissions) =>
        FileError.Catch(() => OpenFile.Of(file).Entry.Permissions = permissions & 0xfff);

    // A browser has one time for a file, so the framework goes on to pass the same for both.
    [Precedes("System.IO.FileStatus", "SetAccessOrWriteTime")]
    public static void NoteWhichTime(void* status, SafeFileHandle? file, string? path, DateTimeOffset time, bool isAccessTime, bool isDirectory) =>
        s_setsAccessTime = isAccessTime;

    [ReplacesImport("SystemNative_UTimensat")]
    public static int SetTime(byte* path, Interop.TimeSpec* times) => FileError.Catch(() => Existing(path).SetTime(*times, s_setsAccessTime));

    [ReplacesImport("SystemNative_FUTimens")]
    public static int SetTime(nint file, Interop.TimeSpec* times) =>
        FileError.Catch(() => OpenFile.Of(file).Entry.SetTime(*times, s_setsAccessTime));

    // Tar asks who owns a file. -1 and null say that no such user or group is known.
    [ReplacesImport("SystemNative_GetPwUidR")]
    public static int FindUser(uint id, void* user, byte* buffer, int length) => -1;

    [ReplacesImport("SystemNative_GetGroupName")]
    public static byte* FindGroup(uint id) => null;

    private static Entry Existing(byte* path)
    {
        var place = Place.ForWriting(PathCalls.Text(path));
        place.Get();
        return Entry.At(place);
    }
}
