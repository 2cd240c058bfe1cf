namespace ProcessLib.ReferenceHost;

/// <summary>
/// What each package's databases take. A package's folder is read once, and after that each request reports its own database.
/// </summary>
internal sealed class DatabaseSizes(string folder, ServiceContext context)
{
    /// <summary>Added for each database, so that empty ones are bounded too.</summary>
    public const long EntryBytes = 64 << 10;

    private readonly System.Collections.Concurrent.ConcurrentDictionary<PackageId, Sizes> _packages = new();

    /// <summary>How large the database may be, given the package's others. Negative if there is no room for a new one.</summary>
    public long RoomFor(DatabaseKey key, string fileName)
    {
        var (sizes, room) = (Of(key.Package), context.DiskRoomOf(key.Package));
        lock (sizes)
        {
            var more = Math.Min(context.Limits.MaxPackageDatabaseBytes - sizes.Total, room);
            return more + (sizes.ByFile.GetValueOrDefault(fileName) - EntryBytes);
        }
    }

    public long TotalOf(PackageId package)
    {
        var sizes = Of(package);
        lock (sizes)
            return sizes.Total;
    }

    public void Report(DatabaseKey key, string fileName, long bytes)
    {
        var sizes = Of(key.Package);
        lock (sizes)
            sizes.Set(fileName, bytes);
    }

    /// <summary>Has the package's folder read again.</summary>
    public void Forget(PackageId package) => _packages.TryRemove(package, out _);

    private Sizes Of(PackageId package) =>
        _packages.TryGetValue(package, out var sizes) ? sizes : _packages.GetOrAdd(package, Measure(package));

    private Sizes Measure(PackageId package)
    {
        var sizes = new Sizes();
        var directory = new DirectoryInfo(Path.Join(folder, new DatabaseKey(package, "").FolderName));
        try
        {
            foreach (var file in directory.Exists ? directory.EnumerateFiles("*.db") : [])
                sizes.Set(file.Name, file.Length);
        }
        catch (Exception e) when (e is DirectoryNotFoundException or FileNotFoundException)
        {
            // Its data is being replaced, and is measured again after that.
        }

        return sizes;
    }

    private sealed class Sizes
    {
        public Dictionary<string, long> ByFile { get; } = [];

        public long Total { get; private set; }

        public void Set(string fileName, long bytes)
        {
            Total += EntryBytes + bytes - ByFile.GetValueOrDefault(fileName);
            ByFile[fileName] = EntryBytes + bytes;
        }
    }
}
