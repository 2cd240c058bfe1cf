using System.Globalization;
using System.Text;
using System.Text.Json;

namespace ProcessLib;

/// <summary>Builds errors. The path is found by rescanning the text, so that success pays nothing for it.</summary>
internal static class JsonErrors
{
    private const int LongestQuote = 60;
    private const int LongestMessage = 2000;

    /// <summary>An error in the value that starts, or has just ended, at the end of <paramref name="before"/>.</summary>
    public static JsonException At(ReadOnlySpan<byte> before, string message, Exception? cause = null)
    {
        var path = PathAfter(before);
        return new JsonException(Printable(message, LongestMessage).TrimEnd('.') + " (at " + path + ").", path, null, null, cause);
    }

    /// <summary>Input as it may stand in a log: short, and without control characters.</summary>
    public static string Quote(ReadOnlySpan<byte> utf8) =>
        Printable(Encoding.UTF8.GetString(utf8[..Math.Min(utf8.Length, LongestQuote * 4)]), LongestQuote);

    public static string Printable(string text, int longest)
    {
        var chars = text.ToCharArray(0, Math.Min(text.Length, longest));
        for (var i = 0; i < chars.Length; i++)
        {
            if (char.IsControl(chars[i]))
                chars[i] = '?';
        }

        return new string(chars) + (text.Length > longest ? "…" : "");
    }

    private static string PathAfter(ReadOnlySpan<byte> json)
    {
        // For each open array, the index of its item; for each open object, -1 and where its field's name is.
        Span<int> frames = stackalloc int[3 * (WireReader.MaxDepth + 2)];
        var top = -3;
        for (var i = 0; i < json.Length; i++)
        {
            switch ((char)json[i])
            {
                case '{' or '[' when top + 3 < frames.Length:
                    top += 3;
                    (frames[top], frames[top + 1]) = (json[i] == '[' ? 0 : -1, 0);
                    break;
                case '}' or ']' when top >= 0:
                    top -= 3;
                    break;
                case ',' when top >= 0:
                    (frames[top], frames[top + 1]) = (frames[top] < 0 ? -1 : frames[top] + 1, 0);
                    break;
                case '"':
                    var start = ++i;

                    // The text may be a whole state, which an interpreter would take many seconds to walk.
                    i += Math.Max(0, json[i..].IndexOfAny((byte)'"', (byte)'\\'));
                    while (i < json.Length && json[i] != '"')
                        i += json[i] == '\\' ? 2 : 1;
                    if (top >= 0 && frames[top + 1] == 0 && i < json.Length)
                        (frames[top + 1], frames[top + 2]) = (start, i);
                    break;
            }
        }

        var path = "$";
        for (var i = 0; i <= top; i += 3)
        {
            if (frames[i] >= 0)
                path += "[" + frames[i].ToString(CultureInfo.InvariantCulture) + "]";
            else if (frames[i + 1] > 0)
                path += "." + Quote(json[frames[i + 1]..frames[i + 2]]);
        }

        return path;
    }
}
