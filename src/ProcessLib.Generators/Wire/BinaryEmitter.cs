using System.Globalization;
using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>
/// Writes the methods that read a type from MessagePack or bincode, and write it. The formats differ only behind <c>r</c> and <c>w</c>.
/// Each type that it is made of gets a pair of methods here, so only the outermost type needs to opt in.
/// </summary>
internal sealed class BinaryEmitter(Compilation compilation, INamedTypeSymbol root, CodeWriter code)
{
    private const string Generated = "global::ProcessLib.Generated.";
    private const string Collections = "global::System.Collections.Generic.";

    // A generic type can name ever larger ones.
    private const int MostTypes = 1000;

    private static readonly HashSet<string> Texts =
        ["ProcessLib.Address", "ProcessLib.ProcessId", "System.DateTimeOffset", "System.DateOnly", "System.TimeOnly"];

    private readonly ConverterResolver _nulls = new(compilation, root);
    private readonly ShapeReader _reader = new(compilation);
    private readonly ShapeEmitter _shapes = new(compilation, root, code);
    private readonly List<Pending> _types = [];

    /// <summary>Writes a class of them, and returns the expression that makes their converter.</summary>
    public string Emit(int format)
    {
        if (root.AllTypeArguments().Count > 0)
            throw new WireProblem(
                $"'{root.Show()}' is generic, so it cannot have a binary Format. Wrap it in a [WireTuple] record that has.");
        using (code.Block("private sealed class Binary"))
        {
            Method(root, null, root);
            for (var i = 0; i < _types.Count; i++)
                EmitMethods(i, _types[i]);
            _shapes.EmitFields();
        }

        return $"new Binary() is var binary ? new {Generated}BinaryConverter<{root.Code()}>(" +
            $"(global::ProcessLib.WireFormat){format}, binary.Read0, binary.Write0) : null";
    }

    private static (string Kind, int Bytes)? NumberOf(ITypeSymbol type) => type.SpecialType switch
    {
        SpecialType.System_SByte => ("Signed", 1),
        SpecialType.System_Int16 => ("Signed", 2),
        SpecialType.System_Int32 => ("Signed", 4),
        SpecialType.System_Int64 => ("Signed", 8),
        SpecialType.System_Byte => ("Unsigned", 1),
        SpecialType.System_UInt16 => ("Unsigned", 2),
        SpecialType.System_UInt32 => ("Unsigned", 4),
        SpecialType.System_UInt64 => ("Unsigned", 8),
        SpecialType.System_Single => ("Float", 4),
        SpecialType.System_Double => ("Float", 8),
        _ => null,
    };

    private static WireProblem NoForm(Pending item, string why) => new(
        $"In '{item.At.Show()}': '{item.Type.Show()}' has no form in MessagePack or bincode. {why}",
        item.At.Locations.Any(place => place.IsInSource) ? item.At : null);

    /// <summary>The number of the methods for a type that is not null.</summary>
    private int Method(ITypeSymbol type, int? length, ISymbol at)
    {
        var key = type.WithNullableAnnotation(NullableAnnotation.NotAnnotated).ToDisplayString() + length;
        if (_types.FindIndex(known => known.Key == key) is >= 0 and var index)
            return index;
        _types.Add(new(key, type, length, at));
        return _types.Count <= MostTypes ? _types.Count - 1 : throw NoForm(_types[0], "It is made of ever more types.");
    }

    private ITypeSymbol? Optional(ITypeSymbol type) =>
        !_nulls.IsNullable(type) ? null : type.IsValueType ? ((INamedTypeSymbol)type).TypeArguments[0] : type;

    private string Read(ITypeSymbol type, ISymbol at, int? length = null) => Optional(type) is { } inner
        ? $"(r.ReadIsSome() ? Read{Method(inner, length, at)}(r) : default({type.Code()}))"
        : $"Read{Method(type, length, at)}(r)";

