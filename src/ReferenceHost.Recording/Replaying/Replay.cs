using System.Diagnostics;
using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>One run of a program on a recording, with no node.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "In-process code may outlive it, with the token.")]
internal sealed class Replay(RecordingFile file)
{
    private const string InProcessHint =
        "In-process, DateTime, Random, Guid, Task.Delay and Task.Run are the machine's own, and not the recording's. If the code uses " +
        "them, replay its component.";

    // A run that was stopped from outside may have been in an endless loop.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _stop = new();
    private ReplayResult? _result;

    public RecordingFile Recorded => file;

    /// <summary>A component or a process's .dll, to run in place of the recorded component.</summary>
    public string? Program { get; init; }

    /// <summary>The message to stop at, or to break at under a debugger.</summary>
    public int? Until { get; init; }

    /// <summary>How long the program may take between two recorded calls, unless a debugger is attached.</summary>
    public TimeSpan? Patience { get; init; }

    public Action<Printout>? OnPrint { get; init; }

    public CancellationToken Stopping => _stop.Token;

    /// <summary>The first result counts.</summary>
    public void End(ReplayResult result)
    {
        Interlocked.CompareExchange(ref _result, result, null);
        _stop.Cancel();
    }

    /// <exception cref="ReplayException">The recorded component is missing or changed.</exception>
    public ReplayResult Run(CancellationToken cancellationToken)
    {
        using var loader = new ComponentLoader(limits: new() { MaxMemoryBytes = file.Header.MaxMemoryBytes });
        var program = Program is null ? loader.Load(ReadRecordedComponent(), file.Header.ComponentName)
            : Program.EndsWith(".dll", StringComparison.OrdinalIgnoreCase) ? ProcessProgram.FromAssembly(Program)
            : loader.Load(Program);
        return Run(program, isExact: Program is null, cancellationToken);
    }

    /// <param name="program">What to run.</param>
    /// <param name="isExact">Whether it is the recorded component.</param>
    /// <param name="cancellationToken">Gives up.</param>
    public ReplayResult Run(ProcessProgram program, bool isExact, CancellationToken cancellationToken)
    {
        var (head, isComponent) = (new Playhead(file, isExact), !program.Component.IsEmpty);
        var referee = new Referee(file, head);
        var host = new ReplayHost(this, head, referee, isComponent);
        var thread = new Scheduler().Start("replay", program.StackSize, () => End(RunToEnd(program, host, referee)));
        using (cancellationToken.Register(_stop.Cancel))
            Watch(head, referee);

        // Only a component can be made to stop, and its code must not be freed before it has.
        thread.Join(isComponent ? Timeout.InfiniteTimeSpan : Grace);
        cancellationToken.ThrowIfCancellationRequested();
        return _result is { IsDifference: true } && !isComponent ? _result with { Text = $"{_result.Text}\n{InProcessHint}" } : _result!;
    }

    private static ReplayResult RunToEnd(ProcessProgram program, ReplayHost host, Referee referee)
    {
        try
        {
            program.Run(host);
            return referee.Returned();
        }
        catch (Exception e)
        {
            return referee.Crashed(ProcessInstance.ReportOf(e));
        }
    }

    private void Watch(Playhead head, Referee referee)
    {
        var (position, still) = (-1, Stopwatch.StartNew());
        while (!Stopping.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(250)))
        {
            if (head.Position != position || Debugger.IsAttached)
                (position, still) = (head.Position, Stopwatch.StartNew());
            if ((Patience ?? (referee.IsOpenEnded && head.Expected is null ? Grace : null)) is { } longest && still.Elapsed > longest)
                End(referee.Stuck(longest));
        }
    }

    private byte[] ReadRecordedComponent()
    {
        var path = Path.Join(Path.GetDirectoryName(file.Path), file.Header.ComponentName);
        if (!File.Exists(path))
            throw new ReplayException($"The recorded component is not at {path}. Copy that file too from the folder that was recorded in.");
        var bytes = File.ReadAllBytes(path);
        return SHA256.HashData(bytes).AsSpan().SequenceEqual(file.Header.ComponentHash)
            ? bytes
            : throw new ReplayException($"{path} is not the component that was recorded. Copy it again.");
    }
}
