using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Contracts;
using ProcessLib.Generators.Routes;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.OpenApi;

/// <summary>
/// Writes the JSON Schema of what a type's converter reads and writes. A marked type is written once, in <see cref="Components"/>, and
/// is referred to by its full name and its short one, of which the document keeps the second.
/// </summary>
internal sealed class SchemaWriter(Compilation compilation)
{
    private const string Any = "{}";
    private const int MostParts = 32;

    private static readonly SymbolDisplayFormat ShortName = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypes,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters);

    private readonly Annotations _annotations = new(compilation);

    public Dictionary<string, string> Components { get; } = [];

    /// <summary>A writer, if the project references ProcessLib.OpenApi.</summary>
    public static SchemaWriter? For(Compilation compilation) =>
        compilation.GetTypeByMetadataName("ProcessLib.Generated.SchemaRegistry") is null ? null : new(compilation);

    /// <exception cref="WireProblem">It is badly declared.</exception>
    public string Of(ITypeSymbol type) => Of(type, [], [], isMember: false);

    /// <summary>An array of two schemas: that of a method's call (SIG-4), and that of its result.</summary>
    public string Of(Operation operation)
    {
        var name = operation.Names[0];
        var arguments = operation.Parameters.Select(p => Of(p.Type, p.Overrides, p.Symbol.GetAttributes(), isMember: false)).ToList();
        var call = arguments.Count switch
        {
            0 => Object(Pair("oneOf", List(Tagged(name, Primitives.Null), Strings([name])))),
            1 => Tagged(name, arguments[0]),
            _ => Tagged(name, Tuple(arguments)),
        };
        return List(call, operation.Result is { } result ? Of(result.Type, result.Overrides, [], isMember: false) : Primitives.Null);
    }

    /// <summary>The schema of a parameter that is read from text, where it is absent and never null.</summary>
    public static string OfText(IParameterSymbol parameter)
    {
        var item = TextValues.ItemOf(parameter.Type);
        var type = Annotations.UnderNullable(item ?? parameter.Type) ?? item ?? parameter.Type;
        var schema = type is INamedTypeSymbol { TypeKind: TypeKind.Enum } choice
            ? Strings(TextValues.Choices(choice).Select(each => each.Name))
            : Primitives.Of(type) ?? Primitives.Text;
        if (item is not null)
            schema = Object(Pair("type", "\"array\""), Pair("items", schema));
        else if (parameter is { HasExplicitDefaultValue: true, ExplicitDefaultValue: { } value } && DefaultOf(type, value) is { } json)
            schema = With(schema, [Pair("default", json)]);
        return With(schema, Constraints.Of(parameter.Type, parameter.GetAttributes()));
    }

    public static string Quote(string text) => "\"" + string.Concat(text.Select(c =>
        c is < ' ' or '"' or '\\' || char.IsSurrogate(c) ? $"\\u{(int)c:x4}" : c.ToString())) + "\"";

    public static string Pair(string name, string json) => Quote(name) + ":" + json;

    private static string Object(params IEnumerable<string> pairs) => "{" + string.Join(",", pairs) + "}";

    private static string List(params IEnumerable<string> items) => "[" + string.Join(",", items) + "]";

    private static string Strings(IEnumerable<string> names) => Object(Pair("type", "\"string\""), Pair("enum", List(names.Select(Quote))));

    private static string Tagged(string name, string payload) => Object(
        Pair("type", "\"object\""), Pair("properties", Object(Pair(name, payload))), Pair("required", List(Quote(name))),
        Pair("additionalProperties", "false"));

    private static string Tuple(List<string> items) => Object(
        Pair("type", "\"array\""), Pair("prefixItems", List(items)),
        Pair("minItems", $"{items.Count}"), Pair("maxItems", $"{items.Count}"));

    /// <summary>Adds keywords. If the schema has one of them already, both hold.</summary>
    private static string With(string schema, List<string> pairs) =>
        pairs.Count == 0 ? schema
        : schema == Any ? Object(pairs)
        : pairs.Exists(pair => schema.Contains(pair.Substring(0, pair.IndexOf(':') + 1)))
            ? Object(pairs.Prepend(Pair("allOf", List(schema))))
        : Object(pairs.Prepend(schema.Substring(1, schema.Length - 2)));

    private static string? DefaultOf(ITypeSymbol type, object value) => value switch
    {
        _ when type is INamedTypeSymbol { TypeKind: TypeKind.Enum } choice =>
            TextValues.Choices(choice).Where(each => value.Equals(each.Member.ConstantValue)).Select(each => Quote(each.Name))
                .FirstOrDefault(),
        string or char => Quote(value.ToString()),
        bool flag => flag ? "true" : "false",
        _ => Constraints.Number(value),
    };

    private string Of(ITypeSymbol type, IReadOnlyList<INamedTypeSymbol> converters, IReadOnlyList<AttributeData> rules, bool isMember)
    {
        var under = Annotations.UnderNullable(type);
        var schema = With(NotNull(under ?? type, converters, isMember), Constraints.Of(type, rules));
        var isNullable = under is not null || (!type.IsValueType && (type.NullableAnnotation == NullableAnnotation.Annotated
            || (isMember && type.NullableAnnotation == NullableAnnotation.None)));
        return isNullable && !rules.Any(rule => Annotations.Is(rule, "Required"))
            ? Object(Pair("anyOf", List(schema, Primitives.Null)))
            : schema;
    }

    private string NotNull(ITypeSymbol type, IReadOnlyList<INamedTypeSymbol> converters, bool isMember)
    {
        string Part(ITypeSymbol part) => Of(part, converters, [], isMember);
        if (type.Has("WireConverter") || converters.Any(c => ConverterResolver.ConvertedBy(c)?.Code() == type.Code())
            || type.Parts().Count() > MostParts)
            return Any;
        if (Primitives.Of(type) is { } primitive)
            return primitive;
        if (Annotations.ItemOf(type) is { } item)
        {
            return item is INamedTypeSymbol { Name: "KeyValuePair" } pair
                ? Object(Pair("type", "\"object\""), Pair("additionalProperties", Part(pair.TypeArguments[1])))
                : Object(Pair("type", "\"array\""), Pair("items", Part(item)));
        }

        return type switch
        {
            INamedTypeSymbol { IsTupleType: true } tuple => Tuple([.. tuple.TupleElements.Select(element => Part(element.Type))]),
            INamedTypeSymbol named when named.Key() == "ProcessLib.Result`2" =>
                Object(Pair("oneOf", List(Tagged("Ok", Part(named.TypeArguments[0])), Tagged("Err", Part(named.TypeArguments[1]))))),
            INamedTypeSymbol named when named.IsWire() || named.UnionOf() is not null => Reference(named),
            _ => Any,
        };
    }

    private string Reference(INamedTypeSymbol type)
    {
        // Page<string?> and Page<string> are one type at run time, and two schemas.
        var plain = type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        var key = plain.ToDisplayString() + "|" + plain.ToDisplayString(ShortName);
        if (!Components.ContainsKey(key))
        {
            Components[key] = Any;
            Components[key] = Define(type);
        }

        return Object(Pair("$ref", Quote(key)));
    }

    private string Define(INamedTypeSymbol type)
    {
        var shapes = new ShapeReader(compilation);
        if (type.TypeKind == TypeKind.Enum)
            return Strings(ShapeReader.Members(type).Select(member => member.Names[0]));
        if (type.IsAbstract)
        {
            var cases = shapes.Cases(type);
            return Object(
                Pair(cases.Exists(each => each.IsUntagged) ? "anyOf" : "oneOf", List(cases.Select(each => Reference(each.Shape.Type)))));
        }

        if (type.UnionOf() is not { } union)
            return Of(shapes.Read(type));
        var own = shapes.Cases(union).Find(each => each.Shape.Type.Is(type));
        return own.IsUntagged ? Of(own.Shape)
            : own.Tag is not null ? WithTag(own)
            : own.Shape.Layout == Layout.Unit ? Strings([own.Names[0]])
            : Tagged(own.Names[0], Of(own.Shape));
    }

    private string WithTag(Case own)
    {
        static string Having(string name, string schema) =>
            Object(Pair("type", "\"object\""), Pair("properties", Object(Pair(name, schema))), Pair("required", List(Quote(name))));
        var tag = Having(own.Tag!, Strings([own.Names[0]]));
        return own.Shape.Layout == Layout.Unit
            ? tag
            : Object(Pair("allOf", List(tag, own.Content is { } content ? Having(content, Of(own.Shape)) : Of(own.Shape))));
    }

    private string Of(Shape shape)
    {
        var members = _annotations.MembersOf(shape.Type);
        IReadOnlyList<AttributeData> RulesOf(Field field) => members.Find(m => m.Symbol.Name == field.Member.Name)?.Attributes ?? [];
        var schemas = shape.Fields.Select(field => Of(field.Type, field.Converters, RulesOf(field), isMember: true)).ToList();
        var nulls = new ConverterResolver(compilation, shape.Type);
        var required = shape.Fields
            .Where(field =>
                !(field.HasDefault || nulls.IsNullable(field.Type)) || RulesOf(field).Any(rule => Annotations.Is(rule, "Required")));
        return shape.Layout switch
        {
            Layout.Unit => Primitives.Null,
            Layout.Newtype => schemas[0],
            Layout.Array => Tuple(schemas),
            _ => Object(
                Pair("type", "\"object\""), Pair("properties", Object(shape.Fields.Select((field, i) => Pair(field.Names[0], schemas[i])))),
                Pair("required", List(required.Select(field => Quote(field.Names[0]))))),
        };
    }
}
