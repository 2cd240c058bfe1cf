namespace ProcessLib.Kit;

/// <summary>The lines typed at the terminal, oldest first, kept in a file for the next run.</summary>
internal sealed class History
{
    private const int MaxLines = 1000;

    private readonly string _path;
    private readonly List<string> _lines = [];

    public History(string path)
    {
        _path = path;
        TryTo(() =>
        {
            var stored = File.Exists(path) ? File.ReadAllLines(path) : [];
            _lines.AddRange(stored.TakeLast(MaxLines).Select(PlainText.Of));
            if (stored.Length > 2 * MaxLines)
                File.WriteAllLines(path, _lines);
        });
    }

    public IReadOnlyList<string> Lines => _lines;

    /// <summary>Keeps a line, unless it repeats the last one or, as in a shell, begins with a space.</summary>
    public void Add(string line)
    {
        if (line is "" or [' ', ..] || line == _lines.LastOrDefault())
            return;
        _lines.Add(line);
        TryTo(() =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(_path)!);

            // A line can hold a key.
            using var file = new StreamWriter(PrivateFile.OpenWrite(_path, FileMode.Append, FileShare.ReadWrite));
            file.WriteLine(line);
        });
    }

    private static void TryTo(Action useFile)
    {
        try
        {
            useFile();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The history then lasts for this run only.
        }
    }
}
