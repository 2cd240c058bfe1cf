namespace ProcessLib.Eth;

/// <summary>How <see cref="EthProvider.FollowLogsAsync"/> follows a chain.</summary>
public sealed record FollowOptions
{
    /// <summary>
    /// The position of the last log that an earlier run handled, removed or not. If it is set, the follower goes on from there.
    /// </summary>
    public LogPosition? After { get; init; }

    /// <summary>
    /// How many blocks must follow a log's own before it is given. More make removals rarer, and logs later. Defaults to 0.
    /// </summary>
    public uint Confirmations { get; init; }

    /// <summary>
    /// How many of the newest blocks are watched for being replaced, or for logs that a lagging server left out. Defaults to 128.
    /// </summary>
    public uint ReorgDepth { get; init; } = 128;

    /// <summary>The most blocks to ask for at once. A range that a provider refuses is halved. Defaults to 10,000.</summary>
    public uint MaxRange { get; init; } = 10_000;

    /// <summary>
    /// How often to look while no subscription reports anything, and the longest pause after a failure. Defaults to 10 s.
    /// </summary>
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromSeconds(10);
}
