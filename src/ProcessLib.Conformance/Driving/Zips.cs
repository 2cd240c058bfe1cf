using System.IO.Compression;

namespace ProcessLib.Conformance;

internal static class Zips
{
    // Compressed once: adding to an archive copies its entries as they are.
    private static readonly Lazy<Bytes> ProbeOnly = new(() => Of((ConformanceProbe.FileName, Bytes.Of(ConformanceProbe.Component.Span))));

    /// <summary>An archive of these entries, in order. A name that ends with a slash is a directory.</summary>
    public static Bytes Of(params (string Name, Bytes Content)[] entries) => Add([], entries);

    /// <summary>A package: the probe, a manifest and any other files.</summary>
    public static Bytes Package(Bytes manifest, params (string Name, Bytes Content)[] files) =>
        Add(ProbeOnly.Value.ToArray(), [("manifest.json", manifest), .. files]);

    private static Bytes Add(byte[] archive, (string Name, Bytes Content)[] entries)
    {
        using var stream = new MemoryStream();
        stream.Write(archive);
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (var (name, content) in entries)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content.ToArray());
            }
        }

        return Bytes.Of(stream.GetBuffer().AsSpan(0, (int)stream.Length));
    }
}
