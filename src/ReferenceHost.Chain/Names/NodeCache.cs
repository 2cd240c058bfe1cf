using ProcessLib.Databases;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>The nodes that have been read from the chain. They are stored, and stand in for it while it cannot be reached.</summary>
internal sealed class NodeCache
{
    private const int MostNodes = 10_000;
    private const int MostRouters = 8;

    // Each name that a stranger makes up costs a call to the provider.
    private const int MostMisses = 200;
    private const int MissesPerSecond = 5;

    // In case a change was missed.
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    // Well within a handshake's time.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly ProcessApp _app;
    private readonly EthProvider _chain;
    private readonly NameFinder _names;
    private readonly AppDictionary<string, IndexedNode> _stored;
    private readonly Dictionary<EthHash, Entry> _entries;
    private (double Count, long At) _misses;

    public NodeCache(ProcessApp app, EthProvider chain, NameFinder names)
    {
        (_app, _chain, _names) = (app, chain, names);
        _stored = app.Dictionary<string, IndexedNode>($"nodes_{chain.ChainId}");
        _entries = _stored.ToDictionary(pair => Hypermap.Namehash(pair.Key), pair => new Entry(pair.Key) { Node = pair.Value });
    }

    public IEnumerable<IndexedNode> Known => _entries.Values.Select(entry => entry.Node).OfType<IndexedNode>();

    public ulong LastBlock { get; private set; }

    public bool IsInOutage { get; private set; }

    private TimeProvider Time => _app.Process.Time;

    /// <summary>Gives null if the chain has no such name, or if it cannot be asked and never was.</summary>
    public async Task<IndexedNode?> FindAsync(string name, bool isForStranger)
    {
        if (!ChainNames.IsName(name))
            return null;
        var hash = Hypermap.Namehash(name);
        if (!_entries.TryGetValue(hash, out var entry))
        {
            if (isForStranger && !TryCountMiss())
                return null;
            _entries[hash] = entry = new Entry(name);
        }

        entry.UsedAt = Time.GetTimestamp();
        if (entry.ReadAt is not { } readAt || Time.GetElapsedTime(readAt) >= Lifetime)
        {
            var reading = entry.Reading ??= _app.Share(() => ReadAsync(hash, entry));
            if (entry.Node is not null && !IsInOutage)
                await _app.Process.WaitAsync(reading, Patience);
            if (entry.Node is null)
                await reading;
        }

        return entry.Node;
    }

    /// <summary>Has a node read again before its next use.</summary>
    /// <param name="hash">The hash of its name.</param>
    /// <param name="block">The block of the change. An answer from before that is not the last word.</param>
    /// <param name="losesKey">Whether its key changed. The old one may be stolen, so it is not used even in an outage.</param>
    public void Doubt(EthHash hash, ulong block, bool losesKey)
    {
        if (!_entries.TryGetValue(hash, out var entry))
            return;
        (entry.ReadAt, entry.ChangedIn, entry.IsOvertaken) = (null, block, true);
        if (losesKey)
        {
            (entry.Node, entry.KeyChangedIn) = (null, block);
            _stored.Remove(entry.Name);
        }
        else if (block == 0)
        {
            entry.KeyChangedIn = 0;
        }

        // Now, while the provider is known to answer.
        entry.Reading ??= _app.Share(() => ReadAsync(hash, entry));
    }

    public void DoubtAll()
    {
        foreach (var entry in _entries.Values)
            (entry.ReadAt, entry.IsOvertaken) = (null, true);
    }

    public void Clear()
    {
        _entries.Clear();
        _stored.Clear();
    }

    public void ReportOutage(EthException cause)
    {
        if (!IsInOutage)
            _app.Process.Print($"cannot read names from the chain, and knows only the nodes that it has met. {cause.Message}");
        IsInOutage = true;
    }

    private async Task ReadAsync(EthHash hash, Entry entry)
    {
        try
        {
            // Whoever owns a name can change it without end. It then stays in doubt.
            for (var tries = 0; tries < 3; tries++)
            {
                entry.IsOvertaken = false;
                var (block, name, data) = await Multicall.ReadAsync(_chain, entry.Name, NodeNotes.Labels);
                (IsInOutage, LastBlock) = (false, block);
                var notes = NodeNotes.Read(data);
                var (routers, isWhole) = await FindRoutersAsync(notes);
                if (entry.IsOvertaken || block < entry.KeyChangedIn)
                    continue;
                Keep(entry, name.Account == EthAddress.Zero ? null : IndexedNode.Of(entry.Name, notes, routers));
                entry.ReadAt = isWhole && block >= entry.ChangedIn ? Time.GetTimestamp() : null;
                break;
            }
        }
        catch (EthException e)
        {
            ReportOutage(e);
        }
        finally
        {
            entry.Reading = null;

            // One whose old key a lagging provider still gives is remembered, so that it is not taken for new.
            if (entry.Node is null && LastBlock >= entry.KeyChangedIn && _entries.GetValueOrDefault(hash) == entry)
                _entries.Remove(hash);
        }
    }

    private async Task<(List<string> Names, bool IsWhole)> FindRoutersAsync(NodeNotes notes)
    {
        var (routers, isWhole) = (new List<string>(), true);
        foreach (var hash in notes.Routers.Distinct().Take(MostRouters))
        {
            try
            {
                if (await _names.FindAsync(hash) is { } router)
                    routers.Add(router);
            }
            catch (EthException e)
            {
                _app.Process.Print($"could not find the name of the router {hash}: {e.Message}", verbosity: 1);
                isWhole = false;
            }
        }

        return (routers, isWhole);
    }

    private void Keep(Entry entry, IndexedNode? node)
    {
        var old = entry.Node;
        entry.Node = node;
        if (node is null && old is not null)
            _stored.Remove(entry.Name);
        if (node is null || (old is not null && Json.Serialize(old).AsSpan().SequenceEqual(Json.Serialize(node))))
            return;
        _stored[entry.Name] = node;
        _names.Learn(entry.Name);
        if (_entries.Count > MostNodes && _entries.MinBy(pair => pair.Value.UsedAt) is var (hash, idlest))
        {
            _entries.Remove(hash);
            _stored.Remove(idlest.Name);
        }
    }

    private bool TryCountMiss()
    {
        var count = Math.Max(0, _misses.Count - (Time.GetElapsedTime(_misses.At).TotalSeconds * MissesPerSecond));
        _misses = (count + 1 <= MostMisses ? count + 1 : count, Time.GetTimestamp());
        return count + 1 <= MostMisses;
    }

    private sealed class Entry(string name)
    {
        public string Name => name;

        public IndexedNode? Node { get; set; }

        /// <summary>Null while it is in doubt.</summary>
        public long? ReadAt { get; set; }

        public long UsedAt { get; set; }

        public ulong ChangedIn { get; set; }

        public ulong KeyChangedIn { get; set; }

        public Task? Reading { get; set; }

        /// <summary>Whether it has changed since its reading began.</summary>
        public bool IsOvertaken { get; set; }
    }
}
