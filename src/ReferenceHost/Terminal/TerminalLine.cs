using System.Globalization;
using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>One script of a line.</summary>
/// <param name="Name">An alias or a script's id.</param>
/// <param name="Arguments">The rest, as typed.</param>
/// <param name="PipeSeconds">How long to wait for its output, or null for the last script, which prints it.</param>
internal sealed record Stage(string Name, string Arguments, ulong? PipeSeconds);

/// <summary>A word of a script's arguments.</summary>
internal readonly record struct Word(string Text, bool IsQuoted);

/// <summary>Splits a typed line at its pipes (TRM-1, TRM-5), and arguments into words (SCR-5).</summary>
internal static class TerminalLine
{
    private const ulong DefaultPipeSeconds = 5;

    /// <summary>Gives no stages for a blank line.</summary>
    /// <exception cref="ScriptException">A pipe has no script on one side, or its timeout is too large.</exception>
    public static List<Stage> Parse(string line)
    {
        var stages = new List<Stage>();
        if (string.IsNullOrWhiteSpace(line))
            return stages;
        var rest = line.AsSpan().TrimEnd("\r\n");
        for (int bar; (bar = FindPipe(rest)) >= 0;)
        {
            var before = rest[..bar].TrimEnd();
            rest = rest[(bar + 1)..];
            stages.Add(Split(before, TakeSeconds(ref rest)));
        }

        stages.Add(Split(rest, null));
        return stages;
    }

    /// <summary>Splits at white space. Text in single quotes is one word, without escapes, and may have apostrophes.</summary>
    public static List<Word> Words(string arguments)
    {
        var words = new List<Word>();
        for (var rest = arguments.AsSpan().TrimStart(); !rest.IsEmpty; rest = rest.TrimStart())
        {
            var quoted = QuotedLength(rest);
            var length = quoted > 0 ? quoted : WordLength(rest);
            words.Add(quoted > 0 ? new(rest[1..(length - 1)].ToString(), true) : new(rest[..length].ToString(), false));
            rest = rest[length..];
        }

        return words;
    }

    private static int FindPipe(ReadOnlySpan<char> text)
    {
        var startsWord = true;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '|')
                return i;
            if (startsWord && QuotedLength(text[i..]) is > 0 and var length)
                i += length - 1;
            else
                startsWord = char.IsWhiteSpace(text[i]);
        }

        return -1;
    }

    // A quote counts only at the start of a word and when it is closed, so an apostrophe is plain text.
    private static int QuotedLength(ReadOnlySpan<char> text)
    {
        var inside = text[1..];
        if (text[0] != '\'' || inside.IndexOf('\'') is not (>= 0 and var first))
            return 0;
        var isInWord = inside[..first] is [.., var before] && inside[(first + 1)..] is [var after, ..]
            && char.IsLetterOrDigit(before) && char.IsLetter(after);
        return 2 + ((inside[0] is '{' or '[' ? EndOfJson(inside, first) : null) ?? (isInWord ? EndOfProse(inside, first) : null) ?? first);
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
            JsonDocument.Parse(text[..end].ToString()).Dispose();
            return end;
        }
        catch (Exception e) when (e is JsonException or ArgumentException)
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

    private static int WordLength(ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && !char.IsWhiteSpace(text[length]))
            length++;
        return length;
    }

    private static ulong TakeSeconds(ref ReadOnlySpan<char> afterBar)
    {
        var digits = afterBar[..WordLength(afterBar)];
        if (digits.IsEmpty || digits.ContainsAnyExceptInRange('0', '9'))
            return DefaultPipeSeconds;
        afterBar = afterBar[digits.Length..];
        return ulong.TryParse(digits, CultureInfo.InvariantCulture, out var seconds)
            ? seconds
            : throw new ScriptException($"|{digits} is too long a timeout. The most is {ulong.MaxValue} seconds.");
    }

    private static Stage Split(ReadOnlySpan<char> text, ulong? pipeSeconds)
    {
        text = text.TrimStart();
        if (text.IsEmpty)
            throw new ScriptException("a pipe needs a script on each side. To pass '|' as text, put it inside single quotes.");
        var length = WordLength(text);
        return new Stage(text[..length].ToString(), text[Math.Min(length + 1, text.Length)..].ToString(), pipeSeconds);
    }
}

/// <summary>A line or a built-in script failed, for a reason that the message gives its user.</summary>
internal sealed class ScriptException(string message) : Exception(message);
