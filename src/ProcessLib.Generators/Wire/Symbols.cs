using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>Questions about symbols.</summary>
internal static class Symbols
{
    private static readonly SymbolDisplayFormat CodeFormat =
        SymbolDisplayFormat.FullyQualifiedFormat.AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.ExpandValueTuple);

    /// <summary>The type as generated code names it: in full, without tuple names or nullable annotations.</summary>
    public static string Code(this ITypeSymbol type) => type.ToDisplayString(CodeFormat);

    /// <summary>The type as a message names it.</summary>
    public static string Show(this ISymbol type) => type.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);

    /// <summary>The namespace and metadata name, such as <c>System.Nullable`1</c>.</summary>
    public static string Key(this INamedTypeSymbol type) =>
        (type.ContainingType?.Key() ?? type.ContainingNamespace?.ToDisplayString()) + "." + type.MetadataName;

    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    /// <summary>The attributes <c>ProcessLib.{name}Attribute</c> on a symbol.</summary>
    public static IEnumerable<AttributeData> Marks(this ISymbol? symbol, string name) =>
        symbol?.GetAttributes().Where(
            a => a.AttributeClass is { ContainingNamespace.Name: "ProcessLib" } c && c.Name == name + "Attribute") ?? [];

    public static bool Has(this ISymbol? symbol, string name) => symbol.Marks(name).Any();

    /// <summary>Whether the type gets a converter of its own in the assembly that declares it.</summary>
    public static bool IsWire(this INamedTypeSymbol type) =>
        type.UnionOf() is null && (type.Has("Wire") || type.Has("WireTuple") || type.Has("WireUntagged") || type.Has("WireConverter"));

    /// <summary>The union that the type is a case of, if any.</summary>
    public static INamedTypeSymbol? UnionOf(this INamedTypeSymbol type) =>
        type.BaseType is { IsAbstract: true } union && union.OriginalDefinition.Is(type.ContainingType?.OriginalDefinition)
            && union.IsWire()
            ? union
            : null;

    /// <summary>The type and those around it, outermost first.</summary>
    public static IEnumerable<INamedTypeSymbol> Nesting(this INamedTypeSymbol type) => [.. type.ContainingType?.Nesting() ?? [], type];

    public static List<ITypeSymbol> AllTypeArguments(this INamedTypeSymbol type) => [.. type.Nesting().SelectMany(t => t.TypeArguments)];

    /// <summary>The type, and every type that it is built from.</summary>
    public static IEnumerable<ITypeSymbol> Parts(this ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => [type, .. array.ElementType.Parts()],
        INamedTypeSymbol named => [type, .. named.AllTypeArguments().SelectMany(Parts)],
        _ => [type],
    };

    /// <summary>Whether generated code, which is in a file and class of its own, can name the symbol.</summary>
    public static bool CanReach(this Compilation compilation, ISymbol symbol) =>
        compilation.IsSymbolAccessibleWithin(symbol, compilation.Assembly)
        && !(symbol is ITypeSymbol type
            && type.Parts().OfType<INamedTypeSymbol>().Any(t => t.IsAnonymousType || t.Nesting().First().IsFileLocal));

    public static IEnumerable<INamedTypeSymbol> AllTypes(this INamespaceOrTypeSymbol scope) =>
        scope.GetTypeMembers().SelectMany(type => type.AllTypes().Prepend(type))
            .Concat((scope as INamespaceSymbol)?.GetNamespaceMembers().SelectMany(AllTypes) ?? []);

    public static string Join(this IEnumerable<string> items) => string.Join(", ", items);
}
