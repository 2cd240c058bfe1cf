using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>Writes the converter of one marked type, inside a static class through which other assemblies reach it.</summary>
internal sealed class ConverterEmitter(Compilation compilation, INamedTypeSymbol type, CodeWriter code)
{
    private readonly List<ITypeParameterSymbol> _parameters = [.. type.Nesting().SelectMany(t => t.TypeParameters)];
    private readonly ShapeEmitter _shapes = new(compilation, type, code);

    private string Base => $"global::ProcessLib.WireConverter<{type.Code()}>";

    private string ParameterList => _parameters.Select(p => $"global::ProcessLib.WireConverter<{p.Code()}> _of{p.Name}").Join();

    private string ArgumentList => _parameters.Select(p => "_of" + p.Name).Join();

    /// <summary>Writes it all. A problem leaves a converter that still compiles, so that its error is the only one.</summary>
    public WireProblem? Emit()
    {
        var isPublic = type.Nesting().All(t => t.DeclaredAccessibility == Accessibility.Public);
        var generics =
            _parameters.Count == 0 ? "" : $"<{_parameters.Select(p => p.Code()).Join()}>{string.Concat(_parameters.Select(Constraints))}";
        code.Line("[global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]");
        using var holder = code.Block($"{(isPublic ? "public" : "internal")} static class {ConverterResolver.ClassName(type)}{generics}");
        WireProblem? problem = null;
        var creation = "null";
        try
        {
            // A dry run finds problems before anything is written.
            new ConverterEmitter(compilation, type, new CodeWriter()).EmitConverter();
            creation = EmitConverter();
        }
        catch (WireProblem found)
        {
            problem = found;
        }

        code.Line(_parameters.Count == 0
            ? $"public static readonly {Base} Instance = {creation};"
            : $"public static {Base} Create({ParameterList}) => {creation};");
        return problem;
    }

    private static string Constraints(ITypeParameterSymbol parameter)
    {
        var kind = parameter.HasUnmanagedTypeConstraint ? "unmanaged" : parameter.HasValueTypeConstraint ? "struct"
            : parameter.HasReferenceTypeConstraint ? "class" : null;
        var all = parameter.ConstraintTypes.Select(t => t.Code()).Prepend(kind).Append(parameter.HasConstructorConstraint ? "new()" : null)
            .OfType<string>().Join();
        return all.Length == 0 ? "" : $" where {parameter.Code()} : {all}";
    }

    /// <summary>Writes the converter's class, unless it is hand-written, and returns the expression that makes one.</summary>
    private string EmitConverter()
    {
        var binary = ShapeReader.Setting(type, "Format") is int format and > 0
            ? new BinaryEmitter(compilation, type, code).Emit(format)
            : null;
        if (ShapeReader.Converters(type.Marks("WireConverter")).FirstOrDefault() is { } handWritten)
            return CreateHandWritten(handWritten);
        if (!type.IsAbstract && (ShapeReader.Setting(type, "Tag") ?? ShapeReader.Setting(type, "Content")) is not null)
            throw new WireProblem(
                $"'{type.Show()}' has a Tag or a Content, which only a union can have. Make it an abstract record.",
                type);
        if (type.IsStatic || type.IsRefLikeType)
            throw new WireProblem($"'{type.Show()}' is static or a ref struct, so it cannot be a message. Make it a record.", type);

        using (code.Block($"private sealed class Converter({ParameterList}) : {Base}"))
        {
            if (type.TypeKind == TypeKind.Enum)
                EmitEnum(ShapeReader.Members(type));
            else if (ShapeReader.Setting(type, "Tag") is string tag)
                EmitTagged(tag, new(_shapes, code, new ShapeReader(compilation).Cases(type)));
            else if (type.IsAbstract)
                EmitUnion(new ShapeReader(compilation).Cases(type));
            else
                EmitRecord(new ShapeReader(compilation).Read(type));
            if (binary is not null)
                code.Line($"private {Base} _binary; public override {Base} ForMessages => _binary ??= {binary};");
            _shapes.EmitFields();
        }

        return $"new Converter({ArgumentList})";
    }

    private string CreateHandWritten(INamedTypeSymbol converter)
    {
        var isOpen = converter.IsUnboundGenericType && converter.Arity == _parameters.Count;
        if (isOpen)
            converter = converter.OriginalDefinition.Construct([.. _parameters]);
        if (!ConverterResolver.ConvertedBy(converter).Is(type))
            throw new WireProblem($"'{converter.Show()}' must derive from WireConverter<{type.Show()}>.", type);
        if (!isOpen)
            return new ConverterResolver(compilation).Create(converter);
        return converter.InstanceConstructors.Any(c => c.Parameters.Length == _parameters.Count && compilation.CanReach(c))
            ? $"new {converter.Code()}({ArgumentList})"
            : throw new WireProblem(
                $"'{converter.Show()}' needs a constructor that takes a WireConverter<T> for each type parameter.", type);
    }

    private IDisposable ReadMethod() => code.Block($"public override {type.Code()} Read(ref global::ProcessLib.WireReader r)");

    private IDisposable WriteMethod()
    {
        var block = code.Block($"public override void Write(global::ProcessLib.WireWriter w, {type.Code()} value)");
        if (!type.IsValueType)
            code.Line("if (value is null) throw w.UnexpectedNull();");
        return block;
    }

    private void EmitOutline(string kind, IEnumerable<string> names, IEnumerable<ITypeSymbol>? cases = null)
    {
        var types = cases is null ? "" : $", new global::System.Type[] {{ {cases.Select(each => $"typeof({each.Code()})").Join()} }}";
        code.Line("public override global::ProcessLib.WireOutline Outline => " +
            $"global::ProcessLib.WireOutline.{kind}(new string[] {{ {names.Select(CodeWriter.Literal).Join()} }}{types});");
    }

