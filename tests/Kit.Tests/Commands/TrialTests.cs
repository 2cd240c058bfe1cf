namespace ProcessLib.Kit.Tests;

/// <summary>Installs of a component that traps as it starts.</summary>
internal sealed class TrialTests : KitFixture
{
    private const string Trapping = """
        (component
          (import "hyperware:process/standard@1.0.0" (instance))
          (core module $main
            (memory (export "memory") 1)
            (func (export "realloc") (param i32 i32 i32 i32) (result i32) (i32.const 8))
            (func (export "init") (param i32 i32) unreachable))
          (core instance $main (instantiate $main))
          (func (export "init") (param "our" string)
            (canon lift (core func $main "init") (memory (core memory $main "memory")) (realloc (core func $main "realloc")))))
        """;

    [TestCase("start-package")]
    [TestCase("build-start-package")]
    public async Task A_version_that_crashes_is_rolled_back_and_fails_the_command(string command)
    {
        var (_, url) = await BootAsync();
        await RunAsync(command, EchoPackage(), "-u", url, "--trial", "0.01");
        var broken = BrokenPackage();

        var run = await Start(command, broken, "-u", url).EndAsync(exitCode: 1);
        Assert.That(run.Error.ToString(), Does.Contain($"{Echo} crashed, so the old version is back").And.Contain("It aborted"));
        Assert.That(run.Output.ToString(), Does.Not.Contain("Installed"));
        Assert.That(await RunAsync("i", Echo, "still here", "-u", url), Does.Contain("body: still here"));

        Assert.That(await RunAsync(command, broken, "-u", url, "--no-trial"), Does.Contain($"Installed echo:template.os on {url}"));
    }

    [Test]
    public async Task Run_fails_before_its_first_line()
    {
        var run = await Start("run", BrokenPackage(), "-c", "echo ran").EndAsync(exitCode: 1);
        Assert.That(run.Error.ToString(), Does.Contain($"{Echo} crashed, so the package was not installed").And.Contain("It aborted"));
        Assert.That(run.Output.Lines, Does.Not.Contain("ran"));
    }

    [Test]
    public async Task Watch_keeps_the_last_version_running()
    {
        var watch = Start("watch", EchoPackage(), "-p", "0");
        var url = await watch.ExpectUrlAsync();
        BrokenPackage();
        await watch.ExpectAsync("The last version is still running");
        Assert.That(await RunAsync("i", Echo, "still here", "-u", url), Does.Contain("body: still here"));
    }

    [Test]
    public async Task Flags_that_cannot_be_obeyed_are_refused()
    {
        var package = EchoPackage();
        Assert.That(await FailAsync("start-package", package, "--trial", "1", "--no-trial"), Does.Contain("Give one of them"));
        Assert.That(await FailAsync("watch", package, "--trial", "1", "--in-process"), Does.Contain("cannot roll back"));
        foreach (var seconds in new[] { "NaN", "1,5", "301" })
            Assert.That((await Start("s", package, "--trial", seconds).EndAsync(exitCode: 2)).Error.ToString(), Does.Contain("0 to 300"));
    }

    private string BrokenPackage()
    {
        var folder = Directory.Exists(PathOf("echo")) ? PathOf("echo") : EchoPackage();
        Files.Update(PathOf("echo/pkg/echo.wasm"), Wasmtime.Module.ConvertText(Trapping));
        return folder;
    }
}
