using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>Starts a <see cref="LogScanner"/> where the filter says, or brings it to where an earlier run stopped.</summary>
/// <remarks>
/// To resume, it first takes back the blocks that were replaced meanwhile. Then it scans the blocks up to the position without giving
/// their logs, so that the scanner can take those back later as if it had never stopped.
/// </remarks>
internal sealed class LogCursor(LogReader reader, LogFilter filter, FollowOptions options)
{
    // How often to ask for a replaced block, which one server may have and another not.
    private const int Tries = 5;

    private readonly ulong _last = filter.ToBlock?.Number ?? ulong.MaxValue;

    // While resuming: the position, and the logs of its block.
    private LogPosition? _after = options.After;
    private readonly List<EthLog> _own = [];
    private LogScanner? _scanner;
    private int _failures;

    public bool HasEnded => _after is { } after ? after.BlockNumber > _last : _scanner?.HasEnded == true;

    /// <summary>Changes whenever it gets anywhere.</summary>
    public ulong? Progress => _scanner?.Next;

    /// <summary>The last block that it has passed, if that and all before it can no longer be replaced.</summary>
    public ulong? Settled => _after is null ? _scanner?.Settled : null;

    /// <summary>No log before this block can have been given.</summary>
    private ulong Lowest => filter.FromBlock?.Number ?? 0;

    /// <inheritdoc cref="LogScanner.StepAsync"/>
    public async Task<List<EthLog>?> StepAsync()
    {
        if (_after is { } after)
            return _scanner is null ? await ReturnToAsync(after) : await RecallAsync(_scanner, after);
        if (_scanner is not null)
            return await _scanner.StepAsync();
        return StartAt(filter.FromBlock switch
        {
            null => (await reader.FindAsync(BlockId.Latest)).Number + 1,
            { Number: { } from } => from,
            { } tag => (await reader.FindAsync(tag)).Number,
        });
    }

    private List<EthLog> StartAt(ulong block)
    {
        (_scanner, _after) = (new(reader, options, block, _last), null);
        return [];
    }

    private async Task<List<EthLog>> ReturnToAsync(LogPosition after)
    {
        var number = after.BlockNumber;
        var header = await reader.TryFindAsync(number) ?? throw reader.Malformed(
            $"The chain has no block {number}, where the follower is to resume. If it was restarted, follow it without a position.");
        if (after.BlockHash is { } hash && await reader.HasReplacedAsync(header, hash))
            return await TakeBackAsync(after, hash);

        // A position without a hash may be made up, to say where to start. Then no earlier block's logs were given.
        var first = after.BlockHash is null ? number : Math.Max(Math.Min(Lowest, number), number - Math.Min(number, options.ReorgDepth));
        _scanner = new(reader, options, first, number);
        _own.Clear();
        return [];
    }

    /// <summary>Gives the removals of one replaced block, and moves the position to the end of its parent.</summary>
    private async Task<List<EthLog>> TakeBackAsync(LogPosition after, EthHash hash)
    {
        var (number, removals) = (after.BlockNumber, new List<EthLog>());
        try
        {
            var block = await reader.ReadAsync(number, hash);
            (block with { Logs = block.Logs.FindAll(after.Covers) }).TakeBack(removals);
            if (number <= Lowest)
                StartAt(number);
            else
                _after = new(number - 1, ulong.MaxValue) { BlockHash = (await reader.FindAsync(hash)).Parent };
        }
        catch (EthException e) when (!e.Error.IsRateLimit() && ++_failures >= Tries)
        {
            reader.Logger.Write(
                LogLevel.Error,
                $"Block {number} of chain {reader.ChainId} was replaced while a log follower was not running, and the provider no longer "
                    + $"has the old one. Logs that came from it or from other replaced blocks cannot be taken back. The follower goes on "
                    + $"with the new block {number}. Confirmations make this rare. {e.Message}");
            StartAt(number);
        }

        _failures = 0;
        return removals;
    }

    private async Task<List<EthLog>?> RecallAsync(LogScanner scanner, LogPosition after)
    {
        if (!scanner.HasEnded)
        {
            // The position's block comes with the last step.
            var logs = await scanner.StepAsync();
            _own.AddRange(logs?.FindAll(log => log.BlockNumber == after.BlockNumber) ?? []);
            return logs is null ? null : [];
        }

        if (after.BlockHash is { } hash && (_own.Count > 0 ? _own[0].BlockHash : scanner.Newest?.Hash) is { } found && found != hash)
        {
            _scanner = null;
            throw reader.Malformed($"Block {after.BlockNumber} was replaced while the follower resumed in it.");
        }

        scanner.EndAt(_last);
        _after = null;
        return _own.FindAll(log => !after.Covers(log));
    }
}
