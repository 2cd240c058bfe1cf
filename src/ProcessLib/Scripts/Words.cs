using System.Text;
using System.Text.Json;

namespace ProcessLib;

/// <summary>A word of a script's arguments.</summary>
internal readonly record struct Word(string Text, bool IsQuoted);

/// <summary>Splits a script's arguments (SCR-5).</summary>
internal static class Words
{
    /// <summary>Splits at white space. Text in single quotes is one word, without escapes, and may have apostrophes.</summary>
    public static List<Word> Split(string arguments)
    {
        var words = new List<Word>();
        for (var rest = arguments.AsSpan().TrimStart(); !rest.IsEmpty; rest = rest.TrimStart())
        {
            var quoted = QuotedLength(rest);
            var length = quoted > 0 ? quoted : PlainLength(rest);
            words.Add(quoted > 0 ? new(rest[1..(length - 1)].ToString(), true) : new(rest[..length].ToString(), false));
            rest = rest[length..];
        }

        return words;
    }

    // A quote counts only at the start of a word and when it is closed, so an apostrophe is plain text.
    public static int QuotedLength(ReadOnlySpan<char> text)
    {
        var inside = text[1..];
        if (text[0] != '\'' || inside.IndexOf('\'') is not (>= 0 and var first))
            return 0;
        var isInWord = inside[..first] is [.., var before] && inside[(first + 1)..] is [var after, ..]
            && char.IsLetterOrDigit(before) && char.IsLetter(after);
        return 2 + ((inside[0] is '{' or '[' ? EndOfJson(inside, first) : null) ?? (isInWord ? EndOfProse(inside, first) : null) ?? first);
    }

    public static int PlainLength(ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && !char.IsWhiteSpace(text[length]))
            length++;
        return length;
    }

    /// <summary>The quote that follows a JSON value, if one of the value's strings has the <paramref name="first"/>.</summary>
    private static int? EndOfJson(ReadOnlySpan<char> text, int first)
    {
        var end = 0;
        for (var isInString = false; end < text.Length && (isInString || text[end] != '\''); end++)
        {
            if (text[end] == '"')
                isInString = !isInString;
            else if (text[end] == '\\')
                end++;
        }

        if (end <= first || end >= text.Length)
            return null;
        try
        {
            var json = Encoding.UTF8.GetBytes(text[..end].TrimEnd().ToString());
            return new WireReader(json).ReadRaw().Length == json.Length ? end : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The next quote that ends a word, unless one that starts a word comes before it.</summary>
    private static int? EndOfProse(ReadOnlySpan<char> text, int apostrophe)
    {
        for (var i = apostrophe + 1; i < text.Length; i++)
        {
            if (text[i] != '\'')
                continue;
            if (char.IsWhiteSpace(text[i - 1]))
                return null;
            if (i + 1 == text.Length || text[i + 1] == '|' || char.IsWhiteSpace(text[i + 1]))
                return i;
        }

        return null;
    }
}
