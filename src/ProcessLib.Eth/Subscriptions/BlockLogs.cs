namespace ProcessLib.Eth;

/// <summary>One block's matching logs, in order and each once.</summary>
internal sealed record BlockLogs(ulong Number, EthHash Hash, List<EthLog> Logs)
{
    /// <summary>Sorts a provider's logs into their blocks, and leaves out repeats.</summary>
    /// <exception cref="FormatException">The logs cannot be of one chain.</exception>
    public static List<BlockLogs> Arrange(IReadOnlyList<EthLog> logs)
    {
        var byNumber = new Dictionary<ulong, BlockLogs>();
        var blocks = new List<BlockLogs>();
        foreach (var log in logs)
        {
            if (log is not { BlockNumber: { } number, BlockHash: { } hash, LogIndex: not null })
                throw new FormatException("A log has no place in a block.");
            if (log.Removed)
                continue;
            if (!byNumber.TryGetValue(number, out var block))
                blocks.Add(byNumber[number] = block = new(number, hash, []));
            if (block.Hash != hash)
                throw new FormatException($"It has logs of two blocks with the number {number}.");
            block.Add(log);
        }

        blocks.Sort(static (a, b) => a.Number.CompareTo(b.Number));
        return blocks;
    }

    /// <summary>Adds the removals of its logs, newest first.</summary>
    public void TakeBack(List<EthLog> removals)
    {
        for (var i = Logs.Count - 1; i >= 0; i--)
            removals.Add(Logs[i] with { Removed = true });
    }

    /// <summary>An index alone is no place: some providers number each transaction's logs from 0.</summary>
    private static int Compare(EthLog a, EthLog b) =>
        a.TransactionIndex is { } left && b.TransactionIndex is { } right && left != right ? left.CompareTo(right)
        : a.TransactionIndex is null && a.TransactionHash != b.TransactionHash ? 0
        : a.LogIndex!.Value.CompareTo(b.LogIndex!.Value);

    private static bool IsSame(EthLog a, EthLog b) =>
        a.LogIndex == b.LogIndex
        && a.TransactionHash == b.TransactionHash
        && a.Address == b.Address
        && a.Data.AsSpan().SequenceEqual(b.Data)
        && a.Topics.SequenceEqual(b.Topics);

    /// <summary>Logs nearly always come in order, which makes this one comparison. Those that tie stay as they came.</summary>
    private void Add(EthLog log)
    {
        var at = Logs.Count;
        while (at > 0 && Compare(Logs[at - 1], log) > 0)
            at--;
        for (var i = at - 1; i >= 0 && Compare(Logs[i], log) == 0; i--)
        {
            if (IsSame(Logs[i], log))
                return;
        }

        Logs.Insert(at, log);
    }
}
