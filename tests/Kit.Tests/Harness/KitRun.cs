using System.Diagnostics;
using System.IO.Pipes;
using System.Text;
using System.Text.RegularExpressions;

namespace ProcessLib.Kit.Tests;

/// <summary>One pkit command that is running, inside the test or as a program. Disposing it stops it.</summary>
internal sealed class KitRun : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Transcript _all = new();
    private Func<Task> _interrupt = null!;
    private Action? _kill;
    private int _read;

    private KitRun() => (Output, Error) = (new Transcript(_all), new Transcript(_all));

    public Transcript Output { get; }

    public Transcript Error { get; }

    public TextWriter Input { get; private set; } = null!;

    public Task<int> Exit { get; private set; } = null!;

    /// <summary>Runs the command objects themselves. This cannot build C#, which needs <see cref="InstalledKit"/>.</summary>
    public static KitRun InProcess(string home, params string[] arguments)
    {
        var run = new KitRun();
        var pipe = new AnonymousPipeServerStream(PipeDirection.Out);
        var screen = new Screen(
            new StreamReader(new AnonymousPipeClientStream(PipeDirection.In, pipe.ClientSafePipeHandle)),
            run.Output,
            run.Error);
        var stopping = new CancellationTokenSource();
        (run.Input, run._interrupt) = (new StreamWriter(pipe) { AutoFlush = true }, stopping.CancelAsync);
        run.Exit = Task.Run(() => Cli.RunAsync(arguments, new KitContext(screen, home), stopping.Token));
        return run;
    }

    /// <summary>Runs a program, which <see cref="StopAsync"/> sends SIGTERM.</summary>
    public static KitRun Of(Command command)
    {
        var start = new ProcessStartInfo(command.Program, command.Arguments)
        {
            WorkingDirectory = command.WorkingDirectory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in command.Environment)
            start.Environment[name] = value;
        var (run, process) = (new KitRun(), Process.Start(start)!);
        var copying = Task.WhenAll(CopyAsync(process.StandardOutput, run.Output), CopyAsync(process.StandardError, run.Error));
        run.Input = process.StandardInput;
        run._kill = () => process.Kill(entireProcessTree: true);
        run._interrupt = () =>
            OperatingSystem.IsWindows() ? Task.Run(run._kill) : new Command("sh", "-c", $"kill -TERM {process.Id}").RunAsync();
        run.Exit = Task.Run(async () =>
        {
            await process.WaitForExitAsync();
            await Task.WhenAny(copying, Task.Delay(TimeSpan.FromSeconds(5)));
            return process.ExitCode;
        });
        return run;

        static async Task CopyAsync(StreamReader from, Transcript to)
        {
            while (await from.ReadLineAsync() is { } line)
                to.WriteLine(line);
        }
    }

    /// <summary>Waits for a text on either stream, after the last that was waited for, and gives the rest of its line.</summary>
    public async Task<string> ExpectAsync(string text)
    {
        var timeout = Task.Delay(Patience);
        while (true)
        {
            var (grown, isOver) = (_all.Grown, Exit.IsCompleted || timeout.IsCompleted);
            var said = _all.ToString();
            if (new Regex(Regex.Escape(text) + "(.*)\n").Match(said, _read) is { Success: true } match)
            {
                _read = match.Index + match.Length;
                return match.Groups[1].Value;
            }

            // After a failed build, watch says no more.
            if (isOver || said.AsSpan(_read).Contains("Waiting for a change", StringComparison.Ordinal))
                throw new AssertionException($"pkit did not say '{text}'. It said:\n{_all}{Exit.Exception}");
            await Task.WhenAny(grown, Exit, timeout);
        }
    }

    /// <summary>Waits for its node to be up, and gives the node's URL.</summary>
    public async Task<string> ExpectUrlAsync() => (await ExpectAsync(" is running at ")).Split(',')[0];

    /// <summary>Types a terminal line, and waits as <see cref="ExpectAsync"/> does.</summary>
    public async Task<string> TypeAsync(string line, string expected)
    {
        await Input.WriteLineAsync(line);
        return await ExpectAsync(expected);
    }

    /// <summary>Waits for it to end by itself.</summary>
    public async Task<KitRun> EndAsync(int exitCode = 0)
    {
        await using (this)
            Assert.That(await Exit.WaitAsync(Patience), Is.EqualTo(exitCode), _all.ToString());
        return this;
    }

    /// <summary>Asks it to stop, and gives its exit code.</summary>
    public async Task<int> StopAsync()
    {
        if (!Exit.IsCompleted)
            await _interrupt();
        return await Exit.WaitAsync(TimeSpan.FromMinutes(1));
    }

    /// <summary>Ends a program at once, with no chance to tidy up.</summary>
    public Task KillAsync()
    {
        _kill!();
        return Exit;
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await StopAsync();
        }
        finally
        {
            if (!Exit.IsCompleted)
                _kill?.Invoke();
            await Input.DisposeAsync();
        }
    }
}
