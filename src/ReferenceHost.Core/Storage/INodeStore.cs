namespace ProcessLib.ReferenceHost;

/// <summary>
/// Where a node keeps what outlasts a process, and perhaps the node: states, the table of processes, and their capabilities. Each change
/// is whole or not at all, and one that fails throws <see cref="StorageException"/>.
/// </summary>
internal interface INodeStore
{
    byte[]? GetState(ProcessId process);

    long? StateLength(ProcessId process);

    IEnumerable<long> StateLengths(PackageId package);

    void SetState(ProcessId process, ReadOnlyMemory<byte> value);

    void DeleteState(ProcessId process);

    /// <summary>Leaves the store fit to be copied.</summary>
    void Checkpoint();

    void AddProcess(ProcessEntry process, IEnumerable<Capability> capabilities, List<(ProcessEntry Recipient, Capability Capability)> grants);

    void SetOnExit(ProcessId process, OnExit onExit);

    /// <summary>Forgets the process and what it holds, and if asked, what it issued, but for what is kept.</summary>
    void RemoveProcess(Address process, bool revoke, IEnumerable<(ProcessEntry Holder, Capability Capability)>? kept = null);

    void AddCapabilities(ProcessId holder, IEnumerable<Capability> capabilities);

    void RemoveCapabilities(ProcessId holder, IEnumerable<Capability> capabilities);
}
