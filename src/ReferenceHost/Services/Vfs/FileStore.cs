using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The files under <c>home/vfs</c>, with no regard to who asks. This part finds paths on disk; the others act on files
/// and on directories. Requests for one file take turns, and no others wait for each other.
/// </summary>
internal sealed partial class FileStore(ServiceContext context)
{
    private const int MaxLinks = 40;

    // Moving more than this is too slow for the sender's thread or the pool's.
    private const long QuickBytes = 4 << 20;

    private static readonly DiskNames Names = DiskNames.OfThisSystem;

    private readonly string _root = Path.Join(context.Home, "vfs");
    private readonly bool _flush = context.FlushToDisk;
    private readonly KeyedGate<string> _turns = new(context.WaitAsync);
    private readonly ConcurrentDictionary<string, PackageFiles> _packages = new();

    public Staging Staging { get; } = new(Path.Join(context.Home, "vfs-staging"));

    /// <summary>Is told of every change. The node gives all of its storage services one, as it boots.</summary>
    public StorageGate Gate { get; set; } = new();

    private NameFolding Folding => field ??= NameFolding.Of(Staging);

    public string FolderOf(params IEnumerable<string> names) => Path.Join([_root, .. names.Select(Names.ToDisk)]);

    /// <summary>For a drive that was changed on disk behind the service.</summary>
    public void Forget(DrivePath drive)
    {
        var package = PackageOf(drive);
        package.Cursors.DropBelow(KeyOf(drive));
        package.Quota.Invalidate();
    }

    public DiskQuota QuotaOf(DrivePath path) => PackageOf(path).Quota;

    private static RefusedException LeavesDrive() => new("A link on the path leaves the drive, or leads in a circle.");

    /// <summary>What a path's turn and cursor go by, so that one file has one of each however it is spelled.</summary>
    private string KeyOf(DrivePath path) => Folding.KeyOf(path.Text);

    private PackageFiles PackageOf(DrivePath path) => _packages.TryGetValue(path.Package, out var package)
        ? package
        : _packages.GetOrAdd(
            path.Package,
            new PackageFiles(new(path.Package, FolderOf(path.Package), context), new(context.Limits.MaxCursorBytes)));

    /// <summary>Replaces the links on a path by what they name, which must be in the same drive (VFS-50).</summary>
    private DrivePath Resolve(DrivePath path, bool followLast = true)
    {
        var resolved = new List<string> { path.Package, path.Names[1] };
        var ahead = new Stack<string>(path.Names.Skip(2).Reverse());
        var links = 0;
        while (ahead.TryPop(out var name))
        {
            if (name is "" or ".")
                continue;
            if (name == "..")
            {
                resolved.RemoveAt(resolved.Count > 2 ? resolved.Count - 1 : throw LeavesDrive());
                continue;
            }

            resolved.Add(name);
            if ((ahead.Count == 0 && !followLast) || new FileInfo(FolderOf(resolved)).LinkTarget is not { } target)
                continue;
            if (++links > MaxLinks || Path.IsPathRooted(target))
                throw LeavesDrive();
            resolved.RemoveAt(resolved.Count - 1);
            foreach (var part in target.Split(Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar).Reverse())
                ahead.Push(Names.FromDisk(part));
        }

        return links == 0 ? path : DrivePath.CanStore([.. resolved]) ? new DrivePath([.. resolved]) : throw LeavesDrive();
    }

    /// <summary>Walks to a resolved path. A link that has appeared on the way since then fails it.</summary>
    private DiskEntry Locate(DrivePath path)
    {
        var entry = new DiskEntry(FolderOf(path.Package), Names.ToDisk(path.Names[1]));
        for (var i = 2; i < path.Names.Count; i++)
        {
            using var parent = entry;
            entry = parent.Child(Names.ToDisk(path.Names[i]));
        }

        return entry;
    }

    /// <summary>Resolves a path, waits for its turn, and finds it on disk.</summary>
    private ValueTask<Place> EnterAsync(DrivePath path, bool followLast = true) => EnterResolvedAsync(Resolve(path, followLast));

    private async ValueTask<Place> EnterResolvedAsync(DrivePath path)
    {
        var key = KeyOf(path);
        var turn = await _turns.EnterAsync(key).ConfigureAwait(false);
        try
        {
            return new Place(path, key, Locate(path), PackageOf(path), turn);
        }
        catch
        {
            turn.Dispose();
            throw;
        }
    }

    private void FlushName(DiskEntry entry)
    {
        if (_flush)
            entry.FlushName();
    }

    private sealed record PackageFiles(DiskQuota Quota, CursorTable Cursors);

    private sealed class Place(DrivePath path, string key, DiskEntry entry, PackageFiles package, KeyedGate<string>.Turn turn) : IDisposable
    {
        public DrivePath Path => path;

        public string Key => key;

        public DiskEntry Entry => entry;

        public DiskQuota Quota => package.Quota;

        public CursorTable Cursors => package.Cursors;

        /// <summary>The request's own offset, or else the shared cursor.</summary>
        public long Start(ulong? at) => at is { } offset ? long.CreateSaturating(offset) : Cursors.Get(key);

        public void End(ulong? at, long cursor)
        {
            if (at is null)
                Cursors.Set(key, cursor);
        }

        public void Rewind() => Cursors.Set(key, 0);

        public void Dispose()
        {
            entry.Dispose();
            turn.Dispose();
        }
    }
}
