namespace ProcessLib;

/// <summary>Controls the node's processes. The manifest must request <c>kernel:distro:sys</c>, which amounts to full control.</summary>
/// <remarks>A call that gets no response within 5 s throws <see cref="SendException"/>.</remarks>
public sealed class KernelClient
{
    // A component is compiled before the kernel answers, which for a large one takes seconds.
    private const ulong InitializeSeconds = 120;

    private readonly ProcessContext _process;

    internal KernelClient(ProcessContext process) => _process = process;

    /// <summary>Lists every process and service.</summary>
    public IReadOnlyDictionary<ProcessId, ProcessInfo> GetProcesses() => GetProcesses(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetProcesses()"/>
    public Task<IReadOnlyDictionary<ProcessId, ProcessInfo>> GetProcessesAsync(CancellationToken cancellationToken = default) =>
        GetProcesses(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Describes a process, or gives null if there is none.</summary>
    public ProcessInfo? GetProcess(ProcessId id) => GetProcess(id, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetProcess(ProcessId)"/>
    public Task<ProcessInfo?> GetProcessAsync(ProcessId id, CancellationToken cancellationToken = default) =>
        GetProcess(id, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Whether the process exists and holds the capability.</summary>
    public bool Holds(ProcessId id, Capability capability) => Holds(id, capability, CallMode.Blocking).Now();

    /// <inheritdoc cref="Holds(ProcessId, Capability)"/>
    public Task<bool> HoldsAsync(ProcessId id, Capability capability, CancellationToken cancellationToken = default) =>
        Holds(id, capability, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Adds a process without running it. False if the component is bad or the id is invalid or in use; the node prints which.
    /// </summary>
    public bool Initialize(KernelCommand.InitializeProcess process, ReadOnlyMemory<byte> wasm) =>
        Initialize(process, wasm, CallMode.Blocking).Now();

    /// <inheritdoc cref="Initialize(KernelCommand.InitializeProcess, ReadOnlyMemory{byte})"/>
    public Task<bool> InitializeAsync(
        KernelCommand.InitializeProcess process,
        ReadOnlyMemory<byte> wasm,
        CancellationToken cancellationToken = default) => Initialize(process, wasm, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs an initialized process. False if there is none.</summary>
    public bool Run(ProcessId id) => Run(id, CallMode.Blocking).Now();

    /// <inheritdoc cref="Run(ProcessId)"/>
    public Task<bool> RunAsync(ProcessId id, CancellationToken cancellationToken = default) =>
        Run(id, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes a process, skipping its on-exit, and revokes what it issued. False if there is none, or it is a service.</summary>
    public bool Kill(ProcessId id) => Kill(id, CallMode.Blocking).Now();

    /// <inheritdoc cref="Kill(ProcessId)"/>
    public Task<bool> KillAsync(ProcessId id, CancellationToken cancellationToken = default) =>
        Kill(id, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Puts capabilities in a process's store. It does not wait, but takes effect before this process's next kernel command.
    /// </summary>
    public void Grant(ProcessId id, params IReadOnlyList<Capability> capabilities) =>
        _process.Send(ToKernel(new KernelCommand.GrantCapabilities(id, capabilities)));

    /// <summary>
    /// Takes capabilities from a process's store. It does not wait, but takes effect before this process's next kernel command.
    /// </summary>
    public void Drop(ProcessId id, params IReadOnlyList<Capability> capabilities) =>
        _process.Send(ToKernel(new KernelCommand.DropCapabilities(id, capabilities)));

    /// <summary>Changes a process's on-exit, from its next run on. It does not wait.</summary>
    public void SetOnExit(ProcessId id, OnExit onExit) => _process.Send(ToKernel(new KernelCommand.SetOnExit(id, onExit)));

    private async ValueTask<IReadOnlyDictionary<ProcessId, ProcessInfo>> GetProcesses(CallMode mode) =>
        (await Ask<KernelAnswer.ProcessMap>(new KernelQuery.ProcessMap(), mode)).Processes;

    private async ValueTask<ProcessInfo?> GetProcess(ProcessId id, CallMode mode) =>
        (await Ask<KernelAnswer.Process>(new KernelQuery.Process(id), mode)).Info;

    private async ValueTask<bool> Holds(ProcessId id, Capability capability, CallMode mode) =>
        (await Ask<KernelAnswer.HasCap>(new KernelQuery.HasCap(id, capability), mode)).Holds == true;

    private async ValueTask<bool> Initialize(KernelCommand.InitializeProcess process, ReadOnlyMemory<byte> wasm, CallMode mode) =>
        await Call(ToKernel(process) with { Blob = new Blob(wasm), TimeoutSeconds = InitializeSeconds }, mode)
        is KernelResponse.InitializedProcess;

    private async ValueTask<bool> Run(ProcessId id, CallMode mode) =>
        await Call(ToKernel(new KernelCommand.RunProcess(id)), mode) is KernelResponse.StartedProcess;

    // The kernel does not answer a kill that does nothing (KRN-4), so the table is asked before and after.
    private async ValueTask<bool> Kill(ProcessId id, CallMode mode)
    {
        var existed = await GetProcess(id, mode) is not null;
        _process.Send(ToKernel(new KernelCommand.KillProcess(id)));
        return await GetProcess(id, mode) is null && existed;
    }

    private async ValueTask<TAnswer> Ask<TAnswer>(KernelQuery query, CallMode mode)
        where TAnswer : KernelAnswer =>
        await Call(ToKernel(new KernelCommand.Debug(query)), mode) is KernelResponse.Debug { Answer: TAnswer answer }
            ? answer
            : throw new InvalidOperationException($"The kernel did not answer the query with a {typeof(TAnswer).Name}.");

    private async ValueTask<KernelResponse> Call(Request request, CallMode mode) =>
        (await _process.CallAsync(request, mode)).ReadJson<KernelResponse>();

    private Request ToKernel(KernelCommand command) => new(_process.Local(SystemProcesses.Kernel), Json.Serialize(command));
}
