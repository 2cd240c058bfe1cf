using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>
/// Keeps a <see cref="LogCursor"/> going. A subscription only says when to look, so whatever it loses or repeats does no harm.
/// </summary>
internal sealed class LogFollower(EthProvider provider, LogFilter filter, FollowOptions options) : IDisposable
{
    private const double FirstPause = 0.25;

    // A checkpoint without logs costs its reader a write, so not every new block gets one.
    private const ulong QuietBlocks = 100;

    private readonly ProcessContext _process = provider.Client.Process;
    private readonly Signal _signal = new();
    private Subscriber.Link? _link;
    private double _subscribeAt;
    private double _timerDue = double.MaxValue;
    private double _pause;
    private bool _isFailing;

    public static async IAsyncEnumerable<LogBatch> RunAsync(
        EthProvider provider,
        LogFilter filter,
        FollowOptions options,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        using var follower = new LogFollower(provider, filter, options);
        var cursor = new LogCursor(new LogReader(provider, filter, options.MaxRange, cancellationToken), filter, options);
        var reported = options.After?.BlockNumber ?? 0;
        while (!cursor.HasEnded)
        {
            var logs = await follower.NextAsync(cursor, cancellationToken);
            var checkpoint = logs is [.., var last] ? last.Position
                : cursor.Settled is { } block && block >= reported + QuietBlocks ? new LogPosition(block, ulong.MaxValue)
                : null;
            if (checkpoint is not { } position)
                continue;
            cancellationToken.ThrowIfCancellationRequested();
            reported = position.BlockNumber;
            yield return new(logs, position);
        }
    }

    public static async IAsyncEnumerable<EthLog> EachAsync(
        IAsyncEnumerable<LogBatch> batches, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        await foreach (var batch in batches.WithCancellation(cancellationToken))
        {
            foreach (var log in batch.Logs)
            {
                cancellationToken.ThrowIfCancellationRequested();
                yield return log;
            }
        }
    }

    public void Dispose() => _link?.Dispose();

    private async Task<IReadOnlyList<EthLog>> NextAsync(LogCursor cursor, CancellationToken cancellationToken)
    {
        // Before looking, so that what comes after the look is reported.
        if (_link is not { IsOpen: true } && _process.Seconds >= _subscribeAt)
            await SubscribeAsync(cancellationToken);
        try
        {
            var before = cursor.Progress;
            var logs = await cursor.StepAsync();

            // A step that only leads up to the one that fails is no recovery.
            _isFailing &= logs is [] && cursor.Progress == before;
            if (logs is not null)
                return logs;
        }
        catch (EthException e) when (e.Error is not (EthError.InvalidMethod or EthError.MalformedRequest))
        {
            _process.Logger.Write(_isFailing ? LogLevel.Debug : LogLevel.Warning, "A log follower will try again. " + e.Message);
            _pause = _isFailing ? _pause : FirstPause;
            _isFailing = true;
        }

        // The pause starts short after any news, since a cache or a slower provider may not have shown it yet.
        _pause = Math.Min(Math.Max(_pause, FirstPause), options.PollInterval.TotalSeconds);
        RingIn(_pause);
        _pause *= 2;
        await _signal.WaitAsync(cancellationToken);
        return [];
    }

    private async Task SubscribeAsync(CancellationToken cancellationToken)
    {
        try
        {
            _link = await provider.ListenAsync(
                SubscriptionKind.Logs,
                RawJson.From(filter with { FromBlock = null, ToBlock = null }),
                OnNews,
                cancellationToken);
            (_pause, _subscribeAt) = (FirstPause, _process.Seconds + FirstPause);
        }
        catch (EthException e)
        {
            // An HTTP provider has no subscriptions. Looking from time to time does as well.
            _process.Logger.Write(_subscribeAt == 0 ? LogLevel.Information : LogLevel.Debug, "A log follower will poll. " + e.Message);
            _subscribeAt = _process.Seconds + options.PollInterval.TotalSeconds;
        }
    }

    private void OnNews(Result<EthSub, EthSubError> update)
    {
        _pause = FirstPause;
        _signal.Ring();
    }

    /// <summary>A node's timers cannot be cancelled, so one that will ring soon enough is not joined by another.</summary>
    private void RingIn(double seconds)
    {
        var due = _process.Seconds + seconds;
        if (_timerDue <= due)
            return;
        _timerDue = due;
        _process.CallThen(_process.Timer(TimeSpan.FromSeconds(seconds)), hasRung =>
        {
            if (_timerDue != due)
                return;
            _timerDue = double.MaxValue;

            // A refusal takes no time, and asking again would spin.
            if (!hasRung && _process.Seconds < due)
                _process.Logger.Write(
                    LogLevel.Error,
                    "The node refused a log follower's timer, so it will look only when its subscription reports.");
            else
                _signal.Ring();
        });
    }
}
