using System.IO.Compression;

namespace ProcessLib.ReferenceHost;

/// <summary>The files of a package, in a folder or in a zip. Paths are relative, with forward slashes.</summary>
internal abstract class PackageFiles
{
    /// <summary>What to call a file in a problem.</summary>
    public abstract string NameOf(string path);

    public abstract bool Exists(string path);

    /// <summary>Gives a JSON file's value, or null. An absent file is a problem only if there is advice for that.</summary>
    public JsonField? Parse(string path, List<PackageProblem> problems, string? adviceIfMissing = null)
    {
        var name = NameOf(path);
        try
        {
            if (Exists(path))
                return JsonFile.Parse(name, ReadSmall(path), problems);
            if (adviceIfMissing is not null)
                problems.Add(new(name, null, null, $"there is no such file. {adviceIfMissing}"));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            problems.Add(new(name, null, null, $"it cannot be read: {e.Message}"));
        }

        return null;
    }

    protected abstract Stream Open(string path);

    private byte[] ReadSmall(string path)
    {
        using var stream = Open(path);
        using var bytes = new MemoryStream();
        Span<byte> piece = stackalloc byte[4096];
        for (int count; bytes.Length <= JsonFile.MaxBytes && (count = stream.Read(piece)) > 0;)
            bytes.Write(piece[..count]);
        return bytes.Length <= JsonFile.MaxBytes
            ? bytes.ToArray()
            : throw new IOException($"It is over {JsonFile.MaxBytes >> 20} MiB. Keep data in another file.");
    }
}

internal sealed class PackageFolder(string folder) : PackageFiles
{
    private const long MaxBytes = 1L << 30;
    private const int Mode = 0b111_101_101;
    private const int FileType = 0x8000;
    private const int DirectoryType = 0x4000;

    private static readonly DateTimeOffset Date = new(2023, 6, 19, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Files that count as there and empty, whatever the folder holds.</summary>
    public IReadOnlyCollection<string> StandIns { get; init; } = [];

    public override string NameOf(string path) => Path.Join(folder, path.Replace('/', Path.DirectorySeparatorChar));

    public override bool Exists(string path) => StandIns.Contains(path) || File.Exists(NameOf(path));

    /// <summary>Makes the package's zip, whose bytes depend only on the files' names and contents (PKG-7).</summary>
    /// <param name="replaced">Files to hold with other contents, or with null to leave out.</param>
    public byte[] Zip(IReadOnlyDictionary<string, byte[]?> replaced)
    {
        var everything = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0, IgnoreInaccessible = false };
        var root = new DirectoryInfo(folder);
        var items = root.EnumerateFileSystemInfos("*", everything)
            .Select(item =>
                (Path: Path.GetRelativePath(root.FullName, item.FullName).Replace(Path.DirectorySeparatorChar, '/'), Info: item))
            .Concat(StandIns.Select(path => (Path: path, Info: (FileSystemInfo)new FileInfo(NameOf(path)))))
            .DistinctBy(item => item.Path)
            .Where(item => !replaced.TryGetValue(item.Path, out var bytes) || bytes is not null)
            .OrderBy(item => item.Path, StringComparer.Ordinal)
            .ToList();
        if (items.Sum(item => item.Info is FileInfo { Exists: true } file ? file.Length : 0) > MaxBytes)
            throw new IOException($"It holds over {MaxBytes >> 30} GiB. Keep in it only what the node needs.");

        using var output = new MemoryStream();
        using (var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (path, info) in items)
            {
                var isFile = info is FileInfo;
                var entry = zip.CreateEntry(isFile ? path : path + "/");
                entry.LastWriteTime = Date;
                entry.ExternalAttributes = ((isFile ? FileType : DirectoryType) | Mode) << 16;
                if (!isFile)
                    continue;
                using var source = replaced.GetValueOrDefault(path) is { } bytes ? new MemoryStream(bytes) : Open(path);
                using var target = entry.Open();
                source.CopyTo(target);
            }
        }

        return output.ToArray();
    }

    protected override Stream Open(string path) => StandIns.Contains(path) ? Stream.Null : File.OpenRead(NameOf(path));
}

internal sealed class PackageZip(ZipArchive zip, string name) : PackageFiles
{
    public override string NameOf(string path) => $"{name}/{path}";

    public override bool Exists(string path) => zip.GetEntry(path) is not null;

    protected override Stream Open(string path) => zip.GetEntry(path)!.Open();
}
