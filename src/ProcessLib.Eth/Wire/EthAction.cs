namespace ProcessLib.Eth;

/// <summary>A request to <c>eth:distro:sys</c>. It is answered with an <see cref="EthResponse"/>.</summary>
[Wire]
public abstract record EthAction
{
    private EthAction()
    {
    }

    /// <summary>Makes a JSON-RPC call.</summary>
    public sealed record Request(ulong ChainId, string Method, RawJson Params) : EthAction;

    /// <summary>
    /// Subscribes, under an id of the caller's choice. Updates come as requests with a <c>Result&lt;EthSub, EthSubError&gt;</c>.
    /// </summary>
    public sealed record SubscribeLogs(ulong SubId, ulong ChainId, SubscriptionKind Kind, RawJson Params) : EthAction;

    /// <summary>Ends a subscription.</summary>
    [WireTuple]
    public sealed record UnsubscribeLogs(ulong SubId) : EthAction;
}

/// <summary>What a subscription reports.</summary>
[Wire(Naming = WireNaming.CamelCase)]
public enum SubscriptionKind
{
    /// <summary>Logs that match a filter.</summary>
    Logs,

    /// <summary>The header of each new block.</summary>
    NewHeads,

    /// <summary>Transactions that wait to be mined.</summary>
    NewPendingTransactions,

    /// <summary>The provider's progress in catching up with the chain.</summary>
    Syncing,
}

/// <summary>The answer to an <see cref="EthAction"/>.</summary>
[Wire]
public abstract record EthResponse
{
    private EthResponse()
    {
    }

    /// <summary>The subscription has begun, or ended.</summary>
    public sealed record Ok : EthResponse;

    /// <summary>A call's result, as the provider gave it.</summary>
    [WireTuple]
    public sealed record Response(RawJson Value) : EthResponse;

    /// <summary>The action failed.</summary>
    [WireTuple]
    public sealed record Err(EthError Error) : EthResponse;
}

/// <summary>Why an <see cref="EthAction"/> failed.</summary>
[Wire]
public abstract record EthError
{
    private EthError()
    {
    }

    /// <summary>The provider's JSON-RPC error. For a revert, <c>Data</c> has what the contract returned.</summary>
    public sealed record RpcError(long Code, string Message, RawJson? Data = null) : EthError;

    /// <summary>The body is no action, or names a subscription that does not exist.</summary>
    public sealed record MalformedRequest : EthError;

    /// <summary>The node does not pass this method on.</summary>
    [WireTuple]
    public sealed record InvalidMethod(string Method) : EthError;

    /// <summary>The parameters could not be written.</summary>
    public sealed record InvalidParams : EthError;

    /// <summary>The node has no provider for the chain, or none could be reached.</summary>
    public sealed record NoRpcForChain : EthError;

    /// <summary>No answer came in time.</summary>
    public sealed record RpcTimeout : EthError;

    /// <summary>The answer is not JSON-RPC, or not what the method gives.</summary>
    public sealed record RpcMalformedResponse : EthError;

    /// <summary>The node does not serve the caller.</summary>
    public sealed record PermissionDenied : EthError;

    /// <summary>The caller asks too much, or too fast.</summary>
    public sealed record RateLimited : EthError;

    /// <summary>The subscription has ended.</summary>
    [WireTuple]
    public sealed record SubscriptionClosed(ulong SubId) : EthError;
}

/// <summary>A subscription's notification, as the provider gave it.</summary>
[Wire]
public sealed record EthSub(ulong Id, RawJson Result);

/// <summary>The last word of a subscription that failed. What happens from then on is not reported.</summary>
[Wire]
public sealed record EthSubError(ulong Id, string Error);
