using System.Formats.Tar;
using System.IO.Compression;

namespace ProcessLib.ReferenceHost;

/// <summary>Writes a gzipped tar file whose entries, like the file itself, only their owner may read.</summary>
internal sealed class ArchiveWriter
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly TarWriter _tar;
    private readonly CancellationToken _cancellationToken;

    private ArchiveWriter(TarWriter tar, CancellationToken cancellationToken) => (_tar, _cancellationToken) = (tar, cancellationToken);

    /// <summary>The file appears whole and flushed, or else whatever was there stays.</summary>
    public static void Write(string path, Action<ArchiveWriter> fill, CancellationToken cancellationToken)
    {
        if (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(path)))
            throw new IOException($"{path} is a folder, or is in one that does not exist. Name a file in a folder that does.");
        var part = Path.Join(Path.GetDirectoryName(path), $".{Guid.NewGuid():N}.part");
        var file = PrivateFile.OpenWrite(part, FileMode.CreateNew);
        try
        {
            using (file)
            {
                using (var gzip = new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true))
                using (var tar = new TarWriter(new MeteredStream(gzip, cancellationToken), leaveOpen: true))
                    fill(new ArchiveWriter(tar, cancellationToken));
                file.Flush(flushToDisk: true);
            }

            File.Move(part, path, overwrite: true);
            SqliteFile.FlushName(path);
        }
        finally
        {
            File.Delete(part);
        }
    }

    public void AddDirectory(string name) =>
        Add(new GnuTarEntry(TarEntryType.Directory, name + "/") { Mode = OwnerOnly | UnixFileMode.UserExecute });

    public void AddLink(string name, string target) => Add(new GnuTarEntry(TarEntryType.SymbolicLink, name) { LinkName = target });

    public void AddFile(string name, Stream content) =>
        Add(new GnuTarEntry(TarEntryType.RegularFile, name) { Mode = OwnerOnly, DataStream = content });

    public void AddFile(string name, byte[] content) => AddFile(name, new MemoryStream(content));

    /// <summary>Adds a scratch file, and deletes it.</summary>
    public void MoveIn(string name, string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None, 0, FileOptions.DeleteOnClose);
        AddFile(name, file);
    }

    // GNU's entries take any name. The headers of the POSIX format are lines, and a file's name may have a line break.
    private void Add(GnuTarEntry entry)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        _tar.WriteEntry(entry);
    }
}
