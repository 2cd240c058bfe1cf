namespace ProcessLib.Tests;

public class RollbackTests : UpgradeFixture
{
    private static readonly InstallOptions ThreeSeconds = new() { TrialTime = 3 * Second };

    [Test]
    public async Task A_version_that_migrates_and_throws_is_undone_with_its_report_as_the_error()
    {
        await InstallLedger();
        var error = await ThrownBy<PackageException>(Install(Version(MigrateAndThrow).Process("added").Write("pkg/note", "new"), OnTrial));

        Assert.That(error.Message, Does.StartWith($"app:test.os: {Main} crashed, so the old version is back"));
        Assert.That(error.Message, Does.Contain("\nSystem.FormatException: the new version is no good\n"));
        Assert.That(error.Crash?.Process, Is.EqualTo(ProcessId.Parse(Main)));
        await AssertOld(count: 2);
        Assert.That(Test.Prints.Count(print => print.Text.Contains("successfully installed")), Is.EqualTo(1));
        await Reboot(Options);
        await AssertOld(count: 3);
    }

    [Test]
    public async Task Without_a_trial_the_version_that_throws_stays()
    {
        await InstallLedger();
        await Install(Version(_ => throw new FormatException()).Write("pkg/note", "new"));
        Assert.That((await Test.WaitForExitAsync(ProcessId.Parse(Main), 2)).Reason, Is.EqualTo(ProcessExitReason.Failed));
        Assert.That(await ReadFile("/app:test.os/pkg/note"), Is.EqualTo("new"));
    }

    [TestCase("main")]
    [TestCase("child")]
    public async Task Requests_wait_out_the_trial_and_go_to_the_old_version_after_a_late_crash(string crashing)
    {
        await InstallLedger();
        var answered = 0;
        var draft = Version(process =>
        {
            Migrate(process);
            if (crashing == "main")
                process.SetTimer(2 * Second);
            else
                process.Spawn(new SpawnOptions("/app:test.os/pkg/child.wasm") { IsPublic = true });
            while (process.Receive() is IncomingRequest request)
                request.Respond($"new {++answered}");
            throw new FormatException("late");
        });
        var install = Install(draft.Write("pkg/child.wasm", Code(SleepAndThrow)), ThreeSeconds);
        await Test.WaitUntilIdleAsync();
        var waiting = Call(Main, "add");
        await Test.AdvanceAsync(2 * Second);

        Assert.That((await ThrownBy<PackageException>(install)).Message, Does.Contain("late"));
        Assert.That((await waiting, answered), Is.EqualTo(("old 2 2 2", 0)));
        await AssertOld(count: 3);
    }

    [Test]
    public async Task A_version_that_outlasts_its_trial_stays_and_a_later_crash_undoes_nothing()
    {
        await InstallLedger();
        var install = Install(Version(process =>
        {
            process.SetState(100);
            process.Sleep(2 * Second);
            SleepAndThrow(process);
        }).Process("once", Code(_ => { }), onExit: "None"), ThreeSeconds);
        await Test.AdvanceAsync(3 * Second);
        await install;
        await Test.AdvanceAsync(Second);
        Assert.That((await Test.WaitForExitAsync(ProcessId.Parse(Main), 2)).Error, Does.Contain("late"));
        AssertTidy();

        await Install(Draft().Process("main"));
        Assert.That(await Call(Main, "count"), Is.EqualTo("101"));
    }

    [Test]
    public async Task Children_capabilities_and_the_budget_come_back_and_a_process_that_had_ended_does_not()
    {
        var runs = 0;
        var draft = Draft().Process("main", requests: Services).Process("once", Code(_ => runs++), onExit: "None");
        await Install(draft.Write("pkg/child.wasm", "agent child"), new InstallOptions { Budget = new() { CpuShares = 7 } });
        var child = await Call(Main, "spawn child.wasm");
        var (friend, doomed) = (Test.AddProbe("friend"), Test.AddProbe("doomed"));
        Capability issued = new(Local(Main), "1"), held = new(friend.Address, "2"), revoked = new(doomed.Address, "3");
        Node.Grant(friend.Address.Process, issued);
        Node.Grant(ProcessId.Parse(Main), held, revoked);
        await Test.WaitUntilIdleAsync();

        var broken = Draft().Process("main", Code(SleepAndThrow), grants: $$"""{"process":"{{friend.Address.Process}}","params":4}""");
        var install = Install(broken, ThreeSeconds with { Budget = new() { CpuShares = 9 } });
        await Test.WaitUntilIdleAsync();
        Node.Kill(doomed.Address.Process);
        await Test.AdvanceAsync(2 * Second);
        await ThrownBy<PackageException>(install);

        var processes = Node.GetProcesses();
        Assert.That((await Call(child, "version"), runs), Is.EqualTo(("child", 1)));
        Assert.That(processes[friend.Address.Process].Capabilities, Does.Contain(issued).And.Not.Contain(new Capability(Local(Main), "4")));
        Assert.That(processes[ProcessId.Parse(Main)].Capabilities, Does.Contain(held).And.Not.Contain(revoked));
        Assert.That(Node.GetStatus()[App].Budget.CpuShares, Is.EqualTo(7));
    }

