using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using ProcessLib.Generators.Abi;
using ProcessLib.Generators.Channels;
using ProcessLib.Generators.Contracts;
using ProcessLib.Generators.Declarations;
using ProcessLib.Generators.OpenApi;
using ProcessLib.Generators.Routes;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;
using ProcessLib.Generators.Wit;

namespace ProcessLib.Generators;

/// <summary>
/// Declares the types of a package's API files, and generates JSON converters for them and for the marked types in source.
/// It is one generator because generators cannot see each other's output.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class ProcessLibGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var rootNamespace = context.AnalyzerConfigOptionsProvider.Select(static (options, _) =>
            options.GlobalOptions.TryGetValue("build_property.ProcessApiNamespace", out var name) && name.Length > 0 ? name : "Api");

        var forms = context.AnalyzerConfigOptionsProvider.Select(static (options, _) =>
            options.GlobalOptions.TryGetValue("build_property.ProcessApiForms", out var choices) ? choices : "");
        var wit = Files(context, ".wit").Combine(rootNamespace.Combine(forms))
            .Select(static (input, _) => WitGeneration.Run(input.Left, input.Right.Left, input.Right.Right));
        var hasChannels = context.CompilationProvider.Select(static (compilation, _) => ChannelGeneration.IsReferencedBy(compilation));
        var channels = Files(context, ".interface.json")
            .Combine(Files(context, "app.spec.json"))
            .Combine(rootNamespace.Combine(hasChannels))
            .Select(static (input, _) => ChannelGeneration.Run(input.Left.Left, input.Left.Right, input.Right.Left, input.Right.Right));
        var declared = wit.Combine(channels).Combine(AbiGeneration.Watch(context, rootNamespace))
            .Select(static (input, _) => input.Left.Left.And(input.Left.Right).And(input.Right));

        var inputs = declared.Combine(context.CompilationProvider);
        context.RegisterSourceOutput(inputs, static (output, input) => Declare(output, input.Left, input.Right));
        context.RegisterImplementationSourceOutput(inputs, static (output, input) => Convert(output, input.Left, input.Right));
    }

    private static IncrementalValueProvider<IReadOnlyList<ApiFile>> Files(
        IncrementalGeneratorInitializationContext context, string suffix) =>
        context.AdditionalTextsProvider
            .Where(file => file.Path.EndsWith(suffix, StringComparison.OrdinalIgnoreCase))
            .Select(static (file, cancellation) => new ApiFile(file.Path, file.GetText(cancellation)?.ToString()))
            .Collect()
            .Select(static IReadOnlyList<ApiFile> (files, _) => [.. files.Distinct().OrderBy(file => file.Path, StringComparer.Ordinal)]);

    private static bool HasSdk(Compilation compilation) => compilation.GetTypeByMetadataName("ProcessLib.WireAttribute") is not null;

    private static void Declare(SourceProductionContext output, DeclaredTypes declared, Compilation compilation)
    {
        if (!HasSdk(compilation))
            return;
        foreach (var diagnostic in declared.Diagnostics)
            output.ReportDiagnostic(diagnostic);
        foreach (var source in declared.NewTo(compilation))
            output.AddSource(source.FileName, source.Text);
    }

    private static void Convert(SourceProductionContext output, DeclaredTypes declared, Compilation compilation)
    {
        if (!HasSdk(compilation))
            return;

        // With the declared types in the compilation, they are marked types like any other, and calls that use them can be bound.
        var options = compilation.SyntaxTrees.FirstOrDefault()?.Options as CSharpParseOptions;
        var trees =
            declared.NewTo(compilation).Select(source => CSharpSyntaxTree.ParseText(source.Text, options, source.FileName)).ToList();
        compilation = trees.Count == 0 ? compilation : compilation.AddSyntaxTrees(trees);

        // A route with code of its own names its converters there.
        var schemas = SchemaWriter.For(compilation);
        var routes = RouteGeneration.Run(output, compilation, isDescribed: schemas is not null);
        var uses = UseFinder.Find(compilation, output.CancellationToken).Where(use => !routes.Taken.Contains(use.Name)).ToList();
        WireGeneration.Run(output, compilation, uses);
        ValidationGeneration.Run(output, compilation, uses, routes.Inputs);
        var contracts = new ContractGeneration(output, compilation);
        contracts.Run(declared.Interfaces);
        if (schemas is not null)
            SchemaGeneration.Run(output, compilation, schemas, uses.Select(use => use.Type).Concat(routes.JsonTypes), contracts.Used);
    }
}
