using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>The account that sends pkit's transactions: with its key, or else by a wallet for which they are printed.</summary>
internal sealed class Signer(EthAddress address, EthKey? key, Screen screen)
{
    public EthAddress Address => address;

    public bool HasKey => key is not null;

    /// <summary>Fills in gas and fees, and shows the transaction with the most that it can cost.</summary>
    /// <exception cref="KitException">The account cannot pay that.</exception>
    public async Task<TransactionRequest> QuoteAsync(EthProvider chain, string purpose, TransactionRequest transaction)
    {
        var prepared = await new EthWallet(chain, key!).PrepareAsync(transaction);
        var most = prepared.Gas!.Value * (prepared.MaxFeePerGas ?? prepared.GasPrice!.Value);
        screen.Say(
            $"To {purpose}, {address} sends {prepared.Data!.Length} bytes to {prepared.To} on chain {chain.ChainId}.\n" +
            $"    It costs at most {EthUnits.Format(most)} ETH for {prepared.Gas:N0} gas" +
            (chain.ChainId == Hypermap.ChainId ? ", and Base's fee for the data." : "."));
        return await chain.GetBalanceAsync(address) is var balance && balance >= most
            ? prepared with { Nonce = null }
            : throw new KitException(
                $"{address} has only {EthUnits.Format(balance)} ETH on chain {chain.ChainId}. Fund it, and try again.");
    }

    /// <summary>Sends a transaction, and waits until it has succeeded.</summary>
    public async Task SendAsync(EthProvider chain, TransactionRequest transaction)
    {
        var mining = new EthWallet(chain, key!).ExecuteAsync(transaction);
        await screen.StepAsync("Waiting for the transaction", null, () => mining);
        screen.Say($"Transaction {(await mining).TransactionHash} is in block {(await mining).BlockNumber}.");
    }

    /// <summary>Gives a transaction as the chain would take it.</summary>
    public async Task<byte[]> SignAsync(EthProvider chain, TransactionRequest transaction) =>
        key!.SignTransaction(await new EthWallet(chain, key).PrepareAsync(transaction));

    /// <summary>Prints a call for another wallet to make.</summary>
    public void Print(EthProvider chain, string purpose, TransactionRequest call)
    {
        screen.Say($"To {purpose}, send this from {address} on chain {chain.ChainId}, with no value:");
        screen.Print($"to: {call.To}\ndata: {Hex.FromBytes(call.Data)}");
    }
}
