using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>Reads a chain's logs, a little at each step. A step that throws has lost nothing, and can be taken again.</summary>
/// <remarks>
/// Each call may reach another server, and one that lags answers for a range as far as it can, without a word. So near the head an
/// answer counts only up to its last log, and the next range starts with that log's block again. If the block is there with the same
/// hash, one server has vouched for the old and the new together. Where the provider takes no range that wide, and at the end of a
/// bounded filter, blocks without logs are proved empty one at a time, by their hash.
/// </remarks>
internal sealed class LogScanner(LogReader reader, FollowOptions options, ulong first, ulong last)
{
    // So many looks in a row at a shorter chain are more than a moment's lag.
    private const int ShortLooks = 3;

    private readonly WatchedBlocks _watched = new(reader, first);
    private readonly ulong _depth = Math.Max(options.ReorgDepth, 1);
    private readonly OptionalCheck _byHash = new(
        reader.Logger,
        "A log follower cannot read logs by a block's hash, so it would miss those that a lagging server leaves out. Set Confirmations.");

    private readonly OptionalCheck _byParent = new(
        reader.Logger,
        "A log follower finds that blocks do not name their parents, so it may miss that one is replaced. Set Confirmations.");

    private Header? _head;
    private ulong _last = last;
    private bool _mustLook = true;
    private ulong _proveUntil;
    private int _shortLooks;

    /// <summary>The first block whose logs have not been given.</summary>
    public ulong Next => _watched.Next;

    public BlockLogs? Newest => _watched.Newest;

    /// <inheritdoc cref="LogCursor.Settled"/>
    public ulong? Settled => _head is not null && Newest is null && Next > 0 && Next <= Unsettled ? Next - 1 : null;

    public bool HasEnded => Next > _last;

    /// <summary>The first block that lacks confirmations.</summary>
    private ulong Confirmed => Minus(_head!.Number + 1, options.Confirmations);

    /// <summary>The first block that may be replaced, or that a server may lack.</summary>
    private ulong Unsettled => Minus(Confirmed, _depth);

    /// <summary>The first block not to read for now.</summary>
    private ulong Goal => Confirmed > _last ? _last + 1 : Confirmed;

    /// <summary>Moves the block with which it ends.</summary>
    public void EndAt(ulong block) => (_last, _mustLook, _proveUntil) = (block, true, 0);

    /// <summary>Gives the next logs, which may be none, or null if there is nothing to do but wait.</summary>
    public async Task<List<EthLog>?> StepAsync()
    {
        var (mustLook, proveUntil) = (_mustLook, _proveUntil);

        // Unless this step says otherwise, the next starts afresh.
        (_mustLook, _proveUntil) = (true, 0);
        if (mustLook)
        {
            var head = await reader.FindAsync(BlockId.Latest);
            if (head.Number < _head?.Number)
                return await MeetShorterAsync(head);
            (_head, _shortLooks) = (head, 0);
        }

        if (Next >= Goal)
            return Newest?.Hash == _head!.Hash ? null : await _watched.RewindAsync();
        return Next < proveUntil ? await ProveAsync(proveUntil) : await ReadAsync();
    }

    private static ulong Minus(ulong a, ulong b) => a - Math.Min(a, b);

    private async Task<List<EthLog>?> ReadAsync()
    {
        var newest = Newest;
        var overlaps = newest is { Logs.Count: > 0 } && newest.Number >= Unsettled && Goal - newest.Number <= reader.Range;
        var (blocks, end) = await reader.ReadAsync(overlaps ? newest!.Number : Next, Goal);
        if (overlaps)
        {
            if (blocks.Count == 0 || blocks[0].Hash != newest!.Hash)
                return await _watched.RewindAsync();
            blocks.RemoveAt(0);
        }
        else if (await _watched.RewindAsync() is { } removals)
        {
            return removals;
        }
        else if (blocks.Count > 0 && newest?.Number >= Unsettled)
        {
            await RequireDescentAsync(blocks[^1].Number, blocks[^1].Hash);
        }

        if (blocks.Count > 0 && await _watched.IsGoneAsync(blocks[0]))
            return null;
        var logs = new List<EthLog>();
        foreach (var block in blocks)
        {
            _watched.Add(block);
            logs.AddRange(block.Logs);
        }

        _watched.RaiseFloor(Math.Min(end, Unsettled));
        if (end == Goal && end <= _last)
            return logs.Count > 0 ? logs : null;
        (_mustLook, _proveUntil) = (false, logs.Count > 0 ? 0 : end == Goal ? end : Math.Min(end, Minus(Goal, reader.Range)));
        return logs;
    }

    /// <summary>Reads the next block by its hash, after a range has shown no logs up to <paramref name="end"/>.</summary>
    private async Task<List<EthLog>> ProveAsync(ulong end)
    {
        var header = await reader.FindAsync(Next);
        if (Newest is not null)
            await RequireDescentAsync(header.Number - 1, header.Parent);
        BlockLogs? block = null;
        if (!await _byHash.TryAsync(async () => block = await reader.ReadAsync(header.Number, header.Hash)))
            block = new(end - 1, (await reader.FindAsync(end - 1)).Hash, []);
        _watched.Add(block!);
        (_mustLook, _proveUntil) = (false, end);
        return block!.Logs;
    }

    /// <summary>Throws unless that block is the newest one passed, or descends from it.</summary>
    private async Task RequireDescentAsync(ulong number, EthHash hash) => await _byParent.TryAsync(async () =>
    {
        for (; number > Newest!.Number; number--)
            hash = await reader.FindAsync(number) is var header && header.Hash == hash ? header.Parent : throw Forked();
        if (hash != Newest.Hash)
            throw Forked();

        EthException Forked() => reader.Malformed($"Its answers for block {number} are of different branches of the chain.");
    });

    /// <summary>A shorter chain is as likely a server that lags, so it is followed only once it shows itself to be another.</summary>
    private async Task<List<EthLog>?> MeetShorterAsync(Header head)
    {
        if (++_shortLooks < ShortLooks)
            return null;
        if (_shortLooks == ShortLooks)
        {
            reader.Logger.Write(
                LogLevel.Warning,
                $"Chain {reader.ChainId} now ends at block {head.Number}, but had reached {_head!.Number}: its provider lags, or it was "
                    + "restarted. After a restart, start the log follower again without a position.");
        }

        if (head.Number + 1 < _watched.Floor || !(head.Timestamp > _head!.Timestamp || await _watched.DiffersAsync(head.Number)))
            return null;
        var removals = await _watched.RewindAsync(head.Number);
        (_head, _shortLooks) = (head, 0);
        return removals ?? [];
    }
}
