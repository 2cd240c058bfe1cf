using System.Numerics;
using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>A block. One from a subscription is only a header, and lists no transactions.</summary>
[Wire(Naming = WireNaming.CamelCase)]
public sealed record Block
{
    /// <summary>Its height. A pending block may have none.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? Number { get; init; }

    /// <summary>Its hash. A pending block may have none.</summary>
    public EthHash? Hash { get; init; }

    /// <summary>The hash of the block before it.</summary>
    public required EthHash ParentHash { get; init; }

    /// <summary>When it was made, in seconds since 1970.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong Timestamp { get; init; }

    /// <summary>Who got its fees.</summary>
    public EthAddress? Miner { get; init; }

    /// <summary>The most gas that it could use.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong GasLimit { get; init; }

    /// <summary>The gas that it used.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong GasUsed { get; init; }

    /// <summary>The wei burnt for each unit of gas, or null on a chain without EIP-1559.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? BaseFeePerGas { get; init; }

    /// <summary>The root of the state after it.</summary>
    public EthHash? StateRoot { get; init; }

    /// <summary>The root of its transactions.</summary>
    public EthHash? TransactionsRoot { get; init; }

    /// <summary>The root of its receipts.</summary>
    public EthHash? ReceiptsRoot { get; init; }

    /// <summary>What its maker added.</summary>
    [WireConverter(typeof(HexBytesConverter))]
    public byte[]? ExtraData { get; init; }

    /// <summary>Its transactions, in order.</summary>
    [WireDefault, WireConverter(typeof(TransactionListConverter))]
    public IReadOnlyList<BlockTransaction> Transactions { get; init; } = [];
}

/// <summary>A transaction as a block lists it.</summary>
/// <param name="Hash">Its hash.</param>
/// <param name="Details">The whole of it, if the block was asked for with its transactions.</param>
[WireConverter(typeof(BlockTransactionConverter))]
public sealed record BlockTransaction(EthHash Hash, Transaction? Details);

internal sealed class BlockTransactionConverter : WireConverter<BlockTransaction>
{
    public override BlockTransaction Read(ref WireReader reader)
    {
        if (reader.Peek() == JsonValueKind.String)
            return new(reader.Read<EthHash>(), null);
        var transaction = reader.Read<Transaction>();
        return new(transaction.Hash, transaction);
    }

    public override void Write(WireWriter writer, BlockTransaction value)
    {
        if (value.Details is { } transaction)
            writer.Write(transaction);
        else
            writer.Write(value.Hash);
    }
}

/// <summary>The fees of a run of blocks.</summary>
[Wire(Naming = WireNaming.CamelCase)]
public sealed record FeeHistory
{
    /// <summary>The first of the blocks.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public required ulong OldestBlock { get; init; }

    /// <summary>The base fee of each block, and of the next.</summary>
    [WireDefault, WireConverter(typeof(QuantityConverter))]
    public IReadOnlyList<BigInteger> BaseFeePerGas { get; init; } = [];

    /// <summary>How full each block was, from 0 to 1.</summary>
    [WireDefault]
    public IReadOnlyList<double> GasUsedRatio { get; init; } = [];

    /// <summary>For each block, the priority fee at each percentile that was asked for.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public IReadOnlyList<IReadOnlyList<BigInteger>>? Reward { get; init; }
}
