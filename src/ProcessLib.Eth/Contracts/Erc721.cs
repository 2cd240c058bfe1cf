using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>A collection of non-fungible tokens.</summary>
/// <param name="contract">The collection's contract.</param>
public sealed class Erc721(Contract contract)
{
    /// <summary>A token has moved. The sender of a new one is the zero address.</summary>
    public static AbiEvent<(EthAddress From, EthAddress To, BigInteger TokenId)> TransferEvent =>
        field ??= new("Transfer", Abi.Tuple(Abi.Address.Indexed, Abi.Address.Indexed, Abi.UInt256.Indexed));

    /// <summary>An account may now move a token.</summary>
    public static AbiEvent<(EthAddress Owner, EthAddress Approved, BigInteger TokenId)> ApprovalEvent =>
        field ??= new("Approval", Abi.Tuple(Abi.Address.Indexed, Abi.Address.Indexed, Abi.UInt256.Indexed));

    /// <summary>An account may now move all of another's tokens, or no longer.</summary>
    public static AbiEvent<(EthAddress Owner, EthAddress Operator, bool IsApproved)> ApprovalForAllEvent =>
        field ??= new("ApprovalForAll", Abi.Tuple(Abi.Address.Indexed, Abi.Address.Indexed, Abi.Bool));

    /// <summary>The collection's name.</summary>
    public ContractCall<string> Name() => contract.Function("name").ReturnsAll(Abi.TokenText);

    /// <summary>The collection's symbol.</summary>
    public ContractCall<string> Symbol() => contract.Function("symbol").ReturnsAll(Abi.TokenText);

    /// <summary>Where a token's description is.</summary>
    public ContractCall<string> TokenUri(BigInteger tokenId) => contract.Function("tokenURI", Abi.UInt256.Of(tokenId)).Returns(Abi.String);

    /// <summary>How many tokens an account has.</summary>
    public ContractCall<BigInteger> BalanceOf(EthAddress owner) =>
        contract.Function("balanceOf", Abi.Address.Of(owner)).Returns(Abi.UInt256);

    /// <summary>Who has a token.</summary>
    public ContractCall<EthAddress> OwnerOf(BigInteger tokenId) =>
        contract.Function("ownerOf", Abi.UInt256.Of(tokenId)).Returns(Abi.Address);

    /// <summary>Who else may move a token.</summary>
    public ContractCall<EthAddress> GetApproved(BigInteger tokenId) =>
        contract.Function("getApproved", Abi.UInt256.Of(tokenId)).Returns(Abi.Address);

    /// <summary>Whether an account may move all of another's tokens.</summary>
    public ContractCall<bool> IsApprovedForAll(EthAddress owner, EthAddress agent) =>
        contract.Function("isApprovedForAll", Abi.Address.Of(owner), Abi.Address.Of(agent)).Returns(Abi.Bool);

    /// <summary>Lets an account move one of the sender's tokens.</summary>
    public ContractCall Approve(EthAddress to, BigInteger tokenId) =>
        contract.Function("approve", Abi.Address.Of(to), Abi.UInt256.Of(tokenId));

    /// <summary>Lets an account move all of the sender's tokens, or no longer.</summary>
    public ContractCall SetApprovalForAll(EthAddress agent, bool isApproved) =>
        contract.Function("setApprovalForAll", Abi.Address.Of(agent), Abi.Bool.Of(isApproved));

    /// <summary>Moves a token, unless it would go to a contract that cannot hold it.</summary>
    public ContractCall SafeTransferFrom(EthAddress from, EthAddress to, BigInteger tokenId) =>
        contract.Function("safeTransferFrom", Abi.Address.Of(from), Abi.Address.Of(to), Abi.UInt256.Of(tokenId));

    /// <summary>Moves a token, without that check.</summary>
    public ContractCall TransferFrom(EthAddress from, EthAddress to, BigInteger tokenId) =>
        contract.Function("transferFrom", Abi.Address.Of(from), Abi.Address.Of(to), Abi.UInt256.Of(tokenId));
}
