namespace ProcessLib;

/// <summary>
/// Says that an API talks to a service. The build of a process that uses the API checks that its manifest requests the service,
/// and that the service can answer it. On a type, it applies to every member.
/// </summary>
/// <param name="process">The service's process id, such as <c>sqlite:distro:sys</c>.</param>
[AttributeUsage(
    AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Constructor | AttributeTargets.Method | AttributeTargets.Property,
    AllowMultiple = true,
    Inherited = false)]
public sealed class RequiresServiceAttribute(string process) : Attribute
{
    /// <summary>The service's process id.</summary>
    public string Process { get; } = process;

    /// <summary>Whether the service is public, so that the manifest need not request it. The node's own services are known.</summary>
    public bool IsPublic { get; set; }

    /// <summary>Whether the service sends nothing back, so that a private process need not grant it messaging.</summary>
    public bool IsOneWay { get; set; }
}
