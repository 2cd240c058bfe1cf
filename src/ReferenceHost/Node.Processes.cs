namespace ProcessLib.ReferenceHost;

public sealed partial class Node
{
    /// <inheritdoc cref="ComponentLoader.Load(string)"/>
    public ProcessProgram LoadComponent(string path) => _wasm.Load(path);

    /// <inheritdoc cref="ComponentLoader.Load(ReadOnlyMemory{byte}, string)"/>
    public ProcessProgram LoadComponent(ReadOnlyMemory<byte> wasm, string name) => _wasm.Load(wasm, name);

    /// <summary>Starts a process. Its state outlasts the node, but after a reboot the embedder must start it again.</summary>
    /// <inheritdoc cref="CoreNode.StartProcess" path="/exception"/>
    public Address StartProcess(ProcessDefinition definition) => _core.StartProcess(definition);

    /// <inheritdoc cref="CoreNode.Kill"/>
    public bool Kill(ProcessId process) => _core.Kill(process);

    /// <inheritdoc cref="CoreNode.Grant"/>
    public bool Grant(ProcessId process, params IEnumerable<Capability> capabilities) => _core.Grant(process, capabilities);

    /// <inheritdoc cref="CoreNode.GetProcesses"/>
    public IReadOnlyDictionary<ProcessId, ProcessInfo> GetProcesses() => _core.GetProcesses();
}
