namespace ProcessLib.Eth;

/// <summary>An event that a contract recorded.</summary>
[Wire(Naming = WireNaming.CamelCase)]
public sealed record EthLog
{
    /// <summary>The contract.</summary>
    public required EthAddress Address { get; init; }

    /// <summary>The hash of the event's signature, and then its indexed parameters.</summary>
    [WireConverter(typeof(TopicListConverter))]
    public required IReadOnlyList<EthHash> Topics { get; init; }

    /// <summary>Its other parameters.</summary>
    [WireConverter(typeof(HexBytesConverter))]
    public required byte[] Data { get; init; }

    /// <summary>Its block's number, or null while it is pending.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? BlockNumber { get; init; }

    /// <summary>Its block, or null while it is pending.</summary>
    public EthHash? BlockHash { get; init; }

    /// <summary>Its place among its block's logs, or with some providers, among its transaction's.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? LogIndex { get; init; }

    /// <summary>The transaction that made it.</summary>
    public EthHash? TransactionHash { get; init; }

    /// <summary>That transaction's place in its block.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? TransactionIndex { get; init; }

    /// <summary>Whether this takes back a log that was reported before, because its block has been replaced.</summary>
    [WireDefault]
    public bool Removed { get; init; }

    /// <summary>Where it is on the chain, or null while it is pending.</summary>
    public LogPosition? Position => BlockNumber is { } block && LogIndex is { } index
        ? new(block, index) { BlockHash = BlockHash, TransactionIndex = TransactionIndex, Removed = Removed }
        : null;
}
