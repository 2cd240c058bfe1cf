using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>Keeps states until the node stops. The kernel's own tables have the rest for that long.</summary>
internal sealed class MemoryNodeStore : INodeStore
{
    private readonly ConcurrentDictionary<ProcessId, byte[]> _states = new();

    public byte[]? GetState(ProcessId process) => _states.GetValueOrDefault(process)?.ToArray();

    public long? StateLength(ProcessId process) => _states.GetValueOrDefault(process)?.Length;

    public IEnumerable<long> StateLengths(PackageId package) =>
        _states.Where(state => state.Key.Package == package).Select(state => (long)state.Value.Length);

    public void SetState(ProcessId process, ReadOnlyMemory<byte> value) => _states[process] = value.ToArray();

    public void DeleteState(ProcessId process) => _states.TryRemove(process, out _);

    public void Checkpoint()
    {
    }

    public void AddProcess(
        ProcessEntry process, IEnumerable<Capability> capabilities, List<(ProcessEntry Recipient, Capability Capability)> grants)
    {
    }

    public void SetOnExit(ProcessId process, OnExit onExit)
    {
    }

    public void RemoveProcess(Address process, bool revoke, IEnumerable<(ProcessEntry Holder, Capability Capability)>? kept = null)
    {
    }

    public void AddCapabilities(ProcessId holder, IEnumerable<Capability> capabilities)
    {
    }

    public void RemoveCapabilities(ProcessId holder, IEnumerable<Capability> capabilities)
    {
    }
}
