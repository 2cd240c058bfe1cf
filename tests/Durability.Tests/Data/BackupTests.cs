using System.Globalization;
using ProcessLib.Vfs;

namespace ProcessLib.Durability.Tests;

public sealed class BackupTests : DataFixture
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    [Test]
    public async Task Backups_under_load_fail_no_call_and_restore_to_what_a_crash_could_have_left()
    {
        // One caller goes round the packages, so what it wrote has one order across all of their stores.
        PackageId[] packages = [new("a", "acme.os"), new("b", "acme.os")];
        foreach (var id in packages.Append(Id))
        {
            await Node.InstallAsync(Customer.PackageOf(id));
            await Node.AskAsync("step 1", id);
        }

        int[] acknowledged = [1, 1];
        using var enough = new CancellationTokenSource();
        var load = Task.WhenAll(Task.Run(() => WriteAsync(0, packages)), Task.Run(() => WriteAsync(1, [Id])));
        List<(string File, int[] Floor)> backups = [];
        while (!load.IsCompleted && (backups.Count < 12 || acknowledged.Min() < 30))
        {
            backups.Add((NewPath(), [.. acknowledged]));
            await Node.BackUpAsync(backups[^1].File);
        }

        await enough.CancelAsync();
        await load;
        foreach (var (file, floor) in backups.TakeLast(12))
        {
            var home = NewPath();
            await using var node = await Node.StartAsync(Customer.OptionsFor(home, await Node.RestoreBackupAsync(file, home)));
            AssertIsOneMoment($"{await node.AskAsync("steps", packages[0])} {await node.AskAsync("steps", packages[1])}", floor[0]);
            AssertIsOneMoment(await node.AskAsync("steps"), floor[1]);
        }

        async Task WriteAsync(int caller, PackageId[] targets)
        {
            for (var step = 2; !enough.IsCancellationRequested; acknowledged[caller] = step++)
            {
                foreach (var id in targets)
                    Assert.That(await Node.AskAsync($"step {step}", id), Is.EqualTo("done"));
            }
        }

        static void AssertIsOneMoment(string answer, int floor)
        {
            var steps = answer.Split(' ').Select(step => int.Parse(step, CultureInfo.InvariantCulture)).ToList();
            Assert.That(steps, Is.Ordered.Descending.And.All.InRange(Math.Max(floor, steps[0] - 1), steps[0]), answer);
        }
    }

    [Test]
    public async Task Drives_are_read_as_they_were_whatever_is_done_to_them_meanwhile([Range(1, 6)] int seed)
    {
        var (owner, random) = (Owner(), new Random(seed));
        await owner.RunAsync(process => Churn(process, random, 150));
        var (before, file) = (Tar.Describe(DrivesIn(Node.Home)), NewPath());
        ArchiveWriter.Write(file, archive => Node.Data.Copy(Id, moment =>
        {
            archive.AddFile("export.json", """{"format":1,"package":"shop:acme.os","capabilities":[]}"""u8.ToArray());
            owner.RunAsync(process => Churn(process, random, seed * seed * 4)).GetAwaiter().GetResult();
            var churning = owner.RunAsync(process => Churn(process, random, 100));
            moment.DrivesOf($"{Id}").WriteTo(archive, "drives", _ => true);
            churning.GetAwaiter().GetResult();
        }), default);
        Assert.That(Tar.Describe(DrivesIn(Node.Home)), Is.Not.EqualTo(before));

        await using var node = await Node.StartAsync(Customer.OptionsFor(null));
        await node.ImportDataAsync(Id, file);
        Assert.That(Tar.Describe(DrivesIn(node.Home)), Is.EqualTo(before));
    }

    [Test]
    public async Task Databases_are_read_as_they_were_though_many_are_written_cleared_and_made_meanwhile()
    {
        var (owner, folder) = (Owner(), Node.Data.Home.DatabasesOf("kv", Id));
        await owner.RunAsync(process => SetAll(process, 70, "old"));
        List<string> copies = [];
        Node.Data.Copy(Id, moment =>
        {
            owner.RunAsync(process =>
            {
                process.KeyValue.OpenRaw("0").Clear();
                SetAll(process, 80, "new");
                process.KeyValue.OpenRaw("1").Clear();
                return 0;
            }).GetAwaiter().GetResult();
            copies.AddRange(moment.CopyDatabases(folder, default).Select(each => File.ReadAllText(each.Copy)));
        });
        Assert.That(copies, Has.Count.EqualTo(70).And.All.Contain("\"old\"").And.None.Contain("\"new\""));
        Assert.That(await owner.RunAsync(process => process.KeyValue.Open<string, string>("2").GetOrDefault("key")), Is.EqualTo("new"));
        Assert.That(Directory.GetFileSystemEntries(Path.Join(Node.Home, "data-staging")), Is.Empty);

        static int SetAll(ProcessContext process, int count, string value)
        {
            for (var i = 0; i < count; i++)
                process.KeyValue.Open<string, string>($"{i}").Set("key", value);
            return count;
        }
    }

    [Test]
    public async Task The_keys_come_back_and_only_the_owner_may_read_them()
    {
        await Reboot(Options with { Http = new() { Port = 0 } });
        await InstallWith("mine");
        await Node.SetBudgetAsync(Id, new Budget { MaxProcesses = 3 });
        var (file, home) = (NewPath(), NewPath());
        await Node.BackUpAsync(file);
        Assert.That(Tar.Read(file).Select(entry => entry.Name), Has.None.Match("lock|reserve|-wal|-shm|staging"));
        Assert.That(await Node.RestoreBackupAsync(file, home), Is.EqualTo("fake.os"));

        var secret = Path.Join(home, "jwt.secret");
        Assert.That(File.ReadAllBytes(secret), Is.EqualTo(File.ReadAllBytes(Path.Join(Node.Home, "jwt.secret"))));
        if (!OperatingSystem.IsWindows())
        {
            Assert.That(new[] { File.GetUnixFileMode(file), File.GetUnixFileMode(secret) }, Is.All.EqualTo(OwnerOnly));
            Assert.That(File.GetUnixFileMode(home), Is.EqualTo(OwnerOnly | UnixFileMode.UserExecute));
            Assert.That(Tar.Read(file).Select(entry => entry.Mode & ~UnixFileMode.UserExecute), Is.All.EqualTo(OwnerOnly));
        }

        await Reboot(Options with { Home = home });
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));
        Assert.That(Node.GetStatus()[Id].Budget.MaxProcesses, Is.EqualTo(3));
    }

    [Test]
    [Platform("Linux")]
    public async Task Neither_a_bottomless_tree_nor_a_damaged_database_of_one_package_fails_the_backup_of_all()
    {
        await InstallWith("mine");
        await Test.AddProbe("main:other:acme.os").RunAsync(process =>
        {
            // Each move puts all that there is further down, past the longest path that the system takes.
            var drive = process.Vfs.CreateDrive("deep");
            drive.Directory("0").Create();
            for (var i = 1; i <= 40; i++)
                drive.Directory($"{i - 1}").MoveTo(drive.Directory($"{i}").Create().Directory(new string('n', 200)));
            return process.Sqlite.Open("broken");
        });
        await Reboot(Options);
        File.WriteAllText(
            Directory.GetFiles(Path.Join(Node.Home, "sqlite"), "broken*.db", SearchOption.AllDirectories).Single(), new('x', 4096));

        var (file, home) = (NewPath(), NewPath());
        await Node.BackUpAsync(file);
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.Contain("longer or deeper").And.One.Contain("is damaged"));
        await Node.RestoreBackupAsync(file, home);
        await using var node = await Node.StartAsync(Customer.OptionsFor(home));
        Assert.That(await node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));

        // Nor is it a place to hide files from the package's limits.
        var hider = Test.AddProbe("main:other:acme.os");
        var other = hider.Address.Package;
        Assert.That(await Tell(hider, "step 1"), Does.Contain("too long a path to be counted"));
        Assert.That(await Node.DeleteDataAsync(other) && await node.DeleteDataAsync(other), Is.True);
    }

    [Test]
    public async Task A_restore_writes_over_nothing_and_leaves_nothing_of_a_bad_file()
    {
        await InstallWith("mine");
        var (file, home) = (NewPath(), NewPath());
        await Node.BackUpAsync(file);
        Assert.That(Assert.ThrowsAsync<IOException>(() => Node.RestoreBackupAsync(file, Node.Home))!.Message, Does.Contain("is not empty"));
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));

        var cut = NewPath();
        File.WriteAllBytes(cut, File.ReadAllBytes(file)[..^20]);
        (string File, string Reason)[] bad =
        [
            (cut, "cut short"),
            (await Export(), "one package's export"),
            (Tar.Write(NewPath(), [.. Tar.Read(file), Tar.FileOf("home/../escaped", "")]), "leaves its folder"),
            (Tar.Write(NewPath(), [.. Tar.Read(file), Tar.LinkOf("home/installing", "..")]), "may lead out"),
            (Tar.Write(NewPath(), Tar.Read(file).Where(entry => entry.Name != "home/node.db")), "no backup"),
            (Tar.Write(NewPath(), Tar.FileOf("backup.json", """{"format":2}""")), "has format 2"),
        ];
        foreach (var (path, reason) in bad)
        {
            Assert.That(Assert.ThrowsAsync<InvalidDataException>(() => Node.RestoreBackupAsync(path, home))!.Message, Does.Contain(reason));
            Assert.That(home, Does.Not.Exist);
        }
    }

    /// <summary>Changes a drive at random, in every way that the VFS can. Some of the files are large enough to be held open.</summary>
    private static int Churn(ProcessContext process, Random random, int count)
    {
        var drive = process.Vfs.CreateDrive("d");
        for (var i = 0; i < count; i++)
        {
            var (name, bytes) = (Name(), new byte[random.Next(8) == 0 ? 1_200_000 : random.Next(100_000)]);
            random.NextBytes(bytes);
            try
            {
                switch (random.Next(13))
                {
                    case 0 or 1 or 2: drive.File(name).WriteAllBytes(bytes); break;
                    case 3 or 4: drive.Directory(name).Create(); break;
                    case 5: drive.File(name).AppendAllBytes(bytes); break;
                    case 6: drive.File(name).SetLength(random.Next(200_000)); break;
                    case 7: process.Vfs.Call(new VfsRequest(drive.File(name).Path, new VfsAction.Rename(drive.File(Name()).Path))); break;
                    case 8: drive.Directory(name).Delete(recursive: random.Next(2) == 0); break;
                    case 10: drive.File(name).Delete(); break;
                    case 9: drive.File(name).Create().Dispose(); break;
                    default:
                        using (var stream = drive.File(name).OpenWrite())
                        {
                            stream.Position = random.Next(150_000);
                            stream.Write(bytes);
                        }

                        break;
                }
            }
            catch (IOException)
            {
                // The name was of the wrong kind, or its directory is missing.
            }
        }

        return count;

        string Name() => string.Join('/', Enumerable.Range(0, random.Next(1, 4)).Select(_ => "abcd"[random.Next(4)]));
    }
}
