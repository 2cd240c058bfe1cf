using System.IO.Enumeration;

namespace ProcessLib.Conformance;

/// <summary>
/// Picks cases by patterns. Each is an area, a rule, or a rule and a name, in any letter case, where <c>*</c> stands for any text.
/// </summary>
/// <param name="patterns">Such as <c>vfs</c>, <c>MSG-*</c>, <c>CAP-3</c> or <c>CAP-3 private target</c>.</param>
public sealed class CaseFilter(IEnumerable<string> patterns)
{
    private readonly string[] _patterns = [.. patterns];

    /// <summary>The patterns that pick no case of the suite, and so are probably mistyped.</summary>
    public IReadOnlyList<string> Unmatched => [.. _patterns.Where(pattern => !ConformanceSuite.Cases.Any(each => Matches(pattern, each)))];

    /// <summary>Whether any of the patterns picks the case.</summary>
    public bool Matches(ConformanceCase conformanceCase)
    {
        ArgumentNullException.ThrowIfNull(conformanceCase);
        return _patterns.Any(pattern => Matches(pattern, conformanceCase));
    }

    private static bool Matches(string pattern, ConformanceCase each)
    {
        var words = string.Join(' ', pattern.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return new[] { each.Area, each.Rule, each.ToString() }.Any(text => FileSystemName.MatchesSimpleExpression(words, text));
    }
}
