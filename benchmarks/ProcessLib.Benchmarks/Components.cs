using System.Diagnostics;
using System.Reflection;

namespace ProcessLib.Benchmarks;

/// <summary>The machine lacks what a line needs, which is then left out.</summary>
internal sealed class MissingToolException(string message) : Exception(message);

/// <summary>The components of the projects that this one references.</summary>
internal static class Components
{
    private static readonly string[] Places = ["benchmarks/Guests", "tests/Guests", "samples"];
    private static readonly Dictionary<string, string> Built = [];

    public static string Interpreted(string name) => Path.Combine(AppContext.BaseDirectory, name + ".wasm");

    /// <summary>It is built now, since the solution must build where there is no LLVM.</summary>
    /// <exception cref="MissingToolException">There is none here.</exception>
    public static string Compiled(string name)
    {
        if (Built.TryGetValue(name, out var file))
            return file;
        Console.Error.WriteLine($"  Compiling {name}, which takes a minute the first time.");
        file = Path.Combine(AppContext.BaseDirectory, "compiled", name + ".wasm");
        var project = Places.Select(place => Path.Combine(Repository.Root, place, name, name + ".csproj")).Single(File.Exists);
        var configuration = typeof(Components).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        string[] arguments =
        [
            "msbuild", project, "-t:Compile", "-v:q", "-tl:off", $"-p:Configuration={configuration}", "-p:BuildProjectReferences=false",
            "-p:CompileComponent=true", $"-p:ComponentPath={file}",
        ];
        using var build = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        var output = build.StandardOutput.ReadToEnd();
        build.WaitForExit();
        return build.ExitCode == 0 ? Built[name] = file : throw Failure(output);
    }

    /// <summary>The exception for a build that printed this, and failed.</summary>
    public static Exception Failure(string output) =>
        output.Split('\n').FirstOrDefault(line => line.Contains("PLB007", StringComparison.Ordinal)) is { } missing
            ? new MissingToolException(missing)
            : new InvalidOperationException(output);
}
