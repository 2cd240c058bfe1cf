using ProcessLib.Databases;

namespace ProcessLib.Durability.Tests;

/// <summary>Each write is tried with one more free page than the last, so that the disk runs out at each of its steps in turn.</summary>
public sealed class FullDiskTests
{
    private const int Page = 4096;
    private const int MostRoom = 1 << 20;

    private SmallDisk? _disk;
    private Node? _node;

    private SmallDisk Disk => _disk!;

    private Node Node => _node!;

    private string Home => Path.Join(Disk.Path, "home");

    [SetUp]
    public async Task WriteTheFirstVersions()
    {
        _disk = await SmallDisk.TakeAsync();
        _node = await Node.StartAsync(Store.OptionsFor(Home));
        await GuestStore.InstallAsync(Node);
        foreach (var store in Store.All)
            Assert.That(await store.WriteAsync(Node, 1), Is.Null);
    }

    [TearDown]
    public async Task GiveBackTheDisk()
    {
        await (_node?.DisposeAsync() ?? default);
        _disk?.Dispose();
        (_disk, _node) = (null, null);
    }

    [Test]
    public async Task A_write_fails_and_changes_nothing([Values("state", "capabilities", "kv", "sqlite", "file")] string name)
    {
        var store = Store.All.Single(store => store.Name == name);

        await SweepAsync(() => store.WriteAsync(Node, 2), async () =>
        {
            Assert.That(await store.ReadAsync(Node), Is.EqualTo(store.Describe(1)));
            await AssertAfterBootAsync(store, 1);
        });

        Assert.That(await store.ReadAsync(Node), Is.EqualTo(store.Describe(2)));
        await AssertAfterBootAsync(store, 2);
    }

    [Test]
    public async Task An_install_fails_and_leaves_the_package_wholly_old_or_wholly_new()
    {
        var package = Store.All.OfType<PackageStore>().Single();

        await SweepAsync(() => package.WriteAsync(Node, 2), () => AssertAfterBootAsync(package, 1, 2));

        Assert.That(await package.ReadAsync(Node), Is.EqualTo(package.Describe(2)));
        await AssertAfterBootAsync(package, 2);
    }

    [Test]
    public async Task A_failed_upgrade_leaves_no_copy_behind([Values] bool hasReserve)
    {
        var package = Store.All.OfType<PackageStore>().Single();
        if (!hasReserve)
            SpendTheReserve();

        // One copy may stay, if it has been decided on: the next boot installs it.
        await SweepAsync(() => package.WriteAsync(Node, 2), () =>
        {
            Assert.That(Stages(), Has.Length.AtMost(hasReserve ? 0 : 1));
            return Task.CompletedTask;
        });

        Assert.That(Stages(), Is.Empty);

        string[] Stages() => [.. Directory.GetDirectories(Home).Where(name => name.EndsWith("installing", StringComparison.Ordinal)
            || name.EndsWith("vfs-staging", StringComparison.Ordinal)).SelectMany(Directory.GetFileSystemEntries)];
    }

    [Test]
    public async Task A_node_boots_and_all_is_read([Values] bool hasReserve)
    {
        for (var boot = 0; boot < 3; boot++)
        {
            await Node.DisposeAsync();
            if (!hasReserve)
                SpendTheReserve();
            Disk.FillBut(0);
            _node = await Node.StartAsync(Store.OptionsFor(Home));

            foreach (var store in Store.All)
                Assert.That(await store.ReadAsync(Node), Is.EqualTo(store.Describe(1)), store.Name);
        }
    }

    [Test]
    public async Task A_package_is_uninstalled([Values] bool afterBoot)
    {
        var package = Store.All.OfType<PackageStore>().Single();
        await FillAsync(afterBoot);

        Assert.That(await package.WriteAsync(Node, 5), Is.Null);

        Assert.That(await package.ReadAsync(Node), Is.EqualTo(package.Describe(5)));
        await AssertAfterBootAsync(package, 5);
    }

    [Test]
    public async Task A_new_process_opens_what_exists_and_removes_from_it_again_and_again([Values] bool afterBoot)
    {
        await RunAsync("before", process =>
        {
            var (keys, rows) = (process.KeyValue.Open<int, string>("many"), process.Sqlite.Open("many"));
            rows.Execute($"CREATE TABLE t (id INTEGER PRIMARY KEY, text); CREATE TABLE old (id)");
            for (var i = 0; i < 200; i++)
            {
                keys.Set(i, new string('!', 2000));
                rows.Execute($"INSERT INTO t VALUES ({i}, {new string('!', 2000)})");
            }

            process.SetStateBytes(new byte[50_000]);
        });
        await FillAsync(afterBoot);

        await RunAsync("before", process =>
        {
            var (keys, rows) = (process.KeyValue.Open<int, string>("many"), process.Sqlite.Open("many"));
            for (var i = 0; i < 100; i++)
            {
                keys.Delete(i);
                rows.Execute($"DELETE FROM t WHERE id = {i}");
                Disk.FillBut(0);
            }

            keys.Transact(changes => changes.Delete(100));
            Assert.That(rows.QueryValue<int>($"DELETE FROM t WHERE id = 100 RETURNING id"), Is.EqualTo(100));
            rows.Execute($"DROP TABLE old");
            Assert.That((keys.TryGet(100, out _), keys.TryGet(101, out _)), Is.EqualTo((false, true)));
            Assert.That(rows.QueryValue<int>($"SELECT count(*) FROM t"), Is.EqualTo(99));

            // What was deleted is room for more, though the disk has none.
            Disk.FillBut(0);
            keys.Set(0, "again");
            Assert.That(() => keys.Set(1, new string('!', 600_000)), Throws.TypeOf<DatabaseException>().With.Message.Contain("space"));

            Disk.FillBut(0);
            process.SetStateBytes(new byte[40_000]);
            Disk.FillBut(0);
            process.ClearState();
            keys.Clear();
            Disk.FillBut(0);
            Assert.That((keys.TryGet(101, out _), process.GetStateBytes()), Is.EqualTo((false, (byte[]?)null)));
        });
    }

