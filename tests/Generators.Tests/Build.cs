using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;
using ProcessLib;
using ProcessLib.Generators;

namespace Generators.Tests;

/// <summary>A library compiled in memory, with the generator.</summary>
internal sealed record Build(string Source)
{
    private static readonly MetadataReference[] Platform =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal))
            .Append(typeof(Json).Assembly.Location).Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public string Name { get; init; } = "App";

    public (string Path, string Text)[] Files { get; init; } = [];

    public byte[][] References { get; init; } = [];

    /// <summary>The project's ProcessApiForm items, as its build hands them on.</summary>
    public string Forms { get; init; } = "";

    /// <summary>Whether to build as a trimmable library is built.</summary>
    public bool Intercept { get; init; }

    public bool IsProgram { get; init; }

    /// <summary>The SDK's packages that it references beside the core.</summary>
    public Assembly[] Packages { get; init; } = [];

    /// <summary>Warnings and errors, each as <c>id line: message</c>.</summary>
    public List<string> Problems() => Compile(out _);

    public byte[] Image()
    {
        Assert.That(Compile(out var image), Is.Empty);
        return image;
    }

    /// <summary>Loads the library and its references, and returns what its <c>Probe.Run()</c> does.</summary>
    public object? Run(AssemblyLoadContext? context = null, params object[] arguments) =>
        Load(context).GetType("Probe")!.GetMethod("Run")!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    /// <summary>The WIT that pkit would write for the library, by path. It may have warnings.</summary>
    public Dictionary<string, string> Wit()
    {
        Compile(out var image);
        var fields = new AssemblyLoadContext(Name, isCollectible: true).LoadFromStream(new MemoryStream(image))
            .GetType($"ProcessLib.Generated._{Name}.PackageFiles")?.GetFields() ?? [];
        return fields.Select(field => ((string)field.GetRawConstantValue()!).Split('\n', 2))
            .Where(file => file[0].EndsWith(".wit", StringComparison.Ordinal)).ToDictionary(file => file[0], file => file[1]);
    }

    private Assembly Load(AssemblyLoadContext? context)
    {
        context ??= new(Name, isCollectible: true);
        foreach (var reference in References)
            context.LoadFromStream(new MemoryStream(reference));
        return context.LoadFromStream(new MemoryStream(Image()));
    }

    private List<string> Compile(out byte[] image)
    {
        var options = new CSharpParseOptions(documentationMode: DocumentationMode.Parse)
            .WithFeatures([new("InterceptorsNamespaces", "ProcessLib.Interceptors" + (Intercept ? ";ProcessLib.Generated" : ""))]);
        var compilation = CSharpCompilation.Create(
            Name,
            [CSharpSyntaxTree.ParseText("using System; using System.Collections.Generic; using ProcessLib; " + Source, options, "App.cs")],
            [
                .. Platform, .. References.Select(reference => MetadataReference.CreateFromImage(reference)),
                .. Packages.Select(package => MetadataReference.CreateFromFile(package.Location)),
            ],
            new(
                IsProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
                nullableContextOptions: NullableContextOptions.Enable));
        CSharpGeneratorDriver.Create(
                [new ProcessLibGenerator().AsSourceGenerator()], Files.Select(f => new Text(f.Path, f.Text)), options,
                new Properties(Forms))
            .RunGeneratorsAndUpdateCompilation(compilation, out var generated, out var diagnostics);

        using var output = new MemoryStream();
        var emitted = generated.Emit(output);
        image = output.ToArray();
        return [.. diagnostics.Concat(emitted.Diagnostics).Where(d => d.Severity >= DiagnosticSeverity.Warning)
            .Select(d => $"{d.Id} {d.Location.GetLineSpan().StartLinePosition.Line + 1}: {d.GetMessage()}")];
    }

    private sealed class Properties(string forms) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new Values(forms);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;
    }

    private sealed class Values(string forms) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            (value = key == "build_property.ProcessApiForms" ? forms : null) is not null;
    }

    private sealed class Text(string path, string text) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }
}
