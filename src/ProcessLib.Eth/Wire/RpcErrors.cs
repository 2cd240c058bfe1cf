namespace ProcessLib.Eth;

/// <summary>Tells what a provider's error means. No two give their codes the same meaning, so this goes by their words.</summary>
internal static class RpcErrors
{
    /// <summary>Whether the contract reverted. A proxy may wrap that in an error of its own.</summary>
    public static bool IsRevert(this EthError.RpcError error) =>
        error.Code == 3
        || Has(error.Message, "revert")
        || (error.Data is { } data && Has(data.ToString(), "revert", "0x08c379a0", "0x4e487b71"));

    public static bool IsRateLimit(this EthError error) => error is EthError.RateLimited
        || (error is EthError.RpcError rpc && (rpc.Code == 429 || Has(rpc.Message, "ratelimit", "requestrate", "toomanyrequests")));

    /// <summary>Whether the server that answered does not have the block yet.</summary>
    public static bool IsUnknownBlock(this EthError error) => error is EthError.RpcError rpc
        && Has(rpc.Message, "unknownblock", "blocknotfound", "headernotfound", "beyondcurrenthead");

    public static bool IsUsedNonce(this EthError error) =>
        error is EthError.RpcError rpc && Has(rpc.Message, "noncetoolow", "nonceistoolow", "oldnonce");

    /// <summary>
    /// Whether it shows that a transaction was turned down. Whatever is not known to mean that may have come after the transaction was
    /// taken: a used nonce may be its own, and a proxy's error says nothing of the server behind it.
    /// </summary>
    public static bool RulesOutTransaction(this EthError error) => error switch
    {
        EthError.RpcTimeout or EthError.RpcMalformedResponse or EthError.NoRpcForChain => false,
        EthError.RpcError rpc when error.IsUsedNonce() || Has(rpc.Message, "already", "knowntransaction") => false,
        EthError.RpcError rpc => rpc.Code is -32700 or -32600 or -32601 or -32602 || rpc.IsRevert() || Has(
            rpc.Message,
            "insufficientfunds", "insufficientbalance", "enoughfunds", "exceedsaccountbalance", "underpriced", "feetoolow", "pricetoolow",
            "basefee", "feecap", "maxfeepergas", "configuredcap", "intrinsicgas", "gaslimit", "gastoolow", "noncetoohigh", "invalidsender",
            "signature", "chainid", "replayprotected", "typenotsupported", "oversized", "poolisfull", "decodetransaction",
            "decodesignedtransaction"),
        _ => true,
    };

    /// <summary>Servers write "nonce too low", "NONCE_TOO_LOW" and "NonceTooLow".</summary>
    private static bool Has(string text, params ReadOnlySpan<string> phrases)
    {
        text = text.Replace(" ", "").Replace("_", "").Replace("-", "");
        foreach (var phrase in phrases)
        {
            if (text.Contains(phrase, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }
}
