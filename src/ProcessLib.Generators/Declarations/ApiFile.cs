using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace ProcessLib.Generators.Declarations;

/// <summary>A file that describes types. Its text is null if it could not be read.</summary>
internal sealed record ApiFile(string Path, string? Text)
{
    /// <summary>
    /// A diagnostic at a place in this file. MSBuild drops a compiler's message whose path holds a colon, as most API files' names do,
    /// so such a place goes in the text.
    /// </summary>
    public Diagnostic Report(DiagnosticDescriptor rule, TextSpan span, string message)
    {
        var lines = SourceText.From(Text ?? "").Lines.GetLinePositionSpan(span);
        return Path.LastIndexOf(':') > 1
            ? Diagnostic.Create(rule, null, $"{Path}({lines.Start.Line + 1},{lines.Start.Character + 1}): {message}")
            : Diagnostic.Create(rule, Location.Create(Path, span, lines), message);
    }
}
