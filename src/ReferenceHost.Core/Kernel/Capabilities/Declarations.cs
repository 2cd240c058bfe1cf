namespace ProcessLib.ReferenceHost;

/// <summary>
/// Which of the host's own processes name another in their definitions. A kill revokes what that one issued and loses what it was
/// granted, and this finds what to give again when the host starts it anew. The supervisor's lock guards it.
/// </summary>
internal sealed class Declarations
{
    private readonly Dictionary<ProcessId, HashSet<ProcessEntry>> _byNamed = [];

    public IReadOnlyCollection<ProcessEntry> Naming(ProcessId process) => _byNamed.GetValueOrDefault(process) ?? [];

    public void Add(ProcessEntry entry)
    {
        foreach (var named in NamedBy(entry))
        {
            if (!_byNamed.TryGetValue(named, out var entries))
                _byNamed[named] = entries = [];
            entries.Add(entry);
        }
    }

    public void Remove(ProcessEntry entry)
    {
        foreach (var named in NamedBy(entry))
        {
            if (_byNamed.TryGetValue(named, out var entries) && entries.Remove(entry) && entries.Count == 0)
                _byNamed.Remove(named);
        }
    }

    private static IEnumerable<ProcessId> NamedBy(ProcessEntry entry) => entry.Definition is { WasmPath: null } definition
        ? definition.Capabilities.Select(capability => capability.Issuer.Process).Concat(definition.Grants.Select(grant => grant.Recipient))
        : [];
}
