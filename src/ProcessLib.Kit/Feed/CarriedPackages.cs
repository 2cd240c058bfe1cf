using System.Reflection;
using System.Runtime.InteropServices;

namespace ProcessLib.Kit;

/// <summary>
/// Our NuGet packages, which are on no public feed. The installed tool has them beside it; in a checkout they are packed on demand.
/// </summary>
internal static class CarriedPackages
{
    private const string Project = "ProcessLib.Kit";

    public static async Task<IReadOnlyList<NuGetFile>> GetAsync(Screen screen, CancellationToken stopping)
    {
        var folder = Path.Combine(AppContext.BaseDirectory, "packages");
        if (!Directory.Exists(folder))
            folder = await PackCheckoutAsync(FindSources(), screen, stopping);
        return NuGetFile.AllIn(folder);
    }

    private static string FindSources()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "src", Project, Project + ".csproj")))
                return Path.Combine(folder.FullName, "src");
        }

        throw new KitException(
            $"This copy of pkit has no packages folder in {AppContext.BaseDirectory}. Install it with `dotnet tool install`.");
    }

    // Building pkit has built every other project, so only the zipping is left.
    private static async Task<string> PackCheckoutAsync(string sources, Screen screen, CancellationToken stopping)
    {
        var configuration = typeof(CarriedPackages).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        var folder = Path.Combine(sources, Project, "obj", "carried", configuration);
        using var turn = await Files.LockAsync(folder + ".lock", screen, stopping);
        var stamp = Files.Stamp(
            Directory
                .GetDirectories(sources)
                .Where(project => Path.GetFileName(project) != Project)
                .SelectMany(project =>
            Files.Under(Path.Combine(project, "bin", configuration)).Concat(Files.Under(Path.Combine(project, "build")))));
        var stampFile = Path.Combine(folder, "stamp");
        if (Files.ReadText(stampFile) == stamp)
            return folder;

        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        var pack = ChildProcess.Dotnet(
            Path.Combine(sources, Project),
            [
                "msbuild",
                "-t:PackOthers",
                "-v:q",
                "-tl:off",
                "-p:NoBuild=true",
                "-p:IncludeSymbols=false",
                $"-p:Configuration={configuration}",
             $"-p:PackageOutputPath=../{Project}/obj/carried/{configuration}/",
             $"-p:NuspecOutputPath=../{Project}/obj/carried/{configuration}/",
             $"-p:PackForRuntime={(OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux")}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}"]);
        await screen.StepAsync(
            "Packing this checkout's libraries",
            "Packed",
            () => pack.OutputAsync("The checkout could not be packed. Build it, and try again.", stopping));
        Files.Update(stampFile, stamp);
        return folder;
    }
}
