using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace ProcessLib.Kit;

/// <summary>A program that pkit runs to its end.</summary>
/// <param name="Program">Its name or path.</param>
/// <param name="Arguments">Passed as they are, with no shell between.</param>
/// <param name="Folder">Its working directory.</param>
/// <param name="HowToInstall">What to tell a user who lacks it.</param>
internal sealed record ChildProcess(string Program, IEnumerable<string> Arguments, string Folder, string HowToInstall)
{
    /// <summary>Variables to set, or with a null value to remove.</summary>
    public Dictionary<string, string?> Variables { get; } = [];

    /// <summary>How long it has to save its work when it is cancelled. By default it is killed at once.</summary>
    public TimeSpan Grace { get; init; }

    public static ChildProcess Dotnet(string folder, params IEnumerable<string> arguments)
    {
        var program = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") is { } host && File.Exists(host) ? host : "dotnet";

        // Under `dotnet run` these name one SDK's files, and the package's global.json may choose another.
        return new ChildProcess(program, arguments, folder, "Install the .NET 10 SDK, and put dotnet on the PATH.")
        {
            Variables = { ["MSBuildExtensionsPath"] = null, ["MSBuildSDKsPath"] = null, ["DOTNET_NOLOGO"] = "1" },
        };
    }

    /// <summary>Gives its exit code. Cancelling ends it, with all that it started.</summary>
    /// <param name="onLine">Gets each line of its stdout and stderr, one call at a time.</param>
    /// <param name="stopping">Ends it.</param>
    public async Task<int> RunAsync(Action<string> onLine, CancellationToken stopping)
    {
        using var process = Start();
        var gate = new Lock();
        var reading = Task.WhenAll(ReadAsync(process.StandardOutput), ReadAsync(process.StandardError));
        try
        {
            await process.WaitForExitAsync(stopping);
        }
        catch (OperationCanceledException)
        {
            if (Grace > TimeSpan.Zero)
                await AskToEndAsync(process);
            process.Kill(entireProcessTree: true);
            throw;
        }

        // A build server that it left running can hold the pipes open for ever.
        var patience = TimeSpan.FromSeconds(process.ExitCode == 0 ? 0.5 : 3);
        await reading.WaitAsync(patience, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stopping.ThrowIfCancellationRequested();
        return process.ExitCode;

        async Task ReadAsync(StreamReader reader)
        {
            while (await reader.ReadLineAsync(CancellationToken.None) is { } line)
            {
                lock (gate)
                    onLine(line);
            }
        }
    }

    /// <summary>Runs it in silence and gives its lines. If it fails, they are part of the error.</summary>
    public async Task<IReadOnlyList<string>> OutputAsync(string failure, CancellationToken stopping)
    {
        var lines = new List<string>();
        return await RunAsync(lines.Add, stopping) == 0 ? lines : throw new KitException(string.Join('\n', [failure, .. lines]));
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int process, int signal);

    // Windows has no such signal, but there the console's Ctrl+C has reached it too.
    private async Task AskToEndAsync(Process process)
    {
        const int Terminate = 15;
        if (!OperatingSystem.IsWindows() && !process.HasExited)
            _ = Signal(process.Id, Terminate);
        await process.WaitForExitAsync().WaitAsync(Grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Process Start()
    {
        // Its input is a pipe that stays silent: it must not take the terminal's keys, and a dev server ends when its input does.
        var start = new ProcessStartInfo(Program, Arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in Variables)
            start.Environment[name] = value;
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception e)
        {
            throw new KitException($"Cannot run {Program}. {HowToInstall}", e);
        }
    }
}
