namespace ProcessLib.Durability.Tests;

/// <summary>Each call is tried with more room than the last, so that the disk runs out at each of its steps in turn.</summary>
public sealed class DataFullDiskTests : DataFixture
{
    private SmallDisk? _disk;

    private SmallDisk Disk => _disk!;

    [SetUp]
    public async Task MoveToTheSmallDisk()
    {
        _disk = await SmallDisk.TakeAsync();
        await Reboot(Options with { Home = Path.Join(Disk.Path, "home") });
        await InstallWith("old");
    }

    [TearDown]
    public async Task GiveBackTheDisk()
    {
        await Node.DisposeAsync();
        _disk?.Dispose();
        _disk = null;
    }

    [Test]
    public async Task An_import_fails_and_changes_nothing_or_succeeds()
    {
        var file = await Export();
        await Node.AskAsync("write new");
        await SweepAsync(() => Node.ImportDataAsync(Id, file), "new");
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("old")));
    }

    [Test]
    public async Task A_backup_fails_and_leaves_no_file_or_is_whole()
    {
        var (folder, home) = (Directory.CreateDirectory(NewPath()).FullName, NewPath());
        await SweepAsync(() => Node.BackUpAsync(Path.Join(folder, "backup")), "old");
        await Node.RestoreBackupAsync(Directory.GetFiles(folder).Single(), home);
        await using var node = await Node.StartAsync(Customer.OptionsFor(home));
        Assert.That(await node.AskAsync("read"), Is.EqualTo(Customer.Holding("old")));
    }

    [Test]
    public async Task A_deletion_needs_no_room()
    {
        Disk.FillBut(0);
        Assert.That(await Node.DeleteDataAsync(Id), Is.True);
        Disk.Free();
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Nothing));
    }

    [Test]
    public async Task Neither_does_going_back_to_a_snapshot()
    {
        Node.Data.Snapshot(Id, "s");
        await Node.AskAsync("write new");
        Disk.FillBut(0);
        Node.Data.Restore(Id, "s");
        Disk.Free();
        Assert.That(await Node.AskAsync("read"), Is.EqualTo("state old; kv old; sql old; file new"));
    }

    private async Task SweepAsync(Func<Task> call, string meanwhile)
    {
        for (var room = 0; ; room += 8192)
        {
            Disk.FillBut(room);
            var calling = call();
            await Task.WhenAny(calling);
            Disk.Free();
            if (calling.IsCompletedSuccessfully)
            {
                Assert.That(room, Is.Positive);
                return;
            }

            Assert.That(calling.Exception!.InnerException, Is.InstanceOf<PackageException>().Or.InstanceOf<IOException>());
            Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding(meanwhile)), calling.Exception.ToString());
            Assert.That(Directory.GetFileSystemEntries(Path.Join(Node.Home, "data-staging")), Is.Empty);
            Assert.That(room, Is.LessThan(1 << 20), calling.Exception.ToString());
        }
    }
}
