using System.IO.Enumeration;
using Microsoft.Win32.SafeHandles;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A package's drives at a <see cref="PointInTime"/>. A directory is listed before its first change, and whatever is not marked as kept
/// is still on disk under its old path. The writers' paths begin with the package.
/// </summary>
/// <param name="folder">Where it is on disk.</param>
/// <param name="path">Its path in the VFS, which counts towards the greatest depth and length.</param>
/// <param name="kept">Takes what is kept of files.</param>
/// <param name="folding">The disk's.</param>
/// <param name="print">Is told what is left out.</param>
internal sealed class FrozenFolder(string folder, string path, KeptBytes kept, NameFolding folding, Action<string> print)
{
    private const long SmallBytes = 1 << 20;

    private static readonly DiskNames Names = DiskNames.OfThisSystem;

    private readonly Lock _gate = new();
    private readonly Item _root = new(null, path, FileType.Directory);
    private bool _hasLeftOut;

    /// <summary>Whether a change there has a directory to list first, or, if it may lose all that is there, something to keep.</summary>
    public bool MayBeSlow(IReadOnlyList<string> names, bool losesAll)
    {
        if (!_gate.TryEnter())
            return true;
        try
        {
            var item = _root;
            for (var i = 1; i < names.Count; i++)
            {
                if (item.Children is null)
                    return item.Type == FileType.Directory;
                if (!item.Children.TryGetValue(folding.KeyOf(names[i]), out item) || item.IsKept)
                    return false;
            }

            return losesAll;
        }
        finally
        {
            _gate.Exit();
        }
    }

    public void BeforeAdd(IReadOnlyList<string> names)
    {
        lock (_gate)
            Find(names);
    }

    public void BeforeOverwrite(IReadOnlyList<string> names, SafeFileHandle file, long start, long end)
    {
        lock (_gate)
        {
            if (Find(names) is { Type: FileType.File } item)
                (item.File ??= new(RandomAccess.GetLength(file), kept)).Keep(file, start, end);
        }
    }

    public void BeforeRemove(IReadOnlyList<string> names)
    {
        lock (_gate)
        {
            if (Find(names) is { } item)
                KeepWhole(item);
        }
    }

    /// <summary>Writes it below a name in the archive, with those of its own entries that are wanted.</summary>
    public void WriteTo(ArchiveWriter archive, string name, Func<string, bool> isWanted)
    {
        foreach (var child in ChildrenOf(_root).Where(child => isWanted(child.Name)))
            Write(child, archive, name);
    }

    // Through WASI a guest can remove a name unseen, or give it to something else. These are ENOENT, ENXIO, ENOTDIR and ELOOP.
    private static bool IsGone(Exception e) =>
        e is FileNotFoundException or DirectoryNotFoundException or RefusedException or NotSupportedException
            or IOException { HResult: 2 or 6 or 20 or 40 };

    private void Write(Item item, ArchiveWriter archive, string parent)
    {
        var name = $"{parent}/{item.Name}";
        if (item.Depth > DrivePath.MaxNames || item.PathLength > DrivePath.MaxLength)
        {
            LeaveOut(name, "its path is longer or deeper than the VFS allows");
        }
        else if (item.Type == FileType.Directory)
        {
            archive.AddDirectory(name);
            foreach (var child in ChildrenOf(item))
                Write(child, archive, name);
        }
        else if (item.Type == FileType.File)
        {
            WriteFile(item, archive, name);
        }
        else if (item.Target is { } target && ArchiveEntry.StaysInside(target, levels: item.Depth - 3))
        {
            archive.AddLink(name, target);
        }
        else
        {
            LeaveOut(name, "it is a link that may lead out of its drive");
        }

        lock (_gate)
            (item.IsKept, item.Children, item.File) = (true, null, null);
    }

    private void WriteFile(Item item, ArchiveWriter archive, string name)
    {
        lock (_gate)
        {
            if (!item.IsKept && Open(item) is { } handle)
                item.File!.ReadFrom(handle);
        }

        if (item.File is not { } file)
            return;
        try
        {
            archive.AddFile(name, file);
        }
        finally
        {
            lock (_gate)
                item.IsKept = true;
            kept.Release(file);
            file.Dispose();
        }
    }

