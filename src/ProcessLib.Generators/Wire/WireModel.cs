using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

internal enum Layout
{
    /// <summary>A case without members.</summary>
    Unit,
    Object,

    /// <summary>The only member, bare.</summary>
    Newtype,
    Array,
}

/// <summary>A member that is in the JSON.</summary>
/// <param name="Member">The property or field.</param>
/// <param name="Type">Its type.</param>
/// <param name="Parameter">The constructor's parameter that sets it, if any.</param>
/// <param name="Names">Its name in JSON, then its aliases.</param>
/// <param name="Converters">Hand-written converters for its type or for parts of that.</param>
/// <param name="HasDefault">Whether it may be missing though it is not nullable.</param>
/// <param name="SkipIfNull">Whether it is left out while null.</param>
internal sealed record Field(
    ISymbol Member, ITypeSymbol Type, IParameterSymbol? Parameter, IReadOnlyList<string> Names,
    IReadOnlyList<INamedTypeSymbol> Converters, bool HasDefault, bool SkipIfNull)
{
    public string Name => CodeWriter.Identifier(Member.Name);

    /// <summary>How many items it has, if it stands for a fixed array.</summary>
    public int? Length { get; init; }
}

/// <summary>How a record, class, struct or case is laid out and made.</summary>
internal sealed record Shape(INamedTypeSymbol Type, Layout Layout, IMethodSymbol Constructor, IReadOnlyList<Field> Fields);

/// <summary>A case of a union. Its first name is written, and all are read.</summary>
internal sealed record Case(Shape Shape, IReadOnlyList<string> Names, bool IsUntagged)
{
    /// <summary>The field that has its name, if its union has one.</summary>
    public string? Tag { get; init; }

    /// <summary>The field beside the tag that has its value. Without one, its own fields stand beside the tag.</summary>
    public string? Content { get; init; }
}

internal sealed record EnumMember(IFieldSymbol Member, IReadOnlyList<string> Names);
