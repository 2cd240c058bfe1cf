namespace ProcessLib.Kit;

/// <summary>A search backwards through the history, as Ctrl+R starts in a shell. It keeps its last find while nothing matches.</summary>
internal sealed class HistorySearch(IReadOnlyList<string> lines)
{
    private string _query = "";
    private int _found = lines.Count;
    private bool _hasFailed;

    public string? Line => _found < lines.Count ? lines[_found] : null;

    public string Prompt => $"({(_hasFailed ? "no match" : "search")}) {_query}";

    /// <summary>False for a key that ends the search.</summary>
    public bool Press(ConsoleKeyInfo key)
    {
        if (key is { Key: ConsoleKey.R, Modifiers: ConsoleModifiers.Control })
            Find(_query, _found - 1, skipped: Line);
        else if (key.Key == ConsoleKey.Backspace)
            Find(_query[..^Math.Min(_query.Length, _query is [.., var last] && char.IsLowSurrogate(last) ? 2 : 1)], lines.Count);
        else if (key.Modifiers != ConsoleModifiers.Alt && !char.IsControl(key.KeyChar))
            Find(_query + key.KeyChar, _found);
        else
            return false;
        return true;
    }

    private void Find(string query, int from, string? skipped = null)
    {
        var at = Math.Min(from, lines.Count - 1);
        while (at >= 0 && (lines[at] == skipped || !lines[at].Contains(query, StringComparison.OrdinalIgnoreCase)))
            at--;
        (_query, _hasFailed, _found) = (query, at < 0, at < 0 ? _found : at);
    }
}
