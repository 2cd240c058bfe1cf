namespace ProcessLib.Generators.Wire;

/// <summary>
/// Writes the JSON of a union that names its case in a field: beside the case's own fields, or beside one that holds them.
/// </summary>
internal sealed class TagEmitter(ShapeEmitter shapes, CodeWriter code, List<Case> cases)
{
    private readonly NameTable _names = shapes.Table(cases.Select(each => each.Names));
    private readonly string _tag = shapes.Table([[cases[0].Tag!]]).Field;
    private readonly string? _content = cases[0].Content is { } content ? shapes.Table([[content]]).Field : null;

    public void EmitRead()
    {
        using var choice = code.Block($"switch (r.FindCase({_tag}, {_names.Field}))");
        for (var i = 0; i < cases.Count; i++)
        {
            using var block = code.Block(_names.Labels(i) + (i == 0 ? " default:" : ""));
            var shape = cases[i].Shape;
            if (shape.Layout == Layout.Unit)
                code.Line("r.Skip();");

            // A record passes over the tag, as over any field that it does not know.
            if (shape.Layout == Layout.Unit || _content is null)
                code.Line($"return {shapes.EmitRead(shape)};");
            else
                EmitReadContent(shape, cases[i].Content!);
        }
    }

    public void EmitWrite()
    {
        using var choice = code.Block("switch (value)");
        for (var i = 0; i < cases.Count; i++)
        {
            var shape = cases[i].Shape;
            using var block = code.Block($"case {shape.Type.Code()} payload:");
            code.Line($"w.StartObject(); w.WriteName({_tag}, 0); w.WriteString({_names.Field}, {i});");
            if (_content is not null && shape.Layout != Layout.Unit)
            {
                code.Line($"w.WriteName({_content}, 0);");
                shapes.EmitWrite(shape, "payload");
            }
            else if (shape is { Layout: Layout.Newtype, Fields: var fields })
            {
                code.Line($"w.WriteFields({shapes.Converter(fields[0])}, payload.{fields[0].Name});");
            }
            else
            {
                shapes.EmitWriteFields(shape, "payload");
            }

            code.Line("w.EndObject(); break;");
        }

        code.Line("default: throw w.Error(\"The value is no case that is nested in its union\");");
    }

    private void EmitReadContent(Shape shape, string name)
    {
        code.Line($"{shape.Type.Code()} value = null; r.StartObject();");
        using (code.Block($"for (var at = -1; r.NextField({_content}, ref at);)"))
        {
            code.Line("if (value is not null) throw r.Error(\"The field appears twice\");");
            code.Line($"value = {shapes.EmitRead(shape)};");
        }

        code.Line($"return value ?? throw r.MissingField({CodeWriter.Literal(name)});");
    }
}
