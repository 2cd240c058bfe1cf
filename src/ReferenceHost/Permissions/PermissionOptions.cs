namespace ProcessLib.ReferenceHost;

/// <summary>What packages may do. By default each gets all that its manifest asks for.</summary>
public sealed record PermissionOptions
{
    /// <summary>
    /// Whether each package reaches only itself and what is listed: its own processes, state, files, databases, timers and routes,
    /// <see cref="Allow"/> and its <see cref="InstallOptions.Allow"/>. It also binds those that are installed already. Defaults to false.
    /// </summary>
    public bool Isolate { get; init; }

    /// <summary>What else every isolated package may reach. It needs <see cref="Isolate"/>.</summary>
    /// <remarks>
    /// An item is a process (<c>prices:shop:example.com</c>), a package's processes (<c>shop:example.com</c>), a capability
    /// (<c>process:package:publisher(params)</c>), a web origin (<c>https://api.example.com</c> or <c>https://*.example.com</c>),
    /// <c>private-addresses</c>, <c>networking</c> for other nodes, or <c>*</c> for no isolation.
    /// </remarks>
    public IReadOnlyList<string> Allow { get; init; } = [];

    /// <summary>
    /// Called for each process and script of a package that is being installed or upgraded. Give <see cref="PermissionRequest.Asked"/> to
    /// approve it, less to narrow it, or <see cref="PermissionRequest.Refuse"/>. Nothing that was not asked for is given, and isolation
    /// narrows the result further. If it throws, the package is refused.
    /// </summary>
    public Func<PermissionRequest, ProcessPermissions>? Review { get; init; }
}

public sealed partial record NodeOptions
{
    /// <summary>What packages may do. By default each gets all that its manifest asks for.</summary>
    public PermissionOptions Permissions { get; init; } = new();
}

public sealed partial record InstallOptions
{
    /// <summary>
    /// Isolates the package, and lists what it may reach besides <see cref="PermissionOptions.Allow"/>. It is stored, and holds for
    /// later versions too. Defaults to the list that is stored, if there is one.
    /// </summary>
    /// <inheritdoc cref="PermissionOptions.Allow" path="/remarks"/>
    public IReadOnlyList<string>? Allow { get; init; }
}

public sealed partial class Node
{
    internal PermissionPolicy Policy { get; }

    /// <summary>What a package asked for at its install and was not given, for each process or script that lost something.</summary>
    public IReadOnlyDictionary<ProcessId, ProcessPermissions> GetWithheldPermissions(PackageId package) =>
        Policy.WithheldFrom(package ?? throw new ArgumentNullException(nameof(package)));
}
