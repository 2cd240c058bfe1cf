using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>Runs an app's handler for each log of a follower.</summary>
internal static class LogHandler
{
    public static Func<EthLog, Task> AsAsync(Action<EthLog> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return log =>
        {
            handler(log);
            return Task.CompletedTask;
        };
    }

    public static void Start(ProcessApp app, IAsyncEnumerable<EthLog> logs, TimeSpan? retryAfter, Func<EthLog, Task> handler)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(logs);
        ArgumentNullException.ThrowIfNull(handler);
        if (retryAfter <= TimeSpan.Zero)
            throw new ArgumentOutOfRangeException(nameof(retryAfter), "The pause before a log is tried again must be above zero.");
        app.RunInBackground(async stopping =>
        {
            await foreach (var log in logs.WithCancellation(stopping))
            {
                while (!await TryAsync(app, log, handler, willRetry: retryAfter is not null) && retryAfter is { } pause)
                    await app.Process.SleepAsync(pause, stopping);
            }
        });
    }

    private static Task<bool> TryAsync(ProcessApp app, EthLog log, Func<EthLog, Task> handler, bool willRetry)
    {
        var (handled, hasFailed) = (new TaskCompletionSource<bool>(), false);
        var work = new AppWork("A handler of logs")
        {
            OnFailure = _ =>
            {
                hasFailed = true;
                if (!app.Stopping.IsCancellationRequested)
                    app.Logger.Write(LogLevel.Error, Describe(log, willRetry));
                return null;
            },
        };

        // Posted, so that the handler has a turn of its own, which can be undone alone.
        app.Process.Scheduler.Post(
            _ => app.Execute(work, null, () => ProcessApp.NoResponse(handler(log)), () => handled.SetResult(!hasFailed)),
            null);
        return handled.Task;
    }

    private static string Describe(EthLog log, bool willRetry) =>
        $"{(log.Removed ? "The removal of log" : "Log")} {log.LogIndex} of block {log.BlockNumber}, in transaction {log.TransactionHash}, "
        + (willRetry ? "will be tried again." : "was skipped, as its handler failed. Give OnLog a retryAfter to try such a log again.");
}
