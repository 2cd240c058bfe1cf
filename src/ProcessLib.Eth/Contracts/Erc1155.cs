using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>A contract with many kinds of token, each of which has an id.</summary>
/// <param name="contract">The tokens' contract.</param>
public sealed class Erc1155(Contract contract)
{
    /// <summary>Tokens of one kind have moved. The sender of new ones is the zero address.</summary>
    public static AbiEvent<(EthAddress Operator, EthAddress From, EthAddress To, BigInteger Id, BigInteger Amount)> TransferSingleEvent =>
        field ??= new("TransferSingle", Abi.Tuple(Party, Party, Party, Abi.UInt256, Abi.UInt256));

    /// <summary>Tokens of several kinds have moved.</summary>
    public static AbiEvent<(
        EthAddress Operator,
        EthAddress From,
        EthAddress To,
        IReadOnlyList<BigInteger> Ids,
        IReadOnlyList<BigInteger> Amounts)> TransferBatchEvent =>
        field ??= new("TransferBatch", Abi.Tuple(Party, Party, Party, Numbers, Numbers));

    /// <inheritdoc cref="Erc721.ApprovalForAllEvent"/>
    public static AbiEvent<(EthAddress Owner, EthAddress Operator, bool IsApproved)> ApprovalForAllEvent => Erc721.ApprovalForAllEvent;

    private static AbiType<EthAddress> Party => Abi.Address.Indexed;

    private static AbiType<IReadOnlyList<BigInteger>> Numbers => Abi.Array(Abi.UInt256);

    /// <summary>Where a token's description is. An <c>{id}</c> in it stands for the id as 64 hex digits.</summary>
    public ContractCall<string> Uri(BigInteger id) => contract.Function("uri", Abi.UInt256.Of(id)).Returns(Abi.String);

    /// <summary>How many tokens of a kind an account has.</summary>
    public ContractCall<BigInteger> BalanceOf(EthAddress owner, BigInteger id) =>
        contract.Function("balanceOf", Abi.Address.Of(owner), Abi.UInt256.Of(id)).Returns(Abi.UInt256);

    /// <summary>The same for several accounts and kinds, in one call.</summary>
    public ContractCall<IReadOnlyList<BigInteger>> BalanceOfBatch(IReadOnlyList<(EthAddress Owner, BigInteger Id)> holdings) => contract
        .Function(
            "balanceOfBatch",
            Abi.Array(Abi.Address).Of([.. holdings.Select(holding => holding.Owner)]),
            Numbers.Of([.. holdings.Select(holding => holding.Id)]))
        .Returns(Numbers);

    /// <inheritdoc cref="Erc721.IsApprovedForAll"/>
    public ContractCall<bool> IsApprovedForAll(EthAddress owner, EthAddress agent) => new Erc721(contract).IsApprovedForAll(owner, agent);

    /// <inheritdoc cref="Erc721.SetApprovalForAll"/>
    public ContractCall SetApprovalForAll(EthAddress agent, bool isApproved) => new Erc721(contract).SetApprovalForAll(agent, isApproved);

    /// <summary>Moves tokens of one kind. A contract that receives them is given <paramref name="data"/>.</summary>
    public ContractCall SafeTransferFrom(EthAddress from, EthAddress to, BigInteger id, BigInteger amount, byte[]? data = null) =>
        Transfer("safeTransferFrom", from, to, Abi.UInt256.Of(id), Abi.UInt256.Of(amount), data);

    /// <summary>Moves tokens of several kinds, all or none.</summary>
    public ContractCall SafeBatchTransferFrom(
        EthAddress from, EthAddress to, IReadOnlyList<(BigInteger Id, BigInteger Amount)> tokens, byte[]? data = null) => Transfer(
        "safeBatchTransferFrom",
        from,
        to,
        Numbers.Of([.. tokens.Select(token => token.Id)]),
        Numbers.Of([.. tokens.Select(token => token.Amount)]),
        data);

    private ContractCall Transfer(string function, EthAddress from, EthAddress to, AbiValue ids, AbiValue amounts, byte[]? data) =>
        contract.Function(function, Abi.Address.Of(from), Abi.Address.Of(to), ids, amounts, Abi.Bytes.Of(data ?? []));
}
