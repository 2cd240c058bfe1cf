using System.Formats.Tar;
using System.IO.Pipelines;
using System.Text;

namespace ProcessLib.Durability.Tests;

/// <summary>Exporting, importing and deleting one package's data.</summary>
public sealed class TransferTests : DataFixture
{
    private static readonly PackageId Other = new("other", "acme.os");

    [TestCase(true, false)]
    [TestCase(false, true)]
    public async Task An_export_moves_to_a_node_of_another_name_with_its_capabilities(bool isInstalledFirst, bool flushToDisk)
    {
        await InstallWith("mine");
        var file = await Export();
        var options = Customer.OptionsFor(NewPath(), "elsewhere.os") with { FlushToDisk = flushToDisk };
        await using (var node = await Node.StartAsync(options))
        {
            if (isInstalledFirst)
            {
                await node.InstallAsync(Customer.PackageOf());
                await node.AskAsync("write replaced");
                await node.AskAsync("step 1");
            }

            await node.ImportDataAsync(Id, file);
        }

        await using var again = await Node.StartAsync(options);
        if (!isInstalledFirst)
            await again.InstallAsync(Customer.PackageOf());
        Assert.That(
            await again.AskAsync("capabilities"),
            Is.EqualTo((await Node.AskAsync("capabilities")).Replace("fake.os", "elsewhere.os")));
        Assert.That(await again.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));
        Assert.That(Directory.GetDirectories(DrivesIn(again.Home)).Select(Path.GetFileName), Is.EquivalentTo(["files", "pkg"]));
        Assert.That(Directory.GetFiles(Path.Join(again.Home, "sqlite"), "*.db", SearchOption.AllDirectories), Has.Length.EqualTo(1));
    }

    [Test]
    public async Task An_export_has_a_fixed_layout_and_nothing_of_the_node_the_code_or_another_package()
    {
        await InstallWith("the neighbour's secret", Other);
        await InstallWith("mine");
        var file = await Export();
        var entries = Tar.Read(file);
        Assert.That(entries.Select(entry => entry.Name), Is.EqualTo(new[]
        {
            "export.json", "states/main", "kv/keys-48a53f0774c8ceff574a1fdcb0d470db.db", "sqlite/rows-bc51e9e65d79e1c90ba544ab2eae1044.db",
            "drives/files/", "drives/files/in/", "drives/files/in/here/", "drives/files/in/here/text",
        }));
        Assert.That(
            Encoding.UTF8.GetString(Tar.BytesOf(entries[0])),
            Does.StartWith("""{"format":1,"package":"shop:acme.os","capabilities":[{""")
                .And.Contain("""{"process":"main","service":"kv","kind":"read","name":"keys"}"""));
        Assert.That(
            entries.Select(entry => Encoding.Latin1.GetString(Tar.BytesOf(entry))),
            Has.None.Contain("secret").And.None.Contain("fake.os"));
        if (!OperatingSystem.IsWindows())
            Assert.That(File.GetUnixFileMode(file), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Test]
    [Platform(Exclude = "Win")]
    public async Task Any_name_that_a_drive_can_have_comes_back_and_so_do_links_within_a_drive()
    {
        string[] names =
        [
            "a b ", " ", "line\nbreak=1", @"back\slash", "...", "-", "日本語🙂", new('x', 255),
            new string('é', 49) + "ab", new string('y', 86) + "é", "%2e",
        ];
        await Owner().RunAsync(process =>
        {
            var drive = process.Vfs.CreateDrive("odd one");
            drive.Directory("empty").Create();
            drive.File("nothing").WriteAllBytes(default);
            foreach (var name in names)
                drive.Directory(name).Create().File(name).WriteAllText(name);
            return 0;
        });
        var drives = DrivesIn(Node.Home);
        File.CreateSymbolicLink(Path.Join(drives, "odd one", "-", "near"), "../nothing");
        var before = Tar.Describe(drives);
        File.CreateSymbolicLink(Path.Join(drives, "odd one", "far"), "../../../node.db");

        var file = await Export();
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.Contain("left 'drives/odd one/far' out"));
        await using var node = await Node.StartAsync(Customer.OptionsFor(null));
        await node.ImportDataAsync(Id, file);
        Assert.That(Tar.Describe(DrivesIn(node.Home)), Is.EqualTo(before));
    }

    [Test]
    public async Task An_export_that_was_unpacked_and_packed_again_is_taken()
    {
        await InstallWith("mine");
        var entries = Tar.Read(await Export());
        entries.Reverse();
        entries.ForEach(entry => entry.Name = "./" + entry.Name);
        await Node.AskAsync("write later");
        await Node.ImportDataAsync(Id, Tar.Write(NewPath(), [new GnuTarEntry(TarEntryType.Directory, "./"), .. entries]));
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));
    }

    [Test]
    public async Task Tables_of_every_kind_that_a_process_can_make_are_taken()
    {
        await Owner().RunAsync(process =>
        {
            var rows = process.Sqlite.Open("rich");
            rows.Execute($"CREATE TABLE a (x TEXT CHECK (x != \"no\"), y AS (upper(x)))");
            rows.Execute($"CREATE INDEX by_length ON a (length(x)) WHERE x IS NOT NULL");
            rows.Execute($"CREATE VIRTUAL TABLE words USING fts5 (x)");
            rows.Execute($"CREATE VIRTUAL TABLE boxes USING rtree (id, low, high)");
            rows.Execute($"CREATE TRIGGER copies AFTER INSERT ON a BEGIN INSERT INTO words VALUES (new.x); END");
            rows.Execute($"INSERT INTO a VALUES ('hello world')");
            rows.Execute($"ANALYZE");
            process.KeyValue.OpenRaw("cleared").Clear();
            return 0;
        });
        var file = await Export();
        await Reboot(Options with { Home = NewPath() });
        await Node.ImportDataAsync(Id, file);
        Assert.That(
            await Owner().RunAsync(process =>
                process.Sqlite.Open("rich").QueryValue<string>($"SELECT x FROM words WHERE words MATCH 'world'")),
            Is.EqualTo("hello world"));
    }

    [Test]
    public async Task Calls_during_imports_are_all_answered_from_whole_data()
    {
        await InstallWith("first");
        var first = await Export();
        await Node.AskAsync("write second");
        var second = await Export();
        var importing = Task.Run(async () =>
        {
            for (var i = 0; i < 10; i++)
                await Node.ImportDataAsync(Id, i % 2 == 0 ? first : second);
        });
        while (!importing.IsCompleted)
            Assert.That(await Node.AskAsync("read"), Is.AnyOf(Customer.Holding("first"), Customer.Holding("second")));
        await importing;
    }

    [Test]
    public async Task A_slow_stream_holds_up_no_install_and_an_endless_one_is_cut_off()
    {
        await InstallWith("mine");
        var (download, upload) = (new Pipe(new(pauseWriterThreshold: 1, resumeWriterThreshold: 1)), new Pipe());
        var exporting = Node.ExportDataAsync(Id, download.Writer.AsStream());
        var importing = Node.ImportDataAsync(Id, upload.Reader.AsStream());
        var first = await download.Reader.ReadAsync();
        await InstallWith("later");
        Assert.That((exporting.IsCompleted, importing.IsCompleted), Is.EqualTo((false, false)));

        download.Reader.AdvanceTo(first.Buffer.Start);
        var copying = download.Reader.CopyToAsync(upload.Writer);
        await exporting;
        await download.Writer.CompleteAsync();
        await copying;
        await upload.Writer.CompleteAsync();
        await importing;
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));

        await Node.SetBudgetAsync(Id, new Budget { MaxDiskBytes = 1 << 20 });
        using var flood = new MemoryStream(new byte[20 << 20]);
        Assert.That(
            Assert.ThrowsAsync<PackageException>(() => Node.ImportDataAsync(Id, flood))!.Message,
            Does.Contain("Budget.MaxDiskBytes"));
        Assert.That(flood.Position, Is.LessThan(10 << 20));
        Assert.That(Directory.GetFileSystemEntries(Path.Join(Node.Home, "data-staging")), Is.Empty);
    }

    [Test]
    public async Task A_stopped_package_stays_stopped_and_starts_on_the_imported_data()
    {
        await InstallWith("mine");
        var file = await Export();
        await Node.AskAsync("write later");
        await Node.StopPackageAsync(Id);
        await Node.ImportDataAsync(Id, file);
        Assert.That(Node.GetProcesses().Keys.Select(process => process.Package), Has.None.EqualTo(Id));
        await Node.StartPackageAsync(Id);
        await Reboot(Options);
        Assert.That(await Node.AskAsync("capabilities"), Does.Contain("db_key"));
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));
    }

    [Test]
    public async Task An_import_must_fit_the_budget_in_place_of_the_data_that_it_replaces()
    {
        await InstallWith("mine");
        var (file, bytes) = (await Export(), Node.GetStatus()[Id].DiskBytes);
        await Node.SetBudgetAsync(Id, new Budget { MaxDiskBytes = bytes - 1 });
        Assert.That(await Refusal(file), Does.Contain("Budget.MaxDiskBytes"));
        await Node.SetBudgetAsync(Id, new Budget { MaxDiskBytes = bytes });
        await Node.ImportDataAsync(Id, file);
        Assert.That(Node.GetStatus()[Id].DiskBytes, Is.EqualTo(bytes));

        await Reboot(Options with { Home = NewPath(), DefaultBudget = new() { MaxDiskBytes = 100_000 } });
        Assert.That(await Refusal(file), Does.Contain("100,000 bytes"));
        await Reboot(Options with { Home = NewPath(), Limits = new() { MaxPackageFileBytes = 10_000 } });
        Assert.That(await Refusal(file), Does.Contain("NodeLimits.MaxPackageFileBytes"));
    }

    [TestCase(true)]
    [TestCase(false)]
    public async Task A_boot_finishes_an_import_or_a_deletion_that_was_killed_at_any_step(bool isImport)
    {
        await InstallWith("theirs", Other);
        await InstallWith("exported");
        var file = await Export();
        await Node.AskAsync("write obsolete");
        await Node.AskAsync("step 1");
        List<string> crashes = [];
        Node.Data.AfterStep = () => crashes.Add(Crash());
        await (isImport ? Node.ImportDataAsync(Id, file) : Node.DeleteDataAsync(Id));
        Assert.That(crashes, Has.Count.GreaterThan(5));
        foreach (var home in crashes)
        {
            await using var node = await Node.StartAsync(Customer.OptionsFor(home));
            Assert.That(
                await node.AskAsync("capabilities"),
                isImport ? Does.Contain("rows").And.Not.Contain("steps") : Does.Not.Contain("db_key"));
            Assert.That(await node.AskAsync("read"), Is.EqualTo(isImport ? Customer.Holding("exported") : Customer.Nothing));
            Assert.That(await node.AskAsync("read", Other), Is.EqualTo(Customer.Holding("theirs")));
            Assert.That(Directory.GetFileSystemEntries(Path.Join(home, "data-staging")), Is.Empty);
            if (!isImport)
                Assert.That(FilesWith(home, "obsolete"), Is.Empty);
        }
    }

    [Test]
    public async Task After_an_uninstall_and_a_deletion_no_file_of_the_running_node_has_a_byte_or_the_name_of_the_customer()
    {
        await InstallWith("theirs", Other);
        await InstallWith(string.Concat(Enumerable.Repeat("confidential ", 5000)));
        await Reboot(Options);
        await Node.AskAsync("write confidential too");
        Assert.That(FilesWith(Node.Home, "confidential"), Has.Some.EndWith("node.db").And.Some.EndWith("node.db-wal"));

        await Node.UninstallAsync(Id);
        Assert.That(await Node.DeleteDataAsync(Id), Is.True);
        Assert.That(FilesWith(Node.Home, "confidential"), Is.Empty);
        Assert.That(FilesWith(Node.Home, "shop"), Is.Empty);
        Assert.That(Directory.GetFileSystemEntries(Node.Home, "*shop*", SearchOption.AllDirectories), Is.Empty);
        Assert.That(await Node.DeleteDataAsync(Id), Is.False);
        await Reboot(Options);
        Assert.That(await Node.AskAsync("read", Other), Is.EqualTo(Customer.Holding("theirs")));
    }

    [Test]
    public async Task An_installed_package_starts_afresh_and_what_it_had_shared_is_taken_back()
    {
        await InstallWith("mine");
        var guest = Test.AddProbe($"main:{Other}");
        var shared = Node.GetProcesses()[new("main", Id)].Capabilities.Where(
            held => held.Params.Contains("files") || held.Params.Contains("db_key"));
        Node.Grant(guest.Address.Process, shared);
        Assert.That(await guest.RunAsync(process => process.Vfs.Drive(Id, "files").File("in/here/text").ReadAllText()), Is.EqualTo("mine"));

        Assert.That(await Node.DeleteDataAsync(Id), Is.True);
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Nothing));
        Assert.That(Node.GetProcesses()[guest.Address.Process].Capabilities.Select(held => held.Params), Has.None.Contain("acme.os"));
    }

    [Test]
    public async Task Mistakes_are_named_and_change_nothing()
    {
        await InstallWith("mine");
        var kept = NewPath();
        File.WriteAllText(kept, "an earlier export");
        Assert.That(Failure(() => Node.ExportDataAsync(new("shpo", "acme.os"), kept)), Does.Contain("Check its name"));
        Assert.That(Failure(() => Node.ExportDataAsync(Id, Path.Join(NewPath(), "x"))), Does.Contain("does not exist"));
        Assert.That(Failure(() => Node.ImportDataAsync(Id, NewPath())), Does.Contain("Could not find"));
        Assert.That(Failure(() => Node.DeleteDataAsync(new("terminal", "sys"))), Does.Contain("part of the node"));
        Assert.That(Failure(() => Node.DeleteDataAsync(new("distro", "sys"))), Does.Contain("part of the node"));
        Assert.That(Failure(() => Node.DeleteDataAsync(PackageId.Parse("../x:y"))), Does.Contain("cannot name a package"));
        Assert.ThrowsAsync<ArgumentException>(() => Node.ExportDataAsync(Id, Path.Join(Node.Home, "node.db")));
        Assert.CatchAsync<OperationCanceledException>(() => Node.ExportDataAsync(Id, kept, new CancellationToken(canceled: true)));
        Assert.That(File.ReadAllText(kept), Is.EqualTo("an earlier export"));
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));

        static string Failure(AsyncTestDelegate call) => Assert.ThrowsAsync<PackageException>(call)!.Message;
    }

    private static List<string> FilesWith(string home, string text) =>
    [
        .. Directory.GetFiles(home, "*", SearchOption.AllDirectories).Where(path => Path.GetFileName(path) != "node.lock").Where(path =>
        {
            using var reader = new StreamReader(File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.Latin1);
            return !path.EndsWith("-shm", StringComparison.Ordinal) && reader.ReadToEnd().Contains(text, StringComparison.Ordinal);
        }),
    ];
}
