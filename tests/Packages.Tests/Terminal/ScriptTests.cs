namespace ProcessLib.Tests;

/// <summary>A script's request, from the typing of it to its answer.</summary>
public class ScriptTests : PackageFixture
{
    private const string Main = "main:app:test.os";

    [TestCase("nap", "x rested")]
    [TestCase("listen", "x heard")]
    [TestCase("listen-and-nap", "x heard rested")]
    public async Task A_script_that_waits_still_answers(string script, string output)
    {
        await Install(Draft().Process("main", code: script).Script(script, """
            "root":false,"request_networking":false,"grant_capabilities":["timer:distro:sys"]
            """));

        foreach (var line in new[] { $"m {Main} x -a 60", $"{script}:app:test.os x |60 echo", $"{script}:app:test.os x" })
        {
            var typed = Type(line);
            await Test.AdvanceAsync(10 * Second);
            Assert.That((await typed).Split('\n')[^1], Is.EqualTo(output), line);
        }
    }

    [TestCase("""{"message": "it's me"}""")]
    [TestCase("""{"message": "the dogs' bowl | 'tis \"Bob's\" -a 1"}""")]
    [TestCase("""["l'été", "'"]""")]
    [TestCase("\"it's me\"")]
    [TestCase("it's me, it's Bob")]
    public async Task A_quoted_body_may_have_apostrophes(string body)
    {
        await Install(Draft().Process("main", grants: "\"terminal:terminal:sys\""));

        Assert.That(await Type($"m our@{Main} '{body}' -a 5"), Does.EndWith("\n" + body));
        Assert.That(await Type($"m -a 5 our@{Main} '{body}' | echo"), Does.EndWith("\n" + body));
    }

    [TestCase("'the dogs' bowl'", "bowl'")]
    [TestCase("""'{"message": "it'\''s me"}'""", "me\"}'")]
    [TestCase("""'{"n":1}""", """'{"n":1}""")]
    public async Task A_stray_quote_is_named_with_the_way_to_write_it(string body, string word)
    {
        await Install(Draft().Process("main"));

        Assert.That(await TypeBad($"m our@{Main} {body}"), Does.Contain($"stray quote in {word}").And.Contain(@"\u0027"));
    }
}
