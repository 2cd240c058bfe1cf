using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace ProcessLib.Generators.Declarations;

/// <summary>A file that describes types. Its text is null if it could not be read.</summary>
internal sealed record ApiFile(string Path, string? Text)
{
    public Location Locate(TextSpan span) => Location.Create(Path, span, SourceText.From(Text ?? "").Lines.GetLinePositionSpan(span));
}
