using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>A package whose code is the host's own. List it in <see cref="BuiltInPackages"/>.</summary>
internal sealed class BuiltInPackage(string id)
{
    public PackageId Id { get; } = PackageId.Parse(id);

    public required IReadOnlyList<BuiltInProcess> Processes { get; init; }

    /// <summary>Whether a node with these options has it at all.</summary>
    public Func<NodeOptions, bool> IsWanted { get; init; } = _ => true;
}

/// <summary>The manifest entry of a built-in process, which always restarts.</summary>
/// <param name="name">Its name within the package.</param>
/// <param name="main">Gives its code for one node.</param>
internal sealed class BuiltInProcess(string name, Func<Node, Action<ProcessContext>> main)
{
    /// <summary>Whom it may message.</summary>
    public IReadOnlyList<ProcessId> Requests { get; init; } = [];

    /// <summary>Who may message it.</summary>
    public IReadOnlyList<ProcessId> Grants { get; init; } = [];

    public bool IsPublic { get; init; }

    /// <summary>Whether it also holds the network, messaging for every service, and root of the VFS and of Ethereum.</summary>
    public bool IsRoot { get; init; }

    public ProcessDefinition Define(Node node, PackageId package) => new(new ProcessId(name, package), ProcessProgram.InProcess(main(node)))
    {
        OnExit = OnExit.Restart,
        IsPublic = IsPublic,
        Capabilities = [.. Requests.Select(target => Capability.Messaging(target.At(node.Name))), .. IsRoot ? Root(node) : []],
        Grants = [.. Grants.Select(recipient => new CapabilityGrant(recipient))],
    };

    private static IEnumerable<Capability> Root(Node node) =>
    [
        Capability.Network(node.Name),
        VfsCapabilities.Root(node.Name),
        new(SystemProcesses.Eth.At(node.Name), """{"root":true}"""),
        .. node.Kernel.Table.All.Where(entry => entry.Definition is null).Select(service => Capability.Messaging(service.Address)),
    ];
}
