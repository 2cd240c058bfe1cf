using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators;

internal static class Diagnostics
{
    /// <summary>
    /// A diagnostic that <c>#pragma warning</c> can silence, unless it is in generated source, which the compiler's own compilation does
    /// not have.
    /// </summary>
    public static Diagnostic At(this DiagnosticDescriptor rule, Location? location, string message) =>
        Diagnostic.Create(
            rule,
            location?.SourceTree is { } tree && tree.GetText().ToString().StartsWith(CodeWriter.Header, StringComparison.Ordinal)
                ? null
                : location,
            message);
}
