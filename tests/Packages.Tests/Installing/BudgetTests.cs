using System.Text;
using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace ProcessLib.Tests;

public sealed class BudgetTests : PackageFixture
{
    private const int MiB = 1 << 20;

    private static readonly PackageId App = new("app", "test.os");

    private static readonly Budget Whole = new()
    {
        CpuShares = 50,
        MaxCpuPerMessage = TimeSpan.FromMilliseconds(1.5),
        MaxMemoryBytes = 64 * MiB,
        MaxDiskBytes = 10 * MiB,
        MaxProcesses = 2,
        MaxCompileTimePerHour = Second,
        MaxPrintsPerSecond = 30,
        MaxOutgoingRequestsPerSecond = 40,
    };

    private PackageStatus Status => Node.GetStatus()[App];

    [Test]
    public async Task A_budget_lasts_through_upgrades_and_reboots_until_it_is_replaced()
    {
        await InstallWith(Whole, Draft().Process("main"));
        await Install(Draft().Process("main", "agent v2"));
        await Reboot(Options with { DefaultBudget = new() { CpuShares = 9 } });
        Assert.That(Status.Budget, Is.EqualTo(Whole));
        Assert.That(
            Node.Database.Query("SELECT record FROM packages", row => Encoding.UTF8.GetString(row.GetFieldValue<byte[]>(0))).Single(),
            Does.Contain("""
                "budget":{"cpu_shares":50,"cpu_per_message":15000,"memory_bytes":67108864,"disk_bytes":10485760,"processes":2,
                """ + """
                "compile_time_per_hour":10000000,"prints_per_second":30,"outgoing_requests_per_second":40}
                """));

        await Node.SetBudgetAsync(App, new() { MaxProcesses = 3 });
        await Reboot(Options);
        Assert.That(Status.Budget, Is.EqualTo(new Budget { MaxProcesses = 3 }));
    }

    [Test]
    public async Task A_package_with_none_of_its_own_follows_the_default()
    {
        await InstallWith(Whole, Draft().Process("main"));
        await Node.UninstallAsync(App);
        Assert.That(Node.GetStatus(), Does.Not.ContainKey(App));
        await Install(Draft().Process("main"));

        await Reboot(Options with { DefaultBudget = new() { CpuShares = 9 } });
        Assert.That((Status.Budget.CpuShares, Node.GetStatus()[new("terminal", "sys")].Budget.CpuShares), Is.EqualTo((9, 100)));
    }

    [Test]
    public async Task A_budget_that_was_set_before_the_install_is_the_packages()
    {
        await Node.SetBudgetAsync(App, Whole);
        await Install(Draft().Process("main"));
        await Reboot(Options);
        Assert.That(Status.Budget, Is.EqualTo(Whole));
    }

    [Test]
    public async Task A_version_that_could_not_start_within_its_budget_is_refused_and_the_old_one_runs_on()
    {
        await InstallWith(Whole with { MaxMemoryBytes = MiB }, Draft().Process("main"));
        var echo = await File.ReadAllBytesAsync(Path.Combine(AppContext.BaseDirectory, "Echo.wasm"));

        Assert.That(
            Assert.ThrowsAsync<PackageException>(() => Install(Draft().Process("main").Process("b").Process("c"))).Message,
            Does.Contain("it has 3 processes, and its budget allows 2. Raise Budget.MaxProcesses."));
        Assert.That(
            Assert.ThrowsAsync<PackageException>(() => Install(Draft().Process("main").Write("pkg/main.wasm", echo))).Message,
            Does.Match(@"start with \d+ MiB of memory, and its budget allows 1\. Raise Budget.MaxMemoryBytes"));
        Assert.That(await Call("main:app:test.os", "version"), Is.EqualTo("v1"));
    }

    [Test]
    public async Task Children_share_the_budget_of_processes()
    {
        await InstallWith(Whole, Draft().Process("main", requests: "\"vfs:distro:sys\"", onExit: "None"));
        var child = await Call("main:app:test.os", "spawn main.wasm");

        await Node.SendAsync(new Request(Local(child), "spawn main.wasm"));

        Assert.That((await Test.WaitForExitAsync(ProcessId.Parse(child))).Error, Does.Contain("Budget.MaxProcesses"));
    }

