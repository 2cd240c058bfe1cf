using System.Globalization;

namespace ProcessLib.Eth;

/// <summary>The Ethereum service, or a provider behind it, did not do what was asked.</summary>
public sealed class EthException : Exception
{
    internal const string Subscribing = "Subscribing";

    private readonly string _operation;
    private readonly bool _isSubscribing;

    internal EthException(string operation, ulong? chainId, EthError error, Exception? cause = null)
        : base(null, cause)
    {
        _operation = chainId is { } id ? operation + " on chain " + id.ToString(CultureInfo.InvariantCulture) : operation;
        (_isSubscribing, Error) = (operation == Subscribing, error);
    }

    /// <summary>What went wrong.</summary>
    public EthError Error { get; }

    /// <summary>
    /// What the contract returned if it reverted, which may be nothing; otherwise null. Read a custom error with <see cref="AbiError{T}"/>.
    /// </summary>
    public byte[]? RevertData => Error is EthError.RpcError error && error.IsRevert() ? Reverts.DataOf(error) : null;

    /// <summary>The text of a <c>require</c> or <c>revert</c>, or what a panic means. Null for anything else.</summary>
    public string? RevertReason => Error is EthError.RpcError error && error.IsRevert() ? Reverts.ReasonOf(error) : null;

    /// <inheritdoc/>
    public override string Message => _operation + " failed: " + Error switch
    {
        EthError.RpcError when RevertReason is { } reason => "the contract reverted: " + reason,
        EthError.RpcError when RevertData is { Length: >= 4 } data => "the contract reverted with the custom error "
            + Hex.FromBytes(data.AsSpan(0, 4))
            + ".",
        EthError.RpcError error => "the provider said: "
            + error.Message
            + " (code "
            + error.Code.ToString(CultureInfo.InvariantCulture)
            + ").",
        EthError.NoRpcForChain when _isSubscribing =>
            "no provider took the subscription. If one refused, the node's terminal has its words. Subscriptions need a ws or wss URL: "
            + "see get-providers.",
        EthError.NoRpcForChain => "the node has no working provider for it. See get-providers, and add one with add-rpcurl-provider.",
        EthError.RpcTimeout when InnerException is { } send => send.Message,
        EthError.RpcTimeout => "no provider answered in time.",
        EthError.RpcMalformedResponse => "the answer is not what it should be. "
            + (InnerException?.Message ?? "Check that the provider's URL is for JSON-RPC."),
        EthError.InvalidMethod => "the node does not pass that method on. Its embedder can add it to EthOptions.ExtraMethods.",
        EthError.PermissionDenied => "permission was denied. " + (InnerException?.Message ?? "The relay's owner must allow this node."),
        EthError.RateLimited => "there are too many calls or subscriptions. Slow down, or end some.",
        EthError.SubscriptionClosed => "the subscription has ended. " + InnerException?.Message + " FollowLogsAsync carries on by itself.",
        _ => "the node did not accept the request.",
    };
}
