using System.IO.Compression;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace ProcessLib.Kit.Tests;

/// <summary>The steps of a build that need no compiler.</summary>
internal sealed class BuildTests : KitFixture
{
    private Socket _noNode = null!;
    private string _url = null!;

    [SetUp]
    public void Reserve()
    {
        _noNode = ReservePort(out var port);
        _url = $"http://127.0.0.1:{port}";
    }

    [TearDown]
    public void Release() => _noNode.Dispose();

    [Test]
    public async Task The_api_zip_holds_the_api_and_its_includes_and_goes_when_they_do()
    {
        var package = EchoPackage();
        Write(
            "echo/metadata.json",
            """{"package_name":"echo","publisher":"template.os","current_version":"0.1.0","api_includes":["docs"]}""");
        Write("echo/api/echo-v0.wit", "interface echo {}");
        Write("echo/api/.echo-v0.wit.swp", "");
        Write("echo/docs/use.md", "");
        var extra = Write("extra.txt", "");

        var output = await BuildAsync(package, "-a", extra);
        using (var zip = ZipFile.OpenRead(PathOf("echo/pkg/api.zip")))
            Assert.That(zip.Entries.Select(entry => entry.FullName), Is.EqualTo(new[] { "docs/", "docs/use.md", "echo-v0.wit", "extra.txt" }));
        var hash = Convert.ToHexStringLower(
            SHA256.HashData(File.ReadAllBytes(PathOf(Path.Combine("echo/target", Files.Legal("echo:template.zip"))))));
        Assert.That(output[^1], Is.EqualTo($"Version hash: {hash}"));

        File.SetLastWriteTimeUtc(extra, DateTime.UtcNow.AddDays(-1));
        Assert.That(await BuildAsync(package, "-a", extra), Is.EqualTo(output));

        Directory.Delete(PathOf("echo/api"), recursive: true);
        await BuildAsync(EchoPackage());
        Assert.That(PathOf("echo/pkg/api.zip"), Does.Not.Exist);
    }

    [Test]
    public async Task Local_dependencies_fill_target_wit_at_any_depth_and_leave_when_dropped()
    {
        var (top, middle, bottom) = (
            EchoPackage("top", "\"middle:template.os\""),
            EchoPackage("middle", "\"bottom:template.os\""),
            EchoPackage("bottom", "\"top:template.os\""));
        Write("middle/api/m.wit", "interface m {}");
        Write("bottom/api/b.wit", "interface b {}");
        Assert.That(
            await FailAsync("build", top, "-l", middle, "-u", _url),
            Does.Contain("depends on bottom:template.os").And.Contain("No node answers"));

        await BuildAsync(top, "-l", middle, "-l", bottom);
        Assert.That(
            Files.Under(PathOf("top/target/wit")).Select(File.ReadAllText),
            Is.EquivalentTo(new[] { "interface m {}", "interface b {}" }));

        await BuildAsync(EchoPackage("top"));
        Assert.That(Files.Under(PathOf("top/target/wit")), Is.Empty);
    }

    [Test]
    public async Task A_dependency_whose_zip_leaves_its_folder_is_refused()
    {
        var (client, server) = (EchoPackage("client", "\"server:template.os\""), EchoPackage("server"));
        using (var zip = ZipFile.Open(PathOf("server/pkg/api.zip"), ZipArchiveMode.Create))
            zip.CreateEntry("../../../escaped.wit");

        Assert.That(await FailAsync("build", client, "-l", server, "-u", _url), Does.Contain("api.zip cannot be read"));
        Assert.That(Directory.GetFiles(PathOf("."), "*.wit", SearchOption.AllDirectories), Is.Empty);
    }

    [Test]
    public async Task The_ui_is_built_when_it_has_changed()
    {
        var package = UiPackage("""
            const fs = require("fs");
            fs.appendFileSync("../builds", "x");
            fs.mkdirSync("../pkg/ui", { recursive: true });
            fs.copyFileSync("index.html", "../pkg/ui/index.html");
            """);
        Write("echo/ui/index.html", "one");
        await BuildAsync(package, "--no-ui");
        Assert.That(PathOf("echo/pkg/ui"), Does.Not.Exist);

        await BuildAsync(package);
        await BuildAsync(package);
        Write("echo/ui/index.html", "two");
        await BuildAsync(package, "--ui-only");

        Assert.That(File.ReadAllText(PathOf("echo/pkg/ui/index.html")), Is.EqualTo("two"));
        Assert.That(File.ReadAllText(PathOf("echo/builds")), Is.EqualTo("xx"));
    }

    [Test]
    public async Task A_ui_that_fails_fails_the_build_with_its_output()
    {
        var run = await Start("build", UiPackage("console.error('no such page'); process.exit(3);"), "-u", _url).EndAsync(exitCode: 1);

        Assert.That(run.Error.ToString(), Does.Contain("`npm run build:copy` failed").And.Contain("no such page"));
    }

    [Test]
    public async Task Dev_ui_runs_the_server_against_the_node_until_it_is_stopped()
    {
        var run = Start(
            "dev-ui",
            UiPackage("console.log(`proxying to ${process.env.VITE_NODE_URL}`); setTimeout(() => {}, 300000);"),
            "-u",
            _url);

        Assert.That(await run.ExpectAsync("proxying to "), Is.EqualTo(_url));
        Assert.That(await run.StopAsync(), Is.Zero);
        Assert.That(await FailAsync("dev-ui", PathOf("echo"), "--release", "-u", _url), Does.Contain("no script start"));
    }

    [Test]
    public async Task Include_of_a_project_that_is_not_there_lists_those_that_are()
    {
        var package = EchoPackage();
        foreach (var project in new[] { "app/App", "App.Tests/App.Tests", "test/suite/suite", "app/obj/copy" })
            Write($"echo/{project}.csproj", "");

        Assert.That(await FailAsync("build", package, "-i", "ap", "-u", _url), Does.EndWith("It has: App."));
    }

    private Task<string[]> BuildAsync(string package, params string[] arguments) => RunAsync(["build", package, "-u", _url, .. arguments]);

    private string UiPackage(string script)
    {
        if (Prerequisite.FindProgram("npm") is null)
            throw Prerequisite.MissingTool("Building a UI needs Node.js, with npm, on the PATH.");
        Write("echo/ui/package.json", "\uFEFF" + """{"scripts":{"build:copy":"node script.js","dev":"node script.js"}}""");
        Write("echo/ui/script.js", script);
        return EchoPackage();
    }
}
