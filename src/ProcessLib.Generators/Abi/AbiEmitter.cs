using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Abi;

/// <summary>Writes the class of one contract: a method for each function, and its events, errors and structs.</summary>
internal sealed class AbiEmitter(CodeWriter code, string className)
{
    public const string Eth = "global::ProcessLib.Eth.";

    private const string Member = "global::ProcessLib.Generated.AbiMember";

    private static readonly string[] Inherited =
        ["Equals", "GetHashCode", "GetType", "ToString", "MemberwiseClone", "ReferenceEquals", "Finalize"];

    private readonly NameScope _names = new([.. Inherited, className, "Deployment"]);

    // A struct that several functions take is one record.
    private readonly Dictionary<string, Shape> _structs = [];
    private readonly List<string> _records = [];

    /// <summary>A C# name for one of Solidity, which may be only marks.</summary>
    public static string NameOf(string name, NamingStyle style, string fallback) =>
        Naming.Apply(style, name.Replace('$', '_')) is { Length: > 0 } words ? (char.IsDigit(words[0]) ? fallback : "") + words : fallback;

    public void Emit(List<AbiEntry> entries, string? bytecode)
    {
        using var body = code.Block($"public sealed partial class {className}");
        code.Line($"private readonly {Eth}Contract _contract;");
        code.Line($"public {className}({Eth}Contract contract) => _contract = contract;");

        // Functions get their names before types do.
        var distinct = entries.GroupBy(entry => (entry.Kind, entry.Signature, IndexedOf(entry))).Select(same => same.First()).ToList();
        foreach (var (entry, name) in Named([.. distinct.Where(entry => entry.Kind != "constructor")]))
        {
            code.Line($"/// <summary>The {entry.Kind} <c>{entry.Signature}</c>.</summary>");
            if (entry.Obstacle is not null)
                Refuse(entry, name);
            else if (entry.Kind == "function")
                Function(entry, name);
            else
                EventOrError(entry, name);
        }

        Deployment(distinct.Find(entry => entry.Kind == "constructor") ?? new("constructor", "constructor", [], [], false), bytecode);
        _records.ForEach(code.Line);
    }

    private static string IndexedOf(AbiEntry entry) => string.Concat(entry.Inputs.Select(input => input.IsIndexed ? 'i' : '-'));

    /// <summary>Overloads share a name if C# can tell them by their length. Otherwise each is named after its types too.</summary>
    private List<(AbiEntry Entry, string Name)> Named(List<AbiEntry> entries)
    {
        var named = new List<(AbiEntry, string)>();

        // Of `owner` and `_owner`, the first is Owner.
        foreach (var overloads in entries.GroupBy(entry => (entry.Kind, entry.Name))
            .OrderBy(same => same.Key.Kind != "function")
            .ThenBy(same => same.Key.Name != NameOf(same.Key.Name, NamingStyle.Camel, "")))
        {
            var (kind, stem) = (overloads.Key.Kind, NameOf(overloads.Key.Name, NamingStyle.Pascal, "N"));
            var suffix = kind == "function" ? "" : kind == "event" ? "Event" : "Error";
            string? shared = null;
            foreach (var entry in overloads)
            {
                var rivals = overloads.Count(other => kind != "function" || other.Inputs.Count == entry.Inputs.Count);
                var types = string.Concat(entry.Inputs.Select(input => TitleOf(input.Type)));
                named.Add((entry, rivals == 1 ? shared ??= _names.Take(stem + suffix) : _names.Take(stem + types + suffix)));
            }
        }

        return named;
    }

    private static string TitleOf(SolidityType type) => type switch
    {
        SolidityType.Array array => $"{TitleOf(array.Item)}Array{array.Length}",
        SolidityType.Struct record => NameOf(record.Title, NamingStyle.Pascal, "Tuple"),
        _ => NameOf(type.Name, NamingStyle.Pascal, ""),
    };

    /// <summary>Only a program that uses it fails to build, and is told why.</summary>
    private void Refuse(AbiEntry entry, string name)
    {
        code.Line($"[global::System.Obsolete({CodeWriter.Literal($"{entry.Signature} has no code, as {entry.Obstacle}.")}, true)]");
        var parameters = string.Join(", ", entry.Inputs.Select((_, i) => $"object p{i}"));
        code.Line(entry.Kind switch
        {
            "function" => $"public object {name}({parameters}) => throw null!;",
            "constructor" => $"public static object {name}(params object[] arguments) => throw null!;",
            _ => $"public static object {name} => throw null!;",
        });
    }

    private void Function(AbiEntry entry, string name)
    {
        var (parameters, arguments) = Arguments(entry.Inputs);
        var result = entry.Outputs.Count switch
        {
            0 => null,
            1 => ShapeOf(entry.Outputs[0].Type),
            _ => Record(name + "Result", FieldsOf(entry.Outputs)),
        };
        var returns = result is null ? "" : $".{(entry.Outputs.Count == 1 ? "Returns" : "ReturnsAll")}({result.Description})";
        code.Line($"public {Eth}ContractCall{(result is null ? "" : $"<{result.Type}>")} {name}({string.Join(", ", parameters)}) =>");
        code.Line($"    _contract.Function({CodeWriter.Literal(entry.Name)}{arguments}){returns};");
    }

