using System.Text;

namespace ProcessLib.Framework.Globalization;

/// <summary>
/// What the desktop has from ICU, and the browser's copy of ICU leaves out. Each table is UTF-8, with a line for each row and tabs between
/// fields, of which the first is the key. <c>eng/Tables</c> writes them.
/// </summary>
internal static partial class Tables
{
    public static string[]? Row(ReadOnlySpan<byte> table, string key) => RowWith(table, $"\n{key}\t");

    /// <summary>The first row that holds the text.</summary>
    public static string[]? RowWith(ReadOnlySpan<byte> table, string text)
    {
        var at = table.IndexOf(Encoding.UTF8.GetBytes(text));
        if (at < 0)
            return null;
        var row = table[(table[..(at + 1)].LastIndexOf((byte)'\n') + 1)..];
        return Encoding.UTF8.GetString(row[..row.IndexOf((byte)'\n')]).Split('\t');
    }

    /// <summary>The first fields of every row, and then the rest of it.</summary>
    public static List<string[]> Rows(ReadOnlySpan<byte> table, int fields)
    {
        List<string[]> rows = [];
        foreach (var row in Encoding.UTF8.GetString(table).Split('\n', StringSplitOptions.RemoveEmptyEntries))
            rows.Add(row.Split('\t', fields + 1));
        return rows;
    }
}