    // Once for each package, as a guest can make any number.
    private void LeaveOut(string name, string why)
    {
        if (!_hasLeftOut)
            print($"left {ArchiveEntry.Quote(name)} out of the archive: {why}. Others like it are left out too.");
        _hasLeftOut = true;
    }

    private List<Item> ChildrenOf(Item directory)
    {
        List<Item> children;
        lock (_gate)
            children = [.. List(directory).Values];
        children.Sort((left, right) => string.CompareOrdinal(left.Name, right.Name));
        return children;
    }

    /// <summary>Lists each directory on the way. Null if the path is new, or needs no more keeping.</summary>
    private Item? Find(IReadOnlyList<string> names)
    {
        var item = _root;
        for (var i = 1; i < names.Count; i++)
        {
            if (item.Type != FileType.Directory || !List(item).TryGetValue(folding.KeyOf(names[i]), out item) || item.IsKept)
                return null;
        }

        return item;
    }

    private void KeepWhole(Item item)
    {
        if (item.IsKept || item.Depth > DrivePath.MaxNames)
            return;
        if (item.Type == FileType.Directory)
        {
            foreach (var child in List(item).Values)
                KeepWhole(child);
        }
        else if (item.Type == FileType.File && Open(item) is { } handle
            && !(item.File!.Length > SmallBytes && kept.TryHold(item.File, handle)))
        {
            using (handle)
                item.File.Keep(handle, 0, long.MaxValue);
            item.File.ReadFrom(null);
        }

        item.IsKept = true;
    }

    private SafeFileHandle? Open(Item item)
    {
        SafeFileHandle? handle = null;
        try
        {
            using var entry = Locate(item);
            handle = entry.Open(FileAccess.Read);
            item.File ??= new(RandomAccess.GetLength(handle), kept);
            return handle;
        }
        catch (Exception e) when (IsGone(e))
        {
            handle?.Dispose();
            item.File = null;
            return null;
        }
    }

    private Dictionary<string, Item> List(Item directory)
    {
        if (directory.Children is { } known)
            return known;
        Dictionary<string, Item> children = [];
        try
        {
            using var entry = directory == _root ? null : Locate(directory);
            using var inside = entry?.Child("") ?? new DiskEntry(folder, "");
            var found = new FileSystemEnumerable<(string Name, FileType Type)>(
                inside.Path, (ref child) => (child.FileName.ToString(), DiskEntry.TypeOf(child.Attributes)), Staging.Everything);
            foreach (var (name, type) in found)
            {
                var target = type == FileType.Symlink ? new FileInfo(Path.Join(inside.Path, name)).LinkTarget : null;
                var child = new Item(directory, Names.FromDisk(name), type) { Target = target?.Replace(Path.DirectorySeparatorChar, '/') };
                children[folding.KeyOf(child.Name)] = child;
            }
        }
        catch (Exception e) when (IsGone(e))
        {
            // A package has no folder until its first file.
        }

        return directory.Children = children;
    }

    private DiskEntry Locate(Item item)
    {
        if (item.Parent == _root)
            return new DiskEntry(folder, Names.ToDisk(item.Name));
        using var parent = Locate(item.Parent!);
        return parent.Child(Names.ToDisk(item.Name));
    }

    private sealed class Item(Item? parent, string name, FileType type)
    {
        public Item? Parent => parent;

        public string Name => name;

        public FileType Type => type;

        public int Depth { get; } = (parent?.Depth ?? 0) + 1;

        public int PathLength { get; } = (parent?.PathLength + 1 ?? 0) + name.Length;

        public string? Target { get; init; }

        public Dictionary<string, Item>? Children { get; set; }

        public FrozenFile? File { get; set; }

        /// <summary>Whether all of it has been kept or read, so that its path no longer matters.</summary>
        public bool IsKept { get; set; }
    }
}
