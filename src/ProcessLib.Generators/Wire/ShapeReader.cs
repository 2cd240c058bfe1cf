using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>Reads the model from marked types, and throws <see cref="WireProblem"/> for those that could not be read back.</summary>
internal sealed class ShapeReader(Compilation compilation)
{
    public static List<EnumMember> Members(INamedTypeSymbol type)
    {
        if (type.GetAttributes().Any(a => a.AttributeClass?.Name == nameof(FlagsAttribute)))
            throw new WireProblem($"'{type.Show()}' is a [Flags] enum, whose combinations have no name. Use a set of a plain enum.", type);
        var members = type.GetMembers().OfType<IFieldSymbol>().Where(f => f.HasConstantValue && !f.Has("WireIgnore"))
            .Select(f => new EnumMember(f, Names(f.Marks("WireName"), f.Name, Style(type)))).ToList();
        RequireDistinct(members.Select(m => ((ISymbol)m.Member, m.Names)));
        return members;
    }

    public static IEnumerable<INamedTypeSymbol> Converters(IEnumerable<AttributeData> marks) =>
        marks.SelectMany(mark => mark.ConstructorArguments).Select(argument => argument.Value).OfType<INamedTypeSymbol>();

    public List<Case> Cases(INamedTypeSymbol union)
    {
        var cases = new List<Case>();
        foreach (var type in union.GetTypeMembers().Where(t => t.UnionOf() is not null))
        {
            if (type.IsAbstract || type.Arity > 0 || !compilation.CanReach(type))
                throw new WireProblem($"The case '{type.Show()}' must be public or internal, and neither abstract nor generic.", type);
            if (type.Has("WireConverter"))
                throw new WireProblem(
                    $"A case cannot have a converter. Put [WireConverter] on a member of '{type.Show()}', or on its union.", type);
            cases.Add(new(
                Read(type), Names(type.Marks("WireName"), type.Name, Style(union)), type.Has("WireUntagged") || union.Has("WireUntagged"))
            {
                Tag = Setting(union, "Tag") as string,
                Content = Setting(union, "Content") as string,
            });
            CheckTag(cases[cases.Count - 1]);
        }

        if (cases.Count == 0)
            throw new WireProblem(
                $"The union '{union.Show()}' has no cases. Nest them in it: public sealed record Ping : {union.Name};", union);
        RequireDistinct(cases.Where(c => !c.IsUntagged).Select(c => ((ISymbol)c.Shape.Type, c.Names)));
        return cases;
    }

    public Shape Read(INamedTypeSymbol type)
    {
        var members = DataMembers(type);
        var constructor = Constructor(type, members);
        var style = Style(type) is not NamingStyle.AsWritten and var chosen ? chosen : NamingStyle.Snake;
        var fields = new List<Field>();
        foreach (var member in members)
        {
            var parameter = constructor.Parameters.FirstOrDefault(p => Find(members, p).Is(member));
            IEnumerable<AttributeData> Marks(string name) => member.Marks(name).Concat(parameter.Marks(name));
            if (Marks("WireIgnore").Any() || (parameter is null && !IsData(type, member)))
                continue;
            fields.Add(new(
                member, TypeOf(member), parameter, Names(Marks("WireName"), member.Name, style), [.. Converters(Marks("WireConverter"))],
                Marks("WireDefault").Any() || type.Has("WireDefault"), Marks("WireSkipIfNull").Any() || type.Has("WireSkipIfNull"))
            {
                Length = Marks("WireLength").SelectMany(mark => mark.ConstructorArguments).FirstOrDefault().Value as int?,
            });
        }

        if (members.FirstOrDefault(m => IsRequired(m) && !fields.Any(f => f.Member.Is(m))) is { } unset)
            throw new WireProblem(
                $"'{unset.Show()}' is required, but is not in the JSON. Remove 'required', or make it a public member.", unset);

        // A positional member that is declared again in the body keeps its place.
        fields = [.. fields.OrderBy(f => f.Parameter?.Ordinal ?? int.MaxValue)];
        RequireDistinct(fields.Select(f => (f.Member, f.Names)));
        var layout = fields.Count == 0 && type.UnionOf() is not null ? Layout.Unit
            : !type.Has("WireTuple") ? Layout.Object
            : fields.Count == 1 ? Layout.Newtype : Layout.Array;
        return new(type, layout, constructor, fields);
    }

