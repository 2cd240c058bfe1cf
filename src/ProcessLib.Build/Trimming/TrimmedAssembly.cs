using System.Buffers.Binary;
using System.Globalization;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace ProcessLib.Build.Trimming;

/// <summary>Takes from an assembly what would tie a component to the folder that it was built in, or only take room.</summary>
internal static partial class TrimmedAssembly
{
    private const int GuidLength = 16;

    /// <summary>
    /// The compiler derives an assembly's time stamp and module id from all of its input, paths and comments included.
    /// This derives them from what is left after trimming.
    /// </summary>
    public static byte[] Normalize(byte[] image)
    {
        using var reader = new PEReader(new MemoryStream(image));
        var metadata = reader.GetMetadataReader();
        var moduleId = image.AsSpan(
            reader.PEHeaders.MetadataStartOffset + metadata.GetHeapMetadataOffset(HeapIndex.Guid) +
            ((MetadataTokens.GetHeapOffset(metadata.GetModuleDefinition().Mvid) - 1) * GuidLength),
            GuidLength);
        RenumberFileTypes(image, metadata);
        ClearUnusedMessages(image, reader.PEHeaders, metadata);
        ClearSymbolsAndSignatures(image, reader);
        image.AsSpan(reader.PEHeaders.CoffHeaderStartOffset + 4, sizeof(int)).Clear();
        moduleId.Clear();
        SHA256.HashData(image).AsSpan(0, GuidLength).CopyTo(moduleId);
        return image;
    }

    /// <summary>
    /// Clears the path and checksum of the symbols, or the symbols themselves. The runtime takes a <see cref="LineTable"/> only for an
    /// assembly that has an entry with the same id, so that entry stays, with an id of zeros.
    /// </summary>
    private static void ClearSymbolsAndSignatures(Span<byte> image, PEReader reader)
    {
        const int EntryLength = 28;
        var header = reader.PEHeaders.PEHeader!;
        reader.PEHeaders.TryGetDirectoryOffset(header.DebugTableDirectory, out var directory);
        foreach (var (index, entry) in reader.ReadDebugDirectory().Index())
        {
            var row = image.Slice(directory + (index * EntryLength), EntryLength);
            var data = image.Slice(entry.DataPointer, entry.DataSize);
            if (entry.Type == DebugDirectoryEntryType.CodeView)
            {
                // The row has a stamp, and the data a tag, the id, an age and the path.
                row.Slice(4, 4).Clear();
                data.Slice(4, GuidLength).Clear();
                data[24..].Clear();
            }
            else
            {
                row.Clear();
                data.Clear();
            }
        }

        if (reader.PEHeaders.TryGetDirectoryOffset(reader.PEHeaders.CorHeader!.StrongNameSignatureDirectory, out var signature))
            image.Slice(signature, reader.PEHeaders.CorHeader.StrongNameSignatureDirectory.Size).Clear();
        image.Slice(header.CertificateTableDirectory.RelativeVirtualAddress, header.CertificateTableDirectory.Size).Clear();
        image.Slice(reader.PEHeaders.PEHeaderStartOffset + 64, sizeof(int)).Clear();
    }

    /// <summary>
    /// A framework assembly reads its messages through its class <c>SR</c>, and the trimmer keeps them even when that is gone.
    /// Zeros take no room in the snapshot.
    /// </summary>
    private static void ClearUnusedMessages(Span<byte> image, PEHeaders headers, MetadataReader metadata)
    {
        var messages = $"FxResources.{metadata.GetString(metadata.GetAssemblyDefinition().Name)}.SR.resources";
        if (metadata.TypeDefinitions.Any(type => metadata.StringComparer.Equals(metadata.GetTypeDefinition(type).Name, "SR"))
            || !headers.TryGetDirectoryOffset(headers.CorHeader!.ResourcesDirectory, out var start))
        {
            return;
        }

        foreach (var resource in metadata.ManifestResources.Select(metadata.GetManifestResource))
        {
            if (!metadata.StringComparer.Equals(resource.Name, messages))
                continue;
            var sized = image[(start + (int)resource.Offset)..];
            sized.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(sized)).Clear();
        }
    }

    /// <summary>
    /// The name of a <c>file</c> type, which generators favour, holds a hash of its source's full path. A number takes its place.
    /// </summary>
    private static void RenumberFileTypes(Span<byte> image, MetadataReader metadata)
    {
        var hashes = metadata.TypeDefinitions
            .Select(type => PathHash().Match(metadata.GetString(metadata.GetTypeDefinition(type).Name)))
            .Where(match => match.Success)
            .Select(match => match.Groups[1].Value)
            .Distinct()
            .ToList();
        foreach (var (index, hash) in hashes.Index())
        {
            var (old, number) = (
                Encoding.ASCII.GetBytes(hash),
                Encoding.ASCII.GetBytes(index.ToString("X64", CultureInfo.InvariantCulture)));
            for (var rest = image; rest.IndexOf(old) is var at and >= 0; rest = rest[(at + old.Length)..])
                number.CopyTo(rest[at..]);
        }
    }

    [GeneratedRegex("^<[^>]*>F([0-9A-F]{64})__")]
    private static partial Regex PathHash();
}
