namespace ProcessLib.Eth;

/// <summary>
/// Where a log is on its chain. Store the whole <see cref="EthLog.Position"/> of the last one that you handled, to follow on from there.
/// </summary>
[Wire]
public readonly record struct LogPosition(ulong BlockNumber, ulong LogIndex)
{
    /// <summary>Its block. Without this, a follower cannot tell that the block was replaced while it was not running.</summary>
    [WireSkipIfNull]
    public EthHash? BlockHash { get; init; }

    /// <summary>Its transaction's place in the block. Some providers number each transaction's logs from 0.</summary>
    [WireSkipIfNull]
    public ulong? TransactionIndex { get; init; }

    /// <summary>Whether the log was being taken back, so that only those before it still stand.</summary>
    [WireDefault]
    public bool Removed { get; init; }

    /// <summary>Whether the two name the same place. It ignores what only one of them knows, and <see cref="Removed"/>.</summary>
    public bool Equals(LogPosition other) =>
        BlockNumber == other.BlockNumber
        && LogIndex == other.LogIndex
        && (BlockHash is null || other.BlockHash is null || BlockHash == other.BlockHash)
        && (TransactionIndex is null || other.TransactionIndex is null || TransactionIndex == other.TransactionIndex);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(BlockNumber, LogIndex);

    /// <summary>Whether a log of the same block stood as given when this was the last.</summary>
    internal bool Covers(EthLog log) => TransactionIndex is { } ours && log.TransactionIndex is { } its && its != ours
        ? its < ours
        : log.LogIndex < LogIndex || (log.LogIndex == LogIndex && !Removed);
}
