using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ProcessLib.Generators.Wire;

/// <summary>Writes the statements that read a <see cref="Shape"/> from <c>r</c> and write it to <c>w</c>.</summary>
internal sealed class ShapeEmitter(Compilation compilation, INamedTypeSymbol owner, CodeWriter code)
{
    /// <summary>Types that the reader and writer handle themselves, which saves two calls each.</summary>
    public static readonly Dictionary<string, (string Read, string Write)> Direct = new[]
    {
        ("String", "String"), ("Boolean", "Boolean"), ("Int32", "Int64"), ("Int64", "Int64"),
        ("UInt32", "UInt64"), ("UInt64", "UInt64"), ("Single", "Single"), ("Double", "Double"),
    }.ToDictionary(pair => $"{ConverterResolver.BuiltIn}{pair.Item1}()", pair => ("Read" + pair.Item1, "Write" + pair.Item2));

    /// <summary>The fields that the converter needs, which are named by their index.</summary>
    private readonly List<(string Type, string Value, bool IsLazy)> _fields = [];

    public NameTable Table(IEnumerable<IReadOnlyList<string>> names)
    {
        var table = new NameTable([.. names]);
        return table with
        {
            Field = Keep("global::ProcessLib.WireNames", $"new({table.All.Select(CodeWriter.Literal).Join()})", isLazy: false)
        };
    }

    public void EmitFields()
    {
        for (var i = 0; i < _fields.Count; i++)
            code.Line(
                _fields[i].IsLazy ? $"private {_fields[i].Type} _{i};" : $"private readonly {_fields[i].Type} _{i} = {_fields[i].Value};");
    }

    /// <summary>Writes statements that read the members, and returns the expression that makes the value from them.</summary>
    public string EmitRead(Shape shape)
    {
        var fields = shape.Fields;
        if (shape.Layout == Layout.Object)
        {
            var names = Table(fields.Select(f => f.Names));
            EmitReadFields(shape, names, "r.StartObject();", $"for (var index = -1; r.NextField({names.Field}, ref index);)", Read);
            return Construct(shape);
        }

        var isArray = shape.Layout == Layout.Array;
        if (isArray)
            code.Line("r.StartArray();");
        for (var i = 0; i < fields.Count; i++)
            code.Line($"{(isArray ? "r.RequireItem(); " : "")}{fields[i].Type.Code()} f{i} = {Read(fields[i])};");
        if (isArray)
            code.Line("r.EndArray();");
        return Construct(shape);
    }

    public void EmitWrite(Shape shape, string value)
    {
        if (shape.Layout != Layout.Newtype)
            code.Line($"w.Start{shape.Layout}();");
        EmitWriteFields(shape, value);
        if (shape.Layout != Layout.Newtype)
            code.Line($"w.End{shape.Layout}();");
    }

    public void EmitWriteFields(Shape shape, string value)
    {
        var names = shape.Layout == Layout.Object ? Table(shape.Fields.Select(f => f.Names)) : null;
        for (var i = 0; i < shape.Fields.Count; i++)
        {
            var field = shape.Fields[i];
            var member = $"{value}.{field.Name}";
            var write = Direct.TryGetValue(Resolve(field), out var direct)
                ? $"w.{direct.Write}({member});"
                : $"{Converter(field)}.Write(w, {member});";
            if (names is not null)
                write = $"w.WriteName({names.Field}, {i}); {write}";
            var maySkip =
                names is not null && field.SkipIfNull && (IsNullable(field) || field.Type is ITypeParameterSymbol { IsValueType: false });
            code.Line(maySkip ? $"if ({member} is not null) {{ {write} }}" : write);
        }
    }

    /// <summary>The names that every object of the shape has. Null if it is no object, or aliases or type arguments decide.</summary>
    public IEnumerable<string>? RequiredFields(Shape shape)
    {
        var required = shape.Fields.Where(f => !f.HasDefault && !IsNullable(f)).ToList();
        return shape.Layout != Layout.Object || required.Any(f => f.Names.Count > 1 || f.Type is ITypeParameterSymbol)
            ? null
            : required.Select(f => f.Names[0]);
    }

    /// <summary>Writes statements that read fields in any order, and give those that are missing their defaults.</summary>
    /// <param name="shape">The record.</param>
    /// <param name="names">The names of its fields.</param>
    /// <param name="start">The statement that begins it.</param>
    /// <param name="loop">The heading of a loop that sets <c>index</c> to that of each field's name.</param>
    /// <param name="read">Gives the expression that reads a field.</param>
    public void EmitReadFields(Shape shape, NameTable names, string start, string loop, Func<Field, string> read)
    {
        var fields = shape.Fields;
        for (var i = 0; i < fields.Count; i++)
            code.Line($"{fields[i].Type.Code()} f{i} = default; var has{i} = false;");
        code.Line(start);
        using (code.Block(loop))
        using (code.Block("switch (index)"))
        {
            for (var i = 0; i < fields.Count; i++)
                code.Line($"{names.Labels(i)} if (has{i}) goto default; has{i} = true; f{i} = {read(fields[i])}; break;");
            code.Line("default: throw r.Error(\"The field appears twice\");");
        }

        // An init property cannot be set conditionally, so its initial value is taken from an object made without it.
        var initialized = fields.Where(f => f is { HasDefault: true, Parameter: null } && !ShapeReader.IsRequired(f.Member)).ToList();
        for (var i = 0; i < fields.Count; i++)
        {
            if (!initialized.Contains(fields[i]) && WhenMissing(fields[i], $"f{i}") is { } statement)
                code.Line($"if (!has{i}) {statement};");
        }

        if (initialized.Count > 0)
            EmitInitialValues(shape, initialized);
    }

