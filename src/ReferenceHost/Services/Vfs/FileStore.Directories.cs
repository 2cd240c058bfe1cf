using System.IO.Enumeration;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

internal sealed partial class FileStore
{
    // The JSON around an entry's path.
    private const int ListedBytes = 36;

    public async ValueTask CreateDirectoryAsync(DrivePath path, bool mayExist)
    {
        using var place = await EnterAsync(path, followLast: mayExist).ConfigureAwait(false);
        if (place.Entry.Find() is { } found)
        {
            // Capabilities tell drives apart by their spelling, so two must not be one folder.
            if (path.Names is [var package, var drive] && FindOtherSpelling(package, drive) is { } other)
                throw new RefusedException($"This disk cannot tell that name from the drive '{other}'. Spell it so, or choose another.");
            if (mayExist && found.FileType == FileType.Directory)
                return;
            throw new RefusedException("Something of that name exists already.");
        }

        using var claim = await place.Quota.ClaimAsync(DiskQuota.EntryBytes).ConfigureAwait(false);
        using (Gate.Adding(place.Path))
            Directory.CreateDirectory(place.Entry.Path);
        claim.Keep();
        FlushName(place.Entry);
        if (_flush && path.Names.Count == 2)
        {
            // The package's folder and the root may be new too.
            new DiskEntry(_root, "").FlushName();
            new DiskEntry(context.Home, "").FlushName();
        }
    }

    public async ValueTask CreateDirectoriesAsync(DrivePath path)
    {
        for (var count = 2; count <= path.Names.Count; count++)
            await CreateDirectoryAsync(path.Take(count), mayExist: true).ConfigureAwait(false);
    }

    public ValueTask<List<DirEntry>> ListAsync(DrivePath path, long room)
    {
        using var entry = Locate(Resolve(path));
        return ListAsync(entry.Child(""), path.Text[1..] + "/", room);
    }

    /// <summary>Lists the packages, or the drives of one (VFS-32).</summary>
    public ValueTask<List<DirEntry>> ListAboveDrivesAsync(string[] names, long room) => names switch
    {
        [] => ListAsync(new DiskEntry(Directory.CreateDirectory(_root).FullName, ""), "", room),
        [var package] => ListAsync(new DiskEntry(FolderOf(package), ""), package + "/", room),
        _ => throw new DirectoryNotFoundException(),
    };

    public async ValueTask RemoveDirectoryAsync(DrivePath path)
    {
        using var place = await EnterAsync(path, followLast: false).ConfigureAwait(false);
        using (Gate.Removing(place.Path))
            place.Entry.RemoveEmptyDirectory();
        place.Quota.Release(DiskQuota.EntryBytes);
        FlushName(place.Entry);
    }

    /// <summary>The tree vanishes in one step, and is then deleted out of sight.</summary>
    public async ValueTask RemoveTreeAsync(DrivePath path, CancellationToken cancellationToken)
    {
        var staged = Staging.NewPath();
        using (var place = await EnterAsync(path, followLast: false).ConfigureAwait(false))
        {
            if (place.Entry.Describe().FileType == FileType.File)
                throw new RefusedException("It is not a directory.");
            using (Gate.Removing(place.Path))
                DiskEntry.Move(place.Entry.Path, staged);
            place.Cursors.DropBelow(place.Key);
            FlushName(place.Entry);
        }

        await context.MoveToOwnThread();
        PackageOf(path).Quota.Release(Staging.Delete(staged, cancellationToken));
    }

