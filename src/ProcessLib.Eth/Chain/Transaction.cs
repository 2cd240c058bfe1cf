using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>A transaction that a provider knows, mined or not.</summary>
[Wire(Naming = WireNaming.CamelCase)]
public sealed record Transaction
{
    /// <summary>Its hash.</summary>
    public required EthHash Hash { get; init; }

    /// <summary>0 for legacy, 2 for EIP-1559.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? Type { get; init; }

    /// <summary>The chain that it was signed for.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? ChainId { get; init; }

    /// <summary>Who signed it.</summary>
    public required EthAddress From { get; init; }

    /// <summary>Whom it is for, or null if it deploys a contract.</summary>
    public EthAddress? To { get; init; }

    /// <summary>Its place among its sender's transactions. A rollup's deposit may have none.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? Nonce { get; init; }

    /// <summary>The wei that it sends.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public required BigInteger Value { get; init; }

    /// <summary>Its call data.</summary>
    [WireConverter(typeof(HexBytesConverter))]
    public required byte[] Input { get; init; }

    /// <summary>The most gas that it may use.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong Gas { get; init; }

    /// <summary>The wei that it pays for each unit of gas.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? GasPrice { get; init; }

    /// <summary>The most that it would pay for each unit of gas.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? MaxFeePerGas { get; init; }

    /// <summary>The most of that for the block's maker.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? MaxPriorityFeePerGas { get; init; }

    /// <summary>Its block, or null until it is mined.</summary>
    public EthHash? BlockHash { get; init; }

    /// <summary>Its block's number, or null until it is mined.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? BlockNumber { get; init; }

    /// <summary>Its place in its block, or null until it is mined.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? TransactionIndex { get; init; }
}

/// <summary>What a mined transaction did.</summary>
[Wire(Naming = WireNaming.CamelCase)]
public sealed record TransactionReceipt
{
    /// <summary>The transaction.</summary>
    public required EthHash TransactionHash { get; init; }

    /// <summary>Its place in its block.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong TransactionIndex { get; init; }

    /// <summary>Its block.</summary>
    public required EthHash BlockHash { get; init; }

    /// <summary>Its block's number.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong BlockNumber { get; init; }

    /// <summary>Who signed it.</summary>
    public required EthAddress From { get; init; }

    /// <summary>Whom it was for, or null if it deployed a contract.</summary>
    public EthAddress? To { get; init; }

    /// <summary>The contract that it deployed.</summary>
    public EthAddress? ContractAddress { get; init; }

    /// <summary>1 for success and 0 for failure. Receipts from before 2017 have none.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? Status { get; init; }

    /// <summary>The gas that it used.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong GasUsed { get; init; }

    /// <summary>The gas that its block had used by its end.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong CumulativeGasUsed { get; init; }

    /// <summary>The wei that it paid for each unit of gas.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? EffectiveGasPrice { get; init; }

    /// <summary>The logs that it made.</summary>
    [WireConverter(typeof(LogListConverter))]
    public required IReadOnlyList<EthLog> Logs { get; init; }

    /// <summary>Whether it ran to its end. One that failed changed nothing, but paid for its gas.</summary>
    public bool Succeeded => Status != 0;
}
