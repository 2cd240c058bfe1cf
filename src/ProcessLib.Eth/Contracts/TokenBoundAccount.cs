using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>An account that belongs to a token (ERC-6551), as each name of Hypermap has. The token's owner commands it.</summary>
/// <param name="contract">The account.</param>
public sealed class TokenBoundAccount(Contract contract)
{
    private const byte PlainCall = 0;

    /// <summary>The token that it belongs to, as it tells that itself.</summary>
    public ContractCall<(BigInteger ChainId, EthAddress Contract, BigInteger TokenId)> Token() =>
        contract.Function("token").ReturnsAll(Abi.Tuple(Abi.UInt256, Abi.Address, Abi.UInt256));

    /// <summary>Whether an account may command this one.</summary>
    public ContractCall<bool> IsValidSigner(EthAddress signer) => contract
        .Function("isValidSigner", Abi.Address.Of(signer), Abi.Bytes.Of([]))
        .Returns(Abi.FixedBytes(4).Map(static answer => answer is [0x52, 0x3e, 0x32, 0x60]));

    /// <summary>The call by which the owner has this account make another. Reading it, from the owner, gives that one's result.</summary>
    /// <param name="call">Its target, data and value. The account pays the value, from its own ether.</param>
    /// <exception cref="ArgumentException">The call has no target, or has settings that only a transaction can have.</exception>
    public ContractCall<byte[]> Execute(TransactionRequest call)
    {
        ArgumentNullException.ThrowIfNull(call);
        if (call.To is not { } target || call with { To = null, Value = null, Data = null } != new TransactionRequest())
        {
            throw new ArgumentException(
                "An account's call has a To, and may have a Value and Data. Set gas, fees and the like on the result's Transaction.",
                nameof(call));
        }

        var (value, data) = (Abi.UInt256.Of(call.Value ?? 0), Abi.Bytes.Of(call.Data ?? []));
        return contract.Function("execute", Abi.Address.Of(target), value, data, Abi.UInt8.Of(PlainCall)).Returns(Abi.Bytes);
    }
}
