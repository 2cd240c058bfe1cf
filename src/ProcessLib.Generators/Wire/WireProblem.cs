using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>Why a type cannot be converted, and the fix. It becomes a build error.</summary>
internal sealed class WireProblem(string message, ISymbol? at = null) : Exception(message)
{
    public static readonly DiagnosticDescriptor BadDeclaration = Rule("PLJ001", "A wire type cannot be converted as declared");
    public static readonly DiagnosticDescriptor NoConverter = Rule("PLJ002", "A type argument has no JSON converter");

    public ISymbol? At { get; } = at;

    /// <summary>The compiler reports unknown types itself.</summary>
    public bool IsSilent { get; init; }

    private static DiagnosticDescriptor Rule(string id, string title) =>
        new(id, title, "{0}", "ProcessLib.Json", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
