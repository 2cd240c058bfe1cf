using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>How a node reaches Ethereum. It contacts a provider only when a process asks for something.</summary>
public sealed record EthOptions
{
    /// <summary>
    /// Providers for this run, in the order in which to try them. They go before those stored in the home, and are not stored. Defaults to
    /// none.
    /// </summary>
    public IReadOnlyList<ProviderConfig> Providers { get; init; } = [];

    /// <summary>
    /// JSON-RPC methods to pass on besides Hyperware's 19, such as <c>eth_feeHistory</c>. Nodes that this one relays for may use them too.
    /// </summary>
    public IReadOnlyList<string> ExtraMethods { get; init; } = [];
}

public sealed partial record NodeOptions
{
    /// <summary>The node's Ethereum providers.</summary>
    public EthOptions Eth { get; init; } = new();
}
