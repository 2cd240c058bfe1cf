using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Declarations;
using ProcessLib.Generators.Wire;
using ProcessLib.Generators.Wit;

namespace ProcessLib.Generators.Contracts;

/// <summary>
/// Gives the WIT type that has a C# type's JSON, and collects the definitions that it needs. A type whose JSON WIT cannot say is
/// reported, and written as <c>value</c>, which stands for any JSON.
/// </summary>
internal sealed class WitTypeWriter(Compilation compilation, INamedTypeSymbol contract, Action<WireProblem> warn)
{
    private const int LongestChain = 48;

    private static readonly Dictionary<string, string> Plain = new (string Wit, string Types)[]
    {
        ("bool", "System.Boolean"), ("u8", "System.Byte"), ("u16", "System.UInt16"), ("u32", "System.UInt32"), ("u64", "System.UInt64"),
        ("s8", "System.SByte"), ("s16", "System.Int16"), ("s32", "System.Int32"), ("s64", "System.Int64"), ("f32", "System.Single"),
        ("f64", "System.Double"), ("char", "System.Char System.Text.Rune"), ("list<u8>", "System.ReadOnlyMemory`1"),
        ("string", "System.String System.Guid System.DateTimeOffset System.DateOnly System.TimeOnly"),
        ("string", "ProcessLib.Address ProcessLib.ProcessId"),
    }.SelectMany(row => row.Types.Split(' ').Select(type => (Type: type, row.Wit))).ToDictionary(pair => pair.Type, pair => pair.Wit);

    /// <summary>The types and converters whose JSON is that of a type of <c>standard</c>.</summary>
    private static readonly Dictionary<string, string> OfStandard = new()
    {
        ["ProcessLib.PackageId"] = "package-id",
        ["ProcessLib.Blob"] = "lazy-load-blob",
        ["ProcessLib.WitAddressConverter"] = "address",
        ["ProcessLib.WitProcessIdConverter"] = "process-id",
        ["ProcessLib.WitCapabilityConverter"] = "capability",
        ["ProcessLib.Generated.HyperappConverters.AddressRecord"] = "address",
    };

    private readonly ConverterResolver _nulls = new(compilation, contract);
    private readonly ShapeReader _shapes = new(compilation);
    private readonly HashSet<string> _names = [.. OfStandard.Values, "value"];
    private readonly Dictionary<string, string> _aliases = [];
    private readonly Dictionary<ISymbol, string> _known = new(SymbolEqualityComparer.IncludeNullability);
    private readonly HashSet<ISymbol> _started = new(SymbolEqualityComparer.Default);

    /// <summary>What is used of <c>standard</c>.</summary>
    public SortedSet<string> Standard { get; } = new(["address"], StringComparer.Ordinal);

    /// <summary>The lines of each definition.</summary>
    public List<List<string>> Definitions { get; } = [];

    public static bool IsUnit(ITypeSymbol type) => type is INamedTypeSymbol named && named.Key() == "ProcessLib.Unit";

    public string Of(Value value) => Of(value.Type, new(value.Symbol, value.Overrides));

    private string Of(ITypeSymbol type, Place place)
    {
        if (!_nulls.IsNullable(type))
            return NotNull(type, place);
        return $"option<{NotNull(type.IsValueType ? ((INamedTypeSymbol)type).TypeArguments[0] : type, place)}>";
    }

