using System.IO.Compression;
using System.Runtime.InteropServices;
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

    /// <summary>
    /// Extracts into a folder that no guest can reach, such as one in staging, under the names that the VFS uses on disk.
    /// </summary>
    /// <exception cref="BadZipException">An entry is damaged.</exception>
    public void ExtractTo(string folder, bool flushToDisk = false, CancellationToken cancellationToken = default)
    {
        Directory.CreateDirectory(folder);
        foreach (var entry in _entries)
        {
            var path = Path.Join([folder, .. entry.Names.Select(DiskNames.OfThisSystem.ToDisk)]);
            if (entry.IsDirectory)
            {
                Directory.CreateDirectory(path);
                continue;
            }

            using var file = File.Create(path);
            entry.CopyTo(file, cancellationToken);
            file.Flush(flushToDisk);
        }
    }

    public void Dispose() => _archive.Dispose();

    private static BadZipException TooMany(NodeLimits limits) =>
        new($"It has more than {limits.MaxZipEntries} entries (NodeLimits.MaxZipEntries).");

    private static string[] NamesOf(ZipArchiveEntry entry)
    {
        // Older tools on Windows write backslashes.
        var name = entry.FullName.Replace('\\', '/');
        var isRooted = name is ['/', ..] or [_, ':', '/', ..];
        if (isRooted || name.Length > DrivePath.MaxLength || VfsPath.Normalize(name) is not { } names || !DrivePath.CanStore(names))
            throw new BadZipException($"The entry '{name}' leaves the folder, or cannot be a file's name.");
        if (((entry.ExternalAttributes >> 16) & UnixTypeMask) is not (0 or UnixFile or UnixDirectory) || entry.IsEncrypted)
            throw new BadZipException($"The entry '{name}' is a link, a device or encrypted.");
        return names;
    }

    private void Check(NodeLimits limits)
    {
        // Keyed by the parent's number, as the full path of every level of a deep name would take quadratic memory.
        var seen = new Dictionary<(int Parent, string Name), (int Number, bool IsDirectory)>();
        var room = limits.MaxUnzippedBytes;
        foreach (var entry in _archive.Entries)
        {
            var names = NamesOf(entry);
            var isDirectory = entry.FullName is [.., '/' or '\\'];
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
