namespace ProcessLib.Kit.Tests;

/// <summary>Where a build puts the client. The note of an earlier build stands in for the compiler.</summary>
internal sealed class ClientStepTests : KitFixture
{
    private const string Plain = "echo/pkg/ui/caller-utils.js";
    private const string Built = "echo/target/ui/caller-utils.js";

    private static readonly string[] Served = ["ui/served/App.js\n  served: [],", "ui/served/App.d.ts\nexport const App: object;"];
    private static readonly string[] Declared = ["ui/declared/App.js\n  declared: [],", "ui/declared/App.d.ts\nexport const App: object;"];

    [Test]
    public async Task A_plain_page_has_it_beside_it_until_the_contract_goes()
    {
        Write("echo/pkg/ui/index.html", "");
        await BuildAsync(("echo.wasm", Served));
        Assert.That(File.ReadAllText(PathOf(Plain)), Does.Contain("""client({ process: "echo", package: "echo:template.os" }"""));
        Assert.That(File.ReadAllText(PathOf(Built)), Is.EqualTo(File.ReadAllText(PathOf(Plain))));

        await BuildAsync(("echo.wasm", []));
        Assert.That(Directory.GetFiles(PathOf("echo"), "caller-utils.*", SearchOption.AllDirectories), Is.Empty);
    }

    [Test]
    public async Task A_page_that_is_built_or_absent_gets_no_copy([Values] bool hasUi)
    {
        if (hasUi)
        {
            Write("echo/pkg/ui/index.html", "");
            Write("echo/ui/package.json", """{"scripts":{"build:copy":"node -e 0"}}""");
            await NpmTools.GetAsync("page");
        }

        await BuildAsync(("echo.wasm", Served));
        Assert.That((File.Exists(PathOf(Built)), File.Exists(PathOf(Plain))), Is.EqualTo((true, false)));
    }

    [Test]
    public async Task A_file_that_a_person_wrote_is_neither_replaced_nor_deleted()
    {
        Write(Plain, "mine");
        await BuildAsync(("echo.wasm", []));
        Assert.That(await FailAsync(Arguments(("echo.wasm", Served))), Does.Contain("where there is another file"));
        Assert.That(File.ReadAllText(PathOf(Plain)), Is.EqualTo("mine"));
    }

    [Test]
    public async Task The_process_that_serves_a_contract_is_called_and_else_the_pages_own()
    {
        await BuildAsync(("script.wasm", Declared), ("echo.wasm", [.. Declared, .. Served]));
        Assert.That(File.ReadAllText(PathOf(Built)), Does.Contain("process: \"echo\"").And.Contain("served: []"));

        await BuildAsync(("echo.wasm", Declared));
        Assert.That(File.ReadAllText(PathOf(Built)), Does.Contain("process: null").And.Contain("declared: []"));
    }

    [Test]
    public async Task Two_contracts_of_one_name_are_refused() => Assert.That(
        await FailAsync(Arguments(("echo.wasm", Served), ("other.wasm", ["ui/served/App.js\n  other: [],", Served[1]]))),
        Does.Contain("Two contracts would be App"));

    private Task<string[]> BuildAsync(params (string Component, string[] Files)[] projects) => RunAsync(Arguments(projects));

    private string[] Arguments(params (string Component, string[] Files)[] projects)
    {
        var note = projects.ToDictionary(
            project => Path.GetFileName(Write($"echo/{project.Component}.project", "")),
            project => new ContractStep.Project(project.Component, project.Files));
        Files.Update(PathOf("echo/target/pkit/contracts.json"), Json.Serialize(note));
        return ["build", EchoPackage(), "--ui-only"];
    }
}
