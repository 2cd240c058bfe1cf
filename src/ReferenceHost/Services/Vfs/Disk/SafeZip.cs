using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>An archive was refused. The message says why, as a sentence.</summary>
internal sealed class BadZipException(string message, bool isZip = true, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>False if the bytes are no archive at all.</summary>
    public bool IsZip { get; } = isZip;
}

/// <summary>A zip archive whose names and sizes have all been checked before anything is written (VFS-52 to VFS-54).</summary>
internal sealed class SafeZip : IDisposable
{
    private const int UnixTypeMask = 0xF000, UnixFile = 0x8000, UnixDirectory = 0x4000;
    private const int LongestName = 255;

    private readonly ZipArchive _archive;
    private readonly List<SafeZipEntry> _entries = [];

    private SafeZip(ZipArchive archive) => _archive = archive;

    /// <summary>In the archive's order, with each directory once and before what is in it, even if the archive leaves it out.</summary>
    public IReadOnlyList<SafeZipEntry> Entries => _entries;

    /// <exception cref="BadZipException">It is no archive, an entry is unsafe, or it passes a limit.</exception>
    public static SafeZip Open(ReadOnlyMemory<byte> bytes, NodeLimits limits)
    {
        // ZipArchive makes an object of every entry before it can be asked how many there are. The slack is for nested archives.
        if (bytes.Span.Count("PK\x01\x02"u8) > (2L * limits.MaxZipEntries) + 100_000)
            throw TooMany(limits);
        var array = MemoryMarshal.TryGetArray(bytes, out var segment) && segment.Array is not null ? segment : new(bytes.ToArray());
        SafeZip? zip = null;
        try
        {
            zip = new SafeZip(new ZipArchive(new MemoryStream(array.Array!, array.Offset, array.Count, writable: false)));
            zip.Check(limits);
            return zip;
        }
        catch (Exception e)
        {
            zip?.Dispose();
            if (e is InvalidDataException or IOException or ArgumentException)
                throw new BadZipException($"It is not a zip archive: {e.Message}", isZip: false, e);
            throw;
        }
    }

    /// <summary>Says which name two files of an archive have, if two do. Readers differ on which of them counts.</summary>
    public static string? DescribeRepeat(ZipArchive archive)
    {
        var seen = new HashSet<string>();
        var paths = archive.Entries.Where(entry => !IsDirectory(entry)).Select(entry => entry.FullName.Replace('\\', '/'))
            .Select(name => VfsPath.Normalize(name) is { } names ? string.Join('/', names) : name);
        return paths.FirstOrDefault(path => !seen.Add(path)) is { } repeated ? $"It has two entries named {Quote(repeated)}." : null;
    }

    /// <summary>
    /// Extracts into a new folder that no guest can reach, such as one in staging, under the names that the VFS uses on disk.
    /// </summary>
    /// <exception cref="BadZipException">An entry is damaged, would replace another, or has too long a path.</exception>
    public void ExtractTo(string folder, bool flushToDisk = false, CancellationToken cancellationToken = default)
    {
        if (DescribeRepeat(_archive) is { } repeat)
            throw new BadZipException(repeat);
        Directory.CreateDirectory(folder);
        foreach (var entry in _entries)
        {
            try
            {
                Extract(entry, Path.Join([folder, .. entry.Names.Select(DiskNames.OfThisSystem.ToDisk)]), flushToDisk, cancellationToken);
            }
            catch (PathTooLongException e)
            {
                throw new BadZipException($"The entry {Quote(entry.Path)} would have a longer path than this system allows.", cause: e);
            }
        }
    }

    public void Dispose() => _archive.Dispose();

    private static BadZipException TooMany(NodeLimits limits) =>
        new($"It has more than {limits.MaxZipEntries} entries (NodeLimits.MaxZipEntries).");

    private static void Extract(SafeZipEntry entry, string path, bool flushToDisk, CancellationToken cancellationToken)
    {
        if (entry.IsDirectory)
        {
            Directory.CreateDirectory(path);
            return;
        }

        // As A.txt and a.txt are, on Windows and macOS.
        if (Path.Exists(path))
            throw new BadZipException($"The entry {Quote(entry.Path)} and an earlier one are the same file on this system.");
        using var file = File.Create(path);
        entry.CopyTo(file, cancellationToken);
        file.Flush(flushToDisk);
    }

    private static bool IsDirectory(ZipArchiveEntry entry) => entry.FullName is [.., '/' or '\\'];

    private static string Quote(string name) => name.Length <= 80 ? $"'{name}'" : $"'{name[..38]}...{name[^38..]}'";

    private static string[] NamesOf(ZipArchiveEntry entry)
    {
        // Older tools on Windows write backslashes.
        var name = entry.FullName.Replace('\\', '/');
        if (name.Length > DrivePath.MaxLength)
            throw Refused($"has a path of over {DrivePath.MaxLength} characters");
        if (name is ['/', ..] or [_, ':', '/', ..] || VfsPath.Normalize(name) is not { } names)
            throw Refused("leaves the folder");
        if (names.Length > DrivePath.MaxNames)
            throw Refused($"is over {DrivePath.MaxNames} folders deep");

        // Windows and macOS count in UTF-16, so a name of more bytes may fit there.
        if (Array.Exists(names, each => (OperatingSystem.IsLinux() ? Encoding.UTF8.GetByteCount(each) : each.Length) > LongestName))
            throw Refused($"has a name of over {LongestName} bytes, which is the most that a file system takes");
        if (!DrivePath.CanStore(names))
            throw Refused("cannot be a file's name");
        if (((entry.ExternalAttributes >> 16) & UnixTypeMask) is not (0 or UnixFile or UnixDirectory) || entry.IsEncrypted)
            throw Refused("is a link, a device or encrypted");
        return names;

        BadZipException Refused(string why) => new($"The entry {Quote(name)} {why}.");
    }

    private void Check(NodeLimits limits)
    {
        // Keyed by the parent's number, as the full path of every level of a deep name would take quadratic memory.
        var seen = new Dictionary<(int Parent, string Name), (int Number, bool IsDirectory)>();
        var room = limits.MaxUnzippedBytes;
        foreach (var entry in _archive.Entries)
        {
            var names = NamesOf(entry);
            var isDirectory = IsDirectory(entry);
            if (names.Length == 0 && !isDirectory)
                throw new BadZipException($"The entry '{entry.FullName}' has no name.");
            if (entry.Length < 0 || (room -= entry.Length) < 0)
                throw new BadZipException($"It expands to more than {limits.MaxUnzippedBytes} bytes (NodeLimits.MaxUnzippedBytes).");
            for (int depth = 1, parent = 0; depth <= names.Length; depth++)
            {
                var isFile = depth == names.Length && !isDirectory;
                var key = (parent, names[depth - 1]);
                if (seen.TryAdd(key, (seen.Count + 1, !isFile)) || isFile)
                    _entries.Add(new SafeZipEntry(new(names, 0, depth), isFile ? entry : null));
                if (seen[key].IsDirectory == isFile)
                    throw new BadZipException($"'{names[depth - 1]}' in '{entry.FullName}' is both a file and a directory.");
                parent = seen[key].Number;
            }

            if (_entries.Count > limits.MaxZipEntries)
                throw TooMany(limits);
        }
    }
}
