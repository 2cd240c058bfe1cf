using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Channels;

/// <summary>
/// Reads a field's <c>type</c>: a built-in one, a record of the interface, <c>list&lt;T&gt;</c> or <c>option&lt;T&gt;</c>.
/// </summary>
internal sealed class FieldTypes
{
    private const int MaxDepth = 8;

    private static readonly Dictionary<string, string> BuiltIn = new()
    {
        ["int8"] = "sbyte",
        ["int16"] = "short",
        ["int32"] = "int",
        ["int64"] = "long",
        ["uint8"] = "byte",
        ["uint16"] = "ushort",
        ["uint32"] = "uint",
        ["uint64"] = "ulong",
        ["float32"] = "float",
        ["float64"] = "double",
        ["bool"] = "bool",
        ["string"] = "string",
        ["bytes"] = "byte[]",
        ["channel"] = ChannelGeneration.Channels + "MessageChannel",
    };

    private readonly Dictionary<string, string> _named = new(BuiltIn);

    public static bool IsBuiltIn(string name) => BuiltIn.ContainsKey(name) || name is "list" or "option";

    public void AddRecord(string name, string code) => _named[name] = code;

    public TypeUse? Read(SpecValue field) => field.Text() is { } text ? Read(text.Trim(), field, 0) : null;

    private TypeUse? Read(string text, SpecValue field, int depth)
    {
        if (_named.TryGetValue(text, out var code))
            return TypeUse.Of(code);
        var open = text.IndexOf('<');
        var outer = open < 0 ? text : text.Substring(0, open).TrimEnd();
        if (outer is not ("list" or "option"))
            return Fail($"\"{text}\" is not known here. {Advice(text)}");
        var inner = open > 0 && text[text.Length - 1] == '>' ? text.Substring(open + 1, text.Length - open - 2).Trim() : "";
        if (inner.Length == 0)
            return Fail($"\"{text}\" needs a type between < and >, as in \"{outer}<int32>\".");
        if (depth == MaxDepth)
            return Fail($"Lists and options go at most {MaxDepth} deep. Put the inner ones in a record.");
        if (Read(inner, field, depth + 1) is not { } item)
            return null;
        if (outer == "list")
            return TypeUse.List(item);
        return item.Code.EndsWith("?", StringComparison.Ordinal)
            ? Fail("JSON has one null, so an option of an option cannot be told from an option. Write one, or put the inner in a record.")
            : TypeUse.Option(item);

        TypeUse? Fail(string message)
        {
            field.Report(message);
            return null;
        }
    }

    private string Advice(string text) =>
        text.EndsWith("[]", StringComparison.Ordinal) ? $"Write \"list<{text.Substring(0, text.Length - 2)}>\"."
        : text.EndsWith("?", StringComparison.Ordinal) ? $"Write \"option<{text.Substring(0, text.Length - 1)}>\"."
        : $"Write one of {SpecValue.Quoted(_named.Keys)}, \"list<...>\" or \"option<...>\", or add it to \"records\".";
}
