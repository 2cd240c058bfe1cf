using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>
/// Counts one account's nonces. A cache or a balancer can leave the provider's count behind, so for a short time ours outranks it,
/// unless the chain has lost the transactions that we counted.
/// </summary>
internal sealed class NonceCounter(EthProvider provider, EthAddress account)
{
    // How long our count holds after a send.
    private const double MemorySeconds = 10;

    // A transaction that the provider neither counts nor knows after so long is lost, however many have followed it.
    private const double LostSeconds = 60;

    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(250);

    // Oldest first, with rising nonces.
    private readonly List<(ulong Nonce, EthHash Hash, double At)> _sent = [];
    private Block? _seen;
    private ulong _height;

    private enum Chain
    {
        Same,
        Shorter,
        Other,
    }

    private ProcessContext Process => provider.Client.Process;

    /// <summary>Notes the block that was newest when a nonce was given, by which to know the chain later.</summary>
    public void Saw(Block? head)
    {
        if (head?.Number is { } number && (_sent.Count == 0 || !(number < _seen?.Number)))
            (_seen, _height) = (head, _sent.Count == 0 ? number : Math.Max(_height, number));
    }

    public void Saw(TransactionReceipt receipt) => _height = Math.Max(_height, receipt.BlockNumber);

    public void Take(ulong nonce, EthHash hash)
    {
        _sent.RemoveAll(sent => sent.Nonce >= nonce);
        _sent.Add((nonce, hash, Process.Seconds));
    }

    /// <summary>Frees the nonce of a transaction that may not have been taken, so that the next leaves no gap.</summary>
    public void GiveBack(EthHash hash) => _sent.RemoveAll(sent => sent.Hash == hash);

    public async ValueTask<ulong> NextAsync(CallMode mode)
    {
        for (var isWaiting = false; ; isWaiting = true)
        {
            var count = await provider.GetTransactionCount(account, BlockId.Pending, mode);
            var now = Process.Seconds;
            while (_sent is [_, var second, ..] && second.Nonce < count && second.At < now - LostSeconds)
                _sent.RemoveAt(0);
            if (_sent is not [.., var last] || count > last.Nonce)
                return count;
            if (now >= last.At + MemorySeconds)
                return Forget(count, isNews: isWaiting);
            var missing = _sent.Find(sent => sent.Nonce >= count);
            if (missing.At < now - LostSeconds && (missing.Nonce > count || !await provider.IsKnown(missing.Hash, mode)))
                return Forget(count);
            var chain = await CompareAsync(last.Hash, mode);

            // A blocking send may have run meanwhile.
            if (chain == Chain.Same)
                return _sent is [.., var newest] ? Math.Max(count, newest.Nonce + 1) : count;

            // A server that lags catches up, and a chain that was reset does not.
            if (chain == Chain.Other || !await TryWaitAsync(mode))
                return Forget(count);
        }
    }

    private ulong Forget(ulong count, bool isNews = true)
    {
        Process.Logger.Write(
            isNews ? LogLevel.Warning : LogLevel.Debug,
            $"Chain {provider.ChainId} has lost transactions of {account}, as after a restart. The wallet goes on from nonce {count}.");
        _sent.Clear();
        (_seen, _height) = (null, 0);
        return count;
    }

    private async ValueTask<Chain> CompareAsync(EthHash last, CallMode mode)
    {
        try
        {
            if ((_seen is null && _height == 0)
                || await provider.GetTransaction(last, mode) is not null
                || await provider.GetBlock(BlockId.Latest, false, mode) is not { Number: { } height } head)
                return Chain.Same;

            // A block that is lower and yet newer is no ancestor.
            var isOther = _seen is { Number: { } number } seen && (height < number
                ? head.Timestamp > seen.Timestamp
                : (height == number ? head : await provider.GetBlock(number, false, mode)) is { } there && there.Hash != seen.Hash);
            return isOther ? Chain.Other : height < _height ? Chain.Shorter : Chain.Same;
        }
        catch (EthException)
        {
            return Chain.Same;
        }
    }

    private async ValueTask<bool> TryWaitAsync(CallMode mode)
    {
        try
        {
            await Process.CallAsync(Process.Timer(LookAgain), mode);
            return true;
        }
        catch (SendException)
        {
            // A process that only sends need not be able to use timers.
            return false;
        }
    }
}
