namespace ProcessLib;

/// <summary>A request body for <c>kernel:distro:sys</c>.</summary>
[Wire]
public abstract record KernelCommand
{
    private KernelCommand()
    {
    }

    /// <summary>
    /// Adds a process, whose component is in the blob, without running it. Capabilities that the sender lacks are left out.
    /// </summary>
    public sealed record InitializeProcess(
        ProcessId Id, [WireName("wasm_bytes_handle")] string WasmPath, uint? WitVersion, OnExit OnExit,
        IReadOnlyList<Capability> InitialCapabilities, [WireName("public")] bool IsPublic) : KernelCommand;

    /// <summary>Runs an initialized process.</summary>
    [WireTuple]
    public sealed record RunProcess(ProcessId Id) : KernelCommand;

    /// <summary>
    /// Removes a process, skipping its on-exit. What it issued is revoked, unless the request's metadata is <c>no-revoke</c>.
    /// </summary>
    [WireTuple]
    public sealed record KillProcess(ProcessId Id) : KernelCommand;

    /// <summary>Puts any capabilities in a process's store. There is no response.</summary>
    public sealed record GrantCapabilities(ProcessId Target, IReadOnlyList<Capability> Capabilities) : KernelCommand;

    /// <summary>Takes capabilities from a process's store. There is no response.</summary>
    public sealed record DropCapabilities(ProcessId Target, IReadOnlyList<Capability> Capabilities) : KernelCommand;

    /// <summary>Changes a process's on-exit in the table, from its next run on. There is no response.</summary>
    public sealed record SetOnExit(ProcessId Target, OnExit OnExit) : KernelCommand;

    /// <summary>Asks about the process table.</summary>
    [WireTuple]
    public sealed record Debug(KernelQuery Query) : KernelCommand;

    /// <summary>Runs every initialized process. Only the host may send it.</summary>
    public sealed record Booted : KernelCommand;

    /// <summary>Stops the node. Only the host may send it.</summary>
    public sealed record Shutdown : KernelCommand;
}

/// <summary>What <see cref="KernelCommand.Debug"/> asks.</summary>
[Wire]
public abstract record KernelQuery
{
    private KernelQuery()
    {
    }

    /// <summary>Every process.</summary>
    public sealed record ProcessMap : KernelQuery;

    /// <summary>One process.</summary>
    [WireTuple]
    public sealed record Process(ProcessId Id) : KernelQuery;

    /// <summary>Whether a process holds a capability.</summary>
    public sealed record HasCap(ProcessId On, Capability Cap) : KernelQuery;
}
