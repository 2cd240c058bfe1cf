using System.ComponentModel;
using System.Diagnostics;

namespace ProcessLib.Build.Compiling;

/// <summary>A program that compiling runs.</summary>
internal sealed record Tool(string Path)
{
    private const int MaxReportLength = 2000;

    public static Tool Dotnet { get; } = new(Environment.ProcessPath!);

    public IReadOnlyList<(string Name, string Value)> Variables { get; init; } = [];

    public static BuildException CouldNotCompile(string cause) =>
        new(BuildError.Compiling, $"The program could not be compiled, but it builds without CompileComponent. {cause}");

    /// <returns>Its standard output.</returns>
    /// <exception cref="BuildException">It failed.</exception>
    public string Run(string folder, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(Path, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The user's own settings for Mono would change the code, and the cache would not know.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("MONO_", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);
        foreach (var (name, value) in Variables)
            start.Environment[name] = value;
        try
        {
            using var process = Process.Start(start)!;
            var errors = Task.Factory.StartNew(process.StandardError.ReadToEnd, TaskCreationOptions.LongRunning);
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            if (process.ExitCode == 0)
                return output;
            var report = (errors.Result + output).Trim();
            throw Failure($"ended with code {process.ExitCode}: {report[..Math.Min(report.Length, MaxReportLength)]}");
        }
        catch (Win32Exception e)
        {
            throw Failure($"did not start: {e.Message}");
        }
    }

    private BuildException Failure(string what) => CouldNotCompile($"{Path} {what}");
}