    [Test]
    public Task A_database_that_has_filled_the_disk_can_be_emptied_and_used_again() => RunAsync("filler", process =>
    {
        var rows = process.Sqlite.Open("many");
        rows.Execute($"CREATE TABLE t (bytes)");
        Assert.That(
            () => Enumerable.Range(0, 1000).ToList().ForEach(_ => rows.Execute($"INSERT INTO t VALUES (zeroblob(50000))")),
            Throws.TypeOf<DatabaseException>().With.Message.Contain("space"));

        rows.Execute($"DELETE FROM t");
        rows.Execute($"INSERT INTO t VALUES (zeroblob(50000))");

        Assert.That(rows.QueryValue<int>($"SELECT count(*) FROM t"), Is.EqualTo(1));
    });

    [Test]
    public async Task A_process_that_cannot_be_stored_leaves_no_trace()
    {
        SpendTheReserve();
        var definition = new ProcessDefinition("late:own:test.os", ProcessProgram.InProcess(process => process.Receive()))
        {
            Grants = [new(SystemProcesses.KeyValue), new(SystemProcesses.Sqlite)],
        };

        await SweepAsync(() => Task.FromResult(TryStart()), () =>
        {
            var processes = Node.GetProcesses();
            Assert.That(processes.Keys, Does.Not.Contain(definition.Id));
            Assert.That(
                processes.Values.SelectMany(process => process.Capabilities).Select(held => held.Issuer.Process),
                Does.Not.Contain(definition.Id));
            return AssertAfterBootAsync(Store.All[0], 1);
        });

        Assert.That(Node.GetProcesses().Keys, Does.Contain(definition.Id));

        string? TryStart()
        {
            try
            {
                Node.StartProcess(definition);
                return null;
            }
            catch (StorageException e)
            {
                return e.Message;
            }
        }
    }

    [Test]
    public async Task A_boot_that_must_write_and_has_no_reserve_fails_with_advice_and_loses_nothing()
    {
        // The boot forgets this process.
        Node.StartProcess(new ProcessDefinition("own:own:test.os", ProcessProgram.InProcess(process => process.Receive())));
        await Node.DisposeAsync();
        SpendTheReserve();

        await SweepAsync(TryBootAsync, () => AssertAfterBootAsync(Store.All[0], 1), step: 8 * Page);

        foreach (var store in Store.All)
            Assert.That(await store.ReadAsync(Node), Is.EqualTo(store.Describe(1)));

        async Task<string?> TryBootAsync()
        {
            try
            {
                _node = await Node.StartAsync(Store.OptionsFor(Home));
                return null;
            }
            catch (NodeStartException e)
            {
                return e.Message;
            }
        }
    }

    private void SpendTheReserve() => File.Delete(Path.Join(Home, "reserve"));

    private async Task FillAsync(bool thenBoot)
    {
        if (thenBoot)
            await Node.DisposeAsync();
        Disk.FillBut(0);
        if (thenBoot)
            _node = await Node.StartAsync(Store.OptionsFor(Home));
    }

    /// <summary>Runs code in a new process that may use both databases, and waits for that process to end.</summary>
    private async Task RunAsync(string name, Action<ProcessContext> main)
    {
        var id = new ProcessId(name, new PackageId("own", "test.os"));
        var ended = new TaskCompletionSource<ProcessExit>(TaskCreationOptions.RunContinuationsAsynchronously);
        Node.ProcessExited += exit => _ = exit.Process == id && ended.TrySetResult(exit);
        Node.StartProcess(new ProcessDefinition(id, ProcessProgram.InProcess(main))
        {
            IsPublic = true,
            Capabilities =
            [
                Capability.Messaging(SystemProcesses.KeyValue.At(Node.Name)),
                Capability.Messaging(SystemProcesses.Sqlite.At(Node.Name)),
            ],
        });
        Assert.That((await ended.Task).Error, Is.Null);
    }

    /// <summary>Repeats a write with more and more room until it gives no error, and checks the node after each failure.</summary>
    private async Task SweepAsync(Func<Task<string?>> write, Func<Task> check, int step = Page)
    {
        var room = 0;
        for (; room < MostRoom; room += step)
        {
            Disk.FillBut(room);
            if (await write() is not { } error)
                break;
            Assert.That(error, Does.Contain("space"));
            await check();
        }

        Disk.Free();
        Assert.That(room, Is.InRange(1, MostRoom - 1), "The write should fail at first, and succeed once there is room.");
    }

    /// <summary>Checks that a boot finds one of the versions in this store, and the first in every other.</summary>
    private async Task AssertAfterBootAsync(Store written, params int[] versions)
    {
        foreach (var (store, found) in await Homes.ReadAfterBootAsync(Home))
            Assert.That(found, Is.AnyOf([.. (store == written ? versions : [1]).Select(store.Describe)]), store.Name);
    }
}
