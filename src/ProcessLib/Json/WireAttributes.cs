namespace ProcessLib;

/// <summary>How C# names are spelled in JSON.</summary>
public enum WireNaming
{
    /// <summary>Fields in snake_case; cases and enum members as they are written.</summary>
    Default,

    /// <summary><c>file_type</c>.</summary>
    SnakeCase,

    /// <summary><c>fileType</c>.</summary>
    CamelCase,

    /// <summary><c>FileType</c>.</summary>
    PascalCase,

    /// <summary><c>file-type</c>.</summary>
    KebabCase,

    /// <summary><c>filetype</c>.</summary>
    LowerCase,
}

/// <summary>
/// Gives a type the JSON that Rust's serde would. A record, class or struct is an object, an enum is a string, and an abstract
/// record is a union whose cases are the sealed records nested in it.
/// </summary>
[AttributeUsage(WireTargets.Type | AttributeTargets.Enum, Inherited = false)]
public sealed class WireAttribute : Attribute
{
    /// <summary>The spelling of an object's fields, or of the cases of an enum or union.</summary>
    public WireNaming Naming { get; set; }

    /// <summary>
    /// Its bytes when it is a typed call's or handler's whole body, or a state. Elsewhere it is JSON, or has the format of what it is in.
    /// </summary>
    public WireFormat Format { get; set; }

    /// <summary>For a union: the field that names the case, as in <c>{"type":"Move","x":1}</c>. It is serde's <c>tag</c>.</summary>
    public string? Tag { get; set; }

    /// <summary>With <see cref="Tag"/>: the field that holds the case's value. It is serde's <c>content</c>.</summary>
    public string? Content { get; set; }
}

/// <summary>Says that an array or a list stands for one of Rust's fixed arrays, such as <c>[u8; 32]</c>. JSON ignores it.</summary>
/// <param name="length">How many items it has. bincode then writes no count.</param>
[AttributeUsage(WireTargets.Member)]
public sealed class WireLengthAttribute(int length) : Attribute
{
    /// <summary>How many items it has.</summary>
    public int Length { get; } = length;
}

/// <summary>Makes a record or a case positional: a single member is written bare, and several as an array.</summary>
[AttributeUsage(WireTargets.Type, Inherited = false)]
public sealed class WireTupleAttribute : Attribute;

/// <summary>Writes a case, or every case of a union, without its name. Reading takes the first case that fits.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class WireUntaggedAttribute : Attribute;

/// <summary>Names a field, a case, an enum member or a contract's method in JSON.</summary>
/// <param name="name">The name that is written and read.</param>
/// <param name="aliases">Other names that are read.</param>
[AttributeUsage(WireTargets.Member | AttributeTargets.Class | AttributeTargets.Method, Inherited = false)]
public sealed class WireNameAttribute(string name, params string[] aliases) : Attribute
{
    /// <summary>The name that is written and read.</summary>
    public string Name { get; } = name;

    /// <summary>Other names that are read.</summary>
    public IReadOnlyList<string> Aliases { get; } = aliases;
}

/// <summary>
/// Lets a field, or every field of a type, be missing. It then has its parameter's default or its property's initial value,
/// or else is empty or zero.
/// </summary>
[AttributeUsage(WireTargets.Member | WireTargets.Type, Inherited = false)]
public sealed class WireDefaultAttribute : Attribute;

/// <summary>Leaves a field, or every field of a type, out of the JSON while it is null.</summary>
[AttributeUsage(WireTargets.Member | WireTargets.Type, Inherited = false)]
public sealed class WireSkipIfNullAttribute : Attribute;

/// <summary>Keeps a member out of the JSON.</summary>
[AttributeUsage(WireTargets.Member)]
public sealed class WireIgnoreAttribute : Attribute;

/// <summary>
/// Uses a hand-written <see cref="WireConverter{T}"/> for a type or a field. On a field it applies wherever its type occurs,
/// so a converter of <c>T</c> also serves a <c>T?</c> or a <c>List&lt;T&gt;</c>.
/// </summary>
/// <param name="converter">The converter's class, which has a constructor without parameters.</param>
[AttributeUsage(
    WireTargets.Member | WireTargets.Type | AttributeTargets.Enum | AttributeTargets.ReturnValue, AllowMultiple = true, Inherited = false)]
public sealed class WireConverterAttribute(Type converter) : Attribute
{
    /// <summary>The converter's class.</summary>
    public Type Converter { get; } = converter;
}

/// <summary>
/// Says that a type parameter is read or written as JSON. Each caller's build supplies the converter, or fails if there is none.
/// </summary>
[AttributeUsage(AttributeTargets.GenericParameter)]
public sealed class WireTypeAttribute : Attribute;

internal static class WireTargets
{
    public const AttributeTargets Type = AttributeTargets.Class | AttributeTargets.Struct;
    public const AttributeTargets Member = AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter;
}
