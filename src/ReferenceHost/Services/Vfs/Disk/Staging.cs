using System.IO.Enumeration;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A folder beside the VFS that no process can see. Files are written here and then moved into place, and trees are moved here
/// and then deleted. What a crash leaves is deleted at the next start.
/// </summary>
internal sealed class Staging(string folder)
{
    public static EnumerationOptions Everything { get; } = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    /// <summary>An unused path, on the same file system as the drives.</summary>
    public string NewPath() => Path.Join(Directory.CreateDirectory(folder).FullName, Guid.NewGuid().ToString("N"));

    public string[] Leftovers() => Directory.Exists(folder) ? Directory.GetFileSystemEntries(folder) : [];

    /// <summary>
    /// Deletes whatever is at a path from <see cref="NewPath"/>, and gives what it counted for against a package's limit.
    /// </summary>
    public long Delete(string path, CancellationToken cancellationToken = default)
    {
        // Each directory is lifted to the top before it is entered. There, a guest that still holds part of the tree
        // cannot swap it for a link, and no depth is too great.
        var freed = 0L;
        var lifted = new Stack<string>([path]);
        while (lifted.TryPop(out var next))
        {
            using var entry = new DiskEntry(folder, Path.GetFileName(next));
            if (entry.Find() is not { } found)
                continue;
            freed += DiskQuota.CostOf(found);
            if (found.FileType != FileType.Directory)
            {
                DeleteLeaf(next);
                continue;
            }

            var children = new FileSystemEnumerable<(string, FileType, long)>(
                next, (ref child) => (child.ToFullPath(), DiskEntry.TypeOf(child.Attributes), child.Length), Everything);
            foreach (var (child, type, length) in children)
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (type == FileType.File)
                {
                    File.Delete(child);
                    freed += DiskQuota.EntryBytes + length;
                }
                else
                {
                    lifted.Push(NewPath());
                    DiskEntry.Move(child, lifted.Peek());
                }
            }

            entry.RemoveEmptyDirectory();
        }

        return freed;
    }

    /// <summary>Deletes a file or a link. On Windows, a link to a directory is itself a directory.</summary>
    public static void DeleteLeaf(string path)
    {
        if (OperatingSystem.IsWindows() && Directory.Exists(path))
            Directory.Delete(path);
        else
            File.Delete(path);
    }
}
