using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>A transaction to try, estimate or sign. A wallet fills in the nonce, gas and fees that are left out.</summary>
[Wire(Naming = WireNaming.CamelCase), WireSkipIfNull]
public sealed record TransactionRequest
{
    /// <summary>Who sends it.</summary>
    public EthAddress? From { get; init; }

    /// <summary>Whom it is for, or null to deploy <see cref="Data"/> as a contract.</summary>
    public EthAddress? To { get; init; }

    /// <summary>The wei to send.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? Value { get; init; }

    /// <summary>The call data.</summary>
    [WireName("data", "input"), WireConverter(typeof(HexBytesConverter))]
    public byte[]? Data { get; init; }

    /// <summary>The most gas that it may use.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? Gas { get; init; }

    /// <summary>The wei to pay for each unit of gas. Setting it makes a legacy transaction.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? GasPrice { get; init; }

    /// <summary>The most wei to pay for each unit of gas (EIP-1559).</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? MaxFeePerGas { get; init; }

    /// <summary>The most of that for the block's maker.</summary>
    [WireConverter(typeof(QuantityConverter))]
    public BigInteger? MaxPriorityFeePerGas { get; init; }

    /// <summary>Its place among its sender's transactions.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? Nonce { get; init; }

    /// <summary>The one chain on which it is valid.</summary>
    [WireConverter(typeof(Quantity64Converter))]
    public ulong? ChainId { get; init; }
}
