using System.Diagnostics.CodeAnalysis;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The requests that one run of a process has been handed and has not answered. A handler that awaits keeps its body in memory, and the
/// mailbox no longer counts it, so without this any visitor could fill a component's memory and end it.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "None of them has a timer or a handle, and requests outlive their process.")]
internal sealed class Intake(ServiceContext node, Address process, Bindings bindings, Notices notices)
{
    private const int SmallBytes = 64 << 10;
    private const string Limit = nameof(NodeLimits.MaxMemoryBytes);

    // Apart, so that uploads do not hold up the app's pages.
    private readonly Turns _small = new(node.Limits.MaxMemoryBytes / 16);
    private readonly Turns _large = new(node.Limits.MaxMemoryBytes / 4);
    private readonly CancellationTokenSource _failed = new();
    private int _unanswered;
    private int _sending;
    private int _queued;

    public int Queued => Volatile.Read(ref _queued);

    public bool IsSending => Volatile.Read(ref _sending) > 0;

    public RoomGate Room { get; } = new(node, process);

    /// <summary>Ends the waits for a turn. The kernel answers for the requests that it was given.</summary>
    public void Fail() => _failed.Cancel();

    /// <param name="request">The request, whose timeout bounds its wait for a turn too.</param>
    /// <param name="route">The route that it found.</param>
    /// <param name="usualSeconds">How long a large body keeps its turn, even if its client waits for less.</param>
    /// <param name="aborted">Cancelled if the client leaves.</param>
    public async ValueTask<Outcome> CallAsync(Request request, Binding route, ulong usualSeconds, CancellationToken aborted)
    {
        var bytes = (long)request.Body.Length + request.Blob!.Bytes.Length;
        var turns = bytes > SmallBytes ? _large : _small;
        var wait = request.Timeout!.Value;
        var outlastsWait = bytes > SmallBytes && request.TimeoutSeconds < usualSeconds;
        request = outlastsWait ? request with { TimeoutSeconds = usualSeconds } : request;

        // The client's time starts before the process hears, as a request's own timeout does.
        using var patience = outlastsWait ? new CancellationTokenSource(wait, node.Time) : null;
        var turn = turns.TryTake(bytes);
        var call = turn is not null && Room.TryPass(bytes) ? HandOverAsync(request, route, turn) : null;
        call ??= await AdmitAsync(request, route, bytes, turns, turn, wait, aborted).ConfigureAwait(false);
        if (patience is null)
            return await call.WaitAsync(aborted).ConfigureAwait(false);
        try
        {
            return await call.WaitAsync(patience.Token).WaitAsync(aborted).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!aborted.IsCancellationRequested)
        {
            return Outcome.Failed(process, SendErrorReason.TimedOut);
        }
    }

