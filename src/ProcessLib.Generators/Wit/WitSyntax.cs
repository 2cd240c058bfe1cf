using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>A word or a mark in a file, with the doc comments before it. At the end of the file its text is empty.</summary>
/// <param name="File">The file.</param>
/// <param name="Span">Its place there.</param>
/// <param name="Text">Its text, without the <c>%</c> that makes a keyword a name.</param>
/// <param name="IsName">Whether it is a word that is not a keyword.</param>
/// <param name="Doc">The doc comments.</param>
internal sealed record WitToken(ApiFile File, TextSpan Span, string Text, bool IsName, string Doc)
{
    /// <summary>The text of each plain <c>//</c> comment before it.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public Diagnostic Report(DiagnosticDescriptor rule, string message) => File.Report(rule, Span, message);
}

/// <summary>A type: a keyword or a name, with any arguments. The mark <c>_</c> stands for no type.</summary>
internal sealed record WitType(WitToken Head, IReadOnlyList<WitType> Arguments);

internal sealed record WitMember(WitToken Name, WitType? Type, string Doc);

/// <summary>What gives a name its meaning in an interface.</summary>
internal abstract record WitDefinition(WitToken Name)
{
    /// <summary>The text of each plain <c>//</c> comment before it.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What follows the key in a comment such as <c>// HTTP: POST /api</c>.</summary>
    public string? Note(string key) =>
        Notes.LastOrDefault(note => note.StartsWith(key + ":", StringComparison.Ordinal))?.Substring(key.Length + 1).Trim();

    public sealed record Data(WitToken Name, DeclarationKind Kind, IReadOnlyList<WitMember> Members, string Doc) : WitDefinition(Name);

    public sealed record Alias(WitToken Name, WitType Type) : WitDefinition(Name);

    public sealed record Use(WitToken Name, WitToken Interface, WitToken Original) : WitDefinition(Name);

    public sealed record Function(WitToken Name) : WitDefinition(Name);

    /// <summary>A resource or flags, which serde has no form for.</summary>
    public sealed record Opaque(WitToken Name, string Kind) : WitDefinition(Name);
}

/// <summary>An interface, or a world, which can define types too.</summary>
internal sealed class WitScope(WitToken name, bool isWorld)
{
    public WitToken Name { get; } = name;

    public bool IsWorld { get; } = isWorld;

    public List<WitDefinition> Definitions { get; } = [];

    /// <summary>The interfaces of this package that a world imports or exports.</summary>
    public List<WitToken> Interfaces { get; } = [];
}

internal sealed class WitException(WitToken at, string message) : Exception(message)
{
    public WitToken At { get; } = at;
}

internal static class WitRules
{
    public static readonly DiagnosticDescriptor Syntax = Rule("PLW001", "An API file is not valid WIT", DiagnosticSeverity.Error);
    public static readonly DiagnosticDescriptor Meaning =
        Rule("PLW002", "A name in an API file is unknown, repeated or circular", DiagnosticSeverity.Error);
    public static readonly DiagnosticDescriptor Function = Rule("PLW003", "A WIT function is not generated", DiagnosticSeverity.Warning);
    public static readonly DiagnosticDescriptor NoJson = Rule("PLW004", "A WIT type has no JSON form", DiagnosticSeverity.Warning);

    private static DiagnosticDescriptor Rule(string id, string title, DiagnosticSeverity severity) =>
        new(id, title, "{0}", "ProcessLib.Api", severity, isEnabledByDefault: true);
}
