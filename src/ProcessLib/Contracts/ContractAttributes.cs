namespace ProcessLib;

/// <summary>
/// Makes an interface a contract, which one process serves and others call, with the JSON of a Rust hyperapp. On a type parameter, it
/// says that callers pass a contract.
/// </summary>
/// <param name="name">The name of its WIT interface. By default that of <c>IFileShelf</c> is <c>file-shelf</c>.</param>
[AttributeUsage(AttributeTargets.Interface | AttributeTargets.GenericParameter, Inherited = false)]
public sealed class ContractAttribute(string? name = null) : Attribute
{
    /// <summary>The name of its WIT interface, if that is not the default.</summary>
    public string? Name { get; } = name;
}

/// <summary>Opens a contract's method to processes on its own node. A marked method has only the callers that its marks name.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class LocalAttribute : Attribute;

/// <summary>Opens a contract's method to processes on any node. The manifest must set <c>request_networking</c>.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class RemoteAttribute : Attribute;

/// <summary>Opens a contract's method to web clients, once the contract is served with <c>AllowHttp()</c>.</summary>
/// <param name="method">The HTTP method that calls it.</param>
/// <param name="path">The path that calls it. By default it is <c>/api</c>.</param>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class HttpAttribute(string method = "POST", string? path = null) : Attribute
{
    /// <summary>The HTTP method that calls it.</summary>
    public string Method { get; } = method;

    /// <summary>The path that calls it, if that is not the default.</summary>
    public string? Path { get; } = path;
}
