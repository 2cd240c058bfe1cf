using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Validation;

/// <summary>A property or field, with the attributes that it has and those of the constructor's parameter of its name.</summary>
/// <param name="Symbol">The property or field.</param>
/// <param name="Type">Its type.</param>
/// <param name="Name">Its name in JSON.</param>
/// <param name="IsData">Whether it is read from JSON. What is computed may lead in a circle, so it is not looked into.</param>
/// <param name="Attributes">All of its attributes.</param>
internal sealed record Member(ISymbol Symbol, ITypeSymbol Type, string Name, bool IsData, IReadOnlyList<AttributeData> Attributes);

/// <summary>Finds the DataAnnotations of types, and of all that their values hold.</summary>
internal sealed class Annotations(Compilation compilation)
{
    public const string Namespace = "System.ComponentModel.DataAnnotations.";

    // A generic type can hold a larger form of itself, without end.
    private const int MostParts = 32;

    private readonly Dictionary<ITypeSymbol, bool> _hasRules = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ITypeSymbol, List<Member>> _members = new(SymbolEqualityComparer.Default);

    public static bool Is(AttributeData attribute, string name) =>
        Lineage(attribute.AttributeClass).Any(type => type.Key() == $"{Namespace}{name}Attribute");

    /// <summary>Those of the attributes that are rules, with <c>[Required]</c> first.</summary>
    public static List<AttributeData> Rules(IEnumerable<AttributeData> attributes) =>
        [.. attributes.Where(a => a.AttributeConstructor is not null && Is(a, "Validation")).OrderBy(a => !Is(a, "Required"))];

    public static List<AttributeData> RulesOf(ITypeSymbol type) =>
        Rules(Lineage(type as INamedTypeSymbol).SelectMany(t => t.GetAttributes()));

    public static bool ChecksItself(ITypeSymbol type) => type.AllInterfaces.Any(i => i.Key() == Namespace + "IValidatableObject");

    public static ITypeSymbol? UnderNullable(ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } named ? named.TypeArguments[0] : null;

    /// <summary>The items of a collection. Those of a map are its pairs.</summary>
    public static ITypeSymbol? ItemOf(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol { SpecialType: not SpecialType.System_String } named when !named.IsWire() && named.UnionOf() is null =>
            named.AllInterfaces.Prepend(named)
                .FirstOrDefault(i => i.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T)
                ?.TypeArguments[0],
        _ => null,
    };

    public static List<INamedTypeSymbol> CasesOf(ITypeSymbol type) => [.. type.GetTypeMembers().Where(t => t.UnionOf() is not null)];

    /// <summary>Whether it is a type of the framework or the SDK that only holds its type arguments.</summary>
    public static bool IsHolder(ITypeSymbol type) => type is INamedTypeSymbol named
        && (named.IsTupleType || UnderNullable(type) is not null
            || named.Key() is "ProcessLib.Result`2" or "System.Collections.Generic.KeyValuePair`2");

    public bool HasRules(IParameterSymbol parameter) => Rules(parameter.GetAttributes()).Count > 0 || HasRules(parameter.Type);

    public bool HasRules(ITypeSymbol type)
    {
        if (!_hasRules.TryGetValue(type, out var found))
            _hasRules[type] = found = Reaches(type, new(SymbolEqualityComparer.Default));
        return found;
    }

    public List<Member> MembersOf(ITypeSymbol type)
    {
        if (!_members.TryGetValue(type, out var members))
            _members[type] = members = type is INamedTypeSymbol named && IsAuthored(named) ? Read(named) : [];
        return members;
    }

    private static IEnumerable<INamedTypeSymbol> Lineage(INamedTypeSymbol? type) => type is null ? [] : [type, .. Lineage(type.BaseType)];

    private static bool IsAuthored(INamedTypeSymbol type) => type.TypeKind is TypeKind.Class or TypeKind.Struct
        && (type.Locations.Any(l => l.IsInSource) || !type.Key().StartsWith("System.", StringComparison.Ordinal));

    private bool Reaches(ITypeSymbol type, HashSet<ITypeSymbol> seen)
    {
        if (!seen.Add(type) || type.Parts().Count() > MostParts)
            return false;
        if (ItemOf(type) is { } item)
            return Reaches(item, seen);
        if (IsHolder(type))
            return ((INamedTypeSymbol)type).TypeArguments.Any(argument => Reaches(argument, seen));
        return RulesOf(type).Count > 0 || ChecksItself(type) || CasesOf(type).Any(each => Reaches(each, seen))
            || MembersOf(type).Any(member => Rules(member.Attributes).Count > 0 || (member.IsData && Reaches(member.Type, seen)));
    }

    private List<Member> Read(INamedTypeSymbol type)
    {
        var fields = FieldsOf(type);
        var lineage = Lineage(type).Where(IsAuthored).Reverse().ToList();

        // A record's copy constructor has one parameter, of its own type.
        var parameters = lineage.SelectMany(t => t.InstanceConstructors).SelectMany(c => c.Parameters)
            .Where(p => !p.Type.Is(p.ContainingType) || p.ContainingSymbol is IMethodSymbol { IsImplicitlyDeclared: false })
            .ToLookup(p => p.Name, StringComparer.OrdinalIgnoreCase);
        var declared = lineage.SelectMany(t => t.GetMembers()).Where(m => !m.IsStatic).ToList();
        var members = new List<Member>();
        foreach (var same in declared.Where(m => m.CanBeReferencedByName && m is IPropertySymbol { GetMethod: not null } or IFieldSymbol)
            .GroupBy(m => m.Name))
        {
            var symbol = same.Last();
            if (!symbol.CanBeReferencedByName)
                continue;
            var field = fields?.FirstOrDefault(f => f.Member.Name == symbol.Name);
            var backing = declared.OfType<IFieldSymbol>().Where(f => f.AssociatedSymbol.Is(symbol));
            var attributes = same.Concat(backing).Concat(parameters[symbol.Name]).SelectMany(s => s.GetAttributes())
                .GroupBy(a => a.ToString()).Select(equal => equal.First());
            members.Add(new(
                symbol, (symbol as IPropertySymbol)?.Type ?? ((IFieldSymbol)symbol).Type,
                field?.Names[0] ?? Naming.Apply(NamingStyle.Snake, symbol.Name),
                fields is null ? symbol.DeclaredAccessibility == Accessibility.Public && IsStored(symbol) : field is not null,
                [.. attributes]));
        }

        return members;
    }

    private static bool IsStored(ISymbol member) => member is IFieldSymbol or IPropertySymbol { SetMethod: not null }
        || member.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(f => f.AssociatedSymbol.Is(member));

    /// <summary>Null for a type that only a hand-written converter can read.</summary>
    private IReadOnlyList<Field>? FieldsOf(INamedTypeSymbol type)
    {
        try
        {
            return new ShapeReader(compilation).Read(type).Fields;
        }
        catch (WireProblem)
        {
            return null;
        }
    }
}
