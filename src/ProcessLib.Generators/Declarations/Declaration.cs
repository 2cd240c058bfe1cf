namespace ProcessLib.Generators.Declarations;

/// <summary>A type as a member uses it.</summary>
/// <param name="Code">Its full C# name.</param>
/// <param name="Converters">The full names of hand-written converters for it or its parts.</param>
internal sealed record TypeUse(string Code, IReadOnlyList<string> Converters)
{
    public static readonly TypeUse Unit = Of("global::ProcessLib.Unit");

    /// <summary>The items, if it is a tuple.</summary>
    public IReadOnlyList<TypeUse> Items { get; private init; } = [];

    public static TypeUse Of(string code, params string[] converters) => new(code, converters);

    /// <summary>JSON has one null, so an option of an option is an option.</summary>
    public static TypeUse Option(TypeUse value) =>
        value.Code.EndsWith("?", StringComparison.Ordinal) ? value : new(value.Code + "?", value.Converters);

    public static TypeUse List(TypeUse item) =>
        item.Code == "byte" ? Of("byte[]") : Generic("System.Collections.Generic.IReadOnlyList", item);

    public static TypeUse Result(TypeUse value, TypeUse error) => Generic("ProcessLib.Result", value, error);

    public static TypeUse Tuple(IReadOnlyList<TypeUse> items) =>
        (items.Count == 1 ? Generic("System.ValueTuple", items[0]) : Compose("(", items, ")")) with { Items = items };

    public static TypeUse Generic(string name, params TypeUse[] arguments) => Compose($"global::{name}<", arguments, ">");

    private static TypeUse Compose(string open, IReadOnlyList<TypeUse> parts, string close) =>
        new(open + string.Join(", ", parts.Select(p => p.Code)) + close, [.. parts.SelectMany(p => p.Converters).Distinct()]);
}

/// <summary>A field, a case or an enum member.</summary>
/// <param name="Name">The C# name that it would like; the emitter changes one that C# would refuse.</param>
/// <param name="WireNames">Its name in JSON, then other names that are read.</param>
/// <param name="Type">A field's type, or a case's payload if it has one.</param>
/// <param name="Doc">Its description, as plain text.</param>
internal sealed record Member(string Name, IReadOnlyList<string> WireNames, TypeUse? Type, string Doc);

internal enum DeclarationKind
{
    Record,
    Enum,
    Union,
}

/// <summary>A type to declare, whatever kind of file described it. Its name is final and unique in its namespace.</summary>
internal sealed record Declaration(DeclarationKind Kind, string Name, IReadOnlyList<Member> Members, string Doc);
