using Cronos;
using Microsoft.Extensions.Logging;

namespace ProcessLib.Schedules;

/// <summary>Work that an app does at the times of a cron expression. Disposing it ends the schedule.</summary>
public sealed class AppSchedule : IDisposable
{
    private const int MostToCatchUp = 100_000;

    // The node's timer stands still while its machine sleeps, and does not notice a clock that is set.
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan ShortestWait = TimeSpan.FromMilliseconds(1);

    private readonly ProcessApp _app;
    private readonly CronExpression _cron;
    private readonly TimeZoneInfo _zone;
    private readonly Func<DateTimeOffset, Task> _work;
    private Queue<DateTimeOffset> _due = [];
    private Func<ScheduleProgress>? _progress;
    private int _most = 1;
    private DateTimeOffset _takenUntil;
    private IDisposable? _timer;
    private bool _hasStarted;
    private bool _isDisposed;

    internal AppSchedule(ProcessApp app, CronExpression cron, TimeZoneInfo zone, Func<DateTimeOffset, Task> work)
    {
        (_app, _cron, _zone, _work) = (app, cron, zone, work);
        _takenUntil = Now;
        app.RunInBackground(_ => Start());
    }

    private DateTimeOffset Now => _app.Process.Time.GetUtcNow();

    /// <summary>Makes up for runs that were due while the app was not running, oldest first, as soon as it starts.</summary>
    /// <param name="progress">Gives this schedule's member of the app's state, as in <c>() => state.Value.Backups</c>.</param>
    /// <param name="most">How many of the latest missed runs to make up for, up to 100,000.</param>
    /// <exception cref="InvalidOperationException">The schedule has started already.</exception>
    public AppSchedule CatchUp(Func<ScheduleProgress> progress, int most = 1)
    {
        ArgumentNullException.ThrowIfNull(progress);
        ArgumentOutOfRangeException.ThrowIfLessThan(most, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(most, MostToCatchUp);
        if (_hasStarted)
            throw new InvalidOperationException("The schedule has started already. Call CatchUp where you call Schedule.");
        (_progress, _most) = (progress, most);
        return this;
    }

    /// <summary>Ends the schedule. A run that has begun goes on.</summary>
    public void Dispose()
    {
        _isDisposed = true;
        _timer?.Dispose();
    }

    private Task Start()
    {
        _hasStarted = true;
        if (_progress is not null)
            _takenUntil = _progress().DoneUntil ??= _takenUntil;
        Wait();
        return Task.CompletedTask;
    }

    private void Wait()
    {
        if (_isDisposed)
            return;
        var left = _due.Count > 0 ? TimeSpan.Zero : _cron.GetNextOccurrence(_takenUntil, _zone) - Now ?? LongestWait;
        _timer = _app.After(left > LongestWait ? LongestWait : left < ShortestWait ? ShortestWait : left, RunAsync);
    }

    private async Task RunAsync()
    {
        try
        {
            if (_due.Count == 0)
                TakeDueTimes();
            if (!_due.TryDequeue(out var due))
                return;
            await _work(due);

            // This is saved together with the work's last change.
            _progress?.Invoke().DoneUntil = due;
        }
        finally
        {
            Wait();
        }
    }

    private void TakeDueTimes()
    {
        var now = Now;

        // A clock that goes back a little must not repeat a run. One that was years ahead must not hold all runs off.
        if (_takenUntil - now > TimeSpan.FromDays(1))
        {
            _app.Logger.LogWarning("The clock has gone back from {Time:u}, so the schedule {Cron} starts afresh.", _takenUntil, _cron);
            _takenUntil = now;
            _progress?.Invoke().DoneUntil = now;
        }

        if (now <= _takenUntil)
            return;
        (_due, _takenUntil) = (LatestUntil(now), now);
    }

    // Cronos searching backwards gives other times where the clocks skip. So this searches forwards, from further and further back.
    private Queue<DateTimeOffset> LatestUntil(DateTimeOffset now)
    {
        for (var back = LongestWait; ; back *= 2)
        {
            var from = now - _takenUntil > back ? now - back : _takenUntil;
            var times = new Queue<DateTimeOffset>(
                _cron.GetOccurrences(from, now, _zone, fromInclusive: false, toInclusive: true).TakeLast(_most));
            if (times.Count == _most || from == _takenUntil)
                return times;
        }
    }
}
