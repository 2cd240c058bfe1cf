using System.Runtime.InteropServices;
using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>The C functions with which the framework lists a directory, and the listing that they go through.</summary>
internal sealed unsafe class Listing(IReadOnlyList<VfsEntry> entries)
{
    private const int DirectoryType = 4;
    private const int FileType = 8;

    private readonly IEnumerator<VfsEntry> _entries = entries.GetEnumerator();

    // The framework reads the name after the call has returned.
    private byte[] _name = [];

    [ReplacesImport("SystemNative_OpenDir")]
    public static nint Open(byte* path) => FileError.Catch(
        () =>
        {
            var place = Place.ForReading(PathCalls.Text(path));
            if (place.Get().FileType != Vfs.FileType.Directory)
                throw new FileError(Errno.NotDirectory);
            var entries = place.Path == "/" ? [Place.Vfs.PackageDrive, Place.Vfs.TempDrive] : place.Directory.List();
            return GCHandle.ToIntPtr(GCHandle.Alloc(new Listing(entries)));
        },
        0);

    /// <returns>-1 at the end.</returns>
    [ReplacesImport("SystemNative_ReadDir")]
    public static int Next(nint handle, Interop.DirectoryEntry* result)
    {
        var listing = (Listing)GCHandle.FromIntPtr(handle).Target!;
        while (listing._entries.MoveNext())
        {
            var entry = listing._entries.Current;
            if (Entry.Find(entry.Path) is { IsOrphan: true })
                continue;
            if (listing._name.Length < Encoding.UTF8.GetMaxByteCount(entry.Name.Length))
                listing._name = GC.AllocateArray<byte>(Encoding.UTF8.GetMaxByteCount(Math.Max(entry.Name.Length, 255)), pinned: true);
            fixed (byte* name = listing._name)
            {
                var length = Encoding.UTF8.GetBytes(entry.Name, listing._name);
                *result = new() { Name = name, NameLength = length, Type = entry is VfsDirectory ? DirectoryType : FileType };
            }

            return 0;
        }

        return -1;
    }

    [ReplacesImport("SystemNative_CloseDir")]
    public static int Close(nint handle)
    {
        GCHandle.FromIntPtr(handle).Free();
        return 0;
    }
}
