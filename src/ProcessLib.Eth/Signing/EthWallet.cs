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

    // How many sent transactions it knows again, should one be sent twice.
    private const int Remembered = 256;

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
                : accounts[(Provider.ChainId, Address)] = new(new NonceCounter(Provider, Address));
        }
    }

    /// <summary>Fills in what the transaction leaves out, without sending it: to show its cost, say.</summary>
    public TransactionRequest Prepare(TransactionRequest transaction) => Prepare(transaction, CallMode.Blocking).Now();

    /// <inheritdoc cref="Prepare(TransactionRequest)"/>
    public Task<TransactionRequest> PrepareAsync(TransactionRequest transaction, CancellationToken cancellationToken = default) =>
        Prepare(transaction, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Prepares, signs and sends a transaction, and gives its hash without waiting for it to be mined.</summary>
    /// <exception cref="EthException">It was not sent, or it was refused and will not be mined.</exception>
    /// <exception cref="TransactionException">It may have been taken: no answer came, or one that does not rule that out.</exception>
    public EthHash Send(TransactionRequest transaction) => Send(transaction, CallMode.Blocking).Now();

    /// <inheritdoc cref="Send(TransactionRequest)"/>
    public Task<EthHash> SendAsync(TransactionRequest transaction, CancellationToken cancellationToken = default) =>
        Send(transaction, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Sends a transaction, waits until it is mined, and gives the receipt of its success.</summary>
    /// <exception cref="EthException">It was not sent, or it was refused and will not be mined.</exception>
    /// <exception cref="TransactionException">It failed once mined, or its fate is not known.</exception>
    [RequiresService("timer:distro:sys")]
    public TransactionReceipt Execute(TransactionRequest transaction) => Execute(transaction, CallMode.Blocking).Now();

    /// <inheritdoc cref="Execute(TransactionRequest)"/>
    [RequiresService("timer:distro:sys")]
    public Task<TransactionReceipt> ExecuteAsync(TransactionRequest transaction, CancellationToken cancellationToken = default) =>
        Execute(transaction, CallMode.Async(cancellationToken)).AsTask();

    private async ValueTask<TransactionReceipt> Execute(TransactionRequest transaction, CallMode mode)
    {
        var hash = await Send(transaction, mode);
        try
        {
            var receipt = await Provider.Wait(hash, MiningTimeout, 0, mode);
            State.Nonces.Saw(receipt);
            return receipt.Succeeded ? receipt : throw TransactionException.Failed(receipt, await FindCause(transaction, receipt, mode));
        }
        catch (OperationCanceledException e)
        {
            throw TransactionException.Cancelled(hash, e);
        }
    }

    /// <summary>A receipt does not say why its transaction failed.</summary>
    private async ValueTask<EthException?> FindCause(TransactionRequest transaction, TransactionReceipt receipt, CallMode mode)
    {
        try
        {
            await Provider.Call(transaction with { From = Address, Nonce = null }, receipt.BlockNumber, mode);
            return null;
        }
        catch (EthException e)
        {
            return e;
        }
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
        var hash = EthHash.Keccak(signed);

        // Asked first, since afterwards a used nonce may be this very transaction's.
        var wasUsed = transaction.Nonce is { } given && await IsUsed(given, mode);
        mode.CancellationToken.ThrowIfCancellationRequested();

        // Taken before the answer comes, as a blocking send may run meanwhile.
        if (transaction.Nonce is null)
            account.Nonces.Take(prepared.Nonce!.Value, hash);
        var isRepeat = account.Sent.Contains(hash);
        if (!isRepeat)
            account.Sent.Add(hash);
        if (account.Sent.Count > Remembered)
            account.Sent.RemoveAt(0);
        try
        {
            if (await Offer(signed, hash, mode) is not { } failure)
                return hash;
            if (transaction.Nonce is null)
                account.Nonces.GiveBack(hash);
            if (isRepeat || !(failure.Error.RulesOutTransaction() || (wasUsed && failure.Error.IsUsedNonce())))
                throw TransactionException.Unanswered(hash, failure);
            account.Sent.Remove(hash);
            throw failure;
        }
        catch (OperationCanceledException e)
        {
            if (transaction.Nonce is null)
                account.Nonces.GiveBack(hash);
            throw TransactionException.Cancelled(hash, e);
        }
    }

    /// <summary>Gives the failure, or null if the provider has the transaction.</summary>
    private async ValueTask<EthException?> Offer(byte[] signed, EthHash hash, CallMode mode)
    {
        try
        {
            await Provider.SendRaw(signed, mode);
            return null;
        }
        catch (EthException e)
        {
            // A send that was cut short and made again is refused as a repeat.
            return await Provider.IsKnown(hash, mode) ? null : e;
        }
    }

    private async ValueTask<bool> IsUsed(ulong nonce, CallMode mode)
    {
        try
        {
            return nonce < await Provider.GetTransactionCount(Address, BlockId.Latest, mode);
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

        Block? head = null;
        if (filled.GasPrice is null && (filled.MaxFeePerGas is null || filled.MaxPriorityFeePerGas is null))
            filled = AddFees(filled, await Provider.GetGasPrice(mode), head = await Provider.GetBlock(BlockId.Latest, false, mode));
        if (filled.Nonce is not null)
            return filled;
        var nonce = await State.Nonces.NextAsync(mode);
        State.Nonces.Saw(head);
        return filled with { Nonce = nonce };
    }

    /// <summary>Hyperware passes on no method for tips, so the tip is what the suggested price has over the base fee.</summary>
    private static TransactionRequest AddFees(TransactionRequest transaction, BigInteger price, Block? head)
    {
        if (head?.BaseFeePerGas is not { } baseFee)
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

    private sealed class Account(NonceCounter nonces)
    {
        public Task LastTurn { get; set; } = Task.CompletedTask;

        public NonceCounter Nonces => nonces;

        /// <summary>The latest transactions that a provider may have. A later refusal of one of these does not undo that.</summary>
        public List<EthHash> Sent { get; } = [];
    }
}
