using System.Text;

namespace ProcessLib.Vfs.Tests;

/// <summary>The kernel's rules that need files. A file whose text is <c>keeper</c> stands for a component.</summary>
public sealed class SpawnTests : VfsFixture
{
    private const string Child = Drive + "/child.wasm";

    private readonly List<TempFolder> _homes = [];

    protected override NodeOptions Options => new()
    {
        ProgramLoader = (_, file) => file.Span.SequenceEqual("keeper"u8) ? ProcessProgram.InProcess(Keeper) : null,
    };

    [SetUp]
    public Task WriteChild() => Do(Child, "Write", "keeper");

    [OneTimeTearDown]
    public void DeleteHomes() => _homes.ForEach(home => home.Dispose());

    [Test]
    public async Task SPN_1_a_child_joins_its_parents_package()
    {
        Assert.That((await Spawn(new(Child) { Name = "kid" })).ToString(), Is.EqualTo("fake.dev@kid:app:pub.os"));
        Assert.That((await Spawn(new(Child))).ToString(), Does.Match(@"^fake\.dev@\d{1,20}:app:pub\.os$"));
    }

    [Test]
    public async Task SPN_1_an_invalid_name_ends_the_parent()
    {
        var parent = Test.AddProcess("bad:app:pub.os", process => { process.Standard.Spawn(new(Child) { Name = "No Good" }, out _); });

        Assert.That((await Test.WaitForExitAsync(parent.Process)).Error, Does.Contain("No Good"));
    }

    [Test]
    public async Task SPN_2_the_file_is_read_as_the_parent()
    {
        var stranger = Test.AddProbe("main:other:pub.os");
        await Do("junk", "Write", "not a component");
        foreach (
            var (parent, path) in new[]
            {
                (Owner, Drive + "/missing"),
                (Owner, Drive + "/junk"),
                (stranger, Child),
                (Test.AddProbe("mute:app:pub.os", Bare), Child),
            })
            Assert.That(
                Assert.ThrowsAsync<SpawnException>(() => Spawn(new(path), parent)).Error,
                Is.EqualTo(SpawnError.NoFileAtPath),
                $"{parent.Address} {path}");

        Node.Grant(stranger.Address.Process, VfsCapabilities.Read(Node.Name, Drive));
        Assert.That((await Spawn(new(Child), stranger)).Package, Is.EqualTo(stranger.Address.Package));
    }

    [Test]
    public async Task SPN_3_4_the_child_gets_what_its_parent_can_give_and_makes_its_grants()
    {
        var friend = Test.AddProbe("friend");
        var (held, issued) = (VfsCapabilities.Read(Node.Name, Drive), new Capability(Owner.Address, "\"mine\""));
        var child = await Spawn(new(Child)
        {
            Capabilities = [held, issued, VfsCapabilities.Root(Node.Name)],
            Grants = [new(friend.Address.Process, "\"gift\""), new(ProcessId.Parse("no:such:one.os"))],
        });

        var table = Node.GetProcesses();
        Assert.That(
            table[child.Process].Capabilities,
            Is.EquivalentTo(new[] { held, issued, Capability.Messaging(child), Capability.Messaging(Owner.Address) }));
        Assert.That(table[child.Process].WitVersion, Is.EqualTo(table[Owner.Address.Process].WitVersion));
        Assert.That(table[friend.Address.Process].Capabilities, Does.Contain(new Capability(child, "\"gift\"")));
        Assert.That((await Owner.CallAsync(Ask(child, "first"))).Text, Is.Empty);

        Node.Kill(Owner.Address.Process);
        Assert.That((await Test.CallAsync(child, "second")).Text, Is.EqualTo("first"));
    }

    [Test]
    public void SPN_5_a_name_in_use_changes_nothing()
    {
        var taken = Test.AddProbe("kid:app:pub.os", Bare);
        var options = new SpawnOptions(Child) { Name = "kid", Capabilities = [VfsCapabilities.Read(Node.Name, Drive)] };

        Assert.That(Assert.ThrowsAsync<SpawnException>(() => Spawn(options)).Error, Is.EqualTo(SpawnError.NameTaken));
        Assert.That(Node.GetProcesses()[taken.Address.Process].Capabilities, Is.EqualTo(new[] { Capability.Messaging(taken.Address) }));
        Assert.That(Node.GetProcesses()[Owner.Address.Process].Capabilities, Does.Not.Contain(Capability.Messaging(taken.Address)));
        Assert.That(taken.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task EXIT_8_STA_2_only_processes_that_restart_come_back_and_state_stays()
    {
        _homes.Add(new TempFolder());
        var options = Options with { Home = _homes[^1].Path };
        await RebootWith(options);
        await WriteChild();
        await Do("gone.wasm", "Write", "keeper");
        var read = VfsCapabilities.Read(Node.Name, Drive);
        var back = await Spawn(new(Child) { Name = "back", OnExit = OnExit.Restart, Capabilities = [read], IsPublic = true });
        var once = await Spawn(new(Child) { Name = "once" });
        var gone = await Spawn(new(Drive + "/gone.wasm") { Name = "gone", OnExit = OnExit.Restart });
        var polite = await Spawn(
            new(Child)
            {
                Name = "polite",
                OnExit = OnExit.Send([new Request(back, "farewell")]),
                Capabilities = [Capability.Messaging(back)],
            });
        await Test.CallAsync(back, "remembered");
        await Test.CallAsync(once, "kept");
        await Do("gone.wasm", "RemoveFile");

        await RebootWith(options);

        var table = Node.GetProcesses();
        Assert.That(table.Keys.Intersect([back.Process, once.Process, gone.Process, polite.Process]), Is.EqualTo(new[] { back.Process }));
        Assert.That((table[back.Process].IsPublic, table[back.Process].Capabilities.Contains(read)), Is.EqualTo((true, true)));
        await Test.WaitForPrintAsync("forgot gone:app:pub.os");
        await Test.WaitForPrintAsync("'remembered' became 'farewell'");
        Assert.That((await Test.CallAsync(await Spawn(new(Child) { Name = "once" }), "")).Text, Is.EqualTo("kept"));
    }

    /// <summary>Stores each request's body as its state, and answers with the state before.</summary>
    private static void Keeper(ProcessContext process)
    {
        while (process.Receive() is IncomingRequest request)
        {
            var before = process.GetStateBytes() ?? [];
            process.SetStateBytes(request.Body);
            process.Print($"'{Encoding.UTF8.GetString(before)}' became '{request.Text}'");
            if (request.Timeout is not null)
                request.Respond(before);
        }
    }

    private Task<Address> Spawn(SpawnOptions options, Probe? parent = null) =>
        (parent ?? Owner).RunAsync(process => process.Spawn(options));
}
