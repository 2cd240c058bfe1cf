namespace ProcessLib.ReferenceHost;

/// <summary>Unpacks a package beside the VFS, and then makes that its <c>pkg</c> drive by renaming (INS-2).</summary>
internal sealed class PackageDrives(ServiceContext node, BuiltInServices services)
{
    public const string ApiZip = "api.zip";

    private const string Drive = "pkg";

    // Not the VFS's own staging folder, which each boot empties: a boot may have an install to finish.
    private readonly string _stages = Path.Join(node.Home, "installing");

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
    public void Replace(PackageChange change, Action? midway)
    {
        var staged = change.Staged is null ? null : Path.Join(_stages, change.Staged);
        if (staged is not null && !Directory.Exists(staged))
            return;
        var drive = FolderOf(change.Id);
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
    }

    public void Discard(string stage) => Delete(MoveAway(Path.Join(_stages, stage)));

    public void DiscardAll() => Delete(MoveAway(_stages));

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

    private string? MoveAway(string path)
    {
        if (!Path.Exists(path))
            return null;
        var away = Vfs.Staging.NewPath();
        DiskEntry.Move(path, away);
        return away;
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
