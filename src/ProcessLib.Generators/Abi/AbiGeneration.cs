using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using ProcessLib.Generators.Channels;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Abi;

/// <summary>Declares a class for each of a project's ABI files.</summary>
internal static class AbiGeneration
{
    public static IncrementalValueProvider<DeclaredTypes> Watch(
        IncrementalGeneratorInitializationContext context, IncrementalValueProvider<string> rootNamespace)
    {
        // Another project may keep such files for its page.
        var hasEth = context.CompilationProvider.Select(static (compilation, _) =>
            compilation.GetTypeByMetadataName("ProcessLib.Generated.AbiMember") is not null);
        return context.AdditionalTextsProvider
            .Combine(context.AnalyzerConfigOptionsProvider)
            .Select(static (input, _) => (File: input.Left, Name: NameOf(input.Left, input.Right.GetOptions(input.Left))))
            .Where(static input => input.Name is not null)
            .Select(
                static (input, cancellation) => (new ApiFile(input.File.Path, input.File.GetText(cancellation)?.ToString()), input.Name!))
            .Collect()
            .Combine(rootNamespace.Combine(hasEth))
            .Select(static (input, _) => Run(input.Right.Right ? input.Left : [], input.Right.Left));
    }

    /// <summary>Null for a file of another kind.</summary>
    private static string? NameOf(AdditionalText file, AnalyzerConfigOptions options) =>
        Metadata(options, "ContractName")
        ?? (Metadata(options, "IsContractAbi") is not null || Regex.IsMatch(file.Path, @"\.abi(\.json)?\z", RegexOptions.IgnoreCase)
            ? Regex.Replace(Path.GetFileName(file.Path), @"(\.abi)?(\.json)?\z", "", RegexOptions.IgnoreCase)
            : null);

    private static string? Metadata(AnalyzerConfigOptions options, string name) =>
        options.TryGetValue("build_metadata.AdditionalFiles." + name, out var value) && value.Length > 0 ? value : null;

    private static DeclaredTypes Run(IEnumerable<(ApiFile File, string Name)> files, string rootNamespace)
    {
        var (sources, diagnostics) = (new List<DeclaredSource>(), new List<Diagnostic>());
        var paths = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (file, name) in files.Distinct().OrderBy(input => input.File.Path, StringComparer.Ordinal))
        {
            // A name that is one in C# stays as it is, as IERC20 does.
            var stem = Regex.IsMatch(name, @"^[A-Z][A-Za-z0-9]*\z") ? name
                : AbiEmitter.NameOf(Regex.Replace(name, "[^A-Za-z0-9]", "_"), NamingStyle.Pascal, "N");
            var className = stem.EndsWith("Contract", StringComparison.Ordinal) ? stem : stem + "Contract";
            if (paths.TryGetValue(className, out var first))
            {
                diagnostics.Add(
                    file.Report(AbiRules.Meaning, default, $"{first} also gives {className}. Give one a ContractName of its own."));
                continue;
            }

            paths[className] = file.Path;
            if (SpecValue.Parse(file, AbiRules.Syntax, AbiRules.Meaning, diagnostics) is { } root)
                sources.Add(Emit(root, $"{rootNamespace}.Contracts", className));
        }

        return new(sources, diagnostics);
    }

    private static DeclaredSource Emit(SpecValue root, string space, string className)
    {
        var (entries, bytecode) = (AbiFile.Entries(root), AbiFile.Bytecode(root));
        var source = DeclarationEmitter.Emit(space, [], code => new AbiEmitter(code, className).Emit(entries, bytecode));
        return source with { FileName = $"{space}.{className}.g.cs" };
    }
}
