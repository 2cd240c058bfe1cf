using System.Net;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Wit;

namespace ProcessLib.Generators.Contracts;

/// <summary>Names and comments as they are written in WIT.</summary>
internal static class WitText
{
    // Stricter than WIT of today, as the tools that Rust packages use are older.
    private static readonly Regex Name = new(@"^[a-z][a-z0-9]*(-[a-z][a-z0-9]*)*\z");

    public static bool IsName(string name) => Name.IsMatch(name);

    public static string Escape(string name) => WitLexer.IsKeyword(name) ? "%" + name : name;

    /// <summary>A name that no JSON depends on, made valid by dropping what WIT cannot spell.</summary>
    public static string FreeName(string name, string fallback)
    {
        var words = Naming.Apply(NamingStyle.Kebab, Regex.Replace(name, "[^A-Za-z0-9]", "-"));
        return Regex.Replace(words, "^[0-9-]+|-(?=[0-9])", "") is { Length: > 0 } valid ? valid : fallback;
    }

    /// <summary>A case's name, with a word for each capital so that it maps back: <c>IOError</c> is <c>i-o-error</c>.</summary>
    public static string OfCase(string name) => Regex.Replace(name, "(?<=.)(?=[A-Z])", "-").ToLowerInvariant();

    /// <summary>
    /// The summary of a symbol in source, as the lines of a comment: none or one. It is read from the text, since the compiler parses
    /// comments only for a project that has a documentation file.
    /// </summary>
    public static IEnumerable<string> Doc(ISymbol symbol)
    {
        var trivia = symbol.DeclaringSyntaxReferences.Select(r => r.GetSyntax().GetLeadingTrivia().ToFullString());
        var xml = string.Join(" ", trivia.SelectMany(text => text.Split('\n')).Select(line => line.Trim())
            .Where(line => line.StartsWith("///", StringComparison.Ordinal)).Select(line => line.Substring(3)));
        var summary = Regex.Match(xml, "<summary>(.*?)</summary>").Groups[1].Value;
        var text = WebUtility.HtmlDecode(Regex.Replace(summary, "<\\w+ \\w+=\"([^\"]*)\" */>|<[^>]*>", "$1"));

        // kit takes a file that has "world " anywhere for a world, and writes no stubs for it.
        text = Regex.Replace(text, @"[\s\p{Cc}\p{Cf}]+", " ").Trim().Replace("world ", "world\u00A0");
        return text.Length == 0 ? [] : ["/// " + text];
    }
}