    public async ValueTask MoveAsync(DrivePath from, DrivePath to, CancellationToken cancellationToken)
    {
        // Guests are given that folder by its path, so a link must never take its place.
        if (to.Names is [_, var drive] && drive.Equals(VfsService.TempDrive, StringComparison.OrdinalIgnoreCase))
            throw new RefusedException("The tmp drive cannot be replaced. Move things into it.");
        (from, to) = (Resolve(from, followLast: false), Resolve(to, followLast: false));
        if (KeyOf(from) == KeyOf(to))
        {
            // It may still change how the name is spelled.
            using var same = await EnterResolvedAsync(from).ConfigureAwait(false);
            using var respelled = Locate(to);
            same.Entry.Describe();
            if (from.Names[^1] == to.Names[^1])
                return;
            using (Gate.Removing(from))
                DiskEntry.Move(same.Entry.Path, respelled.Path);
            return;
        }

        // Turns are taken in one order, so that opposite moves cannot wait for each other.
        var isForward = string.CompareOrdinal(KeyOf(from), KeyOf(to)) < 0;
        using var first = await EnterResolvedAsync(isForward ? from : to).ConfigureAwait(false);
        using var second = await EnterResolvedAsync(isForward ? to : from).ConfigureAwait(false);
        var (source, target) = isForward ? (first, second) : (second, first);
        var moved = source.Entry.Describe();
        var replaced = target.Entry.Find();
        var isTree = moved.FileType == FileType.Directory;
        await context.MoveToOwnThread(isTree || replaced?.Length > QuickBytes);
        var cost =
            from.Package == to.Package
                ? 0
                : DiskQuota.CostOf(moved) + (isTree ? DiskQuota.Measure(source.Entry.Path, cancellationToken) : 0);
        using var claim = await target.Quota.ClaimAsync(cost - DiskQuota.CostOf(replaced)).ConfigureAwait(false);
        using (Gate.Removing(from, movedTo: to))
            DiskEntry.Move(source.Entry.Path, target.Entry.Path);
        claim.Keep();
        source.Quota.Release(cost);
        foreach (var place in new[] { source, target })
        {
            place.Rewind();
            if (isTree)
                place.Cursors.DropBelow(place.Key);
            FlushName(place.Entry);
        }
    }

    public async ValueTask ExtractAsync(DrivePath path, ReadOnlyMemory<byte> archive, CancellationToken cancellationToken)
    {
        await context.MoveToOwnThread();
        using var zip = SafeZip.Open(archive, context.Limits);
        await CreateDirectoriesAsync(path).ConfigureAwait(false);
        foreach (var entry in zip.Entries)
        {
            cancellationToken.ThrowIfCancellationRequested();
            await context.MoveToOwnThread(Thread.CurrentThread.IsThreadPoolThread);
            var target = path.Append(entry.Names);
            if (entry.IsDirectory)
                await CreateDirectoryAsync(target, mayExist: true).ConfigureAwait(false);
            else
                await ReplaceAsync(target, entry.Length, file => entry.CopyTo(file, cancellationToken)).ConfigureAwait(false);
        }
    }

    private string? FindOtherSpelling(string package, string drive) => !Folding.IgnoresCase ? null : Directory
        .EnumerateDirectories(FolderOf(package))
        .Select(folder => Names.FromDisk(Path.GetFileName(folder)))
        .FirstOrDefault(name => name != drive && name.Equals(drive, StringComparison.OrdinalIgnoreCase));

    private async ValueTask<List<DirEntry>> ListAsync(DiskEntry inside, string prefix, long room)
    {
        using var held = inside;
        var entries = new List<DirEntry>();
        room = Math.Min(room, context.Limits.MaxListingBytes);
        var children = new FileSystemEnumerable<DirEntry>(
            inside.Path,
            (ref child) => new(prefix + Names.FromDisk(child.FileName.ToString()), DiskEntry.TypeOf(child.Attributes)),
            Staging.Everything);
        foreach (var child in children)
        {
            if ((room -= Json.Serialize(child.Path).Length + ListedBytes) < 0)
                throw new RefusedException(
                    "The directory has too many entries to list (NodeLimits.MaxListingBytes). Spread them over several.");
            entries.Add(child);
            await context.MoveToOwnThread(entries.Count == 1000);
        }

        // The disk's own order differs from one machine to the next, and a process would then too.
        entries.Sort(static (a, b) => string.CompareOrdinal(a.Path, b.Path));
        return entries;
    }
}
