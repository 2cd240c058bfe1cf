namespace ProcessLib.Eth;

/// <summary>What a follower found in one range of blocks.</summary>
/// <param name="Logs">The logs, in order. There may be none, and they may be <see cref="EthLog.Removed"/> ones.</param>
/// <param name="Checkpoint">
/// Store it in one transaction with their effects, and resume with it as <see cref="FollowOptions.After"/>.
/// </param>
public sealed record LogBatch(IReadOnlyList<EthLog> Logs, LogPosition Checkpoint);
