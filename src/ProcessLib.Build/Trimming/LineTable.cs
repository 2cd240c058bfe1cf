using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace ProcessLib.Build.Trimming;

/// <summary>
/// The part of an assembly's symbols that a stack trace needs, as a portable PDB. Files are named from the project's folder, so the
/// table is the same wherever it was built, and tells nothing of that machine.
/// </summary>
internal static class LineTable
{
    /// <returns>Null if the assembly has no portable symbols, beside it or inside.</returns>
    public static byte[]? Of(string assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly));
        var beside = Path.ChangeExtension(assembly, "pdb");
        if (!image.TryOpenAssociatedPortablePdb(assembly, _ => File.Exists(beside) ? File.OpenRead(beside) : null, out var symbols, out _))
            return null;
        using (symbols)
            return Copy(symbols!.GetMetadataReader());
    }

    private static byte[] Copy(MetadataReader symbols)
    {
        var table = new MetadataBuilder();
        foreach (var path in symbols.Documents.Select(handle => symbols.GetString(symbols.GetDocument(handle).Name)))
            table.AddDocument(table.GetOrAddDocumentName(FromProject(path)), default, default, default);
        foreach (var method in symbols.MethodDebugInformation.Select(symbols.GetMethodDebugInformation))
            table.AddMethodDebugInformation(method.Document, table.GetOrAddBlob(symbols.GetBlobBytes(method.SequencePointsBlob)));

        var bytes = new BlobBuilder();
        var noRows = ImmutableArray.Create(new int[MetadataTokens.TableCount]);
        new PortablePdbBuilder(table, noRows, default, _ => default).Serialize(bytes);
        return bytes.ToArray();
    }

    // A file that is in no project's folder keeps only its name.
    private static string FromProject(string path)
    {
        for (var folder = Path.GetDirectoryName(path); !string.IsNullOrEmpty(folder); folder = Path.GetDirectoryName(folder))
        {
            if (Directory.Exists(folder) && Directory.EnumerateFiles(folder, "*.??proj", new EnumerationOptions()).Any())
                return Path.GetRelativePath(folder, path).Replace('\\', '/');
        }

        return path[(path.LastIndexOfAny(['/', '\\']) + 1)..];
    }
}
