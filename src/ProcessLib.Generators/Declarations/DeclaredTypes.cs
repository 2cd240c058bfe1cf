using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Declarations;

/// <summary>A generated file of type declarations.</summary>
/// <param name="FileName">Its name.</param>
/// <param name="Text">Its C#.</param>
/// <param name="Fingerprint">What it leaves in its assembly's metadata, by which other projects recognise the same types.</param>
internal sealed record DeclaredSource(string FileName, string Text, string Fingerprint);

/// <summary>All that came of some API files.</summary>
internal sealed record DeclaredTypes(IReadOnlyList<DeclaredSource> Sources, IReadOnlyList<Diagnostic> Diagnostics)
{
    /// <summary>The file of each WIT interface and world, by name.</summary>
    public IReadOnlyDictionary<string, ApiFile> Interfaces { get; init; } = new Dictionary<string, ApiFile>();

    public DeclaredTypes And(DeclaredTypes more) =>
        this with { Sources = [.. Sources, .. more.Sources], Diagnostics = [.. Diagnostics, .. more.Diagnostics] };

    /// <summary>The sources, less those that a referenced project has compiled already, so that the two share their types.</summary>
    public IEnumerable<DeclaredSource> NewTo(Compilation compilation)
    {
        if (Sources.Count == 0)
            return [];
        var known = compilation.SourceModule.ReferencedAssemblySymbols
            .Where(assembly => assembly.Modules.Any(m => m.ReferencedAssemblies.Any(r => r.Name == "ProcessLib")))
            .SelectMany(assembly => assembly.GetAttributes())
            .Where(a => a.AttributeClass?.Name == "AssemblyMetadataAttribute" && a.ConstructorArguments.Length == 2)
            .ToLookup(a => a.ConstructorArguments[1].Value as string);

        // Two references with the same types make them ambiguous, but a project's own declarations win over both.
        return Sources.Where(source => known[source.Fingerprint].Count() != 1);
    }
}
