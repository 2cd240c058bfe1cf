using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>Gives the C# expression for a type's converter, or throws <see cref="WireProblem"/>.</summary>
/// <param name="compilation">Where the expression will be compiled.</param>
/// <param name="owner">The type whose converter will hold the expression, or null for a type argument of a call.</param>
/// <param name="overrides">Hand-written converters that take the place of their types' own.</param>
internal sealed class ConverterResolver(
    Compilation compilation, INamedTypeSymbol? owner = null, IReadOnlyList<INamedTypeSymbol>? overrides = null)
{
    public const string BuiltIn = "global::ProcessLib.WireConverters.";
    private const string Collections = "System.Collections.Generic.";

    /// <summary>The one open converter that a field may name. It serves each list of pairs in the field.</summary>
    private const string Pairs = "ProcessLib.Generated.HyperappConverters.Pairs`2";

    private static readonly HashSet<string> Keys =
    [
        "System.String", "System.Char", "System.Text.Rune", "System.Guid", "System.DateTimeOffset", "System.SByte", "System.Byte",
        "System.Int16", "System.UInt16", "System.Int32", "System.UInt32", "System.Int64", "System.UInt64", "System.DateOnly",
        "System.TimeOnly", "ProcessLib.Address", "ProcessLib.ProcessId", "ProcessLib.PackageId",
    ];

    /// <summary>Types whose converter is the method of their name in <c>WireConverters</c>.</summary>
    private static readonly HashSet<string> Named =
    [
        .. Keys, "System.Boolean", "System.Int128", "System.UInt128", "System.Single", "System.Double", "System.Decimal",
        "System.Nullable`1", "System.Text.Json.JsonElement", Collections + "SortedSet`1", Collections + "Queue`1",
        "ProcessLib.Capability", "ProcessLib.Blob", "ProcessLib.OnExit", "ProcessLib.Unit", "ProcessLib.Result`2",
        "System.Numerics.BigInteger",
    ];

    private readonly HashSet<INamedTypeSymbol> _usedOverrides = new(SymbolEqualityComparer.Default);

    public INamedTypeSymbol? UnusedOverride => overrides?.FirstOrDefault(o => !_usedOverrides.Contains(o));

    /// <summary>The namespace of an assembly's converters. It has the assembly's name, as friend assemblies see each other's.</summary>
    public static string Namespace(IAssemblySymbol assembly) =>
        "ProcessLib.Generated._" + string.Concat(assembly.Name.Select(c => char.IsLetterOrDigit(c) ? c : '_'));

    public static string ClassName(INamedTypeSymbol type) =>
        type.Key().Replace("<global namespace>", "").Replace("_", "_0").Replace("`", "_1").Replace(".", "_") + "_Converter";

    /// <summary>The T of a class that derives from <c>WireConverter&lt;T&gt;</c>.</summary>
    public static ITypeSymbol? ConvertedBy(INamedTypeSymbol? converter) =>
        converter is null ? null : converter.Key() == "ProcessLib.WireConverter`1"
            ? converter.TypeArguments[0]
            : ConvertedBy(converter.BaseType);

    /// <summary>The method of <c>WireConverters</c> for a collection that has a family of interfaces.</summary>
    public static string? CollectionFamily(INamedTypeSymbol type) =>
        !type.Key().StartsWith(Collections, StringComparison.Ordinal)
            ? null
            : type.Name switch
            {
                "List" or "IList" or "IReadOnlyList" or "ICollection" or "IReadOnlyCollection" or "IEnumerable" => "List",
                "HashSet" or "ISet" or "IReadOnlySet" => "Set",
                "Dictionary" or "IDictionary" or "IReadOnlyDictionary" => "Dictionary",
                _ => null,
            };

    /// <summary>
    /// Whether null is a value of the type. A member declared without nullable annotations may be null, as its author expects.
    /// </summary>
    public bool IsNullable(ITypeSymbol type) => type.IsValueType
        ? type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T
        : type.NullableAnnotation == NullableAnnotation.Annotated
            || (owner is not null && type.NullableAnnotation == NullableAnnotation.None && type is not ITypeParameterSymbol);

    public string Resolve(ITypeSymbol type) => !type.IsValueType && IsNullable(type) ? $"{BuiltIn}OrNull({NotNull(type)})" : NotNull(type);

    public string NotNull(ITypeSymbol type)
    {
        if (Override(type) is { } converter)
            return Create(converter);
        return type switch
        {
            IErrorTypeSymbol => throw new WireProblem("") { IsSilent = true },
            ITypeParameterSymbol parameter when owner is not null => "_of" + parameter.Name,
            IArrayTypeSymbol { IsSZArray: true, ElementType: var item } =>
                IsPlainByte(item) ? BuiltIn + "ByteArray()" : $"{BuiltIn}Array({Resolve(item)})",
            INamedTypeSymbol { IsAnonymousType: false } named => OfNamed(named),
            _ => throw new WireProblem($"'{type.Show()}' has no JSON converter. Use a record marked [Wire] in its place."),
        };
    }

    public string Create(INamedTypeSymbol converter) =>
        !converter.IsAbstract && compilation.CanReach(converter)
        && converter.InstanceConstructors.Any(c => c.Parameters.IsEmpty && compilation.CanReach(c))
            ? $"new {converter.Code()}()"
            : throw new WireProblem(
                $"The converter '{converter.Show()}' must be public or internal, with a constructor that has no parameters.");

    private INamedTypeSymbol? Override(ITypeSymbol type)
    {
        var converter = overrides?.FirstOrDefault(o => ConvertedBy(o)?.Code() == type.Code());
        if (converter is not null)
            _usedOverrides.Add(converter);
        return converter;
    }

    private bool IsPlainByte(ITypeSymbol type) => type.SpecialType == SpecialType.System_Byte && Override(type) is null;

    private string OfNamed(INamedTypeSymbol type)
    {
        var key = type.Key();
        string Arguments() => type.AllTypeArguments().Select(Resolve).Join();
        if (Named.Contains(key))
            return $"{BuiltIn}{type.Name}({Arguments()})";
        if (key == "System.ReadOnlyMemory`1" && IsPlainByte(type.TypeArguments[0]))
            return BuiltIn + "ByteMemory()";
        if (key.StartsWith("System.ValueTuple`", StringComparison.Ordinal))
            return $"{BuiltIn}Tuple({Arguments()})";
        if (key == Collections + "SortedDictionary`2")
            return $"{BuiltIn}SortedDictionary({KeyAndValue(type)})";
        if (overrides?.FirstOrDefault(o => o.Key() == Pairs) is { } pairs && key == Collections + "IReadOnlyList`1"
            && type.TypeArguments[0] is INamedTypeSymbol { IsTupleType: true, TypeArguments: { Length: 2 } pair })
        {
            _usedOverrides.Add(pairs);
            return $"new {pairs.OriginalDefinition.Construct([.. pair]).Code()}({pair.Select(Resolve).Join()})";
        }

        if (CollectionFamily(type) is { } family)
        {
            var types = type.TypeArguments.Prepend(type).Select(t => t.Code()).Join();
            return $"{BuiltIn}{family}As<{types}>({(family == "Dictionary" ? KeyAndValue(type) : Arguments())})";
        }

        if (type.UnionOf() is { } union)
            return $"{BuiltIn}Case<{union.Code()}, {type.Code()}>({NotNull(union)})";
        if (!type.IsWire())
            throw new WireProblem($"'{type.Show()}' has no JSON converter. {Advice(type)}");
        if (!compilation.CanReach(type.OriginalDefinition))
            throw new WireProblem($"'{type.Show()}' cannot be seen by generated code. Make it public or internal.");

        var holder = $"global::{Namespace(type.ContainingAssembly)}.{ClassName(type)}";
        var arguments = type.AllTypeArguments();
        return arguments.Count == 0 ? holder + ".Instance"
            : type.Is(owner) && !type.Has("WireConverter") && !arguments.Any(IsNullable) ? "this"
            : $"{holder}<{arguments.Select(t => t.Code()).Join()}>.Create({Arguments()})";
    }

    private string KeyAndValue(INamedTypeSymbol map)
    {
        var key = map.TypeArguments[0];
        var fits = key is ITypeParameterSymbol or IErrorTypeSymbol || key.TypeKind == TypeKind.Enum || Override(key) is not null
            || key.Has("WireConverter") || key.Has("WireTuple") || (key is INamedTypeSymbol named && Keys.Contains(named.Key()));
        return fits
            ? NotNull(key) + ", " + Resolve(map.TypeArguments[1])
            : throw new WireProblem(
                $"'{key.Show()}' cannot be a key in JSON. Use a string, an integer, an enum or an id, or a list of pairs.");
    }

    private static string Advice(INamedTypeSymbol type) => type.Key() switch
    {
        "System.DateTime" => "Use DateTimeOffset.",
        "System.TimeSpan" => "Use a number, with its unit in the field's name.",
        "System.Object" => "Use the value's own type, or JsonElement for any JSON.",
        _ when type.TypeKind is TypeKind.Interface => "Use a concrete type, or a union: an abstract record marked [Wire].",
        _ when type.Locations.Any(l => l.IsInSource) => "Mark it [Wire].",
        _ => "Mark it [Wire] if it is yours. If not, name a WireConverter<T> for it with [WireConverter] on a field, or pass a JsonTypeInfo<T>.",
    };
}
