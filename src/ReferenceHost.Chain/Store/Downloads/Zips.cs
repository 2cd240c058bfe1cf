using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>The packages' zips in the drive <c>downloads</c>, and which packages are mirrored.</summary>
internal sealed class Zips(VfsClient vfs)
{
    private const string Extension = ".zip";
    private const int MostEntryBytes = 4 << 20;

    public static string HashOf(ReadOnlySpan<byte> zip) => Convert.ToHexStringLower(SHA256.HashData(zip));

    /// <summary>One file of a package, or nothing if the zip lacks it.</summary>
    /// <exception cref="StoreException">The zip is damaged, or the file is too large.</exception>
    public static byte[] ReadEntry(byte[] zip, string name)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(zip));
            if (archive.GetEntry(name) is not { } entry)
                return [];
            var bytes = entry.Length <= MostEntryBytes ? new byte[entry.Length] : throw new StoreException($"Its {name} is too large.");
            using var stream = entry.Open();
            stream.ReadExactly(bytes);
            return bytes;
        }
        catch (Exception e) when (e is InvalidDataException or EndOfStreamException)
        {
            throw new StoreException($"Its zip is damaged: {e.Message}", e);
        }
    }

    /// <exception cref="StoreException">They could lead out of the drive.</exception>
    public VfsFile FileOf(PackageId package, string hash) => Downloads.IsHash(hash)
        ? FolderOf(package).File(hash + Extension)
        : throw new StoreException("A version hash is 64 hex digits, in lower case.");

    public bool Has(PackageId package, string hash) => FileOf(package, hash) is var file && file.Exists() && HashOf(file) == hash;

    /// <summary>The zip must have that hash.</summary>
    public void Add(PackageId package, string hash, ReadOnlyMemory<byte> zip)
    {
        var part = Create(package).File("incoming");
        part.WriteAllBytes(zip);
        part.MoveTo(FileOf(package, hash));
    }

    /// <summary>The hash of the version that is installed, if one is.</summary>
    public string? FindInstalled(PackageId package) => InstalledFileOf(package) is var file && file.Exists() ? HashOf(file) : null;

    public bool IsMirroring(PackageId package) => ChainNames.CanList(package) && MarkOf(package).Exists();

    /// <summary>The version that is installed is added, for one that did not come through the store.</summary>
    public void StartMirroring(PackageId package)
    {
        Create(package);
        if (FindInstalled(package) is { } hash && !Has(package, hash))
            Add(package, hash, InstalledFileOf(package).ReadAllBytes());
        MarkOf(package).WriteAllText("");
    }

    public void StopMirroring(PackageId package) => MarkOf(package).Delete();

    public List<string> ListHashes(PackageId package) => FolderOf(package) is var folder && folder.Exists()
        ? [.. folder.List().Select(file => Path.GetFileNameWithoutExtension(file.Name)).Where(Downloads.IsHash)]
        : [];

    /// <summary>DWN-7.</summary>
    public List<DownloadEntry> Describe(PackageId? package) => package is null
        ?
        [
            .. from folder in vfs.CreateDrive(Downloads.Drive).List().OfType<VfsDirectory>()
               where PackageId.TryParse(folder.Name, out _)
               select new DownloadEntry.Dir(folder.Name, IsMirroring(PackageId.Parse(folder.Name))),
        ]
        :
        [
            .. from hash in ListHashes(package)
               let zip = FileOf(package, hash).ReadAllBytes()
               select new DownloadEntry.File(hash + Extension, zip.Length, Encoding.UTF8.GetString(ReadEntry(zip, "manifest.json"))),
        ];

    private static string HashOf(VfsFile file) => Convert.ToHexStringLower(file.GetHash());

    private static PackageId Checked(PackageId package) => ChainNames.CanList(package)
        ? package
        : throw new StoreException("That is not a package's id, such as chat:alice.os.");

    private VfsDirectory FolderOf(PackageId package) => vfs.Directory(Downloads.FolderOf(Checked(package)));

    private VfsFile InstalledFileOf(PackageId package) => vfs.Drive(Checked(package), "pkg").File(package + Extension);

    private VfsFile MarkOf(PackageId package) => FolderOf(package).File("mirrored");

    private VfsDirectory Create(PackageId package)
    {
        vfs.CreateDrive(Downloads.Drive);
        return FolderOf(package).Create();
    }
}
