using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>
/// Sends one key's transactions on one chain, with the nonce, gas and fees filled in. A transaction that would revert is not sent:
/// estimating its gas throws an <see cref="EthException"/> with the reason.
/// </summary>
/// <param name="provider">The chain.</param>
/// <param name="key">Who signs and pays.</param>
public sealed class EthWallet(EthProvider provider, EthKey key)
{
    private const ulong TransferGas = 21_000;

    // How long our own count of nonces outranks a provider's, which a cache or a balancer can leave behind.
    private const double MemorySeconds = 10;

    /// <summary>The chain.</summary>
    public EthProvider Provider { get; } = provider ?? throw new ArgumentNullException(nameof(provider));

    /// <summary>The key's account.</summary>
    public EthAddress Address => key.Address;

    /// <summary>How long <see cref="Execute(TransactionRequest)"/> waits for a transaction to be mined. Defaults to 5 minutes.</summary>
    public TimeSpan? MiningTimeout { get; init; }

    private ProcessContext Process => Provider.Client.Process;

    /// <summary>Shared by all of this process's wallets for the account.</summary>
    private Account State
    {
        get
        {
            var accounts = Process.Feature(static _ => new Dictionary<(ulong, EthAddress), Account>());
            return accounts.TryGetValue((Provider.ChainId, Address), out var account)
                ? account
                : accounts[(Provider.ChainId, Address)] = new();
        }
    }

    /// <summary>Fills in what the transaction leaves out, without sending it: to show its cost, say.</summary>
    public TransactionRequest Prepare(TransactionRequest transaction) => Prepare(transaction, CallMode.Blocking).Now();

