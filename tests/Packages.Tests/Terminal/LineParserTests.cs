using CsCheck;

namespace ProcessLib.Tests;

public class LineParserTests
{
    [TestCase("echo  two  spaces ", "echo( two  spaces )")]
    [TestCase("  top\r\n", "top()")]
    [TestCase("a x |7 b y", "a(x)7 b(y)")]
    [TestCase("a x|b|0 c", "a(x)5 b()0 c()")]
    [TestCase("a |18446744073709551615 b", "a()18446744073709551615 b()")]
    [TestCase("a |2fa:b:c", "a()5 2fa:b:c()")]
    [TestCase("m t 'x | y' | b", "m(t 'x | y')5 b()")]
    [TestCase("echo it's | echo Bob's", "echo(it's)5 echo(Bob's)")]
    [TestCase("echo 'open | b", "echo('open)5 b()")]
    [TestCase("""m t '{"a": "it's | Bob's"}' | b""", """m(t '{"a": "it's | Bob's"}')5 b()""")]
    [TestCase("echo 'a'b | echo 'c'", "echo('a'b)5 echo('c')")]
    public void A_line_splits_at_its_pipes_TRM_5(string line, string stages) =>
        Assert.That(
            string.Join(' ', TerminalLine.Parse(line).Select(stage => $"{stage.Name}({stage.Arguments}){stage.PipeSeconds}")),
            Is.EqualTo(stages));

    [TestCase("| a")]
    [TestCase("a |")]
    [TestCase("a |5")]
    [TestCase("a || b")]
    [TestCase("a |18446744073709551616 b")]
    public void A_broken_pipe_is_an_error(string line) => Assert.Throws<ScriptException>(() => TerminalLine.Parse(line));

    [Test]
    public void A_line_built_from_stages_parses_back_to_them()
    {
        var plain = Gen.String[Gen.Char["ab1-\"{}:é"], 1, 5].Select(text => new Word(text, false));
        var quoted = Gen.String[Gen.Char["a1 |\t\""], 0, 6].Select(text => new Word(text, true));
        var stage = Gen.Select(Gen.String[Gen.Char["abc:"], 1, 5], Gen.OneOf(plain, quoted).List[0, 4], Gen.ULong);
        stage.List[1, 4].ForEach(
            stages =>
            {
                var line = string.Concat(stages.Select((item, i) =>
                    $"{item.Item1} {string.Join(' ', item.Item2.Select(word => word.IsQuoted ? $"'{word.Text}'" : word.Text))}{(i < stages.Count - 1 ? $" |{item.Item3} " : "")}"));

                var parsed = TerminalLine.Parse(line);

                Assert.That(parsed.Select(item => item.Name), Is.EqualTo(stages.Select(item => item.Item1)));
                Assert.That(parsed.Select(item => Words.Split(item.Arguments)), Is.EqualTo(stages.Select(item => item.Item2)));
                Assert.That(
                    parsed.Select(item => item.PipeSeconds),
                    Is.EqualTo(stages.SkipLast(1).Select(item => (ulong?)item.Item3).Append(null)));
            },
            usualRounds: 1000);
    }

    [Test]
    public void Any_text_parses_or_is_refused_and_loses_nothing() => Gen.String[Gen.Char["a9|'' \t\n\0\u00a0\ud800"], 0, 24].ForEach(
        line =>
        {
            static string Letters(string text) => string.Concat(text.Where(c => c != '|' && c != '9' && !char.IsWhiteSpace(c)));
            try
            {
                var stages = TerminalLine.Parse(line);
                Assert.That(Letters(string.Concat(stages.Select(stage => stage.Name + stage.Arguments))), Is.EqualTo(Letters(line)));
                Assert.That(stages.Select(stage => stage.Name), Has.None.Empty);
                Assert.That(string.Concat(Words.Split(line).Select(word => word.Text)).Count('a'), Is.EqualTo(line.Count('a')));
            }
            catch (ScriptException)
            {
                Assert.That(line, Does.Contain("|"));
            }
        },
        usualRounds: 5000);
}
