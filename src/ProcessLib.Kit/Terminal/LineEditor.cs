using System.Globalization;

namespace ProcessLib.Kit;

/// <summary>
/// Turns keys into a line, with a shell's usual bindings. The line-editing libraries own the console while they read, so a print
/// that arrived in between would break the line.
/// </summary>
internal sealed class LineEditor
{
    private const int MaxChoicesShown = 60;

    private readonly Screen _screen;
    private readonly string _prompt;
    private readonly History _history;
    private readonly Func<string, IReadOnlyList<string>> _complete;
    private string _text = "";
    private string _draft = "";
    private int _cursor;
    private int _linesBack;
    private HistorySearch? _search;

    /// <param name="screen">Where the line is shown.</param>
    /// <param name="prompt">What stands before it.</param>
    /// <param name="history">Earlier lines.</param>
    /// <param name="complete">Gives the whole words that could replace the last one of a text.</param>
    public LineEditor(Screen screen, string prompt, History history, Func<string, IReadOnlyList<string>> complete)
    {
        (_screen, _prompt, _history, _complete) = (screen, prompt, history, complete);
        Show();
    }

    private int Previous => StringInfo.ParseCombiningCharacters(_text).LastOrDefault(start => start < _cursor);

    private int Next => _cursor + StringInfo.GetNextTextElementLength(_text, _cursor);

    private int PreviousWord => _text.AsSpan(0, _cursor).TrimEnd(' ').LastIndexOf(' ') + 1;

    private int NextWord => _text.AsSpan(_cursor).TrimStart(' ') is var rest && rest.IndexOf(' ') is >= 0 and var end
        ? _text.Length - rest.Length + end
        : _text.Length;

    /// <summary>Takes one key, and gives the line if the key ended it.</summary>
    public string? Press(ConsoleKeyInfo key)
    {
        if (!TakesForSearch(key))
        {
            if (key.Key == ConsoleKey.Enter)
                return Finish();
            Edit(key);
        }

        Show();
        return null;
    }

    /// <summary>A key that is not the search's own ends it, and then acts on the line that was found. Escape drops that line.</summary>
    private bool TakesForSearch(ConsoleKeyInfo key)
    {
        if (_search is null || _search.Press(key))
            return _search is not null;
        var isDropped = key is { Key: ConsoleKey.Escape } or { Key: ConsoleKey.G, Modifiers: ConsoleModifiers.Control };
        if (!isDropped && _search.Line is { } found)
            Replace(0, _text.Length, found);
        _search = null;
        return isDropped;
    }

    private void Edit(ConsoleKeyInfo key)
    {
        const ConsoleModifiers Control = ConsoleModifiers.Control, Alt = ConsoleModifiers.Alt;
        switch (key.Key, key.Modifiers)
        {
            case (ConsoleKey.LeftArrow, Control or Alt) or (ConsoleKey.B, Alt):
                _cursor = PreviousWord;
                break;
            case (ConsoleKey.RightArrow, Control or Alt) or (ConsoleKey.F, Alt):
                _cursor = NextWord;
                break;
            case (ConsoleKey.LeftArrow, _) or (ConsoleKey.B, Control):
                _cursor = Previous;
                break;
            case (ConsoleKey.RightArrow, _) or (ConsoleKey.F, Control):
                _cursor = Next;
                break;
            case (ConsoleKey.Home, _) or (ConsoleKey.A, Control):
                _cursor = 0;
                break;
            case (ConsoleKey.End, _) or (ConsoleKey.E, Control):
                _cursor = _text.Length;
                break;
            case (ConsoleKey.W, Control) or (ConsoleKey.Backspace, Alt):
                Replace(PreviousWord, _cursor, "");
                break;
            case (ConsoleKey.Backspace, _):
                Replace(Previous, _cursor, "");
                break;
            case (ConsoleKey.D, Control) when _text.Length == 0:
                _screen.Say("Ctrl+C stops the node.");
                break;
            case (ConsoleKey.Delete, _) or (ConsoleKey.D, Control):
                Replace(_cursor, Next, "");
                break;
            case (ConsoleKey.U, Control):
                Replace(0, _cursor, "");
                break;
            case (ConsoleKey.K, Control):
                Replace(_cursor, _text.Length, "");
                break;
            case (ConsoleKey.UpArrow, _) or (ConsoleKey.P, Control):
                Recall(_linesBack + 1);
                break;
            case (ConsoleKey.DownArrow, _) or (ConsoleKey.N, Control):
                Recall(_linesBack - 1);
                break;
            case (ConsoleKey.R, Control):
                _search = new(_history.Lines);
                break;
            case (ConsoleKey.Tab, _):
                Complete();
                break;

            // AltGr comes as Control and Alt together.
            case (_, not Alt) when !char.IsControl(key.KeyChar):
                Replace(_cursor, _cursor, key.KeyChar.ToString());
                break;
        }
    }

    private string Finish()
    {
        var line = _text;
        (_text, _cursor, _linesBack) = ("", 0, 0);
        _history.Add(line);
        Show();
        _screen.Say(_prompt + line);
        return line;
    }

    private void Replace(int start, int end, string text) => (_text, _cursor) = (_text[..start] + text + _text[end..], start + text.Length);

    private void Recall(int linesBack)
    {
        if (linesBack < 0 || linesBack > _history.Lines.Count)
            return;
        if (_linesBack == 0)
            _draft = _text;
        _linesBack = linesBack;
        Replace(0, _text.Length, linesBack == 0 ? _draft : _history.Lines[^linesBack]);
    }

    private void Complete()
    {
        var typed = _text[.._cursor];
        var start = typed.LastIndexOf(' ') + 1;

        // Any process can choose the name of another, so a word is a guest's text.
        var words = _complete(typed).Where(word => word == PlainText.Of(word) && !word.Any(char.IsWhiteSpace)).ToList();
        if (words.Count == 0)
            return;
        var shared = words.Aggregate((one, other) => one[..one.AsSpan().CommonPrefixLength(other)]);
        if (words.Count == 1)
            Replace(start, _cursor, _text.AsSpan(_cursor).StartsWith(' ') || shared.EndsWith('/') ? shared : shared + " ");
        else if (shared.Length > _cursor - start)
            Replace(start, _cursor, shared);
        else
            _screen.Say(
                string.Join("  ", words.Take(MaxChoicesShown))
                    + (words.Count > MaxChoicesShown ? $"  and {words.Count - MaxChoicesShown} more" : ""));
    }

    private void Show()
    {
        if (_search is null)
            _screen.ShowPrompt(_prompt + _text[.._cursor], _text[_cursor..]);
        else
            _screen.ShowPrompt(_search.Prompt, ": " + _search.Line);
    }
}
