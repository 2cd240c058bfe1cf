using ProcessLib.Eth;

namespace ProcessLib;

/// <summary>Adds Ethereum to <see cref="ProcessContext"/> and <see cref="ProcessApp"/>.</summary>
public static class EthExtensions
{
    extension(ProcessContext process)
    {
        /// <summary>The node's Ethereum service. The manifest must request <c>eth:distro:sys</c>.</summary>
        [RequiresService("eth:distro:sys")]
        public EthClient Eth => process.Feature(static process => new EthClient(process));
    }

    /// <summary>
    /// Gives each log of a <see cref="EthProvider.FollowLogsAsync">follower</see> to a handler, one at a time. As with any handler, the
    /// state is stored after it. If it throws, that is logged and <b>the log is skipped</b>: give a <c>retryAfter</c> to miss none.
    /// </summary>
    public static void OnLog(this ProcessApp app, IAsyncEnumerable<EthLog> logs, Action<EthLog> handler) =>
        LogHandler.Start(app, logs, null, LogHandler.AsAsync(handler));

    /// <inheritdoc cref="OnLog(ProcessApp, IAsyncEnumerable{EthLog}, Action{EthLog})"/>
    public static void OnLog(this ProcessApp app, IAsyncEnumerable<EthLog> logs, Func<EthLog, Task> handler) =>
        LogHandler.Start(app, logs, null, handler);

    /// <summary>
    /// Gives each log of a <see cref="EthProvider.FollowLogsAsync">follower</see> to a handler, one at a time. If it throws, that is
    /// logged, its change to the state is undone, and it gets the same log again after <paramref name="retryAfter"/>. Later logs wait.
    /// </summary>
    [RequiresService("timer:distro:sys")]
    public static void OnLog(this ProcessApp app, IAsyncEnumerable<EthLog> logs, TimeSpan retryAfter, Action<EthLog> handler) =>
        LogHandler.Start(app, logs, retryAfter, LogHandler.AsAsync(handler));

    /// <inheritdoc cref="OnLog(ProcessApp, IAsyncEnumerable{EthLog}, TimeSpan, Action{EthLog})"/>
    [RequiresService("timer:distro:sys")]
    public static void OnLog(this ProcessApp app, IAsyncEnumerable<EthLog> logs, TimeSpan retryAfter, Func<EthLog, Task> handler) =>
        LogHandler.Start(app, logs, retryAfter, handler);

    /// <summary>
    /// Gives each batch of a <see cref="EthProvider.FollowBatchesAsync">follower</see> to a handler, one at a time. If it throws, that is
    /// logged, its change to the state is undone, and it gets the same batch again after <paramref name="retryAfter"/>.
    /// </summary>
    [RequiresService("timer:distro:sys")]
    public static void OnLogBatch(this ProcessApp app, IAsyncEnumerable<LogBatch> batches, TimeSpan retryAfter, Action<LogBatch> handler) =>
        LogHandler.Start(app, batches, retryAfter, LogHandler.AsAsync(handler));

    /// <inheritdoc cref="OnLogBatch(ProcessApp, IAsyncEnumerable{LogBatch}, TimeSpan, Action{LogBatch})"/>
    [RequiresService("timer:distro:sys")]
    public static void OnLogBatch(
        this ProcessApp app, IAsyncEnumerable<LogBatch> batches, TimeSpan retryAfter, Func<LogBatch, Task> handler) =>
        LogHandler.Start(app, batches, retryAfter, handler);
}
