using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Keeps results for a second, for all callers (ETH-7). Whatever shows that a chain has changed empties it for that chain.
/// </summary>
internal sealed class ResultCache(TimeProvider time)
{
    private const int MaxEntries = 500;
    private const int MaxEntryBytes = 64 << 10;

    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(1);

    // Not a nonce, a receipt or a transaction, which are asked for to learn of a change; nor an embedder's method, which may make one.
    private static readonly HashSet<string> Methods =
    [
        "eth_accounts",
        "eth_blockNumber",
        "eth_call",
        "eth_chainId",
        "eth_estimateGas",
        "eth_gasPrice",
        "eth_getBalance",
        "eth_getBlockByHash",
        "eth_getBlockByNumber", "eth_getCode", "eth_getLogs", "eth_getStorageAt", "eth_hashrate",
    ];

    private readonly Lock _gate = new();
    private readonly Dictionary<EthAction.Request, Entry> _entries = [];

    // Every entry lives equally long, so the oldest is the first to be of no use.
    private readonly Queue<Entry> _byAge = new();
    private readonly Dictionary<ulong, long> _changedAt = [];
    private long _changes;
    private long _allChangedAt;

    public static bool Keeps(string method) => Methods.Contains(method);

    /// <summary>Gives a result, or null. A result that is then fetched is added with the <paramref name="ticket"/>.</summary>
    public EthResponse? Find(EthAction.Request call, out Ticket ticket)
    {
        lock (_gate)
        {
            ticket = new Ticket(time.GetTimestamp(), _changes);
            return call.Params.Utf8.Length <= MaxEntryBytes && _entries.TryGetValue(call, out var entry) && IsGood(call, entry.Asked)
                ? entry.Result
                : null;
        }
    }

    public void Add(EthAction.Request call, EthResponse.Response result, Ticket ticket)
    {
        if (result.Value.IsNull || result.Value.Utf8.Length + call.Params.Utf8.Length > MaxEntryBytes)
            return;
        lock (_gate)
        {
            while (_byAge.TryPeek(out var oldest) && (_byAge.Count >= MaxEntries || !IsGood(oldest.Call, oldest.Asked)))
            {
                if (ReferenceEquals(_entries.GetValueOrDefault(_byAge.Dequeue().Call), oldest))
                    _entries.Remove(oldest.Call);
            }

            if (IsGood(call, ticket))
                _byAge.Enqueue(_entries[call] = new Entry(call, result, ticket));
        }
    }

    /// <summary>Also keeps out the results of the calls that are under way.</summary>
    public void Forget(ulong chainId)
    {
        lock (_gate)
            _changedAt[chainId] = ++_changes;
    }

    public void ForgetAll()
    {
        lock (_gate)
            _allChangedAt = ++_changes;
    }

    private bool IsGood(EthAction.Request call, Ticket asked) =>
        time.GetElapsedTime(asked.Time) < Lifetime && Math.Max(_allChangedAt, _changedAt.GetValueOrDefault(call.ChainId)) <= asked.Changes;

    /// <summary>When a call was made. Its result is no newer than that.</summary>
    public readonly record struct Ticket(long Time, long Changes);

    private sealed record Entry(EthAction.Request Call, EthResponse Result, Ticket Asked);
}