    private void EmitRecord(Shape shape)
    {
        if (_shapes.RequiredFields(shape) is { } required)
            EmitOutline("Record", required);
        using (ReadMethod())
            code.Line($"return {_shapes.EmitRead(shape)};");
        using (WriteMethod())
            _shapes.EmitWrite(shape, "value");
    }

    private void EmitEnum(List<EnumMember> members)
    {
        var names = _shapes.Table(members.Select(m => m.Names));
        string Value(EnumMember member) => $"{type.Code()}.{CodeWriter.Identifier(member.Member.Name)}";
        EmitOutline("Tagged", members.SelectMany(m => m.Names));
        using (ReadMethod())
        {
            code.Line($"var index = r.StartCase({names.Field}, out var tagged);");
            code.Line("if (tagged) { r.ReadNull(); r.EndCase(true); }");
            using (code.Block("switch (index)"))
            {
                for (var i = 0; i < members.Count; i++)
                    code.Line($"{names.Labels(i)} return {Value(members[i])};");
                code.Line("default: return default;");
            }
        }

        using (WriteMethod())
        using (code.Block("switch (value)"))
        {
            foreach (var member in members.GroupBy(m => m.Member.ConstantValue).Select(same => same.First()))
                code.Line($"case {Value(member)}: w.WriteString({names.Field}, {members.IndexOf(member)}); break;");
            code.Line($"default: throw w.Error({CodeWriter.Literal($"The value is not a member of {type.Show()}")});");
        }
    }

    private void EmitTagged(string tag, TagEmitter cases)
    {
        EmitOutline("Record", [tag]);
        using (ReadMethod())
            cases.EmitRead();
        using (WriteMethod())
            cases.EmitWrite();
    }

    private void EmitUnion(List<Case> cases)
    {
        var tagged = cases.FindAll(c => !c.IsUntagged);
        var untagged = cases.FindAll(c => c.IsUntagged);
        var names = _shapes.Table(tagged.Select(c => c.Names));
        if (untagged.Count == 0)
            EmitOutline("Tagged", tagged.SelectMany(c => c.Names), tagged.SelectMany(c => c.Names.Select(_ => c.Shape.Type)));
        using (ReadMethod())
        {
            using (code.Block($"switch (r.{(untagged.Count > 0 ? "Try" : "")}StartCase({names.Field}, out var tagged))"))
            {
                for (var i = 0; i < tagged.Count; i++)
                    EmitReadTagged(tagged[i], names.Labels(i));
            }

            foreach (var each in untagged)
                EmitReadUntagged(each.Shape);
            code.Line($"throw r.Error({CodeWriter.Literal($"The value fits no case of {type.Show()}")});");
        }

        using (WriteMethod())
        using (code.Block("switch (value)"))
        {
            foreach (var each in cases)
                EmitWriteCase(each, $"{names.Field}, {tagged.IndexOf(each)}");
            code.Line($"default: throw w.Error({CodeWriter.Literal($"The value is not a case nested in {type.Show()}")});");
        }
    }

    private void EmitReadTagged(Case tagged, string labels)
    {
        using var block = code.Block(labels);
        var name = tagged.Names[0];
        code.Line(tagged.Shape.Layout == Layout.Unit
            ? "if (tagged) r.ReadNull();"
            : $"if (!tagged) throw r.Error({CodeWriter.Literal($"The case '{name}' needs a value, as in {{\"{name}\":...}}")});");
        code.Line($"var value = {_shapes.EmitRead(tagged.Shape)};");
        code.Line("r.EndCase(tagged);");
        code.Line("return value;");
    }

    private void EmitReadUntagged(Shape shape)
    {
        if (shape.Layout == Layout.Unit)
        {
            code.Line($"if (r.TryReadNull()) return {_shapes.EmitRead(shape)};");
            return;
        }

        // A failed attempt costs an exception, so a case is not tried on the wrong kind of value.
        using var attempt = code.Block(KindOf(shape) is { } kind ? $"if (r.Peek() == global::System.Text.Json.JsonValueKind.{kind})" : "");
        code.Line("var bookmark = r;");
        using (code.Block("try"))
            code.Line($"return {_shapes.EmitRead(shape)};");
        code.Line(
            "catch (global::System.Exception e) when (e is global::System.Text.Json.JsonException or global::System.ArgumentException");
        code.Line("    or global::System.FormatException or global::System.OverflowException) { r = bookmark; }");
    }

    private static string? KindOf(Shape shape) => shape.Layout switch
    {
        Layout.Object => "Object",
        Layout.Array => "Array",
        _ when shape.Fields[0] is { Converters.Count: 0, Type: { NullableAnnotation: NullableAnnotation.NotAnnotated } only } => only switch
        {
            { SpecialType: SpecialType.System_String } => "String",
            IArrayTypeSymbol => "Array",
            INamedTypeSymbol named when ConverterResolver.CollectionFamily(named) is { } family =>
                family == "Dictionary" ? "Object" : "Array",
            _ => null,
        },
        _ => null,
    };

    private void EmitWriteCase(Case each, string name)
    {
        using var block = code.Block($"case {each.Shape.Type.Code()} payload:");
        if (each.Shape.Layout == Layout.Unit)
        {
            code.Line(each.IsUntagged ? "w.WriteNull();" : $"w.WriteString({name});");
        }
        else if (each.IsUntagged)
        {
            _shapes.EmitWrite(each.Shape, "payload");
        }
        else
        {
            code.Line($"w.StartObject(); w.WriteName({name});");
            _shapes.EmitWrite(each.Shape, "payload");
            code.Line("w.EndObject();");
        }

        code.Line("break;");
    }
}
