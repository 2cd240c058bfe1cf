namespace ProcessLib.Kit.Tests;

internal sealed class LanguageTests : KitFixture
{
    [TestCase("-l rust", "`kit build`")]
    [TestCase("-l python", "componentize-py")]
    [TestCase("-l javascript -t service", "JavaScript has chat, echo, fibonacci")]
    [TestCase("-l javascript --ui", "no UI in JavaScript")]
    public async Task What_pkit_cannot_make_is_refused_with_the_way_to_get_it(string flags, string expected)
    {
        Assert.That(await FailAsync(["new", PathOf("app"), .. flags.Split(' ')]), Does.Contain(expected));
        Assert.That(PathOf("app"), Does.Not.Exist);
    }

    [TestCase("echo/src/lib.rs", "")]
    [TestCase("echo/src/lib.py", "")]
    [TestCase("echo/src/lib.js", "import { receive } from 'kinode:process/standard@0.8.0';")]
    [TestCase("unlisted/src/lib.js", "")]
    public async Task A_component_that_another_tool_built_is_kept(string source, string text)
    {
        var package = EchoPackage();
        Write("echo/" + source, text);
        var before = Files.Stamp(Files.Under(PathOf("echo/pkg")));

        await RunAsync("build", package);

        Assert.That(Files.Stamp(Files.Under(PathOf("echo/pkg"))), Is.EqualTo(before));
    }
}
