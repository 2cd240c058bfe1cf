namespace ProcessLib.ReferenceHost;

/// <summary>
/// The time for which a package's callers and web clients wait: while its handlers finish, and until its next processes are ready.
/// Its limits pass in real time too, so that a test's clock that stands still cannot hang an install. Only the trial's does not.
/// </summary>
internal sealed class PackagePause : IDisposable
{
    // Of a caller's timeout, the drain and the start may each use this much on work that perhaps never ends.
    private const double ShareOfTimeout = 0.3;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(5);

    private readonly Kernel _kernel;
    private readonly PackageId _package;
    private readonly IDisposable? _web;
    private readonly PackageHold _hold;
    private bool _hasRunOut;
    private bool _leavesBackground;

    public PackagePause(Kernel kernel, HttpServerService? server, PackageId package)
    {
        (_kernel, _package, _web) = (kernel, package, server?.Hold(package));
        _hold = new PackageHold(kernel, package);
    }

    private TimeProvider RealTime => _kernel.Scheduler.RealTime;

    /// <summary>Lets the processes finish what they have been sent. Until <see cref="Seal"/>, disposing lets them go on.</summary>
    public void Drain(TimeSpan limit, CancellationToken cancellationToken)
    {
        var hasPassed = StartClock();
        _hasRunOut = !WaitUntil(
            now =>
            {
                // A handler may await another process that needs an answer from this package first.
                _hold.LetThrough(now.Awaited);
                if (hasPassed(Grace))
                    _hold.HoldSockets();
                if (IsDrained(now) && (!now.Lingers || hasPassed(Grace)))
                    return true;
                return _leavesBackground = !now.Owes && KeepsCallersWaiting(now, hasPassed);
            },
            () => hasPassed(limit),
            cancellationToken);
    }

    /// <summary>Makes the processes take no more from outside, and gives them a last moment. They must be killed next.</summary>
    public void Seal()
    {
        _hold.Seal();
        var hasPassed = StartClock();
        WaitUntil(
            now => IsDrained(now) || (_hasRunOut && !now.IsWorking) || (_leavesBackground && !now.Owes), () => hasPassed(Grace), default);
        if ((_hasRunOut || _leavesBackground) && !IsDrained(PackageActivity.Of(_kernel, _package)))
            _kernel.Printer.Print(SystemProcesses.AppStore, 0, $"{_package} is still at work, and is stopped all the same.");
    }

    /// <summary>Waits until processes that were just started have done their start-up work, such as binding routes.</summary>
    public void AwaitStart() => AwaitStart(static () => false, default);

    /// <summary>Starts processes, and gives the first crash among them before they have started up and the time has passed.</summary>
    public ProcessExit? Try(Action start, TimeSpan time, CancellationToken cancellationToken)
    {
        var crash = new TaskCompletionSource<ProcessExit>();
        using var over = new CancellationTokenSource();
        _kernel.Supervisor.Exited += Note;
        try
        {
            start();
            var end = Task.WhenAny(crash.Task, Task.Delay(time, _kernel.Time, over.Token));
            AwaitStart(() => crash.Task.IsCompleted, cancellationToken);
            _kernel.Scheduler.Wait(end, cancellationToken);
            cancellationToken.ThrowIfCancellationRequested();
            return crash.Task.IsCompleted ? crash.Task.Result : null;
        }
        finally
        {
            _kernel.Supervisor.Exited -= Note;
            over.Cancel();
        }

        void Note(ProcessExit exit)
        {
            if (exit.Reason == ProcessExitReason.Failed && exit.Process.Package == _package)
                crash.TrySetResult(exit);
        }
    }

    public void Dispose()
    {
        _hold.Dispose();
        _web?.Dispose();
    }

    private static bool IsDrained(PackageActivity now) => !now.IsWorking && !now.IsCalling && !now.Owes;

    // A call to one whose own request is being held would never end.
    private void AwaitStart(Func<bool> hasCrashed, CancellationToken cancellationToken)
    {
        var hasPassed = StartClock();
        WaitUntil(
            now => (!now.IsWorking && (!now.IsCalling || _hold.KeepsAnyOf(now.Awaited))) || KeepsCallersWaiting(now, hasPassed),
            () => hasCrashed() || hasPassed(LongestStart),
            cancellationToken);
    }

    /// <summary>
    /// Whether a process that could answer has had callers waiting for long enough. A sender cannot cut the wait short with a timeout
    /// under the usual one.
    /// </summary>
    private bool KeepsCallersWaiting(PackageActivity now, Func<TimeSpan, bool> hasPassed) =>
        _hold.ShortestTimeoutAt(now.Ready) is { } seconds
        && hasPassed(WireTime.FromSeconds(Math.Max(seconds, Request.DefaultTimeoutSeconds)) * ShareOfTimeout);

    private Func<TimeSpan, bool> StartClock()
    {
        var (real, nodes) = (RealTime.GetTimestamp(), _kernel.Time.GetTimestamp());
        return time => RealTime.GetElapsedTime(real) >= time || _kernel.Time.GetElapsedTime(nodes) >= time;
    }

    /// <summary>It polls, so that messages pay nothing for the rare install that wants to know.</summary>
    private bool WaitUntil(Func<PackageActivity, bool> isDone, Func<bool> givesUp, CancellationToken cancellationToken)
    {
        using var ticks = RealTime.CreateTimer(_ => _hold.Nudge(), null, LookAgain, LookAgain);
        while (true)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var nudge = _hold.NextNudge();
            var now = PackageActivity.Of(_kernel, _package);
            if (isDone(now))
                return true;
            if (givesUp() || _kernel.Services.Stopping.IsCancellationRequested)
                return false;

            // A test's node is idle only while this waits for something that the test must do.
            if (now.IsWorking)
                _kernel.Scheduler.Pause();
            else
                _kernel.Scheduler.Wait(nudge, cancellationToken);
        }
    }
}
