using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Compute;

/// <summary>Jobs that read and write text.</summary>
internal static partial class Texts
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static long CountWords()
    {
        var counts = new Dictionary<string, int>();
        foreach (var word in Samples.Prose.Split(' '))
        {
            var key = word.ToUpperInvariant();
            counts[key] = counts.GetValueOrDefault(key) + 1;
        }

        return (counts.Count * 1000) + counts.Values.Max();
    }

    public static long Parse()
    {
        var sum = 0.0;
        using var reader = new StringReader(Samples.Table);
        while (reader.ReadLine() is { } line)
        {
            var cells = line.Split(',');
            sum += int.Parse(cells[0], Invariant) + cells[1].Trim().Length + double.Parse(cells[2], Invariant);
            sum += DateOnly.ParseExact(cells[3], "yyyy-MM-dd", Invariant).Day;
        }

        return (long)sum;
    }

    public static long Format()
    {
        var page = new StringBuilder("<table>");
        foreach (var order in Samples.Orders)
        {
            page.Append(Invariant, $"<tr><td>{order.Id:D5}</td><td>{order.Customer,-12}</td><td>{order.Total:N2}</td>");
            page.Append("<td>").AppendJoin(", ", order.Tags).Append(order.Paid ? "</td></tr>" : " (due)</td></tr>").Append('\n');
        }

        return Encoding.UTF8.GetBytes(page.Replace("due", "open").ToString()).Length;
    }

    public static long Match() => Row().Matches(Samples.Table).Sum(match => match.Groups["name"].Length + match.Groups["day"].Value[^1]);

    [GeneratedRegex(@"(?<name>[a-h]\w+),\d+\.\d+,\d{4}-\d\d-(?<day>\d\d)")]
    private static partial Regex Row();
}
