using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>
/// What Linux keeps for a file or directory and the VFS does not: times, permissions and locks. This process remembers them for what it
/// has changed or has open.
/// </summary>
internal sealed class Entry
{
    private const int FileType = 0x8000;
    private const int DirectoryType = 0x4000;
    private const int Umask = 0b000_010_010;

    private static readonly Interop.TimeSpec Unknown = new() { Nanoseconds = -1 };
    private static readonly Dictionary<string, Entry> ByPath = [];

    private Interop.TimeSpec _accessed = Unknown;
    private Interop.TimeSpec _written = Unknown;
    private Interop.TimeSpec _changed = Unknown;

    // The length that this process left. Any other means that the times are out of date.
    private long? _length;

    private Entry(Place place) => Place = place;

    public Place Place { get; private set; }

    public int? Permissions { get; set; }

    public List<OpenFile> Handles { get; } = [];

    /// <summary>Whether it was deleted while open, and waits under another name for its last handle.</summary>
    public bool IsOrphan { get; private set; }

    private static Interop.TimeSpec Now => (DateTime.UtcNow - DateTime.UnixEpoch).Ticks is var ticks
        ? new() { Seconds = ticks / TimeSpan.TicksPerSecond, Nanoseconds = ticks % TimeSpan.TicksPerSecond * 100 }
        : Unknown;

    public static Entry? Find(string path) => ByPath.GetValueOrDefault(path);

    public static Entry At(Place place) => Find(place.Path) ?? (ByPath[place.Path] = new Entry(place));

    public static Entry Created(Place place, int permissions)
    {
        var entry = At(place);
        entry.Permissions = permissions & ~Umask;
        entry.Wrote(0);
        At(place.Parent).Wrote(null);
        return entry;
    }

    public static void Removed(Place place)
    {
        ByPath.Remove(place.Path);
        At(place.Parent).Wrote(null);
    }

    public static void Moved(Place from, Place to, bool isDirectory)
    {
        ByPath.Remove(to.Path);
        foreach (var entry in isDirectory ? new List<Entry>(ByPath.Values) : Find(from.Path) is { } file ? [file] : [])
        {
            if (!entry.Place.IsIn(from.Path))
                continue;
            ByPath.Remove(entry.Place.Path);
            entry.Place = Place.ForReading(to.Path + entry.Place.Path[from.Path.Length..]);
            ByPath[entry.Place.Path] = entry;
        }

        At(from.Parent).Wrote(null);
        At(to.Parent).Wrote(null);
    }

    /// <summary>An open file outlives its name on Linux. The VFS knows only names, so such a file is given another.</summary>
    /// <returns>False if the file is not open, and so was left alone.</returns>
    public static bool TryOrphan(Place place)
    {
        if (Find(place.Path) is not { Handles.Count: > 0 } entry)
            return false;
        var aside = place.Aside($".deleted-{Guid.NewGuid():N}");
        place.File.MoveTo(aside.File);
        Moved(place, aside, isDirectory: false);
        entry.IsOrphan = true;
        return true;
    }

    public static Interop.FileStatus Describe(Place place)
    {
        var (metadata, entry) = (place.Get(), Find(place.Path));
        var isDirectory = metadata.FileType == Vfs.FileType.Directory;
        var timed = isDirectory || entry?._length is null || entry._length == (long)metadata.Length ? entry : null;
        return new Interop.FileStatus
        {
            Mode = isDirectory ? DirectoryType | (entry?.Permissions ?? 0b111_101_101) : FileType | (entry?.Permissions ?? 0b110_100_100),
            Size = (long)metadata.Length,
            Accessed = timed?._accessed ?? Unknown,
            Written = timed?._written ?? Unknown,
            Changed = timed?._changed ?? Unknown,
            Inode = InodeOf(place.Path),
        };
    }

    [Precedes("System.IO.FileStatus", "UnixTimeToDateTimeOffset")]
    public static void RefuseUnknownTime(long seconds, long nanoseconds)
    {
        if (nanoseconds == Unknown.Nanoseconds)
        {
            throw new PlatformNotSupportedException(
                "The VFS keeps no times, so a component knows them only for what it has written since it started. " +
                "Keep the time in the file's name or in your state, or set it first with File.SetLastWriteTimeUtc.");
        }
    }

    /// <param name="length">The file's length now, if that is known.</param>
    public void Wrote(long? length)
    {
        (_written, _length) = (_changed = Now, length);
        if (_accessed.Nanoseconds == Unknown.Nanoseconds)
            _accessed = _written;
    }

    public void SetTime(Interop.TimeSpec time, bool isAccessTime)
    {
        (isAccessTime ? ref _accessed : ref _written) = time;
        _changed = Now;
        if (!isAccessTime)
            _length = null;
    }

    public void Release(OpenFile handle)
    {
        Handles.Remove(handle);
        if (Handles.Count > 0)
            return;
        if (IsOrphan || (Permissions is null && _changed.Nanoseconds == Unknown.Nanoseconds))
            ByPath.Remove(Place.Path);

        // Hyperdrive keeps a handle for each path that was used, and would go on using it after a rename.
        if (IsOrphan)
            Place.File.Delete();
        else if (Place.IsIn("/" + ProcessContext.Current.Package))
            Place.Vfs.Call(new VfsRequest(Place.Path, new VfsAction.CloseFile()));
    }

    // The framework compares these to see whether two paths are one file. FNV-1a.
    private static long InodeOf(string path)
    {
        var hash = 0xcbf29ce484222325;
        foreach (var letter in path)
            hash = (hash ^ letter) * 0x100000001b3;
        return (long)hash;
    }
}
