using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>
/// Reads a chain's logs, one range at each step. It notes the newest block before it reads up to there, so as long as that block is on
/// the chain, so is every log that it has given. A step that throws has lost nothing, and can be taken again.
/// </summary>
internal sealed class LogScanner(EthProvider provider, LogFilter filter, FollowOptions options)
{
    // After so many answers in a row, a range that was halved is tried at twice the size.
    private const int Streak = 8;

    private readonly ulong _last = filter.ToBlock?.Number ?? ulong.MaxValue;

    // The logs given from the blocks that may yet be replaced, in order.
    private readonly List<EthLog> _recent = [];
    private (ulong Number, EthHash Hash)? _anchor;
    private ulong _first;
    private ulong _next;
    private ulong _goal;
    private ulong _range = options.MaxRange;
    private int _streak;

    public bool HasEnded => _anchor is not null && _next > _last;

    /// <summary>The oldest block that is watched.</summary>
    private ulong Floor => Math.Max(_first, _next - Math.Min(_next, Math.Max(options.ReorgDepth, 1)));

    /// <summary>Gives the next logs, which may be none, or null if it has reached the end of the chain.</summary>
    public async Task<IReadOnlyList<EthLog>?> StepAsync(CancellationToken cancellationToken)
    {
        if (_next >= _goal)
            return await LookAsync(cancellationToken);
        var (logs, end) = await ReadAsync(_next, _goal, cancellationToken);
        _next = end;
        _recent.AddRange(logs);
        _recent.RemoveAll(log => log.BlockNumber < Floor);
        return logs;
    }

    private static bool IsSame(EthLog left, EthLog right) => left.BlockHash == right.BlockHash && left.LogIndex == right.LogIndex;

    /// <summary>Moves the anchor to the newest block, and gives the corrections if the old one has been replaced.</summary>
    private async Task<IReadOnlyList<EthLog>?> LookAsync(CancellationToken cancellationToken)
    {
        var (number, hash, parent) = await FindAsync(BlockId.Latest, cancellationToken);
        List<EthLog> corrections = [];
        if (_anchor is not { } anchor)
        {
            _first = _next = options.After?.BlockNumber ?? filter.FromBlock switch
            {
                null => number + 1,
                { Number: { } from } => from,
                { } tag => (await FindAsync(tag, cancellationToken)).Number,
            };
        }
        else if (number < anchor.Number || hash == anchor.Hash)
        {
            // A shorter chain is as likely a provider that lags. What it has will show once it is as long.
            return null;
        }
        else if (parent != anchor.Hash
            && (number == anchor.Number || (await FindAsync(anchor.Number, cancellationToken)).Hash != anchor.Hash))
        {
            corrections = await CorrectAsync(cancellationToken);
        }

        _anchor = (number, hash);
        _goal = number < options.Confirmations ? 0 : Math.Min(number - options.Confirmations, _last) + 1;
        return corrections.Count > 0 || _next < _goal || HasEnded ? corrections : null;
    }

    /// <summary>Reads the watched blocks again, and gives what turns the logs that were given into those that are there now.</summary>
    private async Task<List<EthLog>> CorrectAsync(CancellationToken cancellationToken)
    {
        var now = new List<EthLog>();
        for (var from = Floor; from < _next;)
        {
            (var logs, from) = await ReadAsync(from, _next, cancellationToken);
            now.AddRange(logs);
        }

        var kept = 0;
        while (kept < _recent.Count && kept < now.Count && IsSame(_recent[kept], now[kept]))
            kept++;
        var corrections = new List<EthLog>();
        for (var i = _recent.Count - 1; i >= kept; i--)
            corrections.Add(_recent[i] with { Removed = true });
        corrections.AddRange(now.GetRange(kept, now.Count - kept));
        _recent.Clear();
        _recent.AddRange(now);
        return corrections;
    }

    /// <summary>
    /// Reads as much as the provider will give from <paramref name="from"/> up to, but not including, <paramref name="limit"/>.
    /// </summary>
    private async Task<(List<EthLog> Logs, ulong End)> ReadAsync(ulong from, ulong limit, CancellationToken cancellationToken)
    {
        while (true)
        {
            var end = from + Math.Min(_range, limit - from);
            try
            {
                var logs = await provider.GetLogsAsync(filter with { FromBlock = from, ToBlock = end - 1 }, cancellationToken);
                if (++_streak % Streak == 0)
                    _range = Math.Min(2 * _range, options.MaxRange);
                return (Arrange(logs, from, end), end);
            }
            catch (EthException e) when (end - from > 1 && e.Error is EthError.RpcError or EthError.RpcTimeout)
            {
                (_range, _streak) = ((end - from) / 2, 0);
                provider.Client.Process.Logger.Write(LogLevel.Debug, "A log follower will ask for fewer blocks. " + e.Message);
            }
        }
    }

    /// <summary>Puts logs in order, and leaves out repeats and what was not asked for.</summary>
    private List<EthLog> Arrange(IReadOnlyList<EthLog> answer, ulong from, ulong end)
    {
        var logs = new List<EthLog>(answer.Count);
        foreach (var log in answer)
        {
            if (log.Position is not { } at || log.BlockHash is null)
                throw Malformed("A log has no place in a block.");
            if (!log.Removed
                && at.BlockNumber >= from
                && at.BlockNumber < end
                && !(at.BlockNumber == options.After?.BlockNumber && at.LogIndex <= options.After?.LogIndex))
                logs.Add(log);
        }

        logs.Sort(
            static (a, b) =>
                a.BlockNumber != b.BlockNumber
                    ? a.BlockNumber!.Value.CompareTo(b.BlockNumber!.Value)
                    : a.LogIndex!.Value.CompareTo(b.LogIndex!.Value));
        for (var i = logs.Count - 1; i > 0; i--)
        {
            if (IsSame(logs[i], logs[i - 1]))
                logs.RemoveAt(i);
        }

        return logs;
    }

    private async Task<(ulong Number, EthHash Hash, EthHash Parent)> FindAsync(BlockId id, CancellationToken cancellationToken) =>
        await provider.GetBlockAsync(id, cancellationToken: cancellationToken) is { Number: { } number, Hash: { } hash } block
            ? (number, hash, block.ParentHash)
            : throw Malformed("The provider does not have the block " + id + ".");

    private EthException Malformed(string problem) =>
        new("Following logs", provider.ChainId, new EthError.RpcMalformedResponse(), new FormatException(problem));
}
