namespace ProcessLib.ReferenceHost;

/// <summary>A process for a node to start.</summary>
/// <param name="Id">Its id, of lower-case letters, digits and <c>-</c>, and also <c>.</c> in the publisher.</param>
/// <param name="Program">
/// Its code: a component, or <see cref="ProcessProgram.InProcess(Action{ProcessContext})"/>.
/// </param>
public sealed record ProcessDefinition(ProcessId Id, ProcessProgram Program)
{
    /// <summary>A process with the id <c>process:package:publisher</c>.</summary>
    public ProcessDefinition(string id, ProcessProgram program)
        : this(ProcessId.Parse(id), program)
    {
    }

    /// <summary>What happens when it ends. Defaults to <see cref="OnExit.None"/>.</summary>
    public OnExit OnExit { get; init; } = OnExit.None;

    /// <summary>Whether every local process may message it. Defaults to false.</summary>
    public bool IsPublic { get; init; }

    /// <summary>What it holds from the start, besides messaging for itself.</summary>
    public IReadOnlyList<Capability> Capabilities { get; init; } = [];

    /// <summary>What it issues to other processes and to services as it starts.</summary>
    public IReadOnlyList<CapabilityGrant> Grants { get; init; } = [];

    /// <summary>Where the VFS has its component. Only a process with one comes back by itself after a reboot.</summary>
    internal string? WasmPath { get; init; }

    internal uint? WitVersion { get; init; } = 1;
}
