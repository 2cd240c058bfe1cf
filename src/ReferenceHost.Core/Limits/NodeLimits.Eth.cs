namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    /// <summary>One message from an Ethereum provider. A larger result is an error. Defaults to 32 MiB.</summary>
    public int MaxEthResponseBytes { get; init; } = 32 << 20;

    /// <summary>
    /// Ethereum calls that one process or other node has under way. A process's further calls wait, and a node's are refused. Defaults to
    /// 128.
    /// </summary>
    public int MaxEthCalls { get; init; } = 128;

    /// <summary>Ethereum subscriptions of one process or other node. More are refused. Defaults to 256.</summary>
    public int MaxEthSubscriptions { get; init; } = 256;

    /// <summary>
    /// Updates that wait for room in one subscriber's mailbox. Past it, a subscription ends with an error. Defaults to 16 MiB.
    /// </summary>
    public long MaxEthQueueBytes { get; init; } = 16L << 20;

    /// <summary>Ethereum actions that another node may send at once. Defaults to 100.</summary>
    public int MaxEthRelayBurst { get; init; } = 100;

    /// <summary>How long another node waits for each action beyond those. Defaults to 200 ms.</summary>
    public TimeSpan EthRelayInterval { get; init; } = TimeSpan.FromMilliseconds(200);
}
