namespace ProcessLib.Kit.Tests;

internal sealed class RunTests : KitFixture
{
    [Test]
    public async Task A_prebuilt_package_runs_its_lines_and_is_left_untouched()
    {
        var package = EchoPackage();
        var before = Files.Stamp(Files.Under(package));

        var output = await RunAsync("run", package, "-c", $"m our@{Echo} '[1, 2]' -a 60", "-c", "echo done");

        Assert.That(output, Is.EqualTo(new[] { "Awaiting response for 60s", "[1, 2]", "done" }));
        Assert.That(Files.Stamp(Files.Under(package)), Is.EqualTo(before));
    }

    [Test]
    public async Task A_failed_line_makes_the_exit_code_1_and_later_lines_still_run()
    {
        var run = await Start("run", EchoPackage(), "-c", "nope", "-c", "echo after").EndAsync(exitCode: 1);

        Assert.That(run.Output.Lines[^1], Is.EqualTo("after"));
        Assert.That(run.Error.Lines, Does.Contain("error: This line failed: nope"));
    }

    [Test]
    public async Task Lines_that_are_interrupted_exit_with_130()
    {
        var run = Start("run", EchoPackage(), "-c", "m our@timer:distro:sys '{\"SetTimer\":600000}' -a 600");
        await run.ExpectAsync("Awaiting response");

        Assert.That(await run.StopAsync(), Is.EqualTo(130));
    }

    [Test]
    public async Task Without_lines_it_stays_at_the_terminal_and_its_home_goes_with_it()
    {
        File.Delete(Path.Combine(EchoPackage("bare"), "metadata.json"));
        var run = Start("run", EchoPackage(), PathOf("bare"), "--package-id", "other:alice.os", "-p", "0");
        var home = (await run.ExpectAsync("with its home in ")).Split(". Type")[0];

        await run.TypeAsync("m our@echo:other:alice.os pong -a 60", "pong");
        Assert.That(home, Does.Exist);
        Assert.That(await run.StopAsync(), Is.Zero);
        Assert.That(home, Does.Not.Exist);
    }

    [TestCase("run")]
    [TestCase("start-package")]
    [TestCase("build")]
    public async Task A_missing_wasm_or_folder_is_one_line(string command)
    {
        using var unused = ReservePort(out var port);
        var package = EchoPackage();
        File.Delete(PathOf("echo/pkg/echo.wasm"));

        Assert.That(await FailAsync(command, package, "-p", port), Does.Contain("manifest.json").And.Contain("echo.wasm"));
        Assert.That(await FailAsync(command, PathOf("nowhere"), "-p", port), Does.Contain("no such folder"));
        Assert.That(PathOf("nowhere"), Does.Not.Exist);
    }

    [Test]
    public async Task Watch_reinstalls_a_changed_package_and_keeps_the_last_good_one()
    {
        var watch = Start("watch", EchoPackage(), "-p", "0");
        await watch.ExpectUrlAsync();
        var manifest = File.ReadAllText(PathOf("echo/pkg/manifest.json"));

        Write("echo/pkg/manifest.json", "[{");
        await watch.ExpectAsync("The last version is still running");
        await watch.TypeAsync($"m our@{Echo} old -a 60", "old");

        Write("echo/pkg/manifest.json", manifest.Replace("\"echo\"", "\"renamed\""));
        await watch.ExpectAsync("successfully installed");
        await watch.TypeAsync("m our@renamed:echo:template.os new -a 60", "new");
        Assert.That(await watch.StopAsync(), Is.Zero);
    }

    [Test]
    public async Task Watch_can_install_on_a_running_node()
    {
        var (node, url) = await BootAsync();
        var watch = Start("watch", EchoPackage(), "-u", url);
        await watch.ExpectAsync("Watching echo");

        Write("echo/pkg/note.txt", "a change");
        await watch.ExpectAsync("Installed echo:template.os");

        await node.TypeAsync("cat /echo:template.os/pkg/note.txt", "a change");
        Assert.That(await watch.StopAsync(), Is.Zero);
    }
}
