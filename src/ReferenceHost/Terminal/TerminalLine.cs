using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>One script of a line.</summary>
/// <param name="Name">An alias or a script's id.</param>
/// <param name="Arguments">The rest, as typed.</param>
/// <param name="PipeSeconds">How long to wait for its output, or null for the last script, which prints it.</param>
internal sealed record Stage(string Name, string Arguments, ulong? PipeSeconds);

/// <summary>Splits a typed line at its pipes (TRM-1, TRM-5).</summary>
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

    private static int FindPipe(ReadOnlySpan<char> text)
    {
        var startsWord = true;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '|')
                return i;
            if (startsWord && Words.QuotedLength(text[i..]) is > 0 and var length)
                i += length - 1;
            else
                startsWord = char.IsWhiteSpace(text[i]);
        }

        return -1;
    }

    private static ulong TakeSeconds(ref ReadOnlySpan<char> afterBar)
    {
        var digits = afterBar[..Words.PlainLength(afterBar)];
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
        var length = Words.PlainLength(text);
        return new Stage(text[..length].ToString(), text[Math.Min(length + 1, text.Length)..].ToString(), pipeSeconds);
    }
}

/// <summary>A line or a built-in script failed, for a reason that the message gives its user.</summary>
internal sealed class ScriptException(string message) : Exception(message);
