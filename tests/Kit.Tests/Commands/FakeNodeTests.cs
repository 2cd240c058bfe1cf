namespace ProcessLib.Kit.Tests;

internal sealed class FakeNodeTests : KitFixture
{
    [Test]
    public async Task Piped_lines_run_in_order_and_the_node_outlives_its_input()
    {
        var (node, url) = await BootAsync();

        await node.Input.WriteAsync("\uFEFFalias e echo:terminal:sys\r\n\ne héllo [red]\e[2Jworld");
        node.Input.Close();

        await node.ExpectAsync("héllo [red]world");
        await RunAsync("view-api", "-u", url);
        Assert.That(await node.StopAsync(), Is.Zero);
        Assert.That(await FailAsync("view-api", "-u", url), Does.StartWith($"error: No node answers at {url}."));
    }

    [Test]
    public async Task A_name_without_a_dot_gets_os_and_a_home_of_its_own()
    {
        var node = Start("boot-fake-node", "-p", "0", "-f", "alice");

        Assert.That(await node.ExpectAsync("alice.os is running at http://localhost:"), Does.Contain(PathOf("pkit/nodes/alice.os")));
    }

    [Test]
    public async Task The_log_gets_prints_that_the_verbosity_hides()
    {
        var shown = new List<Printout>();
        var fake = await FakeNode.StartAsync(new NodeOptions { Home = PathOf("home"), OnPrint = shown.Add }, keepData: false, default);
        await using (fake)
        {
            var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            fake.Node.ProcessExited += _ => ended.TrySetResult();
            fake.Node.StartProcess(
                new ProcessDefinition("a:b:c", ProcessProgram.InProcess(process => process.Print("fine\e[31m detail\nsecond line", 3))));
            await ended.Task;
        }

        Assert.That(shown, Is.Empty);
        Assert.That(
            File.ReadAllText(PathOf("home/terminal.log")).ReplaceLineEndings("\n"),
            Does.Contain(" b:c: fine detail\n  second line\n"));
    }

    [Test]
    public void A_full_log_starts_again_and_keeps_one_old_file()
    {
        var path = Write("terminal.log", "");
        using (var log = new FileLog(path, maxBytes: 1))
        {
            foreach (var word in new[] { "one", "two", "three" })
                Microsoft.Extensions.Logging.LoggerExtensions.LogWarning(log.CreateLogger("any"), "{Word}", word);
        }

        Assert.That(
            File.ReadAllLines(path + ".old").Concat(File.ReadAllLines(path)).Select(line => line.Split(' ')[^1]),
            Is.EqualTo(new[] { "two", "three" }));
    }

    [Test]
    public async Task A_home_is_wiped_unless_it_is_to_persist()
    {
        var (node, _) = await BootAsync("-o", PathOf("home"));
        await node.TypeAsync("alias e echo:terminal:sys", "alias set");
        await node.StopAsync();

        (node, _) = await BootAsync("-o", PathOf("home"), "--persist");
        Assert.That(await node.TypeAsync("e kept!", "kept"), Is.EqualTo("!"));
        await node.StopAsync();

        (node, _) = await BootAsync("-o", PathOf("home"));
        await node.TypeAsync("e kept!", "'e' not found");
    }

    [Test]
    public async Task A_folder_that_pkit_did_not_make_is_never_wiped()
    {
        var thesis = Write("documents/thesis.txt", "mine");

        Assert.That(await FailAsync("boot-fake-node", "-p", "0", "-o", PathOf("documents")), Does.Contain("will not wipe it"));
        Assert.That(Directory.GetFileSystemEntries(PathOf("documents")), Is.EqualTo(new[] { thesis }));

        // Using it once does not make it pkit's.
        await (await BootAsync("-o", PathOf("documents"), "--persist")).Node.StopAsync();
        Assert.That(await FailAsync("boot-fake-node", "-p", "0", "-o", PathOf("documents")), Does.Contain("will not wipe it"));
        Assert.That(thesis, Does.Exist);
    }

    [Test]
    public async Task A_home_in_use_is_one_line_and_is_left_alone()
    {
        await BootAsync();
        var data = Write("pkit/nodes/fake.dev/data", "");

        Assert.That(await FailAsync("boot-fake-node", "-p", "0"), Does.Contain("in use by another node"));
        Assert.That(data, Does.Exist);
    }

    [Test]
    public async Task A_port_in_use_is_one_line()
    {
        using var taken = ReservePort(out var port);
        taken.Listen();

        Assert.That(await FailAsync("boot-fake-node", "-p", port), Does.Contain(port).And.Contain("in use"));
    }
}
