using System.Diagnostics;
using System.Text;

namespace ProcessLib.TestSupport;

/// <summary>A child process to run to its end.</summary>
public sealed record Command(string Program, params string[] Arguments)
{
    public string? WorkingDirectory { get; init; }

    /// <summary>Variables to set, or with a null value to remove.</summary>
    public Dictionary<string, string?> Environment { get; init; } = [];

    /// <summary>Its stdin, which is then closed.</summary>
    public string Input { get; init; } = "";

    /// <summary>After this long, it and its children are ended. Defaults to 100 s.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(100);

    /// <exception cref="TimeoutException">It ran too long. The message holds its output.</exception>
    public async Task<CommandResult> RunAsync()
    {
        var start = new ProcessStartInfo(Program, Arguments)
        {
            WorkingDirectory = WorkingDirectory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in Environment)
            start.Environment[name] = value;

        using var process = Process.Start(start)!;
        using var stopReading = new CancellationTokenSource();
        var (output, error) = (ReadAsync(process.StandardOutput, stopReading.Token), ReadAsync(process.StandardError, stopReading.Token));
        var feeding = FeedAsync(process.StandardInput);
        var exit = process.WaitForExitAsync();
        await exit.WaitAsync(Timeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var timedOut = !exit.IsCompleted;
        if (timedOut)
            process.Kill(entireProcessTree: true);
        await exit;
        await feeding;

        // A server that it left behind, as a build does, can hold the pipes open.
        stopReading.CancelAfter(TimeSpan.FromSeconds(5));
        var result = new CommandResult(this, process.ExitCode, await output, await error);
        return timedOut ? throw new TimeoutException($"It did not end within {Timeout.TotalSeconds} s: {result}") : result;
    }

    /// <summary>Runs it and gives its stdout, or throws with all of its output if it fails.</summary>
    public async Task<string> OutputAsync() =>
        await RunAsync() is var result && result.ExitCode == 0 ? result.Output : throw new InvalidOperationException(result.ToString());

    public override string ToString() => string.Join(' ', [Program, .. Arguments]);

    private static async Task<string> ReadAsync(StreamReader reader, CancellationToken stop)
    {
        var (text, buffer) = (new StringBuilder(), new char[4096]);
        try
        {
            while (await reader.ReadAsync(buffer, stop).AsTask().WaitAsync(stop) is var count and > 0)
                text.Append(buffer, 0, count);
        }
        catch (OperationCanceledException)
        {
            // What was read so far is all that the child itself wrote.
        }

        return text.ToString();
    }

    private async Task FeedAsync(StreamWriter input)
    {
        try
        {
            await using (input)
                await input.WriteAsync(Input);
        }
        catch (IOException)
        {
            // It ended without reading.
        }
    }
}

public sealed record CommandResult(Command Command, int ExitCode, string Output, string Error)
{
    public override string ToString() => $"`{Command}` exited with {ExitCode}.\n{Output}\n{Error}";
}