    public static bool IsRequired(ISymbol member) => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true };

    /// <summary>A named argument of the type's <c>[Wire]</c>.</summary>
    public static object? Setting(INamedTypeSymbol type, string name) =>
        type.Marks("Wire").SelectMany(mark => mark.NamedArguments).FirstOrDefault(argument => argument.Key == name).Value.Value;

    private static NamingStyle Style(INamedTypeSymbol type) => (NamingStyle)(Setting(type, "Naming") as int? ?? 0);

    public static List<string> Names(IEnumerable<AttributeData> marks, string name, NamingStyle style) =>
        marks.FirstOrDefault()?.ConstructorArguments is { Length: 2 } given && given[0].Value is string first
            ? [first, .. given[1].IsNull ? [] : given[1].Values.Select(alias => alias.Value).OfType<string>()]
            : [Naming.Apply(style, name)];

    private static void RequireDistinct(IEnumerable<(ISymbol Symbol, IReadOnlyList<string> Names)> items)
    {
        var seen = new HashSet<string>();
        foreach (var (symbol, names) in items)
        {
            if (names.FirstOrDefault(name => !seen.Add(name)) is { } taken)
                throw new WireProblem(
                    $"'{symbol.Show()}' is named \"{taken}\" in JSON, which is taken. Give it another [WireName].", symbol);
        }
    }

    private static ITypeSymbol TypeOf(ISymbol member) => member is IPropertySymbol property ? property.Type : ((IFieldSymbol)member).Type;

    private static ISymbol? Find(List<ISymbol> members, IParameterSymbol parameter) => members
        .Where(m => string.Equals(m.Name, parameter.Name, StringComparison.OrdinalIgnoreCase))
        .OrderBy(m => m.Name != parameter.Name).FirstOrDefault();

    private void CheckTag(Case each)
    {
        var shape = each is { Content: null, Shape.Layout: Layout.Newtype } && each.Shape.Fields[0] is { Converters.Count: 0 } only
            && only.Type is INamedTypeSymbol { IsAbstract: false, TypeKind: not TypeKind.Enum } inner
            && inner.NullableAnnotation != NullableAnnotation.Annotated && inner.IsWire() && !inner.Has("WireConverter")
                ? Read(inner)
                : each.Shape;
        var problem = each switch
        {
            _ when Setting(each.Shape.Type, "Format") is not null => "has a Format. Put that on its union.",
            { Tag: null } => each.Content is null ? null : "is in a union with a Content but no Tag. Add one.",
            { IsUntagged: true } => "is untagged, in a union with a Tag. Keep one of the two.",
            { Content: not null } => each.Content == each.Tag ? "is in a union whose Tag and Content are the same. Rename one." : null,
            _ when shape.Layout is Layout.Newtype or Layout.Array => "has no fields for the Tag to stand beside. Give its union a Content.",
            _ => shape.Fields.Any(field => field.Names.Contains(each.Tag))
                ? $"has a field \"{each.Tag}\", as its Tag is named. Rename it."
                : null,
        };
        if (problem is not null)
            throw new WireProblem($"The case '{each.Shape.Type.Show()}' {problem}", each.Shape.Type);
    }

    /// <summary>The readable properties and fields, those of base types first.</summary>
    private List<ISymbol> DataMembers(INamedTypeSymbol type)
    {
        var members = type.BaseType is { } parent ? DataMembers(parent) : [];
        foreach (var member in type.GetMembers().Where(m => !m.IsStatic && m.CanBeReferencedByName))
        {
            if (member is not (IPropertySymbol { GetMethod: not null } or IFieldSymbol))
                continue;
            if (compilation.CanReach((member as IPropertySymbol)?.GetMethod ?? member))
            {
                members.RemoveAll(m => m.Name == member.Name);
                members.Add(member);
            }
            else if (member.Has("WireName"))
            {
                throw new WireProblem($"'{member.Show()}' cannot be read by generated code. Make it public or internal.", member);
            }
        }

        return members;
    }

    /// <summary>
    /// Whether a member that no parameter sets is in the JSON. Stored data that could not be read back is an error, not a loss.
    /// </summary>
    private bool IsData(INamedTypeSymbol type, ISymbol member)
    {
        if (member.ContainingType.Is(type.UnionOf()) || (member.DeclaredAccessibility != Accessibility.Public && !member.Has("WireName")))
            return false;
        if (member is IFieldSymbol { IsReadOnly: false }
            || (member is IPropertySymbol { SetMethod: { } setter } && compilation.CanReach(setter)))
            return true;

        var isStored = member is IFieldSymbol or IPropertySymbol { SetMethod: not null }
            || member.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(f => f.AssociatedSymbol.Is(member));
        return (isStored && !member.IsOverride) || member.Has("WireName")
            ? throw new WireProblem(
                $"'{member.Show()}' could be written but not read back. Give it 'init', or a constructor parameter, or mark it [WireIgnore].", member)
            : false;
    }

    /// <summary>The primary constructor, or else the longest whose parameters all name members.</summary>
    private IMethodSymbol Constructor(INamedTypeSymbol type, List<ISymbol> members) => type.InstanceConstructors
        .Where(c => compilation.CanReach(c) && c.Parameters.All(p => p.Has("WireIgnore") || (Find(members, p) is { } m
            && p.RefKind is RefKind.None or RefKind.In && compilation.HasImplicitConversion(TypeOf(m), p.Type))))
        .OrderByDescending(
            c => c.DeclaringSyntaxReferences.Any(r => r.GetSyntax() is Microsoft.CodeAnalysis.CSharp.Syntax.TypeDeclarationSyntax))
        .ThenByDescending(c => c.Parameters.Length)
        .FirstOrDefault() ?? throw new WireProblem(
            $"'{type.Show()}' cannot be made from JSON. Give it a public or internal constructor whose parameters are named and typed as its properties.",
            type);
}
