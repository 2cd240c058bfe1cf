using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>A block's place on its chain.</summary>
internal sealed record Header(ulong Number, EthHash Hash, EthHash Parent, ulong Timestamp);

/// <summary>Makes a follower's calls, and learns how wide a range the provider takes.</summary>
internal sealed class LogReader(EthProvider provider, LogFilter filter, ulong maxRange, CancellationToken cancellationToken)
{
    // After so many answers in a row, a range that was halved is tried at twice the size.
    private const int Streak = 8;

    // A provider that cuts an answer short without saying so does it at a multiple of this.
    private const int RoundCount = 1000;

    private readonly ulong _maxRange = maxRange;
    private ulong _widestAnswered;
    private int _streak;
    private bool _hasFailed;

    /// <summary>The most blocks that it asks for at once.</summary>
    public ulong Range { get; private set; } = maxRange;

    public ulong ChainId => provider.ChainId;

    public ILogger Logger => provider.Client.Process.Logger;

    /// <summary>
    /// Reads as much as the provider will give from <paramref name="from"/> up to, but not including, <paramref name="limit"/>.
    /// </summary>
    public async Task<(List<BlockLogs> Blocks, ulong End)> ReadAsync(ulong from, ulong limit)
    {
        var before = (Range, _widestAnswered);
        while (true)
        {
            var width = Math.Min(Range, limit - from);
            var end = from + width;
            try
            {
                var logs = await provider.GetLogsAsync(filter with { FromBlock = from, ToBlock = end - 1 }, cancellationToken);
                if (width > 1 && logs.Count > 0 && logs.Count % RoundCount == 0)
                {
                    Narrow(width, "The answer may have been cut short.");
                    continue;
                }

                (_hasFailed, _widestAnswered) = (false, Math.Max(_widestAnswered, width));
                if (++_streak % Streak == 0)
                    Range = Math.Min(2 * Range, _maxRange);
                return (Arrange(logs).FindAll(block => block.Number >= from && block.Number < end), end);
            }
            catch (EthException e) when (width > 1 && MayBeTooWide(e.Error, width))
            {
                Narrow(width, e.Message);
            }
            catch (EthException)
            {
                // Then the width was not the cause.
                (_hasFailed, (Range, _widestAnswered)) = (true, before);
                throw;
            }
        }
    }

    /// <summary>Reads one block by its hash, which a server that lacks the block refuses rather than answer with nothing.</summary>
    public async Task<BlockLogs> ReadAsync(ulong number, EthHash hash) =>
        Arrange(await provider.GetLogsAsync(filter with { FromBlock = hash, ToBlock = null }, cancellationToken)) switch
        {
            [] => new(number, hash, []),
            [var block] when block.Hash == hash => block,
            _ => throw Malformed($"Asked for the logs of block {number} by its hash, it gave those of another."),
        };

    public async Task<Header?> TryFindAsync(BlockId id) =>
        await provider.GetBlockAsync(id, cancellationToken: cancellationToken) is { Number: { } number, Hash: { } hash } block
            ? new(number, hash, block.ParentHash, block.Timestamp)
            : null;

    public async Task<Header> FindAsync(BlockId id) =>
        await TryFindAsync(id) ?? throw Malformed($"The provider does not have the block {id.Number?.ToString(null, null) ?? $"{id}"}.");

    /// <summary>Whether the block that <paramref name="now"/> describes has taken the place of the one with that hash.</summary>
    public async Task<bool> HasReplacedAsync(Header now, EthHash hash) =>
        // On some chains a block's logs give it another hash than its header does.
        now.Hash != hash && !((await ReadAsync(now.Number, now.Number + 1)).Blocks is [var block] && block.Hash == hash);

    public EthException Malformed(string problem) =>
        new("Following logs", provider.ChainId, new EthError.RpcMalformedResponse(), new FormatException(problem));

    /// <summary>
    /// A proxy refuses a range with a page of its own or by hanging up, and Hyperdrive reports that it has no provider. For a width
    /// that has worked, those count only the second time.
    /// </summary>
    private bool MayBeTooWide(EthError error, ulong width) => error switch
    {
        _ when error.IsRateLimit() || error.IsUnknownBlock() => error is EthError.RpcError && _hasFailed && width > _widestAnswered,
        EthError.RpcError or EthError.RpcTimeout => true,
        EthError.NoRpcForChain or EthError.RpcMalformedResponse => _hasFailed || width > _widestAnswered,
        _ => false,
    };

    private void Narrow(ulong width, string cause)
    {
        _widestAnswered = _widestAnswered < width ? _widestAnswered : width / 2;
        (Range, _streak) = (Math.Max(width / 2, _widestAnswered), 0);
        Logger.Write(LogLevel.Debug, "A log follower will ask for fewer blocks. " + cause);
    }

    private List<BlockLogs> Arrange(IReadOnlyList<EthLog> logs)
    {
        try
        {
            return BlockLogs.Arrange(logs);
        }
        catch (FormatException e)
        {
            throw Malformed(e.Message);
        }
    }
}
