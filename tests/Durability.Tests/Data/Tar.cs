using System.Formats.Tar;
using System.IO.Compression;
using System.Text;

namespace ProcessLib.Durability.Tests;

/// <summary>Reads and writes archives as a stranger would, with none of the host's code.</summary>
internal static class Tar
{
    public static TarEntry FileOf(string name, string text) => FileOf(name, Encoding.UTF8.GetBytes(text));

    public static TarEntry FileOf(string name, byte[] bytes) =>
        new PaxTarEntry(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(bytes) };

    public static TarEntry LinkOf(string name, string target, TarEntryType type = TarEntryType.SymbolicLink) =>
        new PaxTarEntry(type, name) { LinkName = target };

    public static byte[] BytesOf(TarEntry entry) => (entry.DataStream as MemoryStream)?.ToArray() ?? [];

    public static List<TarEntry> Read(string path)
    {
        using var reader = new TarReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        List<TarEntry> entries = [];
        while (reader.GetNextEntry(copyData: true) is { } entry)
            entries.Add(entry);
        return entries;
    }

    public static string Write(string path, params IEnumerable<TarEntry> entries)
    {
        using var writer = new TarWriter(new GZipStream(File.Create(path), CompressionLevel.Fastest));
        foreach (var entry in entries)
        {
            entry.DataStream?.Position = 0;
            writer.WriteEntry(entry);
        }

        return path;
    }

    /// <summary>A line for each thing below a folder, to compare with another's.</summary>
    public static List<string> Describe(string folder) =>
    [
        .. new DirectoryInfo(folder).GetFileSystemInfos().OrderBy(entry => entry.Name, StringComparer.Ordinal).SelectMany(entry =>
            entry.LinkTarget is { } target ? [$"{entry.Name} -> {target}"]
            : entry is FileInfo ? [$"{entry.Name} {Payload.Digest(File.ReadAllBytes(entry.FullName))}"]
            : Describe(entry.FullName).Prepend("").Select(line => $"{entry.Name}/{line}")),
    ];
}
