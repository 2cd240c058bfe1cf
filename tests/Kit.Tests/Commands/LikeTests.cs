using System.IO.Compression;

namespace ProcessLib.Kit.Tests;

internal sealed class LikeTests : KitFixture
{
    [Test]
    public async Task A_package_runs_and_is_told_what_Hyperdrive_would_do_with_it()
    {
        var package = EchoPackage();
        using (var zip = ZipFile.Open(PathOf("echo/pkg/api.zip"), ZipArchiveMode.Create))
            zip.CreateEntry("types/echo.wit");
        var output = await RunAsync("run", package, "--like", "hyperdrive", "-c", $"m our@{Echo} '[1, 2]' -a 60");

        Assert.That(output, Has.Some.Contain("Hyperdrive would not install the API of echo:template.os"));
        Assert.That(output[^1], Is.EqualTo("[1, 2]"));
    }

    [Test]
    public async Task What_would_abort_Hyperdrive_fails_the_command()
    {
        var command = new System.CommandLine.Command("run");
        var options = new LikeFlag(command).Apply(command.Parse("--like hyperdrive"), new NodeOptions());
        await using var node = await Node.StartAsync(options);
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        node.ProcessExited += _ => ended.TrySetResult();
        LikeFlag.Check(node);
        node.StartProcess(new("late:late:a.os", ProcessProgram.InProcess(process => { process.OnExit = OnExit.Restart; })));
        await ended.Task;

        Assert.That(() => LikeFlag.Check(node), Throws.TypeOf<KitException>().With.Message.StartWith("Hyperdrive would abort"));
    }

    [Test]
    public async Task Another_host_is_refused()
    {
        var run = await Start("run", EchoPackage(), "--like", "kinode").EndAsync(exitCode: 2);

        Assert.That(run.Error.ToString(), Does.Contain("--like takes hyperdrive, not 'kinode'"));
    }

    [Test]
    public async Task An_api_zip_lists_each_folder_before_its_files()
    {
        var package = EchoPackage();
        foreach (var name in new[] { "a/b/one.wit", "a/two.wit", "a-z.wit" })
            Write($"echo/api/{name}", "");
        using var unused = ReservePort(out var port);
        await RunAsync("build", package, "-p", port);

        using var zip = ZipFile.OpenRead(PathOf("echo/pkg/api.zip"));
        Assert.That(zip.Entries.Select(entry => entry.FullName), Is.EqualTo(new[] { "a-z.wit", "a/", "a/b/", "a/b/one.wit", "a/two.wit" }));
    }
}
