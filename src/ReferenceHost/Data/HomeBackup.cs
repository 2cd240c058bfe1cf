using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>The first entry of a backup.</summary>
[Wire]
internal sealed record BackupDescription(long Format, string Node);

/// <summary>Writes a running node's home as an archive, and makes a home of one.</summary>
internal static class HomeBackup
{
    public const string DescriptionName = "backup.json";

    private const int Format = 1;
    private const string HomeName = "home";

    // They hold nothing that a boot needs.
    private static readonly string[] LeftOut =
    [
        NodeHome.LockFileName, "reserve", "vfs-staging", DataHome.StagingName, "lost+found",
        NodeDatabase.FileName + "-wal", NodeDatabase.FileName + "-shm",
    ];

    private static readonly string[] Watched = [NodeDatabase.FileName, DataHome.DrivesName, .. DataHome.DatabaseKinds];

    // Linux has one call for them all, which is far quicker.
    private static bool FlushesEachFile => !OperatingSystem.IsLinux();

    /// <summary>Call it in the installer's turn, so that the rest of the home holds still.</summary>
    public static void Write(PackageData data, string node, ArchiveWriter archive, CancellationToken cancellationToken) =>
        data.Copy(null, moment =>
        {
            var (home, rows) = (data.Home, data.Home.Staging.NewPath());
            archive.AddFile(DescriptionName, Json.Serialize(new BackupDescription(Format, node)));
            archive.AddDirectory(HomeName);
            try
            {
                SqliteFile.Copy(moment.Rows, rows, cancellationToken);
                moment.Rows.Dispose();
                archive.MoveIn($"{HomeName}/{NodeDatabase.FileName}", rows);
            }
            finally
            {
                home.Discard(rows);
            }

            moment.Unwatched(home.Path).WriteTo(archive, HomeName, name => !LeftOut.Contains(name) && !Watched.Contains(name));
            foreach (var kind in DataHome.DatabaseKinds)
            {
                if (File.Exists(Path.Join(home.Path, kind, DatabaseFiles.MarkName)))
                    archive.AddFile($"{HomeName}/{kind}/{DatabaseFiles.MarkName}", []);
                foreach (var (name, copy) in moment.CopyDatabases(Path.Join(home.Path, kind), cancellationToken))
                    archive.MoveIn($"{HomeName}/{kind}/{name}", copy);
            }

            foreach (var package in moment.PackagesWithDrives())
                moment.DrivesOf(package).WriteTo(archive, $"{HomeName}/{DataHome.DrivesName}/{package}", _ => true);
        });

    /// <summary>Gives the node's name. If it fails, the folder is left as it was.</summary>
    /// <exception cref="BadArchiveException">It is no backup, or is damaged.</exception>
    public static string Restore(string path, string home, CancellationToken cancellationToken)
    {
        var isNew = !Directory.Exists(home);
        if (!isNew && Contents(home).Any())
            throw new IOException($"{home} is not empty. Restore into a new folder, or move that one away first.");
        var isWhole = false;
        var held = OpenHome(home);
        try
        {
            // Until the real one takes its place, a boot refuses this as cut short. With none, it would start afresh on half a home.
            var database = Path.Join(home, NodeDatabase.FileName);
            PrivateFile.OpenWrite(database, FileMode.CreateNew).Dispose();
            var staging = new Staging(Path.Join(home, DataHome.StagingName));
            var aside = Directory.CreateDirectory(staging.NewPath()).FullName;
            var node = Unpack(path, home, aside, cancellationToken);
            if (!FlushesEachFile)
                Posix.FlushFileSystem(home);
            File.Move(Path.Join(aside, NodeDatabase.FileName), database, overwrite: true);
            Directory.Delete(Path.GetDirectoryName(aside)!, recursive: true);
            SqliteFile.FlushName(database);
            isWhole = true;
            return node;
        }
        finally
        {
            if (!isWhole)
                Empty(home);
            held.Dispose();
            if (!isWhole && isNew)
                Directory.Delete(home, recursive: true);
        }
    }

    private static NodeHome OpenHome(string home)
    {
        try
        {
            return NodeHome.Open(home);
        }
        catch (NodeStartException e)
        {
            throw new IOException(e.Message, e);
        }
    }

    private static IEnumerable<string> Contents(string home) =>
        Directory.GetFileSystemEntries(home).Where(entry => Path.GetFileName(entry) is not (NodeHome.LockFileName or "lost+found"));

    private static void Empty(string home)
    {
        var folder = Path.Join(home, DataHome.StagingName);
        var staging = new Staging(folder);
        foreach (var entry in Contents(home).Where(entry => entry != folder))
            DiskEntry.Move(entry, staging.NewPath());
        Array.ForEach(staging.Leftovers(), leftover => staging.Delete(leftover));
        if (Directory.Exists(folder))
            Directory.Delete(folder);
    }

    private static string Unpack(string path, string home, string aside, CancellationToken cancellationToken)
    {
        BackupDescription? description = null;
        ArchiveReader.Read(path, Take, cancellationToken);
        if (description is null || !File.Exists(Path.Join(aside, NodeDatabase.FileName)))
            throw new BadArchiveException($"it lacks {DescriptionName} or {NodeDatabase.FileName}, so it is no backup.");
        return IdSyntax.IsPart(description.Node) && !description.Node.Any(char.IsControl)
            ? description.Node
            : throw new BadArchiveException($"{ArchiveEntry.Quote(description.Node)} cannot be the name of its node.");

        void Take(ArchiveEntry entry)
        {
            switch (entry.Names, entry.Type)
            {
                case ([DescriptionName], FileType.File):
                    description = entry.ReadDescription<BackupDescription>(Format, mostBytes: 1 << 20);
                    break;
                case ([PackageExport.DescriptionName], _):
                    throw new BadArchiveException("it is one package's export, and not a backup of a node. Import it into a running node.");
                case ([HomeName], FileType.Directory):
                    break;
                case ([HomeName, NodeDatabase.FileName], FileType.File):
                    entry.Extract(aside, skip: 1, linkLevels: -1, flushToDisk: true, _ => { });
                    break;
                case ([HomeName, var top, ..], _) when !LeftOut.Contains(top):
                    // A link stays in its drive, or else in its folder of the home.
                    var above = top == DataHome.DrivesName ? 5 : 3;
                    entry.Extract(home, skip: 1, linkLevels: entry.Names.Length - above, FlushesEachFile, _ => { });
                    break;
                default:
                    throw entry.Refused("is nothing that a backup has");
            }
        }
    }
}
