using System.Globalization;
using System.Text;

namespace ProcessLib.Kit;

/// <summary>Measures text in a console's columns.</summary>
internal static class Columns
{
    public static int Of(string text) => text.EnumerateRunes().Sum(Of);

    /// <summary>Cuts a line that is too long for one row, keeping the cursor in sight with some of what follows it.</summary>
    public static (string Before, string After) Fit(string before, string after, int width)
    {
        var room = width - Math.Min(Of(after), width / 4);
        var start = 0;
        for (var excess = Of(before) - room; excess > 0;)
        {
            var length = StringInfo.GetNextTextElementLength(before, start);
            excess -= Of(before.Substring(start, length));
            start += length;
        }

        before = before[start..];
        var end = 0;
        for (room = width - Of(before); end < after.Length;)
        {
            var length = StringInfo.GetNextTextElementLength(after, end);
            if ((room -= Of(after.Substring(end, length))) < 0)
                break;
            end += length;
        }

        return (before, after[..end]);
    }

    // Too high a guess only leaves part of the row unused, so all from the East Asian scripts and the symbols upwards counts as wide.
    private static int Of(Rune rune) => Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0
        : rune.Value is (>= 0x1100 and <= 0x115F) or >= 0x2300 ? 2
        : 1;
}
