using System.Diagnostics;

namespace ProcessLib.Benchmarks;

/// <summary>A new package from the fibonacci template, in a folder of its own, and the way to run tools there.</summary>
internal sealed class DemoPackage(bool hasOwnCache) : IDisposable
{
    public static readonly string Pkit = Path.Combine(AppContext.BaseDirectory, "pkit.dll");

    private const string Answer = "Fibonacci(request.Value)";

    private string _source = "";

    public string Folder { get; } = Directory.CreateTempSubdirectory("processlib-").FullName;

    private string Program => Path.Combine(Folder, "demo", "demo", "Program.cs");

    public static async Task<DemoPackage> CreateAsync(bool hasOwnCache = false)
    {
        var demo = new DemoPackage(hasOwnCache);
        await demo.RunAsync(Pkit, "new", "demo", "-t", "fibonacci");
        demo._source = await File.ReadAllTextAsync(demo.Program);
        return demo;
    }

    /// <summary>Changes one line, so that the app adds this to each answer.</summary>
    public Task AddToAnswerAsync(string addend) =>
        File.WriteAllTextAsync(Program, _source.Replace(Answer, $"{Answer} + {addend}", StringComparison.Ordinal));

    /// <summary>Starts <c>dotnet</c>.</summary>
    public Process Start(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // The user's own feed and packages are left alone.
            Environment = { ["PKIT_HOME"] = Path.Combine(Folder, "pkit"), ["NUGET_PACKAGES"] = Path.Combine(Folder, "nuget") },
        };
        if (hasOwnCache)
            start.Environment["XDG_CACHE_HOME"] = Path.Combine(Folder, "cache");
        return Process.Start(start)!;
    }

    public async Task RunAsync(params string[] arguments)
    {
        using var process = Start(arguments);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
            throw Components.Failure($"`dotnet {string.Join(' ', arguments)}` failed:\n{await output}{await error}");
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
