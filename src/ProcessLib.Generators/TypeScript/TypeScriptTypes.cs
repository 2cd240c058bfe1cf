using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Declarations;
using ProcessLib.Generators.Wire;
using static ProcessLib.Generators.TypeScript.TypeScriptText;

namespace ProcessLib.Generators.TypeScript;

/// <summary>
/// Gives the TypeScript type of a C# type's JSON, and collects the definitions that it needs. It reads C# and not WIT, also for a contract
/// that was written in WIT, because that is what the converters are made from: WIT has no maps, other spellings or recursion.
/// </summary>
internal sealed class TypeScriptTypes(Compilation compilation, INamedTypeSymbol contract)
{
    // A generic type can hold ever larger forms of itself.
    private const int LongestChain = 48;
    private const int MostParts = 32;

    private const string Unknown = "unknown";
    private const string ProcessRecord = "{ process_name: string; package_name: string; publisher_node: string }";
    private const string AddressRecord = $"{{ node: string; process: {ProcessRecord} }}";

    /// <summary>By the name of a type, or of a converter that takes the place of its type's own.</summary>
    private static readonly Dictionary<string, string> Known = new (string Json, string Names)[]
    {
        ("boolean", "System.Boolean"),
        ("number", "System.Byte System.UInt16 System.UInt32 System.SByte System.Int16 System.Int32 System.Single System.Double"),
        ("Integer", "System.Int64 System.UInt64 System.Int128 System.UInt128 System.Numerics.BigInteger"),
        ("number | bigint", "System.Decimal"),
        ("string", "System.String System.Char System.Text.Rune System.Guid System.DateTimeOffset System.DateOnly System.TimeOnly"),
        ("string", "ProcessLib.Address ProcessLib.ProcessId ProcessLib.Generated.HyperappConverters.AddressText"),
        ("string", "ProcessLib.Generated.HyperappConverters.StringOrNumber ProcessLib.Generated.HyperappConverters.StringOrJson"),
        ("number[]", "System.ReadOnlyMemory`1"),
        ("null", "ProcessLib.Unit"),
        ("{ package_name: string; publisher_node: string }", "ProcessLib.PackageId"),
        ("{ mime: string | null; bytes: number[] }", "ProcessLib.Blob"),
        ("{ issuer: string; params: string }", "ProcessLib.Capability"),
        ($"{{ issuer: {AddressRecord}; params: string }}", "ProcessLib.WitCapabilityConverter"),
        (AddressRecord, "ProcessLib.WitAddressConverter ProcessLib.Generated.HyperappConverters.AddressRecord"),
        (ProcessRecord, "ProcessLib.WitProcessIdConverter"),
    }.SelectMany(row => row.Names.Split(' ').Select(name => (Name: name, row.Json))).ToDictionary(pair => pair.Name, pair => pair.Json);

    private readonly ConverterResolver _nulls = new(compilation, contract);
    private readonly ShapeReader _shapes = new(compilation);
    private readonly NameScope _names = new(Reserved);
    private readonly Dictionary<ISymbol, string> _named = new(SymbolEqualityComparer.IncludeNullability);
    private int _depth;

    /// <summary>The lines of each definition.</summary>
    public List<List<string>> Definitions { get; } = [];

    /// <summary>The name of each enum, with its members as they are in JSON.</summary>
    public List<(string Name, List<string> Members)> Enums { get; } = [];

    /// <summary>What goes before the name of a definition. It is empty inside their namespace.</summary>
    public string Prefix { get; set; } = "";

    public string Of(ITypeSymbol type, IReadOnlyList<INamedTypeSymbol> converters) => _nulls.IsNullable(type)
        ? NotNull(type.IsValueType ? ((INamedTypeSymbol)type).TypeArguments[0] : type, converters) + " | null"
        : NotNull(type, converters);

    private static string ListOf(string item) => item.Contains(" | ") ? $"({item})[]" : item + "[]";