    private string NotNull(ITypeSymbol type, Place place)
    {
        var converter = place.Converters.FirstOrDefault(c => ConverterResolver.ConvertedBy(c)?.Code() == type.Code());
        if (converter is not null && OfStandard.TryGetValue(converter.Key(), out var standard))
            return Use(standard);
        if (converter is not null && converter.ContainingType?.Name != "HyperappConverters")
            return Unknown(place.Member, $"'{place.Member.Name}' has a hand-written converter", "Use a type that needs none");
        if (type is IArrayTypeSymbol array)
            return $"list<{Of(array.ElementType, place)}>";
        if (type is not INamedTypeSymbol named)
            return Json();

        var (key, arguments) = (named.Key(), named.TypeArguments);
        if (Plain.TryGetValue(key, out var plain))
            return plain;
        if (OfStandard.TryGetValue(key, out standard))
            return Use(standard);
        if (named.IsTupleType)
            return Tuple([.. named.TupleElements.Select(item => Of(item.Type, place))]);
        if (ConverterResolver.CollectionFamily(named) == "Dictionary" || key == "System.Collections.Generic.SortedDictionary`2")
        {
            // As a key, a package id is a string.
            var keys = arguments[0].Name == "PackageId" ? "string" : NotNull(arguments[0], place);
            var values = Part(Of(arguments[1], place));
            return Alias($"map of {keys} to {values}", $"list<tuple<{keys}, {values}>>", "map");
        }

        if (key.StartsWith("System.Collections.Generic.", StringComparison.Ordinal) && arguments.Length == 1)
            return $"list<{Of(arguments[0], place)}>";
        return key switch
        {
            "System.Text.Json.JsonElement" => Json(),
            "System.Decimal" => Alias("decimal", "f64", "decimal"),
            "System.Int128" or "System.UInt128" or "System.Numerics.BigInteger" => Alias("big-integer", "string", "number"),
            "ProcessLib.Result`2" => Result(arguments[0], arguments[1], place),
            _ when (named.UnionOf() ?? named) is var marked && marked.IsWire() => Marked(marked, place),
            _ => Unknown(place.Member, $"'{type.Show()}', in '{place.Member.Name}', is like no WIT type", "Use a record of your own"),
        };
    }

    private string Result(ITypeSymbol value, ITypeSymbol error, Place place)
    {
        var ok = IsUnit(value) ? "_" : Part(Of(value, place));
        return !IsUnit(error) ? $"result<{ok}, {Of(error, place)}>" : ok == "_" ? "result" : $"result<{ok}>";
    }

    private string Marked(INamedTypeSymbol type, Place place)
    {
        type = (INamedTypeSymbol)type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        if (_known.TryGetValue(type, out var known))
            return known;
        if (_started.Count == LongestChain || !_started.Add(type))
            return Unknown(
                place.Member, $"'{type.Show()}' holds itself through '{place.Member.Name}'", "Refer to the inner value by an id");
        try
        {
            return _known[type] = Define(type);
        }
        catch (WireProblem)
        {
            // The build of its converter says what is wrong with it.
            return _known[type] = Json();
        }
        finally
        {
            _started.Remove(type);
        }
    }

    private string Define(INamedTypeSymbol type)
    {
        var name = string.Join(" of ", type.Parts().Select(part => part.Name).Where(part => part.Length > 0));
        if (type.Has("WireConverter"))
            return Unknown(type, $"'{type.Show()}' has a hand-written converter", "Use a type that needs none");
        if (type.TypeKind == TypeKind.Enum)
        {
            var members = ShapeReader.Members(type);
            return members.Count == 0 ? Unknown(type, $"'{type.Show()}' has no members", "Give it one")
                : Block("enum", name, type, [.. members.Select(m => new Item(m.Member, m.Names[0], () => ""))]);
        }

        if (!type.IsAbstract)
            return Payload(_shapes.Read(type), name);
        var cases = _shapes.Cases(type);
        string Of(Shape shape) => shape.Layout == Layout.Unit ? "" : $"({Payload(shape, $"{name} {shape.Type.Name}")})";
        return cases.Exists(each => each.IsUntagged)
            ? Unknown(type, $"'{type.Show()}' has a case without a tag", "Remove [WireUntagged]")
            : cases[0].Tag is not null ? Unknown(type, $"'{type.Show()}' names its cases in a field", "Remove its Tag")
            : Block("variant", name, type, [.. cases.Select(each => new Item(each.Shape.Type, each.Names[0], () => Of(each.Shape)))]);
    }

