using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

namespace ProcessLib.Build.Trimming;

/// <summary>An assembly as it goes into a component.</summary>
internal sealed record TrimmedAssembly(string FileName, byte[] Bytes)
{
    private const int GuidLength = 16;

    public static List<TrimmedAssembly> ReadAll(string folder) =>
    [
        .. Directory.GetFiles(folder, "*.dll")
            .Order(StringComparer.Ordinal)
            .Select(path => new TrimmedAssembly(Path.GetFileName(path), Normalize(File.ReadAllBytes(path)))),
    ];

    /// <summary>
    /// The compiler derives an assembly's time stamp and module id from all of its input, paths and comments included.
    /// This derives them from what is left after trimming.
    /// </summary>
    private static byte[] Normalize(byte[] image)
    {
        using var reader = new PEReader(new MemoryStream(image));
        var metadata = reader.GetMetadataReader();
        var moduleId = image.AsSpan(
            reader.PEHeaders.MetadataStartOffset + metadata.GetHeapMetadataOffset(HeapIndex.Guid) +
            ((MetadataTokens.GetHeapOffset(metadata.GetModuleDefinition().Mvid) - 1) * GuidLength),
            GuidLength);
        image.AsSpan(reader.PEHeaders.CoffHeaderStartOffset + 4, sizeof(int)).Clear();
        moduleId.Clear();
        SHA256.HashData(image).AsSpan(0, GuidLength).CopyTo(moduleId);
        return image;
    }
}