    [Test]
    public async Task State_files_and_databases_share_the_disk_budget_also_after_a_reboot()
    {
        await InstallWith(new() { MaxDiskBytes = 10 * MiB }, Draft().Process("main"));
        await Test.AddProbe($"writer:{App}").RunAsync(process =>
        {
            process.Standard.SetState(new byte[2 * MiB]);
            DriveOf(process).File("a").WriteAllBytes(new byte[3 * MiB]);
            process.KeyValue.OpenRaw("kv").Set("a"u8.ToArray(), new byte[2 * MiB]);
            process.Sqlite.Open("sql").Execute($"CREATE TABLE t AS SELECT zeroblob(2000000) AS a");
        });
        await Reboot(Options);

        var writer = Test.AddProbe($"writer:{App}");
        await writer.RunAsync(process =>
        {
            Assert.That(
                () => DriveOf(process).File("b").WriteAllBytes(new byte[2 * MiB]),
                Throws.InstanceOf<VfsException>().And.Message.Contain("Budget.MaxDiskBytes"));
            Assert.That(
                () => process.KeyValue.OpenRaw("kv").Set("b"u8.ToArray(), new byte[2 * MiB]),
                Throws.InstanceOf<DatabaseException>().And.Message.Contain("Budget.MaxDiskBytes"));
            Assert.That(() => process.Sqlite.Open("sql").Execute($"INSERT INTO t SELECT a FROM t"), Throws.InstanceOf<DatabaseException>());
        });
        var saver = Test.AddProcess($"saver:{App}", process => process.Standard.SetState(new byte[2 * MiB]));
        Assert.That((await Test.WaitForExitAsync(saver.Process)).Error, Does.Contain("Budget.MaxDiskBytes"));
        Assert.That(Status.DiskBytes, Is.InRange(9 * MiB, 10 * MiB));

        await Test.AddProbe("other").RunAsync(process => DriveOf(process).File("b").WriteAllBytes(new byte[12 * MiB]));
        await writer.RunAsync(process =>
        {
            DriveOf(process).File("a").Delete();
            process.Sqlite.Open("sql").Execute($"INSERT INTO t SELECT a FROM t");
        });
    }

    [Test]
    public async Task A_query_is_charged_while_it_runs_and_ends_with_its_process_though_it_sleeps_for_its_share()
    {
        await Reboot(Options with { Limits = new() { MaxTotalCores = 0.1 } });
        await Install(Draft().Process("main"));
        var asker = Test.AddProcess($"asker:{App}", process => process.Sqlite.Open("sql").Query<long>(
            $"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"));

        Assert.That(SpinWait.SpinUntil(() => Status.CpuTime > TimeSpan.FromMilliseconds(50), Test.Patience));
        Node.Kill(asker.Process);

        await Test.AddProbe($"next:{App}").RunAsync(process => process.Sqlite.Open("sql").Execute($"CREATE TABLE t (a)"));
    }

    [Test]
    public async Task The_nodes_total_of_disk_holds_for_all_packages_together()
    {
        await Reboot(Options with { Limits = new() { MaxTotalDiskBytes = 5 * MiB } });
        Task Write(string process) =>
            Test.AddProbe(process).RunAsync(process => DriveOf(process).File("a").WriteAllBytes(new byte[3 * MiB]));
        await Write("a:one:test.os");
        Assert.That(Assert.ThrowsAsync<VfsException>(() => Write("a:two:test.os")).Message, Does.Contain("NodeLimits.MaxTotalDiskBytes"));
    }

    [Test]
    public async Task Top_shows_what_a_package_uses_and_which_of_its_processes_has_crashed()
    {
        await InstallWith(Whole with { MaxPrintsPerSecond = null }, Draft().Process("main").Process("broken", "trap", onExit: "None"));
        await Test.WaitUntilIdleAsync();

        Assert.That(await Type("top app:test.os"), Is.EqualTo("""
            PACKAGE      CPU    MEMORY    DISK      PROCESSES  RESTARTS  WAITING  BUSY  PRINTS  OUTGOING  COMPILING
            app:test.os  0.0 s  0/64 MiB  0/10 MiB  1/2        0         0        -     1       0         0.0 s

            PROCESS  STATE  RESTARTS  WAITING  BUSY  LAST ERROR
            broken   down   0         0        -     panicked at src/lib.rs
            main     idle   0         0        -     -
            """.ReplaceLineEndings("\n")));
        Assert.That(await Type("top"), Does.Match(@"\napp:test.os +0.0 s +0/64 MiB"));
        Assert.That(await TypeBad("top absent:test.os"), Does.Contain("is not installed"));

        await Install(Draft().Process("main"));
        Assert.That(Status.Processes.Select(process => process.Id.Name), Is.EqualTo(new[] { "main" }));
    }

    [Test]
    public async Task A_boot_loads_different_programs_side_by_side()
    {
        await Install(Draft("one").Process("main"));
        await Install(Draft("two").Process("main"));
        using var both = new Barrier(2);

        await Reboot(Options with
        {
            ProgramLoader = (path, file) => both.SignalAndWait(Test.Patience) ? Guests.Load(path, file) : throw new TimeoutException(),
        });

        Assert.That(await Call("main:two:test.os", "version"), Is.EqualTo("v1"));
    }

    private static VfsDrive DriveOf(ProcessContext process) => process.Vfs.CreateDrive("data");

    private Task InstallWith(Budget budget, Draft draft) =>
        Node.InstallAsync(Package.Load(draft.Folder), new InstallOptions { Budget = budget });
}
