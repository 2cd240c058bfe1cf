namespace ProcessLib.Eth;

/// <summary>
/// A transaction was sent, but is not known to have succeeded. Look it up by its <see cref="Hash"/> before you send it again.
/// </summary>
public sealed class TransactionException : Exception
{
    private TransactionException(EthHash hash, string what, TransactionReceipt? receipt, EthException? cause)
        : base("The transaction " + hash + " " + what + (cause is null ? "" : " " + cause.Message), cause) =>
        (Hash, Receipt) = (hash, receipt);

    /// <summary>The transaction.</summary>
    public EthHash Hash { get; }

    /// <summary>
    /// Its receipt, if it was mined and failed; the inner exception then has the revert, if running it again shows one. Null if it may yet
    /// succeed.
    /// </summary>
    public TransactionReceipt? Receipt { get; }

    internal static TransactionException NotMined(EthHash hash, EthException? cause) =>
        new(hash, "was not seen mined in time, but may still be.", null, cause);

    internal static TransactionException Unanswered(EthHash hash, EthException cause) =>
        new(hash, "may or may not have reached the chain.", null, cause);

    /// <summary>It stays a cancellation, and has the hash in its inner exception.</summary>
    internal static TaskCanceledException Cancelled(EthHash hash, OperationCanceledException cause)
    {
        var doubt = new TransactionException(hash, "may be mined, although the wait for it was cancelled.", null, null);
        return new(doubt.Message, doubt, cause.CancellationToken);
    }

    internal static TransactionException Failed(TransactionReceipt receipt, EthException? cause) =>
        new(receipt.TransactionHash, "was mined, and failed.", receipt, cause);
}