    [Test]
    public async Task Another_package_s_write_to_its_database_waits_and_so_is_not_undone()
    {
        await InstallLedger();
        var writer = Test.AddProbe("main:writer:test.os");
        Node.Grant(writer.Address.Process, Node.GetProcesses()[ProcessId.Parse(Main)].Capabilities);
        var install = Install(Version(SleepAndThrow), ThreeSeconds);
        await Test.WaitUntilIdleAsync();
        var write = writer.RunAsync(process => process.Sqlite.Attach(App, "db").Execute($"INSERT INTO entries VALUES (0)"));
        await Test.AdvanceAsync(2 * Second);
        await ThrownBy<PackageException>(install);
        await write;
        Assert.That(await Call(Main, "read"), Is.EqualTo("old 1 2 1"));
    }

    [Test]
    public async Task A_first_install_that_crashes_leaves_no_package_and_the_data_of_an_earlier_one()
    {
        await InstallLedger();
        await Node.UninstallAsync(App);
        var error = await ThrownBy<PackageException>(Install(Version(MigrateAndThrow), OnTrial));

        Assert.That(error.Message, Does.Contain("the package was not installed"));
        Assert.That(Node.GetPackages(), Is.Empty);
        Assert.That(Node.GetStatus(), Does.Not.ContainKey(App));
        Assert.That(ProcessesOf("app:test.os"), Is.Empty);
        Assert.That(await ReadFile("/app:test.os/pkg/main.wasm"), Is.Null);
        await Install(Version(Ledger).Write("pkg/note", "old"), OnTrial);
        await AssertOld(count: 2);
    }

    [Test]
    public async Task Cancelling_a_trial_rolls_it_back()
    {
        await InstallLedger();
        using var cancel = new CancellationTokenSource();
        var install = Install(Version(MigrateAndServe), ThreeSeconds, cancel.Token);
        await Test.WaitUntilIdleAsync();
        await cancel.CancelAsync();
        await ThrownBy<OperationCanceledException>(install);
        await AssertOld(count: 2);
    }

    [Test]
    public async Task A_node_that_stops_in_a_trial_comes_back_with_the_old_version()
    {
        await InstallLedger();
        var install = Install(Version(MigrateAndServe), ThreeSeconds);
        await Test.WaitUntilIdleAsync();
        await Reboot(Options);
        await ThrownBy<OperationCanceledException>(install);
        await Test.WaitForPrintAsync("undid an install of app:test.os");
        await AssertOld(count: 2);
    }

    [TestCase(true)]
    [TestCase(false)]
    public async Task A_kill_at_any_step_leaves_the_old_version_whole_until_the_new_has_passed(bool passes)
    {
        await InstallLedger();
        await Install(Draft("client").Process("main", requests: $"\"{Main}\""));
        List<string> homes = [];
        Node.Installer.AfterStep = Node.Data.AfterStep = () => homes.Add(CopyHome());
        var install = Install(Version(passes ? MigrateAndServe : MigrateAndThrow).Write("pkg/note", "new"), OnTrial);
        await (passes ? install : ThrownBy<PackageException>(install));

        Assert.That(homes, Has.Count.GreaterThan(9));
        foreach (var home in homes)
        {
            await Reboot(Options with { Home = home });
            var isNew = passes && home == homes[^1];
            Assert.That(await Call("main:client:test.os", $"ask {Main}"), Is.EqualTo(isNew ? "another shape" : "old 1 1 1"));
            if (isNew)
                AssertTidy();
            else
                await AssertOld(count: 2);
        }
    }

