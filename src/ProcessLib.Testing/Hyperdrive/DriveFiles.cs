using System.IO.Compression;
using ProcessLib.ReferenceHost;
using ProcessLib.Vfs;

namespace ProcessLib.Testing;

/// <summary>Looks at a node's drives on the disk, by their VFS paths, without any process's noticing.</summary>
internal sealed class DriveFiles(string home)
{
    public static bool CanHold(string[] names) => VfsPath.IsInDrive(names) && DrivePath.CanStore(names);

    public long LengthOf(string path) => new FileInfo(OnDisk(path)) is { Exists: true } file ? file.Length : 0;

    public byte[] Read(string path) => File.Exists(OnDisk(path)) ? File.ReadAllBytes(OnDisk(path)) : [];

    /// <summary>Our host makes <c>tmp</c> when it is first named, and Hyperdrive does not (VFS-56).</summary>
    public bool IsInMissingTempDrive(string path) =>
        path.Split('/') is [_, var package, "tmp", ..] && !Directory.Exists(OnDisk($"/{package}/tmp"));

    /// <summary>Gives a folder that Hyperdrive would find missing as it extracts the archive (VFS-53).</summary>
    /// <param name="zip">The archive.</param>
    /// <param name="target">Where it goes, or null for a new directory.</param>
    public string? FindUnlistedFolder(ReadOnlyMemory<byte> zip, string? target)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(zip.ToArray()));
            var listed = new List<string> { "" };
            foreach (var name in archive.Entries.Select(entry => entry.FullName))
            {
                var folder = name[..(name.LastIndexOf('/') + 1)];
                if (folder == name)
                    listed.Add(folder);
                else if (!listed.Exists(made => made.StartsWith(folder, StringComparison.Ordinal))
                    && (target is null || !Directory.Exists(OnDisk($"{target}/{folder}"))))
                    return folder;
            }
        }
        catch (InvalidDataException)
        {
            // The service has its own words for a damaged one.
        }

        return null;
    }

    public string? FindUnlistedFolderInApi(PackageId package) =>
        Read($"/{package}/pkg/api.zip") is { Length: > 0 } zip ? FindUnlistedFolder(zip, null) : null;

    private string OnDisk(string path) => Path.Join([home, "vfs", .. path.Split('/').Select(DiskNames.OfThisSystem.ToDisk)]);
}
