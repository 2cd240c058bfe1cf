using Cronos;
using ProcessLib.Schedules;

namespace ProcessLib;

/// <summary>Adds schedules to <see cref="ProcessApp"/>.</summary>
public static class ScheduleExtensions
{
    /// <summary>
    /// Runs <paramref name="work"/> at the times of a cron expression. Runs never overlap, and one that throws is logged.
    /// </summary>
    /// <param name="app">The app that runs it.</param>
    /// <param name="cron">Minute, hour, day, month and weekday, as in <c>30 8 * * MON-FRI</c>. Seconds may come first.</param>
    /// <param name="zone">Whose clocks the expression speaks of.</param>
    /// <param name="work">Gets the time that it was due, in <paramref name="zone"/>.</param>
    /// <exception cref="ArgumentException">It is no cron expression, or names a day that never comes.</exception>
    [RequiresService("timer:distro:sys")]
    public static AppSchedule Schedule(this ProcessApp app, string cron, TimeZoneInfo zone, Func<DateTimeOffset, Task> work)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(zone);
        ArgumentNullException.ThrowIfNull(work);
        var expression = Parse(cron);
        return expression.GetNextOccurrence(app.Process.Time.GetUtcNow(), zone) is null
            ? throw new ArgumentException($"The schedule \"{cron}\" never comes. Check its day against its month.", nameof(cron))
            : new AppSchedule(app, expression, zone, work);
    }

    /// <inheritdoc cref="Schedule(ProcessApp, string, TimeZoneInfo, Func{DateTimeOffset, Task})"/>
    [RequiresService("timer:distro:sys")]
    public static AppSchedule Schedule(this ProcessApp app, string cron, TimeZoneInfo zone, Action<DateTimeOffset> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return app.Schedule(cron, zone, due =>
        {
            work(due);
            return Task.CompletedTask;
        });
    }

    private static CronExpression Parse(string cron)
    {
        ArgumentNullException.ThrowIfNull(cron);
        var hasSeconds = cron.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length == 6;
        try
        {
            return CronExpression.Parse(cron, hasSeconds ? CronFormat.IncludeSeconds : CronFormat.Standard);
        }
        catch (Exception e) when (e is FormatException or ArgumentException or MissingSeedException)
        {
            throw new ArgumentException(
                $"\"{cron}\" is not a schedule. Give minute, hour, day, month and weekday, as in \"30 8 * * MON-FRI\". {e.Message}",
                nameof(cron),
                e);
        }
    }
}
