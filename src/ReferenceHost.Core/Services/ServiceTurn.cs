using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// One request in the hands of a service that may never finish it. Its token is cancelled once nobody waits. If the handler ignores that
/// too, and holds up a later run of its sender, the turn ends without it.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "End stops the timers. The token must stay good, as the handler may have kept it.")]
internal sealed class ServiceTurn(Envelope request, TimeProvider time, Scheduler scheduler)
{
    // For a handler to notice its token. It is well within the usual timeout of whoever is held up.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly TaskCompletionSource _givenUp = new();
    private ITimer? _timeout;
    private ITimer? _patience;
    private bool _hasEnded;

    public CancellationTokenSource Source { get; } = new();

    public Task GivenUp => _givenUp.Task;

    /// <summary>Cancels when the sender's timeout has passed, which began at <paramref name="arrivedAt"/>.</summary>
    public void WatchTimeout(long arrivedAt)
    {
        if (request.TimeoutSeconds is not { } seconds)
            return;
        var left = WireTime.FromSeconds(seconds) - time.GetElapsedTime(arrivedAt);
        lock (_gate)
        {
            if (left <= TimeSpan.Zero)
                Cancel();
            else if (!_hasEnded)
                (_timeout ??= time.CreateIdleTimer(() => WatchTimeout(arrivedAt))).FireIn(left);
        }
    }

    /// <summary>A request that expects nothing goes on, since a script may send one and end.</summary>
    public void OnSenderEnded()
    {
        if (request.TimeoutSeconds is not null)
            Cancel();
    }

    /// <summary>A later run of the sender is waiting, and will do so for <paramref name="longest"/> if this is still wanted.</summary>
    public void OnHoldingUp(TimeSpan longest)
    {
        lock (_gate)
        {
            if (_hasEnded || _patience is not null)
                return;
            _patience = time.CreateIdleTimer(() =>
            {
                Cancel();
                _givenUp.TrySetResult();
            });
            _patience.FireIn(Source.IsCancellationRequested ? Grace : longest);
        }
    }

    public void End()
    {
        lock (_gate)
        {
            _hasEnded = true;
            _timeout?.Dispose();
            _patience?.Dispose();
        }
    }

    // The handler's callbacks run on the pool, and not under a lock of the kernel.
    private void Cancel()
    {
        lock (_gate)
        {
            if (!_hasEnded)
                _ = scheduler.CancelAsync(Source);
        }
    }
}