    /// <inheritdoc cref="Prepare(TransactionRequest)"/>
    public Task<TransactionRequest> PrepareAsync(TransactionRequest transaction, CancellationToken cancellationToken = default) =>
        Prepare(transaction, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Prepares, signs and sends a transaction, and gives its hash without waiting for it to be mined.</summary>
    /// <exception cref="EthException">It was not sent, or the provider refused it.</exception>
    /// <exception cref="TransactionException">No answer came, so it may have been taken.</exception>
    public EthHash Send(TransactionRequest transaction) => Send(transaction, CallMode.Blocking).Now();

    /// <inheritdoc cref="Send(TransactionRequest)"/>
    public Task<EthHash> SendAsync(TransactionRequest transaction, CancellationToken cancellationToken = default) =>
        Send(transaction, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Sends a transaction, waits until it is mined, and gives the receipt of its success.</summary>
    /// <exception cref="EthException">It was not sent, or the provider refused it.</exception>
    /// <exception cref="TransactionException">It failed once mined, or its fate is not known.</exception>
    [RequiresService("timer:distro:sys")]
    public TransactionReceipt Execute(TransactionRequest transaction) => Execute(transaction, CallMode.Blocking).Now();

    /// <inheritdoc cref="Execute(TransactionRequest)"/>
    [RequiresService("timer:distro:sys")]
    public Task<TransactionReceipt> ExecuteAsync(TransactionRequest transaction, CancellationToken cancellationToken = default) =>
        Execute(transaction, CallMode.Async(cancellationToken)).AsTask();

    private async ValueTask<TransactionReceipt> Execute(TransactionRequest transaction, CallMode mode)
    {
        var receipt = await Provider.Wait(await Send(transaction, mode), MiningTimeout, 0, mode);
        if (receipt.Succeeded)
            return receipt;
        try
        {
            // A receipt does not say why.
            await Provider.Call(transaction with { From = Address, Nonce = null }, receipt.BlockNumber, mode);
        }
        catch (EthException e)
        {
            throw TransactionException.Failed(receipt, e);
        }

        throw TransactionException.Failed(receipt, null);
    }

    /// <summary>Async sends take turns, so that one which is refused leaves no gap in the nonces for the next to wait behind.</summary>
    private async ValueTask<EthHash> Send(TransactionRequest transaction, CallMode mode)
    {
        var account = State;
        if (!mode.IsAsync)
            return await SendNow(transaction, account, mode);
        var (before, turn) = (account.LastTurn, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        account.LastTurn = turn.Task;
        try
        {
            await before;
            return await SendNow(transaction, account, mode);
        }
        finally
        {
            turn.SetResult();
        }
    }

    private async ValueTask<EthHash> SendNow(TransactionRequest transaction, Account account, CallMode mode)
    {
        var prepared = await Prepare(transaction, mode);
        var signed = key.SignTransaction(prepared);
        var (hash, earlier) = (EthHash.Keccak(signed), account.Memory);

        // Taken before the answer comes, as a blocking send may run meanwhile.
        if (transaction.Nonce is null)
            account.Memory = (prepared.Nonce!.Value + 1, Process.Exchange.Now + MemorySeconds);
        try
        {
            await Provider.SendRaw(signed, mode);
            return hash;
        }
        catch (Exception e) when (e is EthException or OperationCanceledException)
        {
            // A send that was cut short and made again is refused as a repeat.
            if (e is EthException && await IsKnown(hash, mode))
                return hash;
            account.Memory = earlier;
            if (e is EthException { Error: EthError.RpcTimeout or EthError.RpcMalformedResponse or EthError.NoRpcForChain } unanswered)
                throw TransactionException.Unanswered(hash, unanswered);
            throw;
        }
    }

    private async ValueTask<bool> IsKnown(EthHash hash, CallMode mode)
    {
        try
        {
            return await Provider.GetTransaction(hash, mode) is not null;
        }
        catch (EthException)
        {
            return false;
        }
    }

    private async ValueTask<TransactionRequest> Prepare(TransactionRequest transaction, CallMode mode)
    {
        ArgumentNullException.ThrowIfNull(transaction);
        if (transaction.ChainId is { } chain && chain != Provider.ChainId)
            throw new ArgumentException(
                $"The transaction is for chain {chain}, and this wallet for chain {Provider.ChainId}.",
                nameof(transaction));
        var filled = transaction with { ChainId = Provider.ChainId, From = transaction.From ?? Address };
        if (filled.Gas is null)
        {
            // The state may move before it is mined. Gas that is not used is not paid for.
            var gas = await Provider.EstimateGas(
                filled with
                {
                    GasPrice = null,
                    MaxFeePerGas = null,
                    MaxPriorityFeePerGas = null,
                    Nonce = null,
                },
                mode);
            filled = filled with { Gas = gas <= TransferGas ? gas : gas + (gas / 5) };
        }

        if (filled.GasPrice is null && (filled.MaxFeePerGas is null || filled.MaxPriorityFeePerGas is null))
            filled = await AddFees(filled, mode);
        if (filled.Nonce is not null)
            return filled;
        var nonce = await Provider.GetNextNonce(Address, mode);
        return filled with { Nonce = State.Memory is var (next, until) && Process.Exchange.Now < until ? Math.Max(nonce, next) : nonce };
    }

    /// <summary>Hyperware passes on no method for tips, so the tip is what the suggested price has over the base fee.</summary>
    private async ValueTask<TransactionRequest> AddFees(TransactionRequest transaction, CallMode mode)
    {
        var price = await Provider.GetGasPrice(mode);
        if ((await Provider.GetBlock(BlockId.Latest, false, mode))?.BaseFeePerGas is not { } baseFee)
            return transaction with
            {
                GasPrice = BigInteger.Min(price, transaction.MaxFeePerGas ?? price),
                MaxFeePerGas = null,
                MaxPriorityFeePerGas = null,
            };
        var tip = transaction.MaxPriorityFeePerGas ?? BigInteger.Max(price - baseFee, price / 10);

        // Twice the base fee outlasts five full blocks.
        var most = transaction.MaxFeePerGas ?? ((2 * baseFee) + tip);
        return transaction with { MaxFeePerGas = most, MaxPriorityFeePerGas = BigInteger.Min(tip, most) };
    }

    private sealed class Account
    {
        public Task LastTurn { get; set; } = Task.CompletedTask;

        /// <summary>The next nonce by our own count, and until when to believe it.</summary>
        public (ulong Next, double Until) Memory { get; set; }
    }
}
