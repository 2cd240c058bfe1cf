using System.CommandLine.Parsing;

namespace ProcessLib.Kit.Tests;

internal sealed class UsageTests : KitFixture
{
    private static IEnumerable<string> Names => Cli.CreateRoot().Subcommands.Select(command => command.Name);

    [TestCaseSource(nameof(Names))]
    public async Task Help_ends_with_examples_that_parse(string name)
    {
        var examples = (await RunAsync(name, "--help")).SkipWhile(line => line != "Examples:").Skip(1).ToList();

        Assert.That(examples, Is.Not.Empty.And.All.StartWith("  pkit "));
        foreach (var example in examples)
            Assert.That(Cli.CreateRoot().Parse([.. CommandLineParser.SplitCommandLine(example).Skip(1)]).Errors, Is.Empty, example);
    }

    [TestCase("n", "new")]
    [TestCase("b", "build")]
    [TestCase("s", "start-package")]
    [TestCase("bs", "build-start-package")]
    [TestCase("r", "remove-package")]
    [TestCase("f", "boot-fake-node")]
    [TestCase("i", "inject-message")]
    [TestCase("v", "view-api")]
    [TestCase("d", "dev-ui")]
    public void The_aliases_are_those_of_kit(string alias, string name) =>
        Assert.That(Cli.CreateRoot().Parse([alias]).CommandResult.Command.Name, Is.EqualTo(name));

    [TestCase("frobnicate", "frobnicate")]
    [TestCase("run --in-proces", "There is no option --in-proces")]
    [TestCase("new x -t nope", "--template takes one of ")]
    [TestCase("new x -l cobol", "--language takes csharp or javascript")]
    [TestCase("start-package -p 70000", "--port takes a number from 1 to 65535")]
    [TestCase("start-package -u ftp://localhost", "--url takes an address")]
    [TestCase("start-package -u 8080", "--url takes an address")]
    [TestCase("start-package -p 1 -u localhost:1", "not both")]
    [TestCase("run --package-id chat", "--package-id takes an id")]
    [TestCase("boot-fake-node -f ../up", "--fake-node-name takes")]
    [TestCase("build --features a;b", "--features takes")]
    public async Task A_wrong_command_line_exits_with_2(string line, string expected)
    {
        var run = await Start(line.Split(' ')).EndAsync(exitCode: 2);

        Assert.That(run.Error.ToString(), Does.Contain(expected).And.Contain("--help"));
        Assert.That(run.Output.Lines, Is.Empty);
    }

    [Test]
    public async Task Compiling_is_refused_in_process()
    {
        await Start("new", PathOf("app"), "-t", "fibonacci").EndAsync(exitCode: 0);

        Assert.That(await FailAsync("run", PathOf("app"), "--in-process", "--compile", "-p", "0"), Does.Contain("Leave one of them out"));
    }

    [TestCase("my_chat_app", "Use my-chat-app")]
    [TestCase("Mon Café", "Use mon-cafe")]
    [TestCase("pkg", "my-pkg")]
    [TestCase("number", "my-number")]
    public async Task New_refuses_a_name_that_cannot_work_and_suggests_one(string name, string expected)
    {
        Assert.That(await FailAsync("new", PathOf(name), "-t", "fibonacci"), Does.Contain(expected));
        Assert.That(PathOf(name), Does.Not.Exist);
    }

    [Test]
    public async Task New_writes_over_nothing()
    {
        var notes = Write("app/notes.txt", "mine");

        Assert.That(await FailAsync("new", PathOf("app")), Does.Contain("is there already"));
        Assert.That(Directory.GetFileSystemEntries(PathOf("app")), Is.EqualTo(new[] { notes }));
    }

    [Test]
    public void Every_template_is_filled_in_and_has_the_id_that_it_was_given()
    {
        var id = new PackageId("2nd-app", "alice.os");
        foreach (var template in Template.All)
        {
            var files = template.GetFiles(id, template.HasUi, "1.2.3");
            foreach (var (path, text) in files)
                Assert.That(
                    path + File.ReadAllText(Write($"{template.Name}/{path}", text)),
                    Does.Not.Match("__(package|publisher|api|world|version|dot)__"));
            Assert.That(PackageMetadata.Load(PathOf(template.Name)).Id, Is.EqualTo(id));
            Assert.That(files.Keys, Is.SupersetOf(new[] { ".gitignore", "2nd-app.slnx", "2nd-app/2nd-app.csproj", "pkg/manifest.json" }));
        }

        Assert.That(Template.Render("__world__ __dirname__", id, ""), Is.EqualTo("n2nd-app-alice-dot-os-v0 __dirname__"));
    }
}
