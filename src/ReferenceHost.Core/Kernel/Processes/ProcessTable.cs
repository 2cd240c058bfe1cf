using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>The node's processes and services by id. Any thread may read it; only <see cref="Supervisor"/> changes it.</summary>
internal sealed class ProcessTable(string nodeName)
{
    private readonly ConcurrentDictionary<ProcessId, ProcessEntry> _entries = new();

    // The dictionary's order follows hashes that differ with each run of the program. This one follows only from what was done.
    private readonly HashSet<ProcessEntry> _listed = [];

    public IEnumerable<ProcessEntry> All
    {
        get
        {
            lock (_listed)
                return [.. _listed];
        }
    }

    public ProcessEntry? Find(ProcessId id) => _entries.TryGetValue(id, out var entry) ? entry : null;

    public ProcessEntry? Find(Address address) => address.Node == nodeName ? Find(address.Process) : null;

    /// <summary>Gives the entry unless it is waiting to restart.</summary>
    public ProcessEntry? FindLive(ProcessId id) => Find(id) is { Endpoint: not null } entry ? entry : null;

    public Dictionary<ProcessId, ProcessInfo> Describe() =>
        All.Where(entry => entry.Endpoint is not null).ToDictionary(entry => entry.Id, entry => entry.Describe());

    public void Add(ProcessEntry entry)
    {
        lock (_listed)
            _listed.Add(_entries[entry.Id] = entry);
    }

    public void Remove(ProcessEntry entry)
    {
        lock (_listed)
        {
            _entries.TryRemove(KeyValuePair.Create(entry.Id, entry));
            _listed.Remove(entry);
        }
    }
}