    private void EmitInitialValues(Shape shape, List<Field> initialized)
    {
        var indexes = Enumerable.Range(0, shape.Fields.Count).Where(i => initialized.Contains(shape.Fields[i])).ToList();
        using var block = code.Block($"if ({string.Join(" || ", indexes.Select(i => $"!has{i}"))})");
        code.Line($"var initial = {Construct(shape, except: initialized)};");
        foreach (var i in indexes)
        {
            var field = shape.Fields[i];
            code.Line($"if (!has{i}) f{i} = initial.{field.Name}{(field.Type.IsReferenceType && !IsNullable(field) ? " ?? " + Empty(field) : "")};");
        }
    }

    private string? WhenMissing(Field field, string local)
    {
        var name = CodeWriter.Literal(field.Names[0]);
        if (field is { HasDefault: true, Parameter: { HasExplicitDefaultValue: true, ExplicitDefaultValue: { } constant } })
            return $"{local} = ({field.Type.Code()})({Constant(constant)})";
        if (IsNullable(field) || (field.HasDefault && field.Type.IsValueType))
            return null;
        if (field.Type is ITypeParameterSymbol)
            return $"{local} = r.MissingField({name}, {Converter(field)})";
        return field.HasDefault ? $"{local} = {local} ?? {Empty(field)}" : $"throw r.MissingField({name})";
    }

    /// <summary>The empty value of a reference type, or a throw if it has none.</summary>
    private string Empty(Field field) => field.Type switch
    {
        { SpecialType: SpecialType.System_String } => "\"\"",
        IArrayTypeSymbol array => $"global::System.Array.Empty<{array.ElementType.Code()}>()",
        INamedTypeSymbol named when ConverterResolver.CollectionFamily(named) is { } family =>
            $"new global::System.Collections.Generic.{(family == "Set" ? "HashSet" : family)}<{named.TypeArguments.Select(t => t.Code()).Join()}>()",
        INamedTypeSymbol { IsAbstract: false } named when !named.GetMembers().Any(ShapeReader.IsRequired)
            && named.InstanceConstructors.Any(c => c.Parameters.All(p => p.IsOptional) && compilation.CanReach(c)) =>
                $"new {named.Code()}()",
        _ => $"throw r.MissingField({CodeWriter.Literal(field.Names[0])})",
    };

    public static string Constant(object value) => value switch
    {
        double.NaN or float.NaN => "double.NaN",
        double.PositiveInfinity or float.PositiveInfinity => "double.PositiveInfinity",
        double.NegativeInfinity or float.NegativeInfinity => "double.NegativeInfinity",
        double number => number.ToString("R", CultureInfo.InvariantCulture) + "d",
        float number => number.ToString("R", CultureInfo.InvariantCulture) + "f",
        decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
        _ => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false) ?? "default",
    };

    public static string Construct(Shape shape, List<Field>? except = null)
    {
        var locals = shape.Fields.Select((field, i) => (Field: field, Name: $"f{i}")).ToList();
        var arguments = shape.Constructor.Parameters.Select(p =>
            (locals.Find(local => local.Field.Parameter.Is(p)).Name ?? (p.IsOptional ? null : $"default({p.Type.Code()})")) is { } argument
                ? $"{CodeWriter.Identifier(p.Name)}: {argument}"
                : null);
        var setters = locals
            .Where(local =>
                (local.Field.Parameter is null || ShapeReader.IsRequired(local.Field.Member)) && except?.Contains(local.Field) != true)
            .Select(local => $"{local.Field.Name} = {local.Name}").Join();
        return $"new {shape.Type.Code()}({arguments.OfType<string>().Join()}){(setters.Length > 0 ? $" {{ {setters} }}" : "")}";
    }

    private bool IsNullable(Field field) => new ConverterResolver(compilation, owner).IsNullable(field.Type);

    private string Read(Field field) =>
        Direct.TryGetValue(Resolve(field), out var direct) ? $"r.{direct.Read}()" : $"{Converter(field)}.Read(ref r)";

    /// <summary>Converters are fetched on first use, which lets types refer to each other.</summary>
    public string Converter(Field field) => Converter(field.Type, Resolve(field));

    /// <inheritdoc cref="Converter(Field)"/>
    public string Converter(ITypeSymbol type, string value) =>
        $"({Keep($"global::ProcessLib.WireConverter<{type.Code()}>", value, isLazy: true)} ??= {value})";

    private string Resolve(Field field)
    {
        try
        {
            var resolver = new ConverterResolver(compilation, owner, field.Converters);
            var converter = resolver.Resolve(field.Type);
            return resolver.UnusedOverride is { } unused
                ? throw new WireProblem(
                    $"'{unused.Show()}' must derive from WireConverter<T> for '{field.Type.Show()}', or for a type inside it.")
                : converter;
        }
        catch (WireProblem problem) when (!problem.IsSilent)
        {
            throw new WireProblem($"In '{field.Member.Show()}': {problem.Message}", field.Member);
        }
    }

    private string Keep(string type, string value, bool isLazy)
    {
        if (!_fields.Contains((type, value, isLazy)))
            _fields.Add((type, value, isLazy));
        return "_" + _fields.IndexOf((type, value, isLazy));
    }
}

/// <summary>A <c>WireNames</c> field: first each item's own name, at the item's index, and then the aliases.</summary>
internal sealed record NameTable(IReadOnlyList<IReadOnlyList<string>> Items)
{
    public string Field { get; init; } = "";

    public List<string> All { get; } = [.. Items.Select(names => names[0]), .. Items.SelectMany(names => names.Skip(1))];

    public string Labels(int item) => string.Join(" ", Items[item].Select(name => $"case {All.IndexOf(name)}:"));
}
