using System.Runtime.InteropServices;
using System.Text.Json;

namespace ProcessLib.Build.Compiling;

/// <summary>
/// Mono's compiler, the runtime's libraries and the generator of its tables. They come from NuGet when they are first needed.
/// </summary>
internal sealed class MonoPackages
{
    private const string RuntimeId = "Microsoft.NETCore.App.Runtime.Mono.browser-wasm";
    private const string SdkId = "Microsoft.NET.Runtime.WebAssembly.Sdk";

    private static readonly string Platform =
        $"{(OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux")}-{RuntimeInformation.ProcessArchitecture}";

    private static readonly string CompilerId = $"Microsoft.NETCore.App.Runtime.AOT.{Platform}.Cross.browser-wasm";

    private readonly List<string> _folders;

    public MonoPackages(BuildRequest request, string work)
    {
        using (var assets = JsonDocument.Parse(File.ReadAllBytes(request.Assets)))
            _folders = [.. assets.RootElement.GetProperty("packageFolders").EnumerateObject().Select(folder => folder.Name)];
        if (((string[])[CompilerId, RuntimeId, SdkId]).Where(id => Find(id) is null).ToList() is [_, ..] missing)
            Download(missing, work);

        Compiler = new(Path.Combine(Find(CompilerId)!, "tools", OperatingSystem.IsWindows() ? "mono-aot-cross.exe" : "mono-aot-cross"));
        Runtime = Path.Combine(Find(RuntimeId)!, "runtimes", "browser-wasm", "native");
        Tasks = Path.Combine(Find(SdkId)!, "tasks", "net10.0", "WasmAppBuilder.dll");
        if (!OperatingSystem.IsWindows() && File.GetUnixFileMode(Compiler.Path) is var mode && !mode.HasFlag(UnixFileMode.UserExecute))
            File.SetUnixFileMode(Compiler.Path, mode | UnixFileMode.UserExecute);
    }

    public Tool Compiler { get; }

    /// <summary>The folder of the runtime's libraries, with <c>src</c> and <c>include</c>.</summary>
    public string Runtime { get; }

    /// <summary>An assembly of MSBuild tasks.</summary>
    public string Tasks { get; }

    // NuGet writes that file last.
    private string? Find(string id) => _folders
        .Select(folder => Path.Combine(folder, id.ToLowerInvariant(), Installation.RuntimeVersion))
        .FirstOrDefault(package => File.Exists(Path.Combine(package, ".nupkg.metadata")));

    // A package cannot add a download to its user's restore. This project lies under theirs, and so has the same feeds.
    private void Download(List<string> ids, string work)
    {
        Console.WriteLine($"Compiling needs {string.Join(", ", ids)}: downloading.");
        var folder = Directory.CreateDirectory(Path.Combine(work, "download")).FullName;
        File.WriteAllText(
            Path.Combine(folder, "download.proj"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><PackageDownload Include="{string.Join(';', ids)}" Version="[{Installation.RuntimeVersion}]" /></ItemGroup>
            </Project>
            """);
        Tool.Dotnet.Run(
            folder,
            "restore", "download.proj", "--packages", _folders[0], "--disable-build-servers", "-v:q", "-p:NuGetAudit=false",
            "-p:ImportDirectoryBuildProps=false", "-p:ImportDirectoryBuildTargets=false", "-p:ImportDirectoryPackagesProps=false");
    }
}
