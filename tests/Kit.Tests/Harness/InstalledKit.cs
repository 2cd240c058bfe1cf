using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace ProcessLib.Kit.Tests;

/// <summary>
/// pkit as a user has it: packed and installed outside the checkout, once for all the tests of a run. It has a home and a NuGet cache
/// of its own, and reads the user's cache only for other people's packages.
/// </summary>
internal sealed class InstalledKit
{
    /// <summary>No real pack has this version, so no copy in the user's cache can stand in for ours.</summary>
    public const string Version = "0.0.1-test";

    private static readonly Lazy<TempFolder> Root = new();
    private static readonly Lazy<Task<InstalledKit>> Shared = new(() => Task.Run(InstallAsync));

    private readonly string _userCache;

    private InstalledKit(string userCache) => _userCache = userCache;

    /// <summary>What <c>dotnet pack</c> gave.</summary>
    public string Feed { get; } = Root.Value.PathOf("feed");

    public string NuGetCache { get; } = Root.Value.PathOf("nuget");

    public static Task<InstalledKit> GetAsync() => Shared.Value;

    /// <summary>A new empty folder, with a space and an accent in its path.</summary>
    public static string NewFolder() => Directory.CreateDirectory(Root.Value.PathOf($"café {Path.GetRandomFileName()}")).FullName;

    public static void Remove()
    {
        if (Root.IsValueCreated)
            Root.Value.Dispose();
    }

    /// <summary>Starts pkit in a folder.</summary>
    public KitRun Start(string folder, params string[] arguments) =>
        KitRun.Of(Isolated(Root.Value.PathOf(OperatingSystem.IsWindows() ? "tool/pkit.exe" : "tool/pkit"), folder, arguments));

    /// <summary>Runs pkit in a folder. It must succeed.</summary>
    public Task<KitRun> RunAsync(string folder, params string[] arguments) => Start(folder, arguments).EndAsync();

    public Command Dotnet(string folder, params string[] arguments) => Isolated("dotnet", folder, arguments);

    private static async Task<InstalledKit> InstallAsync()
    {
        var project = Repository.PathOf("src/ProcessLib.Kit");
        using var assets = JsonDocument.Parse(await File.ReadAllBytesAsync(Path.Combine(project, "obj", "project.assets.json")));
        var kit = new InstalledKit(assets.RootElement.GetProperty("packageFolders").EnumerateObject().First().Name);

        // These tests reference pkit, so all that it packs is built. Packing only reads that, while other test projects may still be
        // building.
        var configuration = typeof(InstalledKit).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        var system = OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux";
        var pack = new Command(
            "dotnet", "pack", project, "--no-build", "-c", configuration, "-o", kit.Feed, "-v:q", "-m:1", "--disable-build-servers",
            $"-p:PackageVersion={Version}",
            $"-p:NuspecOutputPath={Root.Value.PathOf("nuspec")}/",
            $"-p:PublishDir={Root.Value.PathOf("publish")}/",
            $"-p:PackForRuntime={system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}");
        await (pack with { Timeout = TimeSpan.FromMinutes(5) }).OutputAsync();
        await kit.Dotnet(
                Root.Value.Path,
                "tool",
                "install",
                "ProcessLib.Kit",
                "--version",
                Version,
                "--tool-path",
                "tool",
                "--source",
                kit.Feed)
            .OutputAsync();
        return kit;
    }

    private Command Isolated(string program, string folder, string[] arguments) => new(program, arguments)
    {
        WorkingDirectory = folder,
        Timeout = TimeSpan.FromMinutes(5),
        Environment =
        {
            [KitContext.HomeVariable] = Root.Value.PathOf("home"),
            ["NUGET_PACKAGES"] = NuGetCache,
            ["NUGET_FALLBACK_PACKAGES"] = _userCache,
            ["NuGetAudit"] = "false",
            ["MSBUILDDISABLENODEREUSE"] = "1",
        },
    };
}
