namespace ProcessLib.Kit.Tests;

internal sealed class LineEditorTests : KitFixture
{
    private static readonly string[] Words = ["echo", "eth-one", "eth-two", "evil\e[2J", "/folder/"];

    private Transcript _console = null!;
    private Screen _screen = null!;
    private LineEditor _editor = null!;

    [SetUp]
    public void Open()
    {
        _console = new Transcript();
        _screen = new Screen(TextReader.Null, _console, _console) { IsLive = true, Width = () => 20 };
        _editor = new LineEditor(
            _screen,
            "> ",
            new History(PathOf("history")),
            line => [.. Words.Where(word => word.StartsWith(line.Split(' ')[^1], StringComparison.Ordinal))]);
    }

    [TearDown]
    public void Close() => _console.Dispose();

    [TestCase("ac←b", "abc")]
    [TestCase("bc^Aa^Ed", "abcd")]
    [TestCase("←⌫ab→→⌫", "a")]
    [TestCase("one two  ^Wthree", "one three")]
    [TestCase("one two←←←^U", "two")]
    [TestCase("one two←←←←^K", "one")]
    [TestCase("abc^A^D", "bc")]
    [TestCase("a😀e\u0301←⌫", "ae\u0301")]
    [TestCase("ec\thi", "echo hi")]
    [TestCase("x et\t", "x eth-")]
    [TestCase("ev\t", "ev")]
    [TestCase("ls /f\tx", "ls /folder/x")]
    public void Keys_edit_the_line(string keys, string expected) => Assert.That(Press(keys + "\n"), Is.EqualTo(expected));

    [Test]
    public void History_is_walked_without_losing_the_draft_and_outlasts_the_run()
    {
        Press("one\ntwo\ntwo\n secret\n");
        Open();

        Assert.That(Press("↑↑↑\n"), Is.EqualTo("one"));
        Assert.That(Press("draft↑↑↓↓↓\n"), Is.EqualTo("draft"));
        Assert.That(File.ReadAllLines(PathOf("history")), Is.EqualTo(new[] { "one", "two", "one", "draft" }));
    }

    [TestCase("^RCAT", "cat two")]
    [TestCase("^Rcat^R", "cat one")]
    [TestCase("^Rcat^R^R^R", "cat one")]
    [TestCase("^Rcatz", "cat two")]
    [TestCase("^Rone⌫⌫⌫l", "ls")]
    [TestCase("^Rls^E /", "ls /")]
    [TestCase("draft^Rcat^G!", "draft!")]
    [TestCase("draft^Rz", "draft")]
    public void Ctrl_R_searches_the_history(string keys, string expected)
    {
        Press("cat one\ncat two\nls\ncat two\ntop\n");

        Assert.That(Press(keys + "\n"), Is.EqualTo(expected));
    }

    [Test]
    public void A_search_shows_its_text_and_its_find()
    {
        Press("ls\n^Rl");
        Assert.That(Rows()[^1], Is.EqualTo("(search) l|: ls"));

        Press("z");
        Assert.That(Rows()[^1], Is.EqualTo("(no match) lz|: ls"));
    }

    [Test]
    public void A_print_goes_above_the_line_that_is_being_typed()
    {
        Press("echo hello←←");

        _screen.Print("hi\rthere\e[A");
        Press("X");

        Assert.That(Rows(), Is.EqualTo(new[] { "hithere", "> echo helX|lo" }));
    }

    [Test]
    public void Tab_lists_the_choices_when_it_can_add_nothing()
    {
        Press("eth-\t");

        Assert.That(Rows(), Is.EqualTo(new[] { "eth-one  eth-two", "> eth-|" }));
    }

    [Test]
    public void A_long_line_scrolls_within_one_row_and_is_shown_whole_once_entered()
    {
        Press("abcdefghijklmnopqrstuvwxyz");
        Assert.That(Rows(), Is.EqualTo(new[] { "ghijklmnopqrstuvwxyz|" }));

        Press("^A");
        Assert.That(Rows(), Is.EqualTo(new[] { "> |abcdefghijklmnopqr" }));

        Press("\n");
        _screen.Close();
        Assert.That(Rows(), Is.EqualTo(new[] { "> abcdefghijklmnopqrstuvwxyz", "|" }));
    }

    private string? Press(string keys)
    {
        string? line = null;
        for (var i = 0; i < keys.Length; i++)
        {
            var (key, isControl) = keys[i] switch
            {
                '^' => ((ConsoleKey)keys[++i], true),
                '←' => (ConsoleKey.LeftArrow, false),
                '→' => (ConsoleKey.RightArrow, false),
                '↑' => (ConsoleKey.UpArrow, false),
                '↓' => (ConsoleKey.DownArrow, false),
                '⌫' => (ConsoleKey.Backspace, false),
                '\t' => (ConsoleKey.Tab, false),
                '\n' => (ConsoleKey.Enter, false),
                _ => (ConsoleKey.None, false),
            };
            line = _editor.Press(new ConsoleKeyInfo(key == ConsoleKey.None ? keys[i] : '\0', key, shift: false, alt: false, isControl));
        }

        return line;
    }

    /// <summary>What a console would show, with a bar at the cursor.</summary>
    private string[] Rows()
    {
        var lines = _console.ToString().Split('\n');
        var rows = lines
            .Select(line => line.Split('\r').Aggregate((under, over) => over + under[Math.Min(over.Length, under.Length)..]))
            .ToArray();
        rows[^1] = rows[^1].Insert(lines[^1].Split('\r')[^1].Length, "|");
        return [.. rows.Select(row => row.TrimEnd())];
    }
}
