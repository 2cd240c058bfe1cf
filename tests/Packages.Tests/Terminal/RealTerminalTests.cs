namespace ProcessLib.Tests;

/// <summary>The Rust terminal and scripts of Hyperdrive 1.1.1, unmodified.</summary>
public class RealTerminalTests : PackageFixture
{
    private static string Folder => RealPackages.PathOf("hyperdrive-1.1.1/terminal:sys/pkg");

    protected override NodeOptions Options => base.Options with { DisabledPackages = ["terminal:sys"] };

    [Test]
    public async Task Its_scripts_run_alone()
    {
        await InstallTerminal();
        var echo = Node.LoadComponent(Path.Combine(Folder, "echo.wasm"));
        Assert.That((await Test.CallAsync(Test.AddProcess("asked", echo), "hello world")).Text, Is.EqualTo("hello world"));
        await Node.SendAsync(new Request(Test.AddProcess("told", echo), "hello world"));
        await Test.WaitForPrintAsync("probes:test.os: hello world");

        var root = new Capability(Local("vfs:distro:sys"), """{"root":true}""");
        var cat = Test.AddProcess(
            "cat",
            Node.LoadComponent(Path.Combine(Folder, "cat.wasm")),
            definition => definition with { Capabilities = [.. definition.Capabilities, root] });
        Assert.That(
            (await Test.CallAsync(cat, "/terminal:sys/pkg/manifest.json")).Text,
            Is.EqualTo(await File.ReadAllTextAsync(Path.Combine(Folder, "manifest.json"))));
    }

    [Test]
    public async Task It_runs_typed_lines_and_their_ends_are_known()
    {
        await InstallTerminal();
        await Install(Draft().Script("trap"));

        Assert.That(await Type("echo hi"), Is.EqualTo("hi"));
        Assert.That(await TypeBad("nope"), Does.StartWith("error calling script: "));
        await Type("alias e echo:terminal:sys");
        await Test.WaitForPrintAsync("alias e set for echo:terminal:sys");
        Assert.That(await Type("e x"), Is.EqualTo("x"));
        Assert.That(await Type("top"), Does.Match(@"top: \d+ running processes$"));
        Assert.That(await TypeBad("trap:app:test.os"), Does.Contain("panicked"));

        await Reboot(Options);
        Assert.That(await Type("echo again"), Is.EqualTo("again"));
    }

    [Test]
    public async Task Its_scripts_run_in_a_pipe_of_the_built_in_terminal()
    {
        await Reboot(base.Options);
        var draft = Draft("rust").Script("echo").Write("pkg/echo.wasm", await File.ReadAllBytesAsync(Path.Combine(Folder, "echo.wasm")));
        await Install(draft);

        Assert.That(await Type("echo:rust:test.os c | echo b | echo:rust:test.os a"), Is.EqualTo("a b c"));
    }

    private Task<Package> InstallTerminal() => Node.InstallAsync(Folder, new PackageId("terminal", "sys"));
}
