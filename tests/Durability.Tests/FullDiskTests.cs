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
    public async Task A_process_that_cannot_be_stored_leaves_no_trace()
    {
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
    public async Task A_boot_fails_with_advice_and_loses_nothing()
    {
        await Node.DisposeAsync();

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
