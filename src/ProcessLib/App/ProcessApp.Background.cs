using Microsoft.Extensions.Logging;

namespace ProcessLib;

public sealed partial class ProcessApp
{
    /// <summary>
    /// Runs a task beside the handlers, from when the app has started. Its token is <see cref="Stopping"/>. If it throws, that is
    /// logged, and it is not run again.
    /// </summary>
    public void RunInBackground(Func<CancellationToken, Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        Post(() => StartJob(new AppWork("A background task"), () => work(Stopping)));
    }

    /// <summary>Runs <paramref name="work"/> after each <paramref name="interval"/>, counted from the end of its last run.</summary>
    /// <returns>Disposing it ends the timer.</returns>
    [RequiresService("timer:distro:sys")]
    public IDisposable Every(TimeSpan interval, Action work) => Every(interval, AsTask(work));

    /// <inheritdoc cref="Every(TimeSpan, Action)"/>
    [RequiresService("timer:distro:sys")]
    public IDisposable Every(TimeSpan interval, Func<Task> work)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(interval, TimeSpan.Zero);
        return new AppTimer(this, interval, work, repeats: true);
    }

    /// <summary>Runs <paramref name="work"/> once, after <paramref name="delay"/>. A timer does not outlive the process.</summary>
    /// <returns>Disposing it cancels the timer.</returns>
    [RequiresService("timer:distro:sys")]
    public IDisposable After(TimeSpan delay, Action work) => After(delay, AsTask(work));

    /// <inheritdoc cref="After(TimeSpan, Action)"/>
    [RequiresService("timer:distro:sys")]
    public IDisposable After(TimeSpan delay, Func<Task> work)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(delay, TimeSpan.Zero);
        return new AppTimer(this, delay, work, repeats: false);
    }

    /// <summary>Gives the work a turn of its own, which can be undone alone, also when a handler starts it.</summary>
    internal void Post(Action work) => WhenRunning(() => Process.Scheduler.Post(_ => work(), null));

    private void WhenRunning(Action work)
    {
        Process.Own();
        if (_onRunning is null)
            work();
        else
            _onRunning.Add(work);
    }

    private sealed class AppTimer : IDisposable
    {
        private readonly AppWork _kind = new("A timer's work");
        private readonly ProcessApp _app;
        private readonly TimeSpan _delay;
        private readonly bool _repeats;
        private Func<Task>? _work;
        private Alarm? _alarm;

        public AppTimer(ProcessApp app, TimeSpan delay, Func<Task> work, bool repeats)
        {
            (_app, _delay, _work, _repeats) = (app, delay, work ?? throw new ArgumentNullException(nameof(work)), repeats);
            app.WhenRunning(Set);
        }

        public void Dispose()
        {
            _work = null;
            _alarm?.Cancel();
        }

        private void Set()
        {
            if (_work is null || _app.Stopping.IsCancellationRequested)
                return;
            _alarm = _app.Process.Alarms.Set(_delay, Ring);
        }

        private void Ring(Message outcome)
        {
            if (_work is not { } work || _app.Stopping.IsCancellationRequested)
                return;

            // An answer that never came still took its time. A refusal did not, and asking again would spin.
            if (outcome is SendError && _app.Process.Exchange.Now < _alarm!.Due)
                _app.Logger.Write(LogLevel.Error, "The node refused a timer, so its work will not run. Let other timers end first.");
            else
                _app.StartJob(_kind, work, _repeats ? Set : null);
        }
    }
}
