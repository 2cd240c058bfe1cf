namespace ProcessLib.ReferenceHost;

/// <summary>
/// Wakes one process's thread. The thread spins first, because a reply often comes sooner than a sleeper can be woken; it spins
/// less while that does not pay, so that processes that are idle, or too many, leave the cores to others.
/// </summary>
/// <remarks>
/// While it spins, the message that it waits for can be handed over here. A call between cores costs what its shared cache lines
/// cost, and this shares one, where the mailbox and the pending table share a dozen.
/// </remarks>
internal sealed class WakeSignal(Scheduler scheduler)
{
    private const int MostYields = 4;

    private static readonly object TakesRequest = new(), TakesResponse = new(), TakesNothing = new(), IsSet = new(), Asleep = new();

    private readonly CoreContention _contention = scheduler.Contention;
    private readonly ThreadParker _parker = new();
    private SharedLine _shared;
    private SpinBudget _budget = new(most: 1024);

    /// <summary>Whether the thread waits, and nothing has come for it.</summary>
    public bool IsWaiting => Volatile.Read(ref _shared.State) is { } state && state != IsSet && state is not Envelope;

    public void Set()
    {
        object? expected = null;
        while (Interlocked.CompareExchange(ref _shared.State, IsSet, expected) is var state && state != expected)
        {
            // The thread is awake for another reason, and looks at everything before it waits again.
            if (state == IsSet || state is Envelope)
                return;
            expected = state;
        }

        if (expected != Asleep)
            return;
        _contention.Join();
        scheduler.Unpark(_parker);
    }

    /// <summary>Gives the thread a message, if it is spinning for just that.</summary>
    public bool TryHand(Envelope message)
    {
        var wanted = message.IsRequest ? TakesRequest : TakesResponse;

        // This read takes the line for writing. A plain one would fetch it twice.
        return (message.IsRequest || Interlocked.Read(ref _shared.ResponseId) == message.Id)
            && Interlocked.CompareExchange(ref _shared.State, message, wanted) == wanted;
    }

    /// <summary>
    /// Waits for the signal, which gives null, or for a request. The mailbox must be empty, or that one would jump the queue.
    /// </summary>
    public Envelope? WaitForRequest() => Wait(TakesRequest);

    /// <summary>Waits for the signal, which gives null, or for the response with this id.</summary>
    public Envelope? WaitForResponse(ulong id)
    {
        _shared.ResponseId = id;

        // A late response to the call before can slip in between its sender's two steps.
        return Wait(TakesResponse) is { } response && response.Id == id ? response : null;
    }

    /// <summary>Returns once the signal has been set since the last wait, or sooner. The caller then looks for the reason.</summary>
    public void Wait() => Wait(TakesNothing);

    private Envelope? Wait(object waiting)
    {
        if (Interlocked.CompareExchange(ref _shared.State, waiting, null) is null)
        {
            var isSet = _contention.IsHigh ? Yield(waiting) : Spin(waiting);
            if (!isSet && Interlocked.CompareExchange(ref _shared.State, Asleep, waiting) == waiting)
            {
                scheduler.Park(_parker);
                _contention.Leave();
            }

            // The message stays, and counts as the signal at the next wait. Taking the line back now would hold up the answer.
            if (Volatile.Read(ref _shared.State) is Envelope message)
                return message;
        }

        Interlocked.Exchange(ref _shared.State, null);
        return null;
    }

    /// <summary>While others queue for a core, giving them a turn costs far less than sleeping and being woken.</summary>
    private bool Yield(object waiting)
    {
        _contention.Join();
        for (var i = 0; i < MostYields && Volatile.Read(ref _shared.State) == waiting; i++)
            Thread.Yield();
        _contention.Leave();
        return Volatile.Read(ref _shared.State) != waiting;
    }

    private bool Spin(object waiting)
    {
        for (var left = _budget.Spins; left > 0; left--)
        {
            if (Volatile.Read(ref _shared.State) != waiting)
            {
                _budget.Win();
                return true;
            }

            Thread.SpinWait(1);
        }

        _budget.Lose();
        return false;
    }
}
