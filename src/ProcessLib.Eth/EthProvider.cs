using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>One chain, as the node reaches it. A method that fails throws <see cref="EthException"/>.</summary>
public sealed partial class EthProvider
{
    private static readonly RawJson None = new("[]"u8.ToArray());
    private static readonly WireConverter<ulong> Number = new Quantity64Converter();
    private static readonly WireConverter<BigInteger> Quantity = new QuantityConverter();
    private static readonly WireConverter<byte[]> Bytes = new HexBytesConverter();
    private static readonly WireNames Answers = new("Response", "Err");

    internal EthProvider(EthClient client, ulong chainId) => (Client, ChainId) = (client, chainId);

    /// <summary>The chain's id.</summary>
    public ulong ChainId { get; }

    internal EthClient Client { get; }

    /// <summary>A contract on this chain, for typed calls.</summary>
    public Contract Contract(EthAddress address) => new(this, address);

    /// <summary>
    /// Waits until a transaction is mined, and gives its receipt, also if it failed. It goes on through a provider's outage.
    /// </summary>
    /// <param name="hash">The transaction.</param>
    /// <param name="timeout">How long to wait. Defaults to 5 minutes.</param>
    /// <param name="confirmations">How many further blocks must follow its own.</param>
    /// <exception cref="TransactionException">The time ran out. The transaction may still be mined.</exception>
    [RequiresService("timer:distro:sys")]
    public TransactionReceipt WaitForReceipt(EthHash hash, TimeSpan? timeout = null, uint confirmations = 0) =>
        Wait(hash, timeout, confirmations, CallMode.Blocking).Now();

    /// <inheritdoc cref="WaitForReceipt"/>
    [RequiresService("timer:distro:sys")]
    public Task<TransactionReceipt> WaitForReceiptAsync(
        EthHash hash,
        TimeSpan? timeout = null,
        uint confirmations = 0,
        CancellationToken cancellationToken = default) => Wait(hash, timeout, confirmations, CallMode.Async(cancellationToken)).AsTask();

    internal ValueTask<byte[]> Call(TransactionRequest transaction, BlockId block, CallMode mode) =>
        Ask("eth_call", RawJson.From((transaction, block)), Bytes, mode);

    internal ValueTask<ulong> EstimateGas(TransactionRequest transaction, CallMode mode) =>
        Ask("eth_estimateGas", RawJson.From((transaction, BlockId.Pending)), Number, mode);

    internal ValueTask<ulong> GetTransactionCount(EthAddress account, BlockId block, CallMode mode) =>
        Ask("eth_getTransactionCount", RawJson.From((account, block)), Number, mode);

    internal ValueTask<BigInteger> GetGasPrice(CallMode mode) => Ask("eth_gasPrice", None, Quantity, mode);

    internal ValueTask<Block?> GetBlock(BlockId block, bool withTransactions, CallMode mode) =>
        Ask(
            block.Hash is null ? "eth_getBlockByNumber" : "eth_getBlockByHash",
            RawJson.From((block.ToString(), withTransactions)),
            OrNull<Block>(),
            mode);

    internal ValueTask<Transaction?> GetTransaction(EthHash hash, CallMode mode) =>
        Ask("eth_getTransactionByHash", One(hash), OrNull<Transaction>(), mode);

    /// <summary>Whether the provider shows that it has a transaction. False proves nothing.</summary>
    internal async ValueTask<bool> IsKnown(EthHash hash, CallMode mode)
    {
        try
        {
            return await GetTransaction(hash, mode) is not null;
        }
        catch (EthException)
        {
            return false;
        }
    }

    internal ValueTask<EthHash> SendRaw(ReadOnlySpan<byte> transaction, CallMode mode) =>
        Ask("eth_sendRawTransaction", One(Hex.FromBytes(transaction)), Json.GetConverter<EthHash>(), mode);

    internal async ValueTask<TransactionReceipt> Wait(EthHash hash, TimeSpan? timeout, uint confirmations, CallMode mode)
    {
        var process = Client.Process;
        var deadline = process.Seconds + (timeout ?? TimeSpan.FromMinutes(5)).TotalSeconds;

        // A development chain mines at once, and a real one in seconds.
        for (var pause = 0.01; ; pause = Math.Min(2 * pause, 2))
        {
            EthException? failure = null;
            try
            {
                if (await GetReceipt(hash, mode) is { } receipt &&
                    (confirmations == 0 || await Ask("eth_blockNumber", None, Number, mode) >= receipt.BlockNumber + confirmations))
                {
                    return receipt;
                }
            }
            catch (EthException e)
            {
                failure = e;
            }

            var left = deadline - process.Seconds;
            if (left <= 0)
                throw TransactionException.NotMined(hash, failure);
            await process.CallAsync(process.Timer(TimeSpan.FromSeconds(Math.Min(pause, left))), mode);
        }
    }

    private static RawJson One<[WireType] T>(T value) => new([(byte)'[', .. Json.Serialize(value), (byte)']']);

    private static WireConverter<T?> OrNull<[WireType] T>() => WireConverters.OrNull(Json.GetConverter<T>());

    private ValueTask<TransactionReceipt?> GetReceipt(EthHash hash, CallMode mode) =>
        Ask("eth_getTransactionReceipt", One(hash), OrNull<TransactionReceipt>(), mode);

    private ValueTask<T> Ask<T>(string method, RawJson parameters, WireConverter<T> result, CallMode mode) => Client.AskAsync(
        Json.Serialize<EthAction>(new EthAction.Request(ChainId, method, parameters)),
        new Answer<T>(result, method, ChainId),
        method,
        ChainId,
        mode);

    /// <summary>Reads an <see cref="EthResponse"/> straight into its result, so that a large one is scanned once.</summary>
    private sealed class Answer<T>(WireConverter<T> result, string method, ulong chainId) : WireConverter<T>
    {
        public override T Read(ref WireReader reader)
        {
            var isResult = reader.StartCase(Answers, out var hasPayload) == 0;
            var value = !hasPayload ? throw reader.Error("The answer is empty")
                : isResult ? result.Read(ref reader)
                : throw new EthException(method, chainId, reader.Read<EthError>());
            reader.EndCase(hasPayload);
            return value;
        }

        public override void Write(WireWriter writer, T value) => throw new NotSupportedException("Only the service writes these.");
    }
}
