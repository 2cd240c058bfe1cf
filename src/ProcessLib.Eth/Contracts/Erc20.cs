using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>A fungible token. Amounts are in its smallest unit: see <see cref="Decimals"/> and <see cref="EthUnits"/>.</summary>
/// <param name="contract">The token's contract.</param>
public sealed class Erc20(Contract contract)
{
    /// <summary>Tokens have moved. The sender of new ones is the zero address.</summary>
    public static AbiEvent<(EthAddress From, EthAddress To, BigInteger Amount)> TransferEvent =>
        field ??= new("Transfer", Abi.Tuple(Abi.Address.Indexed, Abi.Address.Indexed, Abi.UInt256));

    /// <summary>An allowance was set.</summary>
    public static AbiEvent<(EthAddress Owner, EthAddress Spender, BigInteger Amount)> ApprovalEvent =>
        field ??= new("Approval", Abi.Tuple(Abi.Address.Indexed, Abi.Address.Indexed, Abi.UInt256));

    /// <summary>Its name.</summary>
    public ContractCall<string> Name() => contract.Function("name").ReturnsAll(Abi.TokenText);

    /// <summary>Its symbol.</summary>
    public ContractCall<string> Symbol() => contract.Function("symbol").ReturnsAll(Abi.TokenText);

    /// <summary>How many decimals its amounts are shown with.</summary>
    public ContractCall<byte> Decimals() => contract.Function("decimals").Returns(Abi.UInt8);

    /// <summary>How much of it there is.</summary>
    public ContractCall<BigInteger> TotalSupply() => contract.Function("totalSupply").Returns(Abi.UInt256);

    /// <summary>How much an account has.</summary>
    public ContractCall<BigInteger> BalanceOf(EthAddress owner) =>
        contract.Function("balanceOf", Abi.Address.Of(owner)).Returns(Abi.UInt256);

    /// <summary>How much of an account's tokens another may move.</summary>
    public ContractCall<BigInteger> Allowance(EthAddress owner, EthAddress spender) =>
        contract.Function("allowance", Abi.Address.Of(owner), Abi.Address.Of(spender)).Returns(Abi.UInt256);

    /// <summary>
    /// Moves the sender's tokens. A few tokens return false rather than revert, so look for the <see cref="TransferEvent"/> in the receipt.
    /// </summary>
    public ContractCall Transfer(EthAddress to, BigInteger amount) =>
        contract.Function("transfer", Abi.Address.Of(to), Abi.UInt256.Of(amount));

    /// <summary>Sets how much of the sender's tokens another account may move.</summary>
    public ContractCall Approve(EthAddress spender, BigInteger amount) =>
        contract.Function("approve", Abi.Address.Of(spender), Abi.UInt256.Of(amount));

    /// <summary>Moves another account's tokens, within the sender's allowance.</summary>
    public ContractCall TransferFrom(EthAddress from, EthAddress to, BigInteger amount) =>
        contract.Function("transferFrom", Abi.Address.Of(from), Abi.Address.Of(to), Abi.UInt256.Of(amount));
}
