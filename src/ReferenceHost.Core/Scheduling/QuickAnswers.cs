namespace ProcessLib.ReferenceHost;

/// <summary>
/// Lets one of the embedder's calls at a time spin for a few microseconds, since many are answered sooner than the pool could resume
/// the caller. The response is handed over here, so that the pending table stays on the caller's core.
/// </summary>
internal sealed class QuickAnswers(CoreContention contention, PendingTable pending)
{
    private static readonly object Open = new(), Closing = new();

    private SpinBudget _budget = new(most: 128);
    private SharedLine _shared;

    /// <summary>Gives <paramref name="answer"/>, which may have ended meanwhile.</summary>
    public Task<IncomingResponse> SpinFor(ulong id, Task<IncomingResponse> answer)
    {
        // A loop of calls that never pause would keep a window's thread from its other work.
        if (answer.IsCompleted || contention.IsHigh || SynchronizationContext.Current is not null
            || Interlocked.CompareExchange(ref _shared.State, Open, null) is not null)
        {
            return answer;
        }

        Volatile.Write(ref _shared.ResponseId, id);
        for (var left = _budget.Spins; left > 0 && Volatile.Read(ref _shared.State) == Open && !answer.IsCompleted; left--)
            Thread.SpinWait(1);
        if (Interlocked.CompareExchange(ref _shared.State, Closing, Open) is Envelope response)
            pending.Answer(response);
        if (answer.IsCompleted)
            _budget.Win();
        else
            _budget.Lose();
        Volatile.Write(ref _shared.State, null);
        return answer;
    }

    /// <summary>Takes the response that a call spins for. It also takes a second one, which must not overtake the first.</summary>
    public bool TryTake(Envelope response) => Interlocked.Read(ref _shared.ResponseId) == response.Id
        && Interlocked.CompareExchange(ref _shared.State, response, Open) is var seen
        && (seen == Open || (seen as Envelope)?.Id == response.Id);
}
