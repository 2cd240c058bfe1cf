namespace ProcessLib.ReferenceHost;

/// <summary>Unpacks a package beside the VFS, and then makes that its <c>pkg</c> drive by renaming (INS-2).</summary>
internal sealed class PackageDrives(ServiceContext node, BuiltInServices services)
{
    public const string ApiZip = "api.zip";

    private const string Drive = "pkg";

    // Not the VFS's own staging folder, which each boot empties: a boot may have an install to finish.
    private readonly string _stages = Path.Join(node.Home, "installing");
    private readonly DiskReserve _reserve = new(node.Home);

    private VfsService Vfs => services.Find<VfsService>()
        ?? throw new InvalidOperationException(
            $"Packages need the node's own {SystemProcesses.Vfs}, which its options have replaced or left out.");

    public static string NewStageName() => Guid.NewGuid().ToString("N");

    /// <summary>The VFS path of a package's <c>pkg</c> drive.</summary>
    public static string DriveOf(PackageId id) => $"/{id}/{Drive}";

    /// <summary>Where a path within <c>pkg</c> is on disk.</summary>
    public static string FileOf(string folder, string path) =>
        Path.Join([folder, .. path.Split('/').Select(DiskNames.OfThisSystem.ToDisk)]);

    public string FolderOf(PackageId id) => Vfs.DriveFolder(id, Drive);

    /// <summary>Writes all that the drive will hold, and gives the folder.</summary>
    public string Stage(Package package, string stage, CancellationToken cancellationToken)
    {
        var folder = Path.Join(_stages, stage);
        var zipName = Package.ZipNameOf(package.Id);
        Unzip(package.ZipBytes, folder, package.NameOf("").TrimEnd('/'), cancellationToken);
        if (File.Exists(FileOf(folder, ApiZip)))
        {
            Delete(MoveAway(FileOf(folder, "api")));
            Unzip(File.ReadAllBytes(FileOf(folder, ApiZip)), FileOf(folder, "api"), package.NameOf(ApiZip), cancellationToken);
        }

        Delete(MoveAway(FileOf(folder, zipName)));
        using var copy = File.Create(FileOf(folder, zipName));
        copy.Write(package.ZipBytes);
        copy.Flush(node.FlushToDisk);

        // A boot takes a missing stage for one that has been put in place, so its names must outlast a power cut too.
        if (node.FlushToDisk)
        {
            foreach (
                var directory in Directory
                    .EnumerateDirectories(folder, "*", SearchOption.AllDirectories)
                    .Concat([folder, _stages, node.Home]))
            {
                using var inside = new DiskEntry(directory, "");
                inside.FlushName();
            }
        }

        return folder;
    }

    /// <summary>Puts the staged folder, or nothing, in the drive's place. Once the staged folder is gone this has been done.</summary>
    /// <param name="change">The package, and its stage.</param>
    /// <param name="midway">Called while there is no drive.</param>
    /// <param name="keepAs">A stage to make of the old drive, which is otherwise deleted.</param>
    public void Replace(PackageChange change, Action? midway, string? keepAs = null)
    {
        var staged = change.Staged is null ? null : Path.Join(_stages, change.Staged);
        if (staged is not null && !Directory.Exists(staged))
            return;
        var drive = FolderOf(change.Id);
        if (keepAs is not null)
            Keep(drive, keepAs);
        var old = MoveAway(drive);
        midway?.Invoke();
        if (staged is not null)
        {
            var parent = Directory.CreateDirectory(Path.GetDirectoryName(drive)!).FullName;
            DiskEntry.Move(staged, drive);
            using var entry = new DiskEntry(parent, Drive);
            if (node.FlushToDisk)
                entry.FlushName();
        }

        Vfs.ForgetDrive(change.Id, Drive);
        Delete(old);
        _reserve.TopUp();
    }

    public void Discard(string stage) => DeleteInPlace(Path.Join(_stages, stage));

    public void DiscardAll() => DeleteInPlace(_stages);

    /// <summary>No process can reach a stage, so it need not be moved away first, which could take room.</summary>
    private static void DeleteInPlace(string folder)
    {
        try
        {
            if (Directory.Exists(folder))
                Directory.Delete(folder, recursive: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The next boot tries again.
        }
    }

    private void Unzip(byte[] bytes, string folder, string name, CancellationToken cancellationToken)
    {
        try
        {
            using var zip = SafeZip.Open(bytes, node.Limits);
            zip.ExtractTo(folder, node.FlushToDisk, cancellationToken);
        }
        catch (BadZipException e)
        {
            throw new PackageException(name, $"it cannot be unpacked. {e.Message}", e);
        }
    }

    private void Keep(string drive, string stage)
    {
        // Without this stage, an undoing would take the new drive for the old one.
        if (Path.Exists(drive))
            DiskEntry.Move(drive, Path.Join(_stages, stage));
        else
            Directory.CreateDirectory(Path.Join(_stages, stage));
        using var entry = new DiskEntry(_stages, stage);
        if (node.FlushToDisk)
            entry.FlushName();
    }

    private string? MoveAway(string path)
    {
        if (!Path.Exists(path))
            return null;
        string? away = null;
        try
        {
            Move();
        }
        catch (IOException)
        {
            // A new name takes a block, on some file systems.
            _reserve.Lend(Move);
        }

        return away;

        void Move() => DiskEntry.Move(path, away = Vfs.Staging.NewPath());
    }

    private void Delete(string? away)
    {
        try
        {
            if (away is not null)
                Vfs.Staging.Delete(away);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // It is out of sight, and the next boot deletes it.
        }
    }
}
