using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Contracts;

/// <summary>The kinds of caller, each of which has a signature record (SIG-2).</summary>
[Flags]
internal enum Kinds
{
    None = 0,
    Local = 1,
    Remote = 2,
    Http = 4,
}

/// <summary>An interface marked <c>[Contract]</c>.</summary>
/// <param name="Type">The interface.</param>
/// <param name="Name">Its name in WIT.</param>
/// <param name="IsFromWit">Whether it was generated from signature records.</param>
/// <param name="Operations">Its methods, with those that it inherits.</param>
internal sealed record Contract(INamedTypeSymbol Type, string Name, bool IsFromWit, IReadOnlyList<Operation> Operations);

/// <summary>A method of a contract.</summary>
/// <param name="Symbol">The method.</param>
/// <param name="Names">Its name in JSON, then its aliases.</param>
/// <param name="Parameters">Its parameters that are sent, which a cancellation token is not.</param>
/// <param name="Result">What it gives, less any task; or null for nothing.</param>
/// <param name="IsAsync">Whether it returns a task.</param>
internal sealed record Operation(
    IMethodSymbol Symbol, IReadOnlyList<string> Names, IReadOnlyList<Value> Parameters, Value? Result, bool IsAsync)
{
    /// <summary>What it is marked with. With no mark it is local, and whatever else the contract is served to.</summary>
    public Kinds Kinds { get; init; }

    public string? HttpMethod { get; init; }

    public string? HttpPath { get; init; }

    public bool IsReadOnly { get; init; }
}

/// <summary>A parameter or a result.</summary>
/// <param name="Symbol">The parameter, or the method for its result.</param>
/// <param name="Type">Its type.</param>
/// <param name="Overrides">Hand-written converters for its type or for parts of that.</param>
/// <param name="Converter">The expression that gives its converter.</param>
internal sealed record Value(ISymbol Symbol, ITypeSymbol Type, IReadOnlyList<INamedTypeSymbol> Overrides, string Converter);

internal static class ContractRules
{
    public static readonly DiagnosticDescriptor Invalid = Rule("PLI001", "A contract cannot be used as declared", DiagnosticSeverity.Error);
    public static readonly DiagnosticDescriptor Twice = Rule("PLI002", "A contract is written twice", DiagnosticSeverity.Error);
    public static readonly DiagnosticDescriptor NoWit = Rule("PLI003", "A contract's type has no WIT form", DiagnosticSeverity.Warning);
    public static readonly DiagnosticDescriptor NoHttp = Rule("PLI004", "An HTTP method is not served", DiagnosticSeverity.Warning);
    public static readonly DiagnosticDescriptor Stray = Rule("PLI005", "A mark or a rule is ignored", DiagnosticSeverity.Warning);

    private static DiagnosticDescriptor Rule(string id, string title, DiagnosticSeverity severity) =>
        new(id, title, "{0}", "ProcessLib.Contracts", severity, isEnabledByDefault: true);
}