    private void EventOrError(AbiEntry entry, string name)
    {
        var (holder, suffix) = entry.Kind == "event" ? ("AbiEvent", "Log") : ("AbiError", "Data");
        var stem = name.TrimEnd('_');
        var shape = Record(stem.Substring(0, stem.Length - entry.Kind.Length) + suffix, FieldsOf(entry.Inputs));

        // Made on first use, since hashing is slow in a component.
        var type = $"{Eth}{holder}<{shape.Type}>";
        code.Line($"public static {type} {name} => _{name} ??= new({CodeWriter.Literal(entry.Name)}, {shape.Description});");
        code.Line($"private static {type}? _{name};");
    }

    private void Deployment(AbiEntry constructor, string? bytecode)
    {
        code.Line("/// <summary>The transaction that deploys the contract.</summary>");
        if (constructor.Obstacle is not null)
        {
            Refuse(constructor, "Deployment");
            return;
        }

        var (parameters, arguments) = Arguments(constructor.Inputs);
        if (bytecode is null)
            parameters.Insert(0, "global::System.ReadOnlySpan<byte> bytecode");
        code.Line($"public static {Eth}TransactionRequest Deployment({string.Join(", ", parameters)}) =>");
        code.Line($"    {Eth}Contract.Deployment({(bytecode is null ? "bytecode" : $"{Eth}Hex.ToBytes(\"{bytecode}\")")}{arguments});");
    }

    private (List<string> Parameters, string Arguments) Arguments(List<AbiParameter> inputs)
    {
        var names = new NameScope(["bytecode"]);
        var all = inputs
            .Select((input, i) => (
                Shape: ShapeOf(input.Type),
                Name: CodeWriter.Identifier(names.Take(NameOf(input.Name, NamingStyle.Camel, $"value{i + 1}")))))
            .ToList();
        return (
            all.ConvertAll(input => $"{input.Shape.Type} {input.Name}"),
            string.Concat(all.Select(input => $", {input.Shape.Description}.Of({input.Name})")));
    }

    private Shape ShapeOf(AbiParameter parameter) => (parameter.IsIndexed, ShapeOf(parameter.Type)) switch
    {
        (false, var shape) => shape,
        (true, var shape) when parameter.Type is SolidityType.Single { Name: not ("string" or "bytes") } =>
            shape with { Description = shape.Description + ".Indexed" },
        (true, var shape) => new(Eth + "EthHash", shape.Description + ".IndexedHash"),
    };

    private Shape ShapeOf(SolidityType type)
    {
        if (type is SolidityType.Single single)
            return new(single.CSharp!, $"{Eth}Abi.{single.Member}");
        if (type is SolidityType.Array array)
        {
            var (item, length) = (ShapeOf(array.Item), array.Length is null ? "" : $", {array.Length}");
            return new($"global::System.Collections.Generic.IReadOnlyList<{item.Type}>", $"{Eth}Abi.Array({item.Description}{length})");
        }

        var fields = FieldsOf(((SolidityType.Struct)type).Members);
        var key = TitleOf(type) + string.Concat(fields);
        return _structs.TryGetValue(key, out var known) ? known : _structs[key] = Record(TitleOf(type), fields);
    }

    private List<(Shape Shape, string Name)> FieldsOf(List<AbiParameter> members) =>
        [.. members.Select((member, i) => (ShapeOf(member), NameOf(member.Name, NamingStyle.Pascal, $"Value{i + 1}")))];

    /// <summary>Declares a record, and a private method that describes it.</summary>
    private Shape Record(string title, List<(Shape Shape, string Name)> fields)
    {
        var name = _names.Take(DeclarationEmitter.RecordMembers.Contains(title) ? title + "Struct" : title, "Struct");
        var names = new NameScope([.. DeclarationEmitter.RecordMembers, name]);
        var all = fields.ConvertAll(member => (member.Shape, Name: names.Take(member.Name, "Value")));
        _records.Add($"public sealed record {name}({string.Join(", ", all.Select(member => $"{member.Shape.Type} {member.Name}"))});");
        _records.Add($"private static {Eth}AbiType<{name}> _{name}() => {Member}.Struct<{name}>(");
        _records.Add($"    static v => new({string.Join(", ", all.Select((member, i) => $"({member.Shape.Type})v[{i}]"))}),");
        _records.Add($"    static v => new object[] {{ {string.Join(", ", all.Select(member => "v." + member.Name))} }}");
        _records.Add($"    {string.Concat(all.Select(member => $", {Member}.Of({member.Shape.Description})"))});");
        return new(name, $"_{name}()");
    }

    /// <param name="Type">A C# type.</param>
    /// <param name="Description">An expression that gives its <c>AbiType</c>.</param>
    private sealed record Shape(string Type, string Description);
}
