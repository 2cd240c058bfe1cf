using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>The node's processes and services by id. Any thread may read it; only <see cref="Supervisor"/> changes it.</summary>
internal sealed class ProcessTable(string nodeName)
{
    private readonly ConcurrentDictionary<ProcessId, ProcessEntry> _entries = new();

    public IEnumerable<ProcessEntry> All => _entries.Select(pair => pair.Value);

    public ProcessEntry? Find(ProcessId id) => _entries.TryGetValue(id, out var entry) ? entry : null;

    public ProcessEntry? Find(Address address) => address.Node == nodeName ? Find(address.Process) : null;

    /// <summary>Gives the entry unless it is waiting to restart.</summary>
    public ProcessEntry? FindLive(ProcessId id) => Find(id) is { Endpoint: not null } entry ? entry : null;

    public Dictionary<ProcessId, ProcessInfo> Describe() =>
        All.Where(entry => entry.Endpoint is not null).ToDictionary(entry => entry.Id, entry => entry.Describe());

    public void Add(ProcessEntry entry) => _entries[entry.Id] = entry;

    public void Remove(ProcessEntry entry) => _entries.TryRemove(KeyValuePair.Create(entry.Id, entry));
}
