namespace ProcessLib.ReferenceHost;

/// <summary>Where a home keeps packages' data, and what all who copy or replace it share.</summary>
internal sealed class DataHome(ServiceContext node, NodeDatabase database, StorageGate gate)
{
    public const string StagingName = "data-staging";
    public const string DrivesName = "vfs";

    /// <summary>The drive that holds a package's code, which is the installer's and not data.</summary>
    public const string CodeDrive = "pkg";

    private readonly DiskReserve _reserve = new(node.Home);

    /// <summary>The names of the database services, and of their folders.</summary>
    public static IReadOnlyList<string> DatabaseKinds { get; } = [SystemProcesses.KeyValue.Name, SystemProcesses.Sqlite.Name];

    public string Path => node.Home;

    public bool FlushToDisk => node.FlushToDisk;

    public NodeDatabase Database => database;

    public StorageGate Gate => gate;

    /// <summary>Not the VFS's own, which each boot empties at once: a boot may have an import to finish.</summary>
    public Staging Staging { get; } = new(System.IO.Path.Join(node.Home, StagingName));

    public string Drives => System.IO.Path.Join(Path, DrivesName);

    public string DrivesOf(string package) => System.IO.Path.Join(Drives, DiskNames.OfThisSystem.ToDisk(package));

    public string DatabasesOf(string kind, PackageId package) => System.IO.Path.Join(Path, kind, new DatabaseKey(package, "").FolderName);

    public void Print(string text) => node.Print(text);

    /// <summary>Renames, even on a full disk, where a new name can take a block.</summary>
    public void Move(string from, string to) => WithRoom(() =>
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(to)!);
        DiskEntry.Move(from, to);
        if (FlushToDisk)
        {
            foreach (var changed in (string[])[to, System.IO.Path.GetDirectoryName(to)!, from])
                SqliteFile.FlushName(changed);
        }
    });

    /// <summary>Moves whatever is there into staging, and gives its path there, or null.</summary>
    public string? MoveAway(string path)
    {
        if ((int)new FileInfo(path).Attributes == -1)
            return null;
        string away = null!;
        WithRoom(() => away = Staging.NewPath());
        Move(path, away);
        return away;
    }

    /// <summary>Deletes something in staging, if it can.</summary>
    public void Discard(string? staged)
    {
        try
        {
            if (staged is not null)
                Staging.Delete(staged);
        }
        catch (Exception e) when (DiskErrors.IsFailure(e))
        {
            // It is out of sight, and the next boot deletes it.
        }
    }

    public void TopUpReserve() => _reserve.TopUp();

    private void WithRoom(Action change)
    {
        try
        {
            change();
        }
        catch (IOException)
        {
            _reserve.Lend(change);
        }
    }
}