    /// <summary>Waits for a turn and for room, and gives the call, or a finished one that says why there is none.</summary>
    private async Task<Task<Outcome>> AdmitAsync(
        Request request, Binding route, long bytes, Turns turns, RateLimitLease? turn, TimeSpan wait, CancellationToken aborted)
    {
        using var limit = new CancellationTokenSource(wait, node.Time);
        using var any = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, aborted, _failed.Token, node.Stopping);
        Task<Outcome>? call = null;
        try
        {
            if ((turn ??= await QueueAsync(turns, bytes, any.Token).ConfigureAwait(false)) is not { IsAcquired: true } taken)
                return Task.FromResult(Busy());
            call = await Room.AskAsync(bytes, () => HandOverAsync(request, route, taken), any.Token).ConfigureAwait(false);

            // A small request by itself always passes: it may be the one that frees the memory.
            var isAlone = Volatile.Read(ref _unanswered) == 0;
            call ??= isAlone && bytes <= SmallBytes ? HandOverAsync(request, route, taken) : null;
            return call ?? Task.FromResult(NoRoom(request.Blob!.Bytes.Length, isAlone));
        }
        catch (OperationCanceledException) when (!aborted.IsCancellationRequested)
        {
            var failure = limit.IsCancellationRequested ? Busy() : Outcome.Gone(process);
            return Task.FromResult(bindings.IsCurrent(route) ? failure : Outcome.LookAgain);
        }
        finally
        {
            if (call is null)
                turn?.Dispose();
        }
    }

    private async ValueTask<RateLimitLease> QueueAsync(Turns turns, long bytes, CancellationToken cancellationToken)
    {
        var queued = turns.TakeAsync(bytes, cancellationToken);
        notices.Print(process.Process, "turns", $"requests to {process.Process} wait their turn: it holds all that {Limit} allows.");
        Interlocked.Increment(ref _queued);
        try
        {
            return await queued.ConfigureAwait(false);
        }
        finally
        {
            Interlocked.Decrement(ref _queued);
        }
    }

    /// <summary>The turn lasts while the process may hold the body, whatever becomes of the client.</summary>
    private async Task<Outcome> HandOverAsync(Request request, Binding route, RateLimitLease turn)
    {
        Interlocked.Increment(ref _unanswered);
        try
        {
            return TrySend(request, route) is { } call ? new(await call.ConfigureAwait(false)) : Outcome.LookAgain;
        }
        catch (SendException e) when (e.Reason == SendErrorReason.TooLarge && IsNearLimit(request))
        {
            return new(null, StatusCodes.Status413PayloadTooLarge, "The request is too large.");
        }
        catch (SendException e)
        {
            return Outcome.Failed(process, e.Reason);
        }
        catch (OperationCanceledException)
        {
            return Outcome.Gone(process);
        }
        finally
        {
            Interlocked.Decrement(ref _unanswered);
            turn.Dispose();
        }
    }

    private Task<IncomingResponse>? TrySend(Request request, Binding route)
    {
        Interlocked.Increment(ref _sending);
        try
        {
            return bindings.IsCurrent(route) ? node.CallAsync(request, node.Stopping) : null;
        }
        finally
        {
            Interlocked.Decrement(ref _sending);
        }
    }

    // The reason is the same for a request and for its response. The kernel counts a little more than these.
    private bool IsNearLimit(Request request) =>
        1024L + request.Body.Length + request.Blob!.Bytes.Length + (2L * (request.Metadata?.Length ?? 0)) > node.Limits.MaxMessageBytes;

    private Outcome Busy() => new(
        null,
        StatusCodes.Status503ServiceUnavailable,
        $"{process.Process} is busy with all the requests that its memory ({Limit}) allows for, and was not given this one. Try again.");

    private Outcome NoRoom(int length, bool isAlone)
    {
        var reason = $"{process.Process} has no room in its memory ({Limit}) for a body of {length} bytes.";
        notices.Print(process.Process, "room", $"refused a request: {reason}");
        return new(null, isAlone ? StatusCodes.Status413PayloadTooLarge : StatusCodes.Status503ServiceUnavailable, reason);
    }

    /// <summary>Bytes, given out in order. A request for more than there are takes them all, and so goes alone.</summary>
    [SuppressMessage("Design", "CA1001", Justification = "The limiter has no timer or handle.")]
    private sealed class Turns
    {
        private readonly int _capacity;
        private readonly ConcurrencyLimiter _limiter;

        public Turns(long capacity)
        {
            _capacity = (int)Math.Clamp(capacity, 1, int.MaxValue);
            _limiter = new(new() { PermitLimit = _capacity, QueueLimit = int.MaxValue });
        }

        public RateLimitLease? TryTake(long bytes) => _limiter.AttemptAcquire(Share(bytes)) is { IsAcquired: true } turn ? turn : null;

        public ValueTask<RateLimitLease> TakeAsync(long bytes, CancellationToken cancellationToken) =>
            _limiter.AcquireAsync(Share(bytes), cancellationToken);

        private int Share(long bytes) => (int)Math.Min(bytes, _capacity);
    }
}
