using ProcessLib.Databases;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>Finds the name behind a hash, which only the log of its mint tells. What it finds is true for good, and is stored.</summary>
internal sealed class NameFinder(ProcessApp app, EthProvider chain, ulong firstBlock)
{
    private const int MostNames = 100_000;
    private const int MostLabels = 32;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(30);
    private static readonly Dictionary<EthHash, string> WellKnown = ChainNames.DefaultRouters.ToDictionary(Hypermap.Namehash);

    private readonly Hypermap _map = new(chain);
    private readonly AppDictionary<EthHash, string> _names = app.Dictionary<EthHash, string>("names");

    // A search takes some thirty calls, so one that failed is not repeated at once.
    private readonly Dictionary<EthHash, (long At, EthException Cause)> _failures = [];
    private int? _count;

    public IEnumerable<KeyValuePair<EthHash, string>> Known => _names;

    public void Learn(string name)
    {
        var hash = Hypermap.Namehash(name);
        if (_names.ContainsKey(hash))
            return;
        if ((_count = (_count ?? _names.Count) + 1) > MostNames)
        {
            _names.Clear();
            _count = 1;
        }

        _names[hash] = name;
    }

    /// <summary>Gives null if no name has that hash.</summary>
    /// <exception cref="EthException">The provider could not say.</exception>
    public Task<string?> FindAsync(EthHash hash) => FindAsync(hash, MostLabels);

    private async Task<string?> FindAsync(EthHash hash, int labelsLeft)
    {
        if (WellKnown.TryGetValue(hash, out var name) || _names.TryGetValue(hash, out name))
            return name;
        if (labelsLeft == 0 || hash == default || !await IsMintedAsync(hash, BlockId.Latest) || await FindMintAsync(hash) is not { } mint)
            return null;
        name = mint.Parent == default ? mint.Label
            : await FindAsync(mint.Parent, labelsLeft - 1) is { } parent ? $"{mint.Label}.{parent}"
            : null;
        if (name is null || Hypermap.Namehash(name) != hash)
            return null;
        Learn(name);
        return name;
    }

    private async Task<HypermapChange?> FindMintAsync(EthHash hash)
    {
        var time = app.Process.Time;
        foreach (var old in _failures.Where(failure => time.GetElapsedTime(failure.Value.At) >= Pause).ToList())
            _failures.Remove(old.Key);
        if (_failures.TryGetValue(hash, out var failed))
            throw failed.Cause;
        try
        {
            return await ReadMintAsync(hash, firstBlock, BlockId.Latest);
        }
        catch (EthException)
        {
            // Many providers take only short ranges.
            try
            {
                var block = await FindBlockAsync(hash);
                return await ReadMintAsync(hash, block, block);
            }
            catch (EthException e)
            {
                _failures[hash] = (time.GetTimestamp(), e);
                throw;
            }
        }
    }

    private async Task<HypermapChange?> ReadMintAsync(EthHash hash, BlockId from, BlockId to)
    {
        var mints = _map.Filter(HypermapKind.Name);
        var logs = await chain.GetLogsAsync(mints with { Topics = [mints.Topics[0], [], [hash]], FromBlock = from, ToBlock = to });
        return logs.Select(Hypermap.Decode).FirstOrDefault(change => change?.Hash == hash);
    }

    /// <summary>The first block at which the name exists. The provider must have the states of old blocks.</summary>
    private async Task<ulong> FindBlockAsync(EthHash hash)
    {
        var (low, high) = (firstBlock, await chain.GetBlockNumberAsync());
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            (low, high) = await IsMintedAsync(hash, middle) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private async Task<bool> IsMintedAsync(EthHash hash, BlockId block)
    {
        // Before the contract is deployed, a call to it gives nothing.
        var entry = await chain.CallAsync(_map.Get(hash), block);
        return entry.Length >= 32 && entry.AsSpan(0, 32).ContainsAnyExcept((byte)0);
    }
}
