using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>Runs an app's handler for each log, or each batch, of a follower.</summary>
internal static class LogHandler
{
    public static Func<T, Task> AsAsync<T>(Action<T> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return log =>
        {
            handler(log);
            return Task.CompletedTask;
        };
    }

    public static void Start<T>(ProcessApp app, IAsyncEnumerable<T> logs, TimeSpan? retryAfter, Func<T, Task> handler)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(logs);
        ArgumentNullException.ThrowIfNull(handler);
        if (retryAfter <= TimeSpan.Zero)
            throw new ArgumentOutOfRangeException(nameof(retryAfter), "The pause before a log is tried again must be above zero.");
        var (each, source) = (app.CreateHandler("A handler of logs", HandleAsync), app.Process.Local(SystemProcesses.Eth));
        app.RunInBackground(async stopping =>
        {
            await foreach (var log in logs.WithCancellation(stopping))
            {
                while (!await each.PostAsync(source, log))
                {
                    if (!stopping.IsCancellationRequested)
                        app.Logger.Write(LogLevel.Error, Describe(log, willRetry: retryAfter is not null));
                    if (retryAfter is not { } pause)
                        break;
                    await app.Process.SleepAsync(pause, stopping);
                }
            }
        });

        async Task<Response?> HandleAsync(HandlerContext context)
        {
            await handler((T)context.Value!);
            return null;
        }
    }

    private static string Describe(object? item, bool willRetry) =>
        (item is EthLog log
            ? $"{(log.Removed ? "The removal of log" : "Log")} {log.LogIndex} of block {log.BlockNumber}, " +
                $"in transaction {log.TransactionHash}, "
            : $"The batch of logs up to block {((LogBatch)item!).Checkpoint.BlockNumber} ")
        + (willRetry ? "will be tried again." : "was skipped, as its handler failed. Give OnLog a retryAfter to try such a log again.");
}
