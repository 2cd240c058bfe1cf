using System.Diagnostics;

namespace ProcessLib.Kit;

/// <summary>
/// All of pkit's output. Results go to stdout and the rest to stderr, always without control characters. At a console the last row
/// is live: it holds the prompt or the progress of a step, and is drawn again under whatever else is written.
/// </summary>
internal sealed class Screen(TextReader input, TextWriter output, TextWriter error)
{
    // Only the thread of the queue changes the rest.
    private WriteQueue? _writes;
    private (string Before, string After)? _prompt;
    private string? _progress;
    private int _drawn;
    private bool _isClosed;

    public TextReader Input => input;

    /// <summary>Whether stderr is a console.</summary>
    public bool IsLive { get; init; }

    /// <summary>Whether a person types at that console, and sees stdout there.</summary>
    public bool HasKeyboard { get; init; }

    /// <summary>The columns of the live row. The last is left empty, as some consoles wrap on reaching it.</summary>
    public Func<int> Width { get; init; } = static () => Console.WindowWidth is > 10 and var width ? width - 1 : 79;

    private WriteQueue Writes => LazyInitializer.EnsureInitialized(
        ref _writes, () => new((source, count) => Say($"warning: {count} prints of {source} were dropped, as nothing read the output.")));

    /// <summary>Gives a handler for a node's prints that has <paramref name="show"/> write each, and that no reader can hold up.</summary>
    public Action<Printout> Relay(Action<Printout> show) => print => Writes.Offer(print, show);

    /// <summary>Writes a result.</summary>
    public void Print(string text) => Write(output, text);

    /// <summary>Tells the user what is going on.</summary>
    public void Say(string text) => Write(error, text);

    public void Fail(string text) => Say("error: " + text);

    /// <summary>Shows the line that is being typed, split at the cursor.</summary>
    public void ShowPrompt(string before, string after) => Redraw(() => _prompt = (before, after));

    /// <summary>Does a step that may be long, showing that it goes on. A quick one shows nothing, so a quick failure is one line.</summary>
    /// <param name="doing">What it is.</param>
    /// <param name="done">What to say afterwards, with the time that it took, or null for nothing.</param>
    /// <param name="work">The step.</param>
    public async Task StepAsync(string doing, string? done, Func<Task> work)
    {
        var clock = Stopwatch.StartNew();
        var hasRow = IsLive && _prompt is null;
        try
        {
            await using Timer ticks = hasRow
                ? new(_ => Redraw(() => _progress = $"{doing}... {clock.Elapsed.TotalSeconds:0} s"), null, 100, 250)
                : new(_ => Say(doing + "..."), null, done is null ? 3000 : 100, Timeout.Infinite);
            await work();
        }
        finally
        {
            Redraw(() => _progress = null);
        }

        if (done is not null)
            Say($"{done} in {clock.Elapsed.TotalSeconds:0.0} s");
    }

    /// <summary>Clears the live row for good, so that the shell's prompt starts clean.</summary>
    public void Close() => Redraw(() => _isClosed = true);

    /// <inheritdoc cref="WriteQueue.Stop"/>
    public void Stop() => Writes.Stop();

    /// <inheritdoc cref="WriteQueue.Drain"/>
    public void Drain() => Writes.Drain();

    private void Write(TextWriter writer, string text) => Redraw(() =>
    {
        Erase();
        writer.WriteLine(PlainText.Of(text));
    });

    // Only carriage returns and spaces are used, which every console knows.
    private void Redraw(Action change) => Writes.Run(() =>
    {
        change();
        var row = _prompt ?? (_progress is null ? null : (PlainText.Of(_progress), ""));
        if (!IsLive || _isClosed || row is not var (before, after))
        {
            Erase();
            return;
        }

        (before, after) = Columns.Fit(before, after, Width());
        var width = Columns.Of(before + after);
        error.Write($"\r{before}{after}{new string(' ', Math.Max(0, Math.Min(_drawn, Width()) - width))}\r{before}");
        _drawn = width;
    });

    private void Erase()
    {
        if (_drawn > 0)
            error.Write($"\r{new string(' ', Math.Min(_drawn, Width()))}\r");
        _drawn = 0;
    }
}
