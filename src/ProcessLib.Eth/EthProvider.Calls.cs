using System.Numerics;

namespace ProcessLib.Eth;

public sealed partial class EthProvider
{
    /// <summary>The number of the latest block.</summary>
    public ulong GetBlockNumber() => Ask("eth_blockNumber", None, Number, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetBlockNumber"/>
    public Task<ulong> GetBlockNumberAsync(CancellationToken cancellationToken = default) =>
        Ask("eth_blockNumber", None, Number, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The chain's id according to the provider, which shows whether the node was given the right one.</summary>
    public ulong GetChainId() => Ask("eth_chainId", None, Number, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetChainId"/>
    public Task<ulong> GetChainIdAsync(CancellationToken cancellationToken = default) =>
        Ask("eth_chainId", None, Number, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The wei for each unit of gas that the provider suggests.</summary>
    public BigInteger GetGasPrice() => GetGasPrice(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetGasPrice()"/>
    public Task<BigInteger> GetGasPriceAsync(CancellationToken cancellationToken = default) =>
        GetGasPrice(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The accounts whose keys the provider holds. Public providers have none.</summary>
    public IReadOnlyList<EthAddress> GetAccounts() =>
        Ask("eth_accounts", None, new NullAsEmpty<EthAddress>(Json.GetConverter<EthAddress>()), CallMode.Blocking).Now();

    /// <inheritdoc cref="GetAccounts"/>
    public Task<IReadOnlyList<EthAddress>> GetAccountsAsync(CancellationToken cancellationToken = default) =>
        Ask("eth_accounts", None, new NullAsEmpty<EthAddress>(Json.GetConverter<EthAddress>()), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>An account's wei.</summary>
    public BigInteger GetBalance(EthAddress account, BlockId block = default) =>
        Ask("eth_getBalance", RawJson.From((account, block)), Quantity, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetBalance"/>
    public Task<BigInteger> GetBalanceAsync(EthAddress account, BlockId block = default, CancellationToken cancellationToken = default) =>
        Ask("eth_getBalance", RawJson.From((account, block)), Quantity, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>How many transactions an account has sent. At <see cref="BlockId.Pending"/>, this is its next nonce.</summary>
    public ulong GetTransactionCount(EthAddress account, BlockId block = default) =>
        Ask("eth_getTransactionCount", RawJson.From((account, block)), Number, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetTransactionCount(EthAddress, BlockId)"/>
    public Task<ulong> GetTransactionCountAsync(
        EthAddress account,
        BlockId block = default,
        CancellationToken cancellationToken = default) =>
        Ask("eth_getTransactionCount", RawJson.From((account, block)), Number, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>A contract's code, which is empty if there is no contract.</summary>
    public byte[] GetCode(EthAddress contract, BlockId block = default) =>
        Ask("eth_getCode", RawJson.From((contract, block)), Bytes, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetCode"/>
    public Task<byte[]> GetCodeAsync(EthAddress contract, BlockId block = default, CancellationToken cancellationToken = default) =>
        Ask("eth_getCode", RawJson.From((contract, block)), Bytes, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>A word of a contract's storage.</summary>
    public EthHash GetStorageAt(EthAddress contract, BigInteger slot, BlockId block = default) =>
        Ask("eth_getStorageAt", RawJson.From((contract, Hex.FromQuantity(slot), block)), Json.GetConverter<EthHash>(), CallMode.Blocking)
            .Now();

    /// <inheritdoc cref="GetStorageAt"/>
    public Task<EthHash> GetStorageAtAsync(
        EthAddress contract,
        BigInteger slot,
        BlockId block = default,
        CancellationToken cancellationToken = default) =>
        Ask(
                "eth_getStorageAt",
                RawJson.From((contract, Hex.FromQuantity(slot), block)),
                Json.GetConverter<EthHash>(),
                CallMode.Async(cancellationToken))
            .AsTask();

    /// <summary>Runs a transaction without sending it, and gives what it returns. For typed calls, see <see cref="Contract"/>.</summary>
    public byte[] Call(TransactionRequest transaction, BlockId block = default) => Call(transaction, block, CallMode.Blocking).Now();

    /// <inheritdoc cref="Call(TransactionRequest, BlockId)"/>
    public Task<byte[]> CallAsync(TransactionRequest transaction, BlockId block = default, CancellationToken cancellationToken = default) =>
        Call(transaction, block, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The gas that a transaction would need. If it would revert, this throws with the reason.</summary>
    public ulong EstimateGas(TransactionRequest transaction, BlockId block = default) =>
        Ask("eth_estimateGas", RawJson.From((transaction, block)), Number, CallMode.Blocking).Now();

    /// <inheritdoc cref="EstimateGas(TransactionRequest, BlockId)"/>
    public Task<ulong> EstimateGasAsync(
        TransactionRequest transaction,
        BlockId block = default,
        CancellationToken cancellationToken = default) =>
        Ask("eth_estimateGas", RawJson.From((transaction, block)), Number, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>A block, by number, hash or tag, or null if there is none.</summary>
    public Block? GetBlock(BlockId block = default, bool withTransactions = false) =>
        GetBlock(block, withTransactions, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetBlock(BlockId, bool)"/>
    public Task<Block?> GetBlockAsync(
        BlockId block = default,
        bool withTransactions = false,
        CancellationToken cancellationToken = default) => GetBlock(block, withTransactions, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>A transaction, or null if the provider does not know it.</summary>
    public Transaction? GetTransaction(EthHash hash) => GetTransaction(hash, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetTransaction(EthHash)"/>
    public Task<Transaction?> GetTransactionAsync(EthHash hash, CancellationToken cancellationToken = default) =>
        GetTransaction(hash, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>A transaction's receipt, or null until it is mined.</summary>
    public TransactionReceipt? GetTransactionReceipt(EthHash hash) => GetReceipt(hash, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetTransactionReceipt"/>
    public Task<TransactionReceipt?> GetTransactionReceiptAsync(EthHash hash, CancellationToken cancellationToken = default) =>
        GetReceipt(hash, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The logs that match, in one call. Providers refuse wide ranges, which <see cref="FollowLogsAsync"/> splits.</summary>
    public IReadOnlyList<EthLog> GetLogs(LogFilter filter) =>
        Ask("eth_getLogs", One(filter), new LogListConverter(), CallMode.Blocking).Now();

    /// <inheritdoc cref="GetLogs"/>
    public Task<IReadOnlyList<EthLog>> GetLogsAsync(LogFilter filter, CancellationToken cancellationToken = default) =>
        Ask("eth_getLogs", One(filter), new LogListConverter(), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Sends a signed transaction, and gives its hash. <see cref="EthWallet"/> signs one.</summary>
    public EthHash SendRawTransaction(ReadOnlySpan<byte> transaction) => SendRaw(transaction, CallMode.Blocking).Now();

    /// <inheritdoc cref="SendRawTransaction"/>
    public Task<EthHash> SendRawTransactionAsync(ReadOnlySpan<byte> transaction, CancellationToken cancellationToken = default) =>
        SendRaw(transaction, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// The fees of recent blocks. It is not among Hyperware's methods, so a node passes it on only if its embedder has added it.
    /// </summary>
    public FeeHistory GetFeeHistory(ulong blockCount, BlockId newest, IReadOnlyList<double> percentiles) =>
        Ask(
                "eth_feeHistory",
                RawJson.From((Hex.FromQuantity(blockCount), newest, percentiles)),
                Json.GetConverter<FeeHistory>(),
                CallMode.Blocking)
            .Now();

    /// <inheritdoc cref="GetFeeHistory"/>
    public Task<FeeHistory> GetFeeHistoryAsync(
        ulong blockCount,
        BlockId newest,
        IReadOnlyList<double> percentiles,
        CancellationToken cancellationToken = default) =>
        Ask(
                "eth_feeHistory",
                RawJson.From((Hex.FromQuantity(blockCount), newest, percentiles)),
                Json.GetConverter<FeeHistory>(),
                CallMode.Async(cancellationToken))
            .AsTask();

    /// <summary>Any method, with its parameters and result as JSON.</summary>
    public RawJson Request(string method, RawJson parameters) =>
        Ask(method, parameters, Json.GetConverter<RawJson>(), CallMode.Blocking).Now();

    /// <inheritdoc cref="Request"/>
    public Task<RawJson> RequestAsync(string method, RawJson parameters, CancellationToken cancellationToken = default) =>
        Ask(method, parameters, Json.GetConverter<RawJson>(), CallMode.Async(cancellationToken)).AsTask();
}