    private string Write(ITypeSymbol type, string value, ISymbol at, int? length = null) => Optional(type) is { } inner
        ? $"w.WriteIsSome({value} is not null); if ({value} is not null) Write{Method(inner, length, at)}(w, ({inner.Code()}){value});"
        : $"Write{Method(type, length, at)}(w, {value});";

    private void EmitMethods(int number, Pending item)
    {
        var (read, write) = Bodies(item);
        using (code.Block($"public {item.Type.Code()} Read{number}({Generated}BinaryInput r)"))
            read();
        using (code.Block($"public void Write{number}({Generated}BinaryOutput w, {item.Type.Code()} value)"))
        {
            if (!item.Type.IsValueType)
                code.Line("if (value is null) throw w.Error(\"A value is null, but its type is not nullable\");");
            write();
        }
    }

    private (Action Read, Action Write) Lines(string read, string write) => (() => code.Line(read), () => code.Line(write));

    private (Action Read, Action Write) Bodies(Pending item)
    {
        var (type, named, name) = (item.Type, item.Type as INamedTypeSymbol, item.Type.Code());
        var (key, length) = (named?.Key() ?? "", item.Length?.ToString(CultureInfo.InvariantCulture) ?? "null");
        if (type is IArrayTypeSymbol { ElementType.SpecialType: SpecialType.System_Byte } || key == "System.ReadOnlyMemory`1")
            return Lines($"return r.ReadBytes({length});", $"w.WriteBytes(value{(named is null ? "" : ".Span")}, {length});");
        if (type is IArrayTypeSymbol array)
            return List(item, array.ElementType, "items.ToArray()");
        var family = named is null
            ? null
            : ConverterResolver.CollectionFamily(named) ?? (key.StartsWith("System.", StringComparison.Ordinal) ? named.Name : null);
        if (family is "List" or "Set" or "SortedSet" or "Queue")
        {
            var only = named!.TypeArguments[0];
            return List(
                item,
                only,
                family == "List" ? "items" : "new " +
                    $"{Collections}{(family == "Set" ? "HashSet" : family)}<{only.Code()}>(items{Order(family, only, ", ")})");
        }

        if (item.Length is not null)
            throw new WireProblem($"'{item.At.Show()}' has [WireLength], but is no array or list. Remove that.", item.At);
        if (NumberOf(type) is var (kind, bytes))
            return Lines($"return ({name})r.Read{kind}({bytes});", $"w.Write{kind}(value, {bytes});");
        if (Texts.Contains(key) && _shapes.Converter(type, _nulls.NotNull(type)) is var text)
            return Lines($"return r.ReadText({text});", $"w.WriteText({text}, value);");
        return key switch
        {
            _ when type is IErrorTypeSymbol => throw new WireProblem("") { IsSilent = true },
            _ when family is "Dictionary" or "SortedDictionary" => Map(item, named!, family),
            "System.Boolean" or "System.String" or "System.Text.Rune" =>
                Lines($"return r.Read{type.Name}();", $"w.Write{type.Name}(value);"),
            "System.Char" => Lines("return checked((char)r.ReadRune().Value);", "w.WriteRune(new global::System.Text.Rune(value));"),
            "System.Int128" or "System.UInt128" =>
                Lines($"return unchecked(({name})r.ReadWide());", "w.WriteWide(unchecked((global::System.UInt128)value));"),
            "ProcessLib.Unit" => Lines("r.ReadUnit(); return default;", "w.WriteUnit();"),
            "ProcessLib.PackageId" => Lines(
                "r.StartList(2); return new(r.ReadString(), r.ReadString());",
                "w.StartList(2, 2); w.WriteString(value.Name); w.WriteString(value.Publisher);"),
            "ProcessLib.Result`2" => Result(item, named!.TypeArguments[0], named.TypeArguments[1]),
            _ when named is { IsTupleType: true } => Tuple(item, [.. named.TupleElements.Select(element => element.Type)]),
            _ when type.Has("WireConverter") => throw NoForm(item, "Its converter writes only JSON. Use a plain [Wire] type here."),
            _ when named?.UnionOf() is { } union => Lines(
                $"return {Read(union.WithNullableAnnotation(NullableAnnotation.NotAnnotated), item.At)} as {name} " +
                $"?? throw r.Error(\"Expected the case {type.Name}\");",
                $"Write{Method(union, null, item.At)}(w, value);"),
            _ when named?.IsWire() != true => throw NoForm(item, "Use a string, bytes or a number in its place, as the other end does."),
            _ when type.TypeKind == TypeKind.Enum => Enum(named),
            _ when type.IsAbstract => Union(item, _reader.Cases(named)),
            _ => (() => code.Line($"return {EmitRead(_reader.Read(named))};"), () => EmitWrite(_reader.Read(named), "value")),
        };
    }

