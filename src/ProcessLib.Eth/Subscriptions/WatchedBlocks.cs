namespace ProcessLib.Eth;

/// <summary>The blocks that a follower has passed and that may yet be replaced, oldest first. Most without logs are left out.</summary>
internal sealed class WatchedBlocks(LogReader reader, ulong first)
{
    private readonly List<BlockLogs> _blocks = [];
    private readonly List<(ulong Number, EthHash Hash)> _replaced = [];

    /// <summary>The oldest block that is watched. Those before it are done with.</summary>
    public ulong Floor { get; private set; } = first;

    public BlockLogs? Newest => _blocks.Count > 0 ? _blocks[^1] : null;

    /// <summary>The first block whose logs are not known.</summary>
    public ulong Next => Newest?.Number + 1 ?? Floor;

    public void Add(BlockLogs block) => _blocks.Add(block);

    public void RaiseFloor(ulong floor)
    {
        Floor = Math.Max(Floor, floor);
        _blocks.RemoveAll(block => block.Number < Floor);
        _replaced.RemoveAll(block => block.Number < Floor);
    }

    /// <summary>Whether the block was taken back and is still gone. A cache or a slow server goes on showing such a one.</summary>
    public async Task<bool> IsGoneAsync(BlockLogs block) =>
        _replaced.Contains((block.Number, block.Hash)) && await IsReplacedAsync(block);

    /// <summary>Whether the newest one up to that number has been replaced.</summary>
    public async Task<bool> DiffersAsync(ulong upTo) =>
        _blocks.FindLast(block => block.Number <= upTo) is { } newest && await IsReplacedAsync(newest);

    /// <summary>Drops the blocks that are replaced or beyond <paramref name="head"/>, and gives their removals, or null.</summary>
    public async Task<List<EthLog>?> RewindAsync(ulong head = ulong.MaxValue)
    {
        var kept = _blocks.Count;
        while (kept > 0 && (_blocks[kept - 1].Number > head || await IsReplacedAsync(_blocks[kept - 1])))
            kept--;
        if (kept == _blocks.Count)
            return null;

        var removals = new List<EthLog>();
        for (; Newest is { } block && _blocks.Count > kept; _blocks.RemoveAt(_blocks.Count - 1))
        {
            block.TakeBack(removals);
            _replaced.Add((block.Number, block.Hash));
        }

        return removals;
    }

    private async Task<bool> IsReplacedAsync(BlockLogs block) =>
        await reader.HasReplacedAsync(await reader.FindAsync(block.Number), block.Hash);
}
