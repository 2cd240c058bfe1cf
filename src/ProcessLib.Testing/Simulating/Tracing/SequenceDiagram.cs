using System.Globalization;
using System.Text;

namespace ProcessLib.Testing;

/// <summary>Draws a trace in Mermaid.</summary>
internal static class SequenceDiagram
{
    // A long run is drawn only around its faults, and at its end.
    private const int MostWhole = 100, BeforeFault = 10, AfterFault = 15, AtEnd = 25;
    private const int LongestText = 90;

    public static string Of(IEnumerable<TraceEvent> trace)
    {
        var events = trace.Where(each => each.Kind != Happening.Detail).ToList();
        var faults = events.Index().Where(each => each.Item.Kind == Happening.Fault).Select(each => each.Index).ToList();
        var shown = events.Index().Where(each => events.Count <= MostWhole || each.Index >= events.Count - AtEnd ||
            faults.Exists(fault => each.Index >= fault - BeforeFault && each.Index <= fault + AfterFault)).ToList();

        // The test first, and then each node's processes side by side.
        var parties = shown.SelectMany(each => each.Item.To is { } to ? [each.Item.From, to] : new[] { each.Item.From })
            .Where(party => party.Contains('@'))
            .Distinct()
            .GroupBy(party => party.Split('@')[0])
            .OrderBy(node => node.Key, StringComparer.Ordinal)
            .SelectMany(node => node)
            .Prepend(TraceEvent.Test)
            .ToList();

        List<string> lines = [.. parties.Select((party, index) => $"participant p{index} as {Escape(ShortNameOf(party))}")];
        var next = 0;
        foreach (var (index, each) in shown)
        {
            if (index > next)
                lines.Add($"Note over p0,p{parties.Count - 1}: {index - next} more");
            lines.AddRange(Draw(each, parties));
            next = index + 1;
        }

        return string.Join("\n    ", lines.Prepend("sequenceDiagram"));
    }

    private static string[] Draw(TraceEvent each, List<string> parties)
    {
        var text = Escape(each.Text.Length > LongestText ? each.Text[..LongestText] + "…" : each.Text);
        return each.Kind switch
        {
            Happening.Request => [$"{Name(each.From)}->>{Name(each.To!)}: {text}"],
            Happening.Response => [$"{Name(each.From)}-->>{Name(each.To!)}: {text}"],
            Happening.Lost => [$"{Name(each.From)}-x{Name(each.To!)}: {text}"],
            Happening.Note => [$"Note over {Name(each.From)}: {text}"],
            _ => ["rect rgba(255, 0, 0, 0.15)", $"Note over {Name(each.From)}: {Escape($"{each.When}: {Subject()}")}{text}", "end"],
        };

        // A node is drawn at its first process.
        string Name(string party) => "p" + Math.Max(
            0,
            parties.FindIndex(other => other == party || other.StartsWith(party + "@", StringComparison.Ordinal)));

        string Subject() => each.From.Contains('@') ? "" : each.From + " ";
    }

    private static string ShortNameOf(string party) => party.Split(':')[0].Replace('@', ' ');

    /// <summary>Mermaid reads a semicolon as a line's end, and draws HTML. So all but plain text is written as character codes.</summary>
    private static string Escape(string text)
    {
        var plain = new StringBuilder();
        foreach (var letter in text.EnumerateRunes())
        {
            var isPlain = Rune.IsLetterOrDigit(letter) || (letter.IsBmp && " .,-_/?@=()[]{}\"'+…".Contains((char)letter.Value));
            var isSafeColon = letter.Value == ':' && !plain.ToString().EndsWith("wrap", StringComparison.Ordinal);
            plain.Append(isPlain || isSafeColon ? letter.ToString() : string.Create(CultureInfo.InvariantCulture, $"#{letter.Value};"));
        }

        return plain.Length == 0 ? "(empty)" : plain.ToString();
    }
}
