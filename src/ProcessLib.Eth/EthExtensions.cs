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
    /// state
    /// is stored after it; if it throws, that is logged and the next log follows.
    /// </summary>
    public static void OnLog(this ProcessApp app, IAsyncEnumerable<EthLog> logs, Action<EthLog> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        app.OnLog(logs, log =>
        {
            handler(log);
            return Task.CompletedTask;
        });
    }

    /// <inheritdoc cref="OnLog(ProcessApp, IAsyncEnumerable{EthLog}, Action{EthLog})"/>
    public static void OnLog(this ProcessApp app, IAsyncEnumerable<EthLog> logs, Func<EthLog, Task> handler)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(logs);
        ArgumentNullException.ThrowIfNull(handler);
        var work = new AppWork("A handler of logs");
        app.RunInBackground(async stopping =>
        {
            await foreach (var log in logs.WithCancellation(stopping))
            {
                // Posted, so that the handler has a turn of its own, which can be undone alone.
                var handled = new TaskCompletionSource();
                app.Process.Scheduler.Post(
                    _ => app.Execute(work, null, () => ProcessApp.NoResponse(handler(log)), handled.SetResult),
                    null);
                await handled.Task;
            }
        });
    }
}