    private string NotNull(ITypeSymbol type, IReadOnlyList<INamedTypeSymbol> converters)
    {
        if (converters.FirstOrDefault(c => ConverterResolver.ConvertedBy(c)?.Code() == type.Code()) is { } converter)
            return Known.TryGetValue(converter.Key(), out var written) ? written : Unknown;
        if (type is IArrayTypeSymbol array)
            return ListOf(Of(array.ElementType, converters));
        if (type is not INamedTypeSymbol named)
            return Unknown;

        var (key, arguments) = (named.Key(), named.TypeArguments);
        if (Known.TryGetValue(key, out var known))
            return known;
        if (named.IsTupleType)
            return $"[{named.TupleElements.Select(item => Of(item.Type, converters)).Join()}]";
        if (key == "ProcessLib.Result`2")
            return $"{{ Ok: {Of(arguments[0], converters)} }} | {{ Err: {Of(arguments[1], converters)} }}";
        if (key.StartsWith("System.Collections.Generic.", StringComparison.Ordinal))
            return arguments.Length == 1 ? ListOf(Of(arguments[0], converters)) : $"{{ [key: string]: {Of(arguments[1], converters)} }}";
        return (named.UnionOf() ?? named) is var marked && marked.IsWire() && !marked.Has("WireConverter") ? Named(named) : Unknown;
    }

    private string Named(INamedTypeSymbol type)
    {
        type = (INamedTypeSymbol)type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        if (_named.TryGetValue(type, out var name))
            return Prefix + name;
        if (_depth == LongestChain || type.Parts().Skip(MostParts).Any())
            return Unknown;

        // Named before it is defined, so that it can hold itself.
        var parts = type.Parts().Select(part => part is IArrayTypeSymbol ? "Array" : part.Name);
        name = _named[type] = _names.Take(Identifier(type.UnionOf()?.Name + string.Join("Of", parts)));
        var (outer, lines) = (Prefix, Doc(type).ToList());
        Definitions.Add(lines);
        (Prefix, _depth) = ("", _depth + 1);
        try
        {
            lines.AddRange(Define(type, name));
        }
        catch (WireProblem)
        {
            // The build of its converter says what is wrong with it.
            lines.Add($"export type {name} = {Unknown};");
        }

        (Prefix, _depth) = (outer, _depth - 1);
        return Prefix + name;
    }

    private List<string> Define(INamedTypeSymbol type, string name)
    {
        if (type.TypeKind == TypeKind.Enum)
        {
            var members = ShapeReader.Members(type).ConvertAll(member => member.Names[0]);
            Enums.Add((name, members));
            return [$"export type {name} = {(members.Count == 0 ? "never" : string.Join(" | ", members.Select(Literal)))};"];
        }

        if (type.UnionOf() is { } union)
            return [$"export type {name} = {Of(_shapes.Cases(union).Find(each => each.Shape.Type.Name == type.Name))};"];
        if (type.IsAbstract)
        {
            List<string> cases = [.. _shapes.Cases(type).SelectMany(each => Doc(each.Shape.Type).Append("| " + Of(each)))];
            cases[cases.Count - 1] += ";";
            return [$"export type {name} =", .. Indented(cases)];
        }

        var shape = _shapes.Read(type);
        return shape is { Layout: Layout.Object, Fields.Count: > 0 }
            ? [$"export interface {name} {{", .. Indented(shape.Fields.SelectMany(field => Doc(field.Member).Append(Of(field) + ";"))), "}"]
            : [$"export type {name} = {Payload(shape)};"];
    }

    // A case without members arrives as a string, also beside cases that have some (STB-3).
    private string Of(Case @case) => @case.IsUntagged ? Payload(@case.Shape)
        : @case.Tag is { } tag ? WithTag(@case, $"{Key(tag)}: {Literal(@case.Names[0])}")
        : @case.Shape.Layout == Layout.Unit ? Literal(@case.Names[0])
        : $"{{ {Key(@case.Names[0])}: {Payload(@case.Shape)} }}";

    private string WithTag(Case @case, string tag) => @case.Shape.Layout == Layout.Unit ? $"{{ {tag} }}"
        : @case.Content is { } content ? $"{{ {tag}; {Key(content)}: {Payload(@case.Shape)} }}"
        : $"({{ {tag} }} & {Payload(@case.Shape)})";

    private string Of(Field field) =>
        $"{Key(field.Names[0])}{(field.SkipIfNull && _nulls.IsNullable(field.Type) ? "?" : "")}: {Of(field.Type, field.Converters)}";

    private string Payload(Shape shape) => shape.Layout switch
    {
        Layout.Unit => "null",
        Layout.Newtype => Of(shape.Fields[0].Type, shape.Fields[0].Converters),
        Layout.Array => $"[{shape.Fields.Select(field => Of(field.Type, field.Converters)).Join()}]",
        _ => shape.Fields.Count == 0 ? "Record<string, never>" : $"{{ {string.Join("; ", shape.Fields.Select(Of))} }}",
    };
}
