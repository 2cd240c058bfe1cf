namespace ProcessLib.Framework;

// ProcessLib.Framework.Patcher reads these attributes, and makes the framework call the static methods that have them.
//
// A type is named in full, a nested one as Outer/Inner, and is patched in every assembly that defines it. A patch takes the instance,
// if there is one, and then the target's parameters, which choose among overloads. Where a type cannot be named here, `object` stands
// for a class, `int` for an enum, and any pointer or `ref` for another. A patch that fits nothing fails the build.

/// <summary>The method is the whole body of its target.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class ReplacesAttribute(string type, string method) : Attribute
{
    public string Type { get; } = type;

    public string Method { get; } = method;
}

/// <summary>The method runs before its target, and returns nothing.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class PrecedesAttribute(string type, string method) : Attribute
{
    public string Type { get; } = type;

    public string Method { get; } = method;
}

/// <summary>The method takes its target's result before the other parameters, and returns the one that the caller gets.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class FollowsAttribute(string type, string method) : Attribute
{
    public string Type { get; } = type;

    public string Method { get; } = method;
}

/// <summary>The method takes an exception that leaves its target, which returns nothing, and gives the one to throw instead.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class CatchesAttribute(string type, string method) : Attribute
{
    public string Type { get; } = type;

    public string Method { get; } = method;
}

/// <summary>The method is the body of a new override, in the type, of a virtual method that it inherits.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class OverridesAttribute(string type, string method) : Attribute
{
    public string Type { get; } = type;

    public string Method { get; } = method;
}

/// <summary>
/// The method takes nothing, and runs before each public static method or constructor of that name, or all of them for <c>*</c>, but only
/// for callers in other assemblies. What it sets up is thus trimmed away unless the program itself asks for it. A target can have only
/// one. Before a class's constructor, it runs for every caller.
/// </summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class EnablesAttribute(string type, string method) : Attribute
{
    public string Type { get; } = type;

    public string Method { get; } = method;
}

/// <summary>The <c>extern</c> method calls a hidden method of the framework, or makes an object with <c>.ctor</c>.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class CallsAttribute(string type, string method) : Attribute
{
    public string Type { get; } = type;

    public string Method { get; } = method;
}

/// <summary>The class derives from a hidden class, or implements a hidden interface. Its methods override those that they fit.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ExtendsAttribute(string type) : Attribute
{
    public string Type { get; } = type;
}

/// <summary>The method stands in for a C function, wherever the framework imports that.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class ReplacesImportAttribute(string entryPoint) : Attribute
{
    public string EntryPoint { get; } = entryPoint;
}

/// <summary>
/// The constant is added to the message of each <see cref="PlatformNotSupportedException"/> that is made in a method whose full name,
/// as <c>Namespace.Type.Method</c>, starts with one of the prefixes. The longest prefix wins.
/// </summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class ExplainsAttribute(params string[] prefixes) : Attribute
{
    public string[] Prefixes { get; } = prefixes;
}
