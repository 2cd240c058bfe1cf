using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>
/// A path of the program's, as a path of the VFS. <c>/tmp</c> and <c>/pkg</c> are the package's drives of those names, and any other
/// drive is at its own path.
/// </summary>
internal sealed class Place
{
    private const string Layout =
        "A component has only /tmp, which is its package's tmp drive; /pkg, to read; and other drives, as /package:publisher/drive.";

    private const string NoCapability =
        "Files are on the VFS, which this process may not message. Add \"vfs:distro:sys\" to its request_capabilities in pkg/manifest.json.";

    private const int MaxNameBytes = 255;

    private static bool s_isPermitted;
    private static bool s_hasWarned;
    private static bool s_hasTempDrive;

    private Place(string path) => Path = path;

    public static string WorkingDirectory { get; set; } = "/tmp";

    public static VfsClient Vfs => ProcessContext.Current.Vfs;

    public string Path { get; }

    /// <summary>The root or a package, which only hold drives.</summary>
    public bool IsAboveDrives => Path.AsSpan().Count('/') < 2;

    public bool IsDrive => Path.AsSpan().Count('/') == 2;

    public Place Parent => new(System.IO.Path.GetDirectoryName(Path) ?? "/");

    public VfsFile File => Vfs.File(Path);

    public VfsDirectory Directory => Vfs.Directory(Path);

    public static Place ForReading(string path) => Resolve(path) ?? throw new FileError(Errno.NotFound, Layout);

    public static Place ForWriting(string path)
    {
        if (Resolve(path) is not { IsAboveDrives: false } place)
            throw new FileError(Errno.ReadOnly, Layout);
        return place.IsIn(Vfs.PackageDrive.Path)
            ? throw new FileError(Errno.ReadOnly, "An update of the package replaces /pkg. Write to /tmp, or to a drive from Vfs.CreateDrive.")
            : place;
    }

    /// <summary>A new name on the same drive.</summary>
    public Place Aside(string name) => IsDrive ? new($"{Path}/{name}") : Parent.Aside(name);

    public bool IsIn(string folder) => Path.StartsWith(folder, StringComparison.Ordinal) && Path.AsSpan(folder.Length) is [] or ['/', ..];

    /// <returns>Null if nothing is there.</returns>
    public FileMetadata? Find()
    {
        try
        {
            return IsAboveDrives ? new FileMetadata(FileType.Directory, 0) : File.GetMetadata();
        }
        catch (VfsException e) when (e.Kind == VfsErrorKind.NotFound)
        {
            return null;
        }
    }

    public FileMetadata Get() => Find() ?? throw new FileError(Errno.NotFound);

    private static Place? Resolve(string path)
    {
        var names = System.IO.Path.GetFullPath(path).Split('/', StringSplitOptions.RemoveEmptyEntries);
        if (names.Length == 0)
            return new Place("/");

        // While the component is built there is no process.
        var isShort = names[0] is "tmp" or "pkg";
        if (ProcessContext.OnThisThread is not { } process || !(isShort || PackageId.TryParse(names[0], out _)))
            return null;
        if (Array.Exists(names, name => System.Text.Encoding.UTF8.GetByteCount(name) > MaxNameBytes))
            throw new FileError(Errno.NameTooLong);

        CheckCapability(process);
        var place = new Place((isShort ? "/" + process.Package : "") + VfsPath.Join(names));
        if (!s_hasTempDrive && place.IsIn(Vfs.TempDrive.Path))
        {
            Vfs.TempDrive.Create();
            s_hasTempDrive = true;
        }

        return place;
    }

    private static void CheckCapability(ProcessContext process)
    {
        if (s_isPermitted = s_isPermitted || process.Holds(Capability.Messaging(process.Local(SystemProcesses.Vfs))))
            return;

        // File.Exists hides every error.
        if (!s_hasWarned)
            process.Print(NoCapability);
        s_hasWarned = true;
        throw new FileError(Errno.AccessDenied, NoCapability);
    }
}
