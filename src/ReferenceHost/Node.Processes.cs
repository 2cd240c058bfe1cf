namespace ProcessLib.ReferenceHost;

public sealed partial class Node
{
    /// <summary>Compiles the component in a file, or takes it from the cache. One program can run as many processes.</summary>
    /// <exception cref="InvalidComponentException">It is not a component that this host can run.</exception>
    public ProcessProgram LoadComponent(string path) => _wasm.Load(File.ReadAllBytes(path), path);

    /// <inheritdoc cref="LoadComponent(string)"/>
    /// <param name="wasm">The component.</param>
    /// <param name="name">What to call it in errors.</param>
    public ProcessProgram LoadComponent(ReadOnlyMemory<byte> wasm, string name) => _wasm.Load(wasm, name);

    /// <summary>Starts a process. Its state outlasts the node, but after a reboot the embedder must start it again.</summary>
    /// <exception cref="ArgumentException">The id is invalid.</exception>
    /// <exception cref="InvalidOperationException">The id is in use, or the node has too many processes.</exception>
    public Address StartProcess(ProcessDefinition definition)
    {
        ArgumentNullException.ThrowIfNull(definition);
        if (!definition.Program.AllowsId(definition.Id))
            throw new ArgumentException(
                $"'{definition.Id}' cannot name a process. Use lower-case letters, digits and '-', and also '.' in the publisher.",
                nameof(definition));
        var entry = Kernel.Supervisor.TryAdd(definition)
            ?? throw new InvalidOperationException($"The node has a process {definition.Id} already. Kill it first, or choose another id.");
        Kernel.Supervisor.Run(entry);
        return entry.Address;
    }

    /// <summary>Removes a process, skipping its on-exit, and revokes what it issued. False if there is none, or it is a service.</summary>
    public bool Kill(ProcessId process) => Kernel.Supervisor.Kill(process);

    /// <summary>Puts capabilities in the store of a process or service. False if there is none.</summary>
    public bool Grant(ProcessId process, params IEnumerable<Capability> capabilities) => Kernel.Host.Grant(process.At(Name), capabilities);

    /// <summary>Lists every process and service.</summary>
    public IReadOnlyDictionary<ProcessId, ProcessInfo> GetProcesses() => Kernel.Table.Describe();
}
