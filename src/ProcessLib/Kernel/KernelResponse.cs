namespace ProcessLib;

/// <summary>A response body from <c>kernel:distro:sys</c>.</summary>
[Wire]
public abstract record KernelResponse
{
    private KernelResponse()
    {
    }

    /// <summary>The process was added.</summary>
    public sealed record InitializedProcess : KernelResponse;

    /// <summary>There was no component, or the id is invalid or in use. The node prints which.</summary>
    public sealed record InitializeProcessError : KernelResponse;

    /// <summary>The process runs.</summary>
    public sealed record StartedProcess : KernelResponse;

    /// <summary>There is no such process.</summary>
    public sealed record RunProcessError : KernelResponse;

    /// <summary>The process was removed.</summary>
    [WireTuple]
    public sealed record KilledProcess(ProcessId Id) : KernelResponse;

    /// <summary>The answer to a <see cref="KernelQuery"/>.</summary>
    [WireTuple]
    public sealed record Debug(KernelAnswer Answer) : KernelResponse;
}

/// <summary>The answer to the <see cref="KernelQuery"/> of the same name.</summary>
[Wire]
public abstract record KernelAnswer
{
    private KernelAnswer()
    {
    }

    /// <summary>Every process and service.</summary>
    [WireTuple]
    public sealed record ProcessMap(IReadOnlyDictionary<ProcessId, ProcessInfo> Processes) : KernelAnswer;

    /// <summary>The process, or null if it is unknown.</summary>
    [WireTuple]
    public sealed record Process(ProcessInfo? Info) : KernelAnswer;

    /// <summary>Whether it holds the capability, or null if it is unknown.</summary>
    [WireTuple]
    public sealed record HasCap(bool? Holds) : KernelAnswer;
}

/// <summary>A row of a node's process table.</summary>
/// <param name="WasmPath">The VFS path of its component. Empty for a service, or a process that the embedder started.</param>
/// <param name="WitVersion">The WIT version that it was installed with.</param>
/// <param name="OnExit">What happens when it ends.</param>
/// <param name="Capabilities">What it holds.</param>
/// <param name="IsPublic">Whether every local process may message it.</param>
[Wire]
public sealed record ProcessInfo(
    [WireName("wasm_bytes_handle")] string WasmPath, uint? WitVersion, OnExit OnExit, IReadOnlyList<Capability> Capabilities,
    [WireName("public")] bool IsPublic);
