using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Routes;

/// <summary>Where a parameter's value comes from. The first five mirror <c>ProcessLib.Generated.RouteSource</c>.</summary>
internal enum Source
{
    RouteOrQuery,
    Route,
    Query,
    Header,
    Cookie,
    Body,

    /// <summary>The body, because the parameter is the handler's only one and says nothing else.</summary>
    LoneBody,
    Service,

    /// <summary>The request itself, or something else that its type alone tells.</summary>
    Known,
}

/// <summary>A parameter of a route's handler.</summary>
/// <param name="Symbol">Its declaration.</param>
/// <param name="Type">The type that the handler's delegate takes.</param>
/// <param name="Source">Where its value comes from.</param>
/// <param name="Name">What the request calls it.</param>
internal sealed record Binding(IParameterSymbol Symbol, ITypeSymbol Type, Source Source, string Name)
{
    public bool IsNamed => Source <= Source.Cookie;

    public bool IsBody => Source is Source.Body or Source.LoneBody;

    public bool IsOptional => Source != Source.LoneBody
        && (Symbol.HasExplicitDefaultValue || Type.NullableAnnotation == NullableAnnotation.Annotated);
}

/// <summary>A call of <c>MapGet</c> or its kin, which generated code takes the place of.</summary>
/// <param name="Name">Where the method is named.</param>
/// <param name="Method">The method, with an extension's receiver as its first parameter.</param>
/// <param name="Location">The attribute that intercepts the call.</param>
/// <param name="Delegate">The handler's type.</param>
/// <param name="Bindings">The handler's parameters.</param>
/// <param name="Result">What the handler gives, in the end, or null for nothing.</param>
/// <param name="IsAsync">Whether it is awaited.</param>
/// <param name="IsPathKnown">Whether the build has seen the whole path.</param>
internal sealed record Route(
    SyntaxNode Name, IMethodSymbol Method, string Location, INamedTypeSymbol Delegate, IReadOnlyList<Binding> Bindings,
    ITypeSymbol? Result, bool IsAsync, bool IsPathKnown);

/// <summary>Why a handler cannot be bound, and the fix. It becomes a build error.</summary>
internal sealed class RouteProblem(string message, ISymbol? at = null) : Exception(message)
{
    public static readonly DiagnosticDescriptor CannotBind = Rule("PLR001", "A route's handler cannot be bound", DiagnosticSeverity.Error);

    public static readonly DiagnosticDescriptor LoneBody =
        Rule("PLR002", "A parameter with the name of a part of the path is the body", DiagnosticSeverity.Warning);

    public static readonly DiagnosticDescriptor UnusedPart =
        Rule("PLR003", "No parameter takes a part of the path", DiagnosticSeverity.Warning);

    public Location? At { get; } = at?.Locations.FirstOrDefault(l => l.IsInSource);

    private static DiagnosticDescriptor Rule(string id, string title, DiagnosticSeverity severity) =>
        new(id, title, "{0}", "ProcessLib.Routes", severity, isEnabledByDefault: true);
}
