namespace ProcessLib;

/// <summary>Describes a child process, which joins its parent's package. Parent and child can always message each other.</summary>
/// <param name="WasmPath">The component's path in the VFS, such as <c>/app:pub.os/pkg/worker.wasm</c>.</param>
public sealed record SpawnOptions(string WasmPath)
{
    /// <summary>The child's name: lower-case letters, digits and <c>-</c>. Defaults to a random number.</summary>
    public string? Name { get; init; }

    /// <summary>What happens when the child ends. Defaults to <see cref="OnExit.None"/>.</summary>
    public OnExit OnExit { get; init; } = OnExit.None;

    /// <summary>Capabilities for the child, of those that the parent issued or holds.</summary>
    public IReadOnlyList<Capability> Capabilities { get; init; } = [];

    /// <summary>Capabilities that the child issues to other processes.</summary>
    public IReadOnlyList<CapabilityGrant> Grants { get; init; } = [];

    /// <summary>Whether every local process may message the child. Defaults to false.</summary>
    public bool IsPublic { get; init; }
}
