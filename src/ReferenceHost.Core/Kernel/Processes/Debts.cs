using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>A request that a process is expected to answer.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Caller">Who waits for the answer.</param>
/// <param name="IsForwarded">Whether the caller sent it to another process, which passed it on.</param>
internal readonly record struct Debt(ulong Id, Address Caller, bool IsForwarded)
{
    public static Debt Of(Envelope request) => new(request.Id, request.ReplyTo, request.TimeoutSeconds is null);
}

/// <summary>
/// The requests that one run of a process has taken, and has neither answered nor passed on. Most are answered before the next is
/// taken, and cost two writes of a field. Only the process's thread adds and settles; any thread may ask.
/// </summary>
internal sealed class Debts(ProcessTable table, string nodeName, TimeProvider time)
{
    private const int FewestToPrune = 64;

    // The pending tables of local callers bound their debts. Nothing on this node bounds those of other nodes but these.
    private const int MostRemote = 10_000;
    private const ulong LongestRemoteSeconds = 600;

    private readonly Lock _gate = new();
    private volatile Envelope? _latest;
    private Dictionary<Debt, Tally>? _earlier;
    private int _pruneAt = FewestToPrune;
    private int _remote;

    /// <summary>Whether anyone still waits for an answer.</summary>
    public bool AnyAwaited()
    {
        // The latest is read first, as it moves to the others before it is replaced.
        if (_latest is { } latest && (latest.ReplyTo.Node != nodeName || IsPending(Debt.Of(latest))))
            return true;
        lock (_gate)
            return _earlier is not null && _earlier.Any(debt => IsAwaited(debt.Key, debt.Value));
    }

    public void Add(Envelope request)
    {
        if (_latest is { } unanswered)
            Keep(unanswered);
        _latest = request;
    }

    /// <summary>False if it was not owed.</summary>
    public bool Settle(ulong id, Address caller)
    {
        if (_latest is { } latest && latest.Id == id && latest.ReplyTo == caller)
        {
            _latest = null;
            return true;
        }

        if (_earlier is null)
            return false;
        lock (_gate)
            return SettleEarlier(new(id, caller, IsForwarded: false)) || SettleEarlier(new(id, caller, IsForwarded: true));
    }

    public List<Debt> TakeAll()
    {
        var latest = Interlocked.Exchange(ref _latest, null);
        List<Debt> all;
        lock (_gate)
        {
            all = [.. _earlier?.SelectMany(debt => Enumerable.Repeat(debt.Key, debt.Value.Count)) ?? []];
            _earlier?.Clear();
        }

        if (latest is not null)
            all.Add(Debt.Of(latest));
        return all;
    }

    private void Keep(Envelope request)
    {
        var debt = Debt.Of(request);
        var isRemote = debt.Caller.Node != nodeName;
        lock (_gate)
        {
            _earlier ??= [];
            if (_earlier.Count >= _pruneAt)
                Prune(_earlier);
            if (isRemote && _remote >= MostRemote)
            {
                // Each that is left out brings the next pruning nearer, which may make room.
                _pruneAt--;
                return;
            }

            ref var tally = ref CollectionsMarshal.GetValueRefOrAddDefault(_earlier, debt, out var isKnown);
            tally.Count++;
            if (!isRemote)
                return;
            _remote += isKnown ? 0 : 1;
            var seconds = Math.Min(request.TimeoutSeconds ?? LongestRemoteSeconds, LongestRemoteSeconds);
            tally.Until = time.GetTimestamp() + ((long)seconds * time.TimestampFrequency);
        }
    }

    private bool SettleEarlier(Debt debt)
    {
        if (!_earlier!.Remove(debt, out var tally))
            return false;
        if (--tally.Count > 0)
            _earlier[debt] = tally;
        else if (debt.Caller.Node != nodeName)
            _remote--;
        return true;
    }

    /// <summary>Forgets those whose callers have given up. It runs when the table has doubled, so its cost for each is constant.</summary>
    private void Prune(Dictionary<Debt, Tally> debts)
    {
        _remote = 0;
        foreach (var (debt, tally) in debts)
        {
            if (!IsAwaited(debt, tally))
                debts.Remove(debt);
            else if (debt.Caller.Node != nodeName)
                _remote++;
        }

        _pruneAt = Math.Max(FewestToPrune, 2 * debts.Count);
        debts.TrimExcess(_pruneAt);
    }

    private bool IsAwaited(Debt debt, Tally tally) => debt.Caller.Node == nodeName ? IsPending(debt) : time.GetTimestamp() < tally.Until;

    private bool IsPending(Debt debt) => table.Find(debt.Caller)?.Endpoint?.Pending.Contains(debt.Id) == true;

    /// <summary>Requests can share an id (MSG-16). A remote caller is taken to wait until the timestamp.</summary>
    private record struct Tally(int Count, long Until);
}