    private string Payload(Shape shape, string name)
    {
        string TypeOf(Field field) => Of(field.Type, new(field.Member, field.Converters));
        if (shape.Fields.Count == 0)
            return Unknown(shape.Type, $"'{shape.Type.Show()}' has no fields", "Give it one, or leave it out");
        if (shape.Layout == Layout.Object)
            return Block("record", name, shape.Type, [.. shape.Fields.Select(f => new Item(f.Member, f.Names[0], () => ": " + TypeOf(f)))]);
        var inner = shape.Layout == Layout.Newtype ? TypeOf(shape.Fields[0]) : Tuple([.. shape.Fields.Select(TypeOf)]);
        return shape.Type.UnionOf() is null ? Alias(name, inner) : inner;
    }

    private string Block(string keyword, string name, INamedTypeSymbol type, List<Item> items)
    {
        var kind = keyword == "record" ? DeclarationKind.Record : DeclarationKind.Union;
        string InWit(Item item) =>
            kind == DeclarationKind.Record ? item.InJson.TrimEnd('_').Replace('_', '-') : WitText.OfCase(item.InJson);
        if (items.Find(item => !WitText.IsName(InWit(item)) || WitNames.OnTheWire(kind, InWit(item))[0] != item.InJson) is { } odd)
        {
            var better = WitNames.OnTheWire(kind, WitText.FreeName(odd.InJson, "name"))[0];
            return Unknown(
                odd.Symbol, $"'{type.Show()}' has the name \"{odd.InJson}\" in JSON, which no WIT name gives",
                $"Mark '{odd.Symbol.Name}' [WireName(\"{better}\", {CodeWriter.Literal(odd.InJson)})]");
        }

        var lines = items.SelectMany(item => WitText.Doc(item.Symbol).Append($"{WitText.Escape(InWit(item))}{item.Rest()},")).ToList();
        name = NewName(name);
        Definitions.Add([.. WitText.Doc(type), $"{keyword} {name} {{", .. lines.Select(line => "    " + line), "}"]);
        return name;
    }

    private string Tuple(List<string> items) => $"tuple<{items.Select(Part).Join()}>";

    /// <summary>kit's Rust stubs split a tuple or a result at every comma, so a part that has one gets a name.</summary>
    private string Part(string type) => type.Contains(',') ? Alias(type, type) : type;

    private string Alias(string name, string type, string? form = null)
    {
        var key = $"{name} {type} {form}";
        if (_aliases.TryGetValue(key, out var known))
            return known;
        name = _aliases[key] = form == "json" ? name : NewName(name);
        Definitions.Add([.. form is null ? Array.Empty<string>() : [$"// form: {form}"], $"type {name} = {type};"]);
        return name;
    }

    /// <summary>A free name, and not one that kit would misread: as a keyword, a signature record or a world.</summary>
    private string NewName(string wanted)
    {
        var stem = WitText.FreeName(wanted, "data").Replace("-signature-", "-sig-");
        if (WitLexer.IsKeyword(stem) || stem.EndsWith("world", StringComparison.Ordinal))
            stem += "-type";
        var name = stem;
        for (var number = 2; !_names.Add(name); number++)
            name = stem + number;
        return name;
    }

    private string Use(string name)
    {
        Standard.Add(name);
        return name;
    }

    private string Json() => Alias("value", "string", "json");

    private string Unknown(ISymbol at, string cause, string fix)
    {
        warn(new(
            $"{cause}, so it has no WIT form, and clients made from the API of '{contract.Name}' get it as untyped JSON. " +
            $"{fix}, or add {ContractRules.NoWit.Id} to NoWarn.", at));
        return Json();
    }

    /// <summary>The parameter, result or field that a type is in, with its hand-written converters.</summary>
    private sealed record Place(ISymbol Member, IReadOnlyList<INamedTypeSymbol> Converters);

    /// <summary>A field or a case: its name in JSON, and what follows its name in WIT.</summary>
    private sealed record Item(ISymbol Symbol, string InJson, Func<string> Rest);
}