    // The default order of strings follows the culture.
    private static string Order(string family, ITypeSymbol key, string before) =>
        family.StartsWith("Sorted", StringComparison.Ordinal) && key.SpecialType == SpecialType.System_String
            ? before + "global::System.StringComparer.Ordinal"
            : "";

    private (Action, Action) List(Pending item, ITypeSymbol element, string made)
    {
        var (list, length) = ($"{Collections}List<{element.Code()}>", item.Length?.ToString(CultureInfo.InvariantCulture) ?? "null");
        return Lines(
            $"var items = new {list}(); for (var left = r.StartList({length}); left > 0; left--) items.Add({Read(element, item.At)}); " +
            $"return {made};",
            $"var items = new {list}(value); w.StartList(items.Count, {length}); foreach (var item in items) " +
            $"{{ {Write(element, "item", item.At)} }}");
    }

    private (Action, Action) Map(Pending item, INamedTypeSymbol type, string family)
    {
        var (key, value) = (type.TypeArguments[0].WithNullableAnnotation(NullableAnnotation.NotAnnotated), type.TypeArguments[1]);
        return Lines(
            $"var map = new {Collections}{family}<{key.Code()}, {value.Code()}>({Order(family, key, "")}); " +
            $"for (var left = r.StartMap(); left > 0; left--) map[{Read(key, item.At)}] = {Read(value, item.At)}; return map;",
            "w.StartMap(value.Count); foreach (var pair in value) " +
            $"{{ {Write(key, "pair.Key", item.At)} {Write(value, "pair.Value", item.At)} }}");
    }

    private (Action, Action) Tuple(Pending item, List<ITypeSymbol> parts) => Lines(
        $"r.StartList({parts.Count}); return {(parts.Count == 1 ? "new" : "")}({parts.Select(part => Read(part, item.At)).Join()});",
        $"w.StartList({parts.Count}, {parts.Count}); " + string.Join(
            " ",
            parts.Select((part, i) => Write(part, $"value.Item{i + 1}", item.At))));

    private (Action, Action) Result(Pending item, ITypeSymbol value, ITypeSymbol error)
    {
        var (names, types) = (_shapes.Table([["Ok"], ["Err"]]).Field, $"<{value.Code()}, {error.Code()}>");
        return Lines(
            $"var isOk = r.StartCase({names}, 2) == 0; r.StartPayload(true); var result = isOk " +
            $"? global::ProcessLib.Result.Ok{types}({Read(value, item.At)}) : " +
            $"global::ProcessLib.Result.Err{types}({Read(error, item.At)}); " +
            "r.End(); return result;",
            $"w.StartCase({names}, value.IsOk ? 0 : 1, true); if (value.IsOk) {{ {Write(value, "value.Value", item.At)} }} " +
            $"else {{ {Write(error, "value.Error", item.At)} }} w.End();");
    }

