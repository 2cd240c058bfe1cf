using System.Formats.Tar;
using System.IO.Compression;

namespace BaseLibrary;

public static class CompressionCases
{
    private static readonly string Text = string.Join(' ', Enumerable.Range(0, 20_000));

    // The compressed bytes depend on the build of zlib, so cases compare what comes back.
    public static string GZip() => RoundTrip((stream, mode) => new GZipStream(stream, mode));

    public static string Deflate() => RoundTrip((stream, mode) => new DeflateStream(stream, mode));

    public static string ZLib() => RoundTrip((stream, mode) => new ZLibStream(stream, mode));

    [Unsupported(cause: "Brotli", fix: "GZip")]
    public static string Brotli() => RoundTrip((stream, mode) => new BrotliStream(stream, mode));

    public static string Corrupt_data() =>
        Show(Throws<InvalidDataException>(() => new GZipStream(new MemoryStream(new byte[20]), CompressionMode.Decompress).ReadByte()));

    public static string Zip_in_memory()
    {
        var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true))
        using (var writer = new StreamWriter(archive.CreateEntry("d/é.txt").Open()))
            writer.Write(Text);
        var entry = new ZipArchive(stream).Entries.Single();
        return Show(entry.FullName, entry.Length, entry.Crc32, new StreamReader(entry.Open()).ReadToEnd() == Text);
    }

    public static string Zip_of_a_folder() => ThroughFolders(ZipFile.CreateFromDirectory, ZipFile.ExtractToDirectory);

    public static string Tar_in_memory()
    {
        var stream = new MemoryStream();
        using (var writer = new TarWriter(stream, leaveOpen: true))
            writer.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, "d/é.txt") { DataStream = new MemoryStream("abc"u8.ToArray()) });
        stream.Position = 0;
        var entry = new TarReader(stream).GetNextEntry()!;
        return Show(entry.Name, entry.Format, new StreamReader(entry.DataStream!).ReadToEnd());
    }

    public static string Tar_of_a_folder() => ThroughFolders(
        (folder, archive) => TarFile.CreateFromDirectory(folder, archive, includeBaseDirectory: false),
        (archive, folder) => TarFile.ExtractToDirectory(archive, folder, overwriteFiles: false));

    private static string ThroughFolders(Action<string, string> pack, Action<string, string> unpack)
    {
        using var scratch = new Scratch();
        scratch.Write("in/d/a.txt", "packed");
        pack(scratch["in"], scratch["archive"]);
        unpack(scratch["archive"], Directory.CreateDirectory(scratch["out"]).FullName);
        return Show(scratch.List(), File.ReadAllText(scratch["out/d/a.txt"]));
    }

    private static string RoundTrip(Func<Stream, CompressionMode, Stream> wrap)
    {
        var packed = new MemoryStream();
        using (var writer = new StreamWriter(wrap(packed, CompressionMode.Compress)))
            writer.Write(Text);
        var bytes = packed.ToArray();
        var text = new StreamReader(wrap(new MemoryStream(bytes), CompressionMode.Decompress)).ReadToEnd();
        return Show(text.Length, text == Text, bytes.Length < Text.Length / 2);
    }
}
