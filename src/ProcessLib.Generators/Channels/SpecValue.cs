using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using ProcessLib.Generators.Analyzers;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Channels;

/// <summary>
/// A value in an interface file, an app's spec or an ABI. A reading that fails reports why and gives nothing, so that the next problem is
/// found too.
/// </summary>
internal sealed class SpecValue(ApiFile file, PlacedJson json, DiagnosticDescriptor rule, List<Diagnostic> diagnostics)
{
    private const int MaxNameLength = 100;

    public bool IsObject => json.Value is List<(PlacedJson, PlacedJson)>;

    private List<(PlacedJson Name, PlacedJson Value)> Fields => json.Value as List<(PlacedJson, PlacedJson)> ?? [];

    public static SpecValue? Parse(ApiFile file, DiagnosticDescriptor syntax, DiagnosticDescriptor meaning, List<Diagnostic> diagnostics)
    {
        file = file with { Text = LenientJson.Clean(file.Text ?? "") };
        if (LenientJson.ParsePlaced(file.Text!, out var stop) is { } json)
            return new(file, json, meaning, diagnostics);
        diagnostics.Add(file.Report(syntax, stop.Span, stop.IsKind(SyntaxKind.EndOfFileToken)
            ? "The JSON ends too soon. Close every string, '{' and '['."
            : "This is not JSON. Look here and just before for a missing comma or bracket, and use straight double quotes."));
        return null;
    }

    /// <summary>Reads what a channel's files have around their content: <c>{"name": ..., "kind": ..., "spec": {...}}</c>.</summary>
    public static (SpecValue Name, SpecValue Spec)? Open(ApiFile file, string kind, string example, List<Diagnostic> diagnostics)
    {
        if (Parse(file, ChannelRules.Syntax, ChannelRules.Meaning, diagnostics) is not { } root
            || !root.ExpectObject("name", "kind", "spec"))
        {
            return null;
        }

        root.Required("kind", $"\"{kind}\"")?.OneOf(kind);
        var (name, spec) = (root.Required("name", "\"echo\""), root.Required("spec", example));
        return name is null || spec is null ? null : (name, spec);
    }

    public static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"\"{name}\""));

    /// <summary>The message may quote the file, whose control characters must not reach a terminal.</summary>
    public void Report(string message) => diagnostics.Add(file.Report(
        rule, json.Span, string.Concat(message.Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : c.ToString()))));

    /// <summary>Checks that it is an object with no other fields than these, as a misspelt one would be lost in silence.</summary>
    public bool ExpectObject(params string[] known)
    {
        if (!IsObject)
            Report($"Write an object here, with the fields {Quoted(known)}.");
        var seen = new HashSet<string>();
        foreach (var (place, _) in Fields)
        {
            var name = (string)place.Value!;
            if (!seen.Add(name))
                At(place).Report($"\"{name}\" is given twice. Keep one.");
            else if (!known.Contains(name) && name is not ("$schema" or "help"))
                At(place).Report($"\"{name}\" is no field here. The fields are {Quoted(known)}.");
        }

        return IsObject;
    }

    /// <summary>Null if the field is absent or null.</summary>
    public SpecValue? Optional(string name) =>
        Fields.Find(field => name.Equals(field.Name.Value)).Value is { Value: not null } value ? At(value) : null;

    public SpecValue? Required(string name, string example)
    {
        var field = Optional(name);
        if (field is null && IsObject)
            Report($"\"{name}\" is missing. Add \"{name}\": {example}.");
        return field;
    }

    public IEnumerable<SpecValue> Items()
    {
        if (json.Value is not List<PlacedJson>)
            Report("Write a list here, in [ and ].");
        return (json.Value as List<PlacedJson> ?? []).Select(At);
    }

    public string? Text()
    {
        if (json.Value is not string)
            Report("Write text here, in double quotes.");
        return json.Value as string;
    }

    public bool Flag()
    {
        if (json.Value is not bool)
            Report("Write true or false here.");
        return json.Value is true;
    }

    public string? OneOf(params string[] choices)
    {
        var text = Text();
        if (text is null || choices.Contains(text))
            return text;
        Report($"\"{text}\" is not known here. Write {(choices.Length > 1 ? "one of " : "")}{Quoted(choices)}.");
        return null;
    }

    /// <summary>The name of an app or a service.</summary>
    public string? Name()
    {
        var text = Text();
        if (text is null
            || (
                text.Length is > 0 and <= MaxNameLength
                && text.All(c => IsLetter(c) || c is (>= '0' and <= '9') or '_' or '-' or '.' or '/')))
            return text;
        Report($"\"{text}\" is no name. Use up to {MaxNameLength} ASCII letters, digits, '_' and '-'.");
        return null;
    }

    /// <summary>A name from which a C# name can be made.</summary>
    public string? Identifier()
    {
        var name = Name();
        if (name is null || IsLetter(name[0]))
            return name;
        Report($"\"{name}\" cannot be a name in C#. Start it with a letter.");
        return null;
    }

    private static bool IsLetter(char letter) => letter is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z');

    private SpecValue At(PlacedJson value) => new(file, value, rule, diagnostics);
}

internal static class ChannelRules
{
    public static readonly DiagnosticDescriptor Syntax = Rule("PLC001", "An interface file or app spec is not JSON");
    public static readonly DiagnosticDescriptor Meaning = Rule("PLC002", "A field of an interface file or app spec is missing or wrong");
    public static readonly DiagnosticDescriptor NoPackage = Rule("PLC003", "An app spec needs ProcessLib.Channels");

    private static DiagnosticDescriptor Rule(string id, string title) =>
        new(id, title, "{0}", "ProcessLib.Channels", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
