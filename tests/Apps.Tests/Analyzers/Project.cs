using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;
using ProcessLib.Generators.Analyzers;

namespace ProcessLib.Tests;

/// <summary>A program compiled in memory, with the analyzers.</summary>
internal sealed record Project(string Statements)
{
    private const string Usings = """
        using System; using System.IO; using System.Linq; using System.Net.Http; using System.Net.Http.Json; using System.Net.Sockets;
        using System.Security.Cryptography; using System.Text.Json; using System.Threading; using System.Threading.Tasks; using ProcessLib;
        using System.Collections.Generic;
        var process = ProcessContext.Current; var app = ProcessApp.Create();
        static async Task<int> LoadAsync() { await Task.Yield(); return 1; }

        """;

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path =>
                Path.GetFileName(path).Split('.')
                    is ["System", ..]
                        or ["ProcessLib", "dll" or "Vfs" or "Databases", ..]
                        or [_, _, "Logging", "Abstractions", _])
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>Empty for a project that is not a process.</summary>
    public string Component { get; init; } = "app.wasm";

    /// <summary>The project's JsonSerializerIsReflectionEnabledByDefault.</summary>
    public string ReflectionJson { get; init; } = "";

    public (string Name, byte[] Bytes)? PackageFile { get; init; }

    public DiagnosticAnalyzer[] OtherAnalyzers { get; init; } = [];

    public async Task<IReadOnlyList<Diagnostic>> AnalyzeAsync()
    {
        var compilation = CSharpCompilation.Create("App", [CSharpSyntaxTree.ParseText(Usings + Statements)], References);
        var options = new AnalyzerOptions(
            PackageFile is var (name, bytes) ? [new Text("/app/pkg/" + name, bytes)] : [],
            new Properties(this));
        var all = await compilation
            .WithAnalyzers(
                [
                    new ComponentApiAnalyzer(), new ManifestAnalyzer(), new LateRestartAnalyzer(), new PlatformWarningSuppressor(),
                    new MutableValueAnalyzer(), .. OtherAnalyzers,
                ],
                options)
            .GetAllDiagnosticsAsync();
        return
        [
            .. all.Where(found => found.Severity == DiagnosticSeverity.Error || !found.Id.StartsWith("CS", StringComparison.Ordinal))
                .OrderBy(found => found.Id),
        ];
    }

    public async Task<string> IdsAsync() =>
        string.Join(
            " ",
            (await AnalyzeAsync()).Select(found => found.Id.StartsWith("PLA", StringComparison.Ordinal) ? found.Id : found.ToString()));

    private sealed class Text(string path, byte[] bytes) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(bytes, bytes.Length);
    }

    private sealed class Properties(Project project) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new Values(project);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;
    }

    private sealed class Values(Project project) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            (value = key switch
            {
                "build_property.ProcessComponentName" => project.Component,
                "build_property.JsonSerializerIsReflectionEnabledByDefault" => project.ReflectionJson,
                "build_property.TargetFramework" => "net10.0",
                "build_property.TargetFrameworkIdentifier" => ".NETCoreApp",
                "build_property.TargetFrameworkVersion" => "v10.0",
                "build_property._SupportedPlatformList" => "Linux,macOS,Windows,browser",
                _ => null,
            }) is not null;
    }
}
