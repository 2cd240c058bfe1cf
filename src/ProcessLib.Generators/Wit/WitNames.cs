using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>What WIT's names become in C# and in JSON.</summary>
internal static class WitNames
{
    /// <summary>
    /// Names that would be ambiguous beside <c>using ProcessLib;</c>. The list is fixed, so that no release renames a type.
    /// </summary>
    private static readonly HashSet<string> Crowded =
    [
        "address", "blob", "capability", "json", "message", "on-exit", "package-id", "process-id", "request", "response", "result",
        "script", "send-error", "send-error-kind", "spawn-error", "unit",
    ];

    /// <summary>Rust's bindings put an underscore after a field that is one of these, and serde then writes it so.</summary>
    public static readonly HashSet<string> RustKeywords =
    [
        "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate", "do", "dyn", "else", "enum", "extern",
        "false", "final", "fn", "for", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
        "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
        "virtual", "where", "while", "yield",
    ];

    public static string Pascal(string name) => Naming.Apply(NamingStyle.Pascal, name.ToLowerInvariant());

    /// <summary>The C# name of each record, variant and enum of an interface, by its WIT name.</summary>
    public static Dictionary<string, string> TypesOf(WitScope scope)
    {
        var names = new NameScope([]);
        return scope.Definitions.OfType<WitDefinition.Data>().Select(data => data.Name.Text).Distinct().OrderBy(Crowded.Contains)
            .ToDictionary(name => name, name => names.Take(Crowded.Contains(name) ? Pascal(scope.Name.Text) + Pascal(name) : Pascal(name)));
    }

    public static string[] OnTheWire(DeclarationKind kind, string name)
    {
        if (kind != DeclarationKind.Record)
            return [Pascal(name)];
        var field = name.ToLowerInvariant().Replace('-', '_');
        return RustKeywords.Contains(name) ? [field + "_", field] : [field];
    }
}