    [Test]
    public async Task A_disk_that_fails_at_any_step_leaves_the_old_version_running()
    {
        await InstallLedger();
        for (var failing = 1; failing <= 9; failing++)
        {
            var step = 0;
            Node.Installer.AfterStep = () => _ = ++step == failing ? throw new IOException("No room.") : 0;
            var error = await ThrownBy<PackageException>(Install(Version(MigrateAndServe).Write("pkg/note", "new"), OnTrial));
            Assert.That(error.Message, Does.Contain("the node's disk failed"));
            await AssertOld(count: 1 + failing);
        }
    }

    [Test]
    public async Task A_rollback_that_the_disk_cuts_short_is_finished_by_the_next_change()
    {
        await InstallLedger();
        Node.Data.AfterStep = () => throw new IOException("No room.");
        await ThrownBy<PackageException>(Install(Version(MigrateAndThrow), OnTrial));
        Node.Data.AfterStep = null;
        await Node.StartPackageAsync(App);
        await AssertOld(count: 2);
    }

    [Test]
    public async Task The_app_store_runs_a_trial_if_asked_and_gives_the_report_without_the_guest_s_escapes()
    {
        const string Store = "main:app-store:sys";
        await InstallLedger();
        var package = Package.Load(Version(_ => throw new ProcessFailedException("bad\u001b[2J\r\nnews")).Folder);
        await Test.CallAsync(new Request(Local(Store), package.NewPackageBody()) { Blob = new Blob(package.Zip) });
        string Body(string more) => $$$"""
            {"Install":{"package_id":{"package_name":"app","publisher_node":"test.os"},
            "version_hash":"{{{package.VersionHash}}}",{{{more}}}}}
            """;

        var response = await Test.CallAsync(Local(Store), Body("\"trial_ms\":0"));
        Assert.That(response.Text, Is.EqualTo("""{"InstallResponse":"Failure"}"""));
        Assert.That(TextOf(response.Blob), Does.EndWith("state and databases.\nbad\\u001b[2J\nnews"));
        Assert.That(TextOf((await Test.CallAsync(Local(Store), Body("\"trial_ms\":4000000000"))).Blob), Does.Contain("zero to one day"));
        Assert.That(System.Text.Encoding.UTF8.GetString(package.InstallBody()), Does.Not.Contain("_ms"));
        await AssertOld(count: 2);
    }

    [Test]
    public void Times_out_of_range_are_refused()
    {
        Assert.That(
            () => Install(Draft(), new InstallOptions { TrialTime = -Second }),
            Throws.ArgumentException.With.Message.Contains("TrialTime"));
        Assert.That(() => Install(Draft(), new InstallOptions { DrainTime = TimeSpan.MaxValue }), Throws.ArgumentException);
    }

    private static void SleepAndThrow(ProcessContext process)
    {
        process.Sleep(2 * Second);
        throw new FormatException("late");
    }

    private static void MigrateAndServe(ProcessContext process)
    {
        if (process.GetStateBytes() is not [(byte)'"', ..])
            Migrate(process);
        Serve(process, _ => process.KeyValue.Open<string, string>("kv").Get("count"));
    }

    private async Task InstallLedger()
    {
        await Install(Version(Ledger).Write("pkg/note", "old"));
        await Call(Main, "add");
    }

    /// <summary>Adds one more to the old version's ledger, which should then have this many.</summary>
    private async Task AssertOld(int count)
    {
        Assert.That(await Call(Main, "add"), Is.EqualTo($"old {count} {count} {count}"));
        Assert.That(await ReadFile("/app:test.os/pkg/note"), Is.EqualTo("old"));
        Assert.That(ProcessesOf("app:test.os"), Is.EqualTo(new[] { "main" }));
        Assert.That(Directory.GetFileSystemEntries(Node.Home, "extra*", SearchOption.AllDirectories), Is.Empty);
        AssertTidy();
    }

    private void AssertTidy()
    {
        foreach (var folder in new[] { "installing", "snapshots" }.Select(name => Path.Combine(Node.Home, name)).Where(Directory.Exists))
            Assert.That(Directory.GetFileSystemEntries(folder), Is.Empty);
    }
}
