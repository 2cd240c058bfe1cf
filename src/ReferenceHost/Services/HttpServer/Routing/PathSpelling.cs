using System.Text.RegularExpressions;

namespace ProcessLib.ReferenceHost;

/// <summary>Browsers, bundlers and libraries each escape other punctuation in a path, and write the hex in either case.</summary>
internal static partial class PathSpelling
{
    /// <summary>
    /// What all the spellings of a path have in common. Escapes of letters and digits, which no client writes, stay as they are (HTTP-8),
    /// and so do those of the slash and the dot, which would split a segment.
    /// </summary>
    public static string KeyOf(string path) => path.Contains('%') ? Uri.UnescapeDataString(Kept().Replace(path, "%25")) : path;

    public static ReadOnlySpan<char> KeyOf(ReadOnlySpan<char> path) => path.Contains('%') ? KeyOf(path.ToString()) : path;

    /// <summary>A process's URL parser resolves these, and would then see a guarded path in a request to an open route.</summary>
    public static bool HasDotSegment(string path)
    {
        var plain = path.Replace("%2e", ".", StringComparison.OrdinalIgnoreCase).AsSpan();
        return plain.Contains('\\')
            || (
                plain.IndexOf("/.") >= 0
                && (plain.IndexOf("/./") >= 0 || plain.IndexOf("/../") >= 0 || plain.EndsWith("/.") || plain.EndsWith("/..")));
    }

    /// <summary>The process that a path's first segment names, if any.</summary>
    public static ProcessId? ProcessOf(string path)
    {
        var first = path is ['/', ..] ? path[1..(path.IndexOf('/', 1) is > 0 and var end ? end : path.Length)] : "";
        return ProcessId.TryParse(KeyOf(first), out var process) ? process : null;
    }

    [GeneratedRegex("%(?=2[EFef]|3[0-9]|[46][1-9A-Fa-f]|[57][0-9Aa])")]
    private static partial Regex Kept();
}
