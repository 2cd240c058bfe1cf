namespace ProcessLib.ReferenceHost;

/// <summary>
/// What each package's databases take. A package's folder is read once, and after that each request reports its own database.
/// </summary>
internal sealed class DatabaseSizes(string folder, long limit)
{
    /// <summary>Added for each database, so that empty ones are bounded too.</summary>
    public const long EntryBytes = 64 << 10;

    private readonly System.Collections.Concurrent.ConcurrentDictionary<PackageId, Sizes> _packages = new();

    /// <summary>How large the database may be, given the package's others. Negative if there is no room for a new one.</summary>
    public long RoomFor(DatabaseKey key, string fileName)
    {
        var sizes = Of(key);
        lock (sizes)
            return limit - EntryBytes - (sizes.Total - sizes.ByFile.GetValueOrDefault(fileName));
    }

    public void Report(DatabaseKey key, string fileName, long bytes)
    {
        var sizes = Of(key);
        lock (sizes)
            sizes.Set(fileName, bytes);
    }

    private Sizes Of(DatabaseKey key) =>
        _packages.TryGetValue(key.Package, out var sizes) ? sizes : _packages.GetOrAdd(key.Package, Measure(key));

    private Sizes Measure(DatabaseKey key)
    {
        var sizes = new Sizes();
        var directory = new DirectoryInfo(Path.Join(folder, key.FolderName));
        foreach (var file in directory.Exists ? directory.EnumerateFiles("*.db") : [])
            sizes.Set(file.Name, file.Length);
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
