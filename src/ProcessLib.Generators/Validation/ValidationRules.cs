using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Validation;

internal static class ValidationRules
{
    public static readonly DiagnosticDescriptor NotEnabled = Rule("PLV001", "The app does not enforce its DataAnnotations");
    public static readonly DiagnosticDescriptor Unreachable = Rule("PLV002", "A rule is where it cannot be enforced");

    private static DiagnosticDescriptor Rule(string id, string title) =>
        new(id, title, "{0}", "ProcessLib.Validation", DiagnosticSeverity.Warning, isEnabledByDefault: true);
}
