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
        var paths = symbols.Documents.Select(handle => symbols.GetString(symbols.GetDocument(handle).Name).Split('/', '\\')).ToList();
        var project = ProjectFolder(paths);
        foreach (var path in paths)
        {
            var shown = path.AsSpan().StartsWith(project) ? path[project.Length..] : path[^1..];
            table.AddDocument(table.GetOrAddDocumentName(string.Join('/', shown)), default, default, default);
        }

        foreach (var method in symbols.MethodDebugInformation.Select(symbols.GetMethodDebugInformation))
            table.AddMethodDebugInformation(method.Document, table.GetOrAddBlob(symbols.GetBlobBytes(method.SequencePointsBlob)));

        var bytes = new BlobBuilder();
        var noRows = ImmutableArray.Create(new int[MetadataTokens.TableCount]);
        new PortablePdbBuilder(table, noRows, default, _ => default).Serialize(bytes);
        return bytes.ToArray();
    }

    // Symbols do not name it, but every project compiles something from its obj folder. Failing that, files keep only their names.
    private static string[] ProjectFolder(List<string[]> paths) =>
        paths.Where(path => path.Contains("obj")).Select(path => path[..Array.LastIndexOf(path, "obj")]).LastOrDefault() ?? ["\0"];
}
