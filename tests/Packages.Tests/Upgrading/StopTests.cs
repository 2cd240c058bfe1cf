namespace ProcessLib.Tests;

public class StopTests : UpgradeFixture
{
    [Test]
    public async Task A_stopped_package_stays_so_over_a_reboot_and_starts_again_with_all_that_it_had()
    {
        var draft = Draft().Process("main", requests: Services, isPublic: false).Process("once", onExit: "None");
        await Install(draft.Write("pkg/child.wasm", "agent child"));
        await Install(Draft("client").Process("main"));
        var (client, ticket) = (ProcessId.Parse("main:client:test.os"), new Capability(Local("main:client:test.os"), "1"));
        Node.Grant(client, Capability.Messaging(Local(Main)));
        Node.Grant(ProcessId.Parse(Main), ticket);
        await Call(Main, "count");
        var child = await Call(Main, "spawn child.wasm");

        Assert.That(await Node.StopPackageAsync(App), Is.True);
        await AssertStopped();
        await Reboot(Options);
        await AssertStopped();
        Assert.That(Test.Prints.Select(print => print.Text), Has.None.Contains("app:test.os"));

        Assert.That(await Node.StartPackageAsync(App), Is.True);
        Assert.That((await Call(Main, "count"), await Call(child, "version")), Is.EqualTo(("2", "child")));
        Assert.That(ProcessesOf("app:test.os"), Does.Contain("once"));
        Assert.That(await Call(client.ToString(), $"ask {Main}"), Is.EqualTo("v1"));
        Assert.That(Node.GetProcesses()[ProcessId.Parse(Main)].Capabilities, Does.Contain(ticket));
        await Reboot(Options);
        Assert.That(await Call(Main, "count"), Is.EqualTo("3"));
    }

    [Test]
    public async Task Stopping_lets_a_running_handler_finish()
    {
        var gate = Test.AddProbe("gate");
        await Install(Version(process => Serve(process, _ => process.Call(Ask(gate.Address, "?")).Text)));
        var running = Call(Main, "?");
        var question = await gate.NextRequestAsync();
        var stop = Node.StopPackageAsync(App);
        await Test.WaitUntilIdleAsync();
        var late = Call(Main, "?");
        await gate.RespondAsync(question, new Response("done"));
        await stop;
        Assert.That(await running, Is.EqualTo("done"));
        Assert.That((await ThrownBy<SendException>(late)).Message, Does.Contain("is stopped"));
    }

    [Test]
    public async Task An_install_leaves_it_stopped_and_an_uninstall_forgets_that()
    {
        await Install(Draft().Process("main").Script("upper"));
        await Node.StopPackageAsync(App);
        await Install(Draft().Process("main", "agent v2").Script("upper"), OnTrial);
        await Test.WaitForPrintAsync("successfully installed app:test.os, which stays stopped");
        await AssertStopped();
        await TypeBad("upper:app:test.os hello");
        await Node.StartPackageAsync(App);
        Assert.That(await Call(Main, "version"), Is.EqualTo("v2"));

        await Node.StopPackageAsync(App);
        await Node.UninstallAsync(App);
        await Install(Draft().Process("main", "agent v3"));
        Assert.That(await Call(Main, "version"), Is.EqualTo("v3"));
    }

    [Test]
    public async Task A_restart_gives_fresh_runs_at_once_also_of_those_that_had_crashed()
    {
        var starts = 0;
        await Install(Version(process =>
        {
            var start = Interlocked.Increment(ref starts);
            Serve(process, request => request.Text == "crash" ? throw new FormatException() : $"run {start}");
        }));
        Assert.That(await Node.StartPackageAsync(App), Is.True);
        Assert.That(await Call(Main, "?"), Is.EqualTo("run 1"));
        Assert.That(await Node.RestartPackageAsync(App), Is.True);
        Assert.That(await Call(Main, "?"), Is.EqualTo("run 2"));

        await ThrownBy<SendException>(Call(Main, "crash"));
        await Node.RestartPackageAsync(App);
        await Test.AdvanceAsync(60 * Second);
        Assert.That(await Call(Main, "?"), Is.EqualTo("run 3"));
    }

    [Test]
    public async Task A_package_whose_component_is_gone_says_so_and_stays_stopped()
    {
        await Install(Draft().Process("main"));
        await Node.StopPackageAsync(App);
        await Call("vfs:distro:sys", """{"path":"/app:test.os/pkg/main.wasm","action":"RemoveFile"}""");
        Assert.That((await ThrownBy<PackageException>(Node.StartPackageAsync(App))).Message, Does.Contain("main.wasm is gone"));
        await AssertStopped();
    }

    [TestCase("nothing:test.os")]
    [TestCase("distro:sys")]
    [TestCase("terminal:sys")]
    public async Task Only_an_installed_package_can_be_stopped(string package)
    {
        var id = PackageId.Parse(package);
        bool[] results = [await Node.StopPackageAsync(id), await Node.StartPackageAsync(id), await Node.RestartPackageAsync(id)];
        Assert.That(results, Has.All.False);
        Assert.That(await Type("echo here"), Is.EqualTo("here"));
    }

    [TestCase(false, false, 2)]
    [TestCase(true, false, 1)]
    [TestCase(true, true, 2)]
    public async Task Work_runs_while_no_process_does_and_callers_wait_for_it(bool startsAfresh, bool throws, int processes)
    {
        await Install(Draft().Process("main", requests: Services).Write("pkg/child.wasm", "agent child"));
        await Call(Main, "spawn child.wasm");
        Task<string>? waiting = null;
        var work = Task.Run(() => Node.Installer.WhileStopped(App, Work, startsAfresh, default));
        await (throws ? ThrownBy<FormatException>(work) : work);
        Assert.That(await waiting!, Is.EqualTo("v1"));
        Assert.That(ProcessesOf("app:test.os").Count(), Is.EqualTo(processes));
        await Reboot(Options);
        Assert.That(ProcessesOf("app:test.os").Count(), Is.EqualTo(processes));

        void Work()
        {
            Assert.That(ProcessesOf("app:test.os"), Is.Empty);
            waiting = Call(Main, "version");
            if (throws)
                throw new FormatException();
        }
    }

    private async Task AssertStopped()
    {
        var error = await ThrownBy<SendException>(Call(Main, "version"));
        Assert.That(error.Reason, Is.EqualTo(SendErrorReason.NoSuchProcess));
        Assert.That(error.Message, Does.Contain("the package app:test.os is stopped"));
        Assert.That(ProcessesOf("app:test.os"), Is.Empty);
        Assert.That(Node.GetPackages(), Does.Contain(App));
    }
}