    private (Action, Action) Enum(INamedTypeSymbol type)
    {
        var members = ShapeReader.Members(type);
        var names = _shapes.Table(members.Select(member => member.Names));
        string Value(EnumMember member) => $"{type.Code()}.{CodeWriter.Identifier(member.Member.Name)}";
        var reads = string.Concat(members.Select((member, i) => $"{names.Labels(i)} return {Value(member)}; "));
        var indexes = string.Concat(members.Select((member, i) => $"value == {Value(member)} ? {i} : "));
        return Lines(
            $"var index = r.StartCase({names.Field}, {members.Count}); r.StartPayload(false); r.End(); switch (index) {{ {reads}}} " +
            "return default;",
            $"w.StartCase({names.Field}, {indexes}throw w.Error(\"The value is no member of its enum\"), false); w.End();");
    }

    private (Action, Action) Union(Pending item, List<Case> cases)
    {
        if (cases.Exists(each => each.IsUntagged || each.Tag is not null))
            throw NoForm(item, "Its cases have no name of their own there. Remove [WireUntagged] or the Tag.");
        var names = _shapes.Table(cases.Select(each => each.Names));
        return (ReadCases, WriteCases);

        static string HasPayload(Case each) => each.Shape.Layout == Layout.Unit ? "false" : "true";

        void ReadCases()
        {
            using var choice = code.Block($"switch (r.StartCase({names.Field}, {cases.Count}))");
            for (var i = 0; i < cases.Count; i++)
            {
                using var block = code.Block(names.Labels(i) + (i == 0 ? " default:" : ""));
                code.Line($"r.StartPayload({HasPayload(cases[i])});");
                code.Line($"var value = {EmitRead(cases[i].Shape)}; r.End(); return value;");
            }
        }

        void WriteCases()
        {
            using var choice = code.Block("switch (value)");
            for (var i = 0; i < cases.Count; i++)
            {
                using var block = code.Block($"case {cases[i].Shape.Type.Code()} payload:");
                code.Line($"w.StartCase({names.Field}, {i}, {HasPayload(cases[i])});");
                EmitWrite(cases[i].Shape, "payload");
                code.Line("w.End(); break;");
            }

            code.Line("default: throw w.Error(\"The value is no case that is nested in its union\");");
        }
    }

    /// <summary>Writes statements that read the members, and returns the expression that makes the value from them.</summary>
    private string EmitRead(Shape shape)
    {
        var (fields, names) = (shape.Fields, _shapes.Table(shape.Fields.Select(field => field.Names)));
        if (fields.FirstOrDefault(field => field.Converters.Count > 0) is { } converted)
            throw NoForm(new("", converted.Type, null, converted.Member), "Its converter writes only JSON. Remove [WireConverter].");
        string ReadField(Field field) => Read(field.Type, field.Member, field.Length);
        if (shape.Layout == Layout.Newtype)
        {
            code.Line($"r.StartWrapper({names.Field}); var f0 = {ReadField(fields[0])}; r.End();");
        }
        else if (shape.Layout != Layout.Unit)
        {
            // Being optional does not let an array leave a field out (MPK-2).
            var least = fields.ToList().FindLastIndex(field => !field.HasDefault) + 1;
            var start = $"r.StartRecord({names.Field}, {fields.Count}, {least});";
            _shapes.EmitReadFields(shape, names, start, "while (r.NextField(out var index))", ReadField);
        }

        return ShapeEmitter.Construct(shape);
    }

    private void EmitWrite(Shape shape, string value)
    {
        if (shape.Layout == Layout.Unit)
            return;
        var (fields, isWrapper) = (shape.Fields, shape.Layout == Layout.Newtype);
        code.Line($"w.StartRecord({_shapes.Table(fields.Select(field => field.Names)).Field}, {(isWrapper ? "null" : fields.Count)});");
        foreach (var (field, i) in fields.Select((field, i) => (field, i)))
            code.Line((isWrapper ? "" : $"w.StartField({i}); ") + Write(field.Type, $"{value}.{field.Name}", field.Member, field.Length));
        code.Line("w.End();");
    }

    /// <summary>A type that needs methods, and the member that first named it.</summary>
    private sealed record Pending(string Key, ITypeSymbol Type, int? Length, ISymbol At);
}
