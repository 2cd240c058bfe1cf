namespace ProcessLib.Tests;

public class DirectoryTests : NetFixture
{
    private TempFolder _folder = null!;

    private string Peers => _folder.PathOf("peers");

    [SetUp]
    public void CreateFolder() => _folder = new TempFolder();

    [TearDown]
    public void DeleteFolder() => _folder.Dispose();

    [Test]
    public async Task By_default_a_node_does_not_listen_and_makes_no_key_until_it_is_asked()
    {
        await using var test = await TestNode.StartAsync();
        var key = Path.Combine(test.Node.Home, NetworkingKey.FileName);
        Assert.That(File.Exists(key), Is.False);

        Assert.That(test.Node.Identity.Routing, Is.EqualTo(new NodeRouting { Ip = "127.0.0.1" }));
        if (!OperatingSystem.IsWindows())
            Assert.That(File.GetUnixFileMode(key), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Test]
    public async Task Nodes_that_share_a_folder_meet_in_either_order_and_after_a_restart()
    {
        await using var a = await StartListed("a.os");
        var echoA = AddEcho(a);
        Assert.That(ErrorOf(a, Ask(echoA.Process.At("b.os"), "")), Is.EqualTo(SendErrorKind.Offline));

        var keys = new HashSet<string>();
        foreach (var newcomerCalls in (bool[])[true, false, true])
        {
            await using var b = await StartListed("b.os");
            keys.Add(b.Node.Identity.NetworkingKey);
            await (newcomerCalls ? b.CallAsync(echoA, "") : a.CallAsync(AddEcho(b), ""));
        }

        Assert.That(keys, Has.Count.EqualTo(3));
        Assert.That(Directory.GetFiles(Peers), Has.Length.EqualTo(1));
    }

    [Test]
    public async Task The_first_running_node_keeps_a_name_and_a_killed_one_loses_it()
    {
        var directory = new FolderPeerDirectory(Peers);
        await using var first = await StartListed("a.os");
        var entry = Directory.GetFiles(Peers).Single();
        await using var second = await StartListed("a.os");
        await second.WaitForPrintAsync("another running node is called a.os");
        Assert.That(await directory.FindAsync("a.os", default), Is.EqualTo(first.Node.Identity));

        // What a killed node leaves: its entry, which nobody holds open.
        File.Copy(entry, entry + ".copy");
        await first.DisposeAsync();
        File.Move(entry + ".copy", entry);
        Assert.That(await directory.FindAsync("a.os", default), Is.EqualTo(second.Node.Identity));
        Assert.That(await directory.FindAsync("*", default), Is.Null);
    }

    [Test]
    [Platform(Exclude = "Win")]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void A_folder_that_others_can_write_to_is_refused()
    {
        Directory.CreateDirectory(Peers).UnixFileMode |= UnixFileMode.OtherWrite;
        Assert.That(() => StartListed("a.os"), Throws.TypeOf<NodeStartException>().With.Message.Contains("Other users can write"));
    }

    [Test]
    public async Task A_node_that_does_not_listen_can_still_call()
    {
        var echo = AddEcho(await Start("b.os"));
        await using var a = await TestNode.StartAsync(new NodeOptions { Name = "a.os", Net = new() { Directory = Network.Directory } });

        Assert.That((await a.CallAsync(echo, "x")).Text, Is.EqualTo("x"));
    }

    [Test]
    public async Task A_directory_that_throws_is_reported_and_its_nodes_are_offline()
    {
        await using var node = await TestNode.StartAsync(new NodeOptions { Net = new() { Directory = new BrokenDirectory() } });

        Assert.That(ErrorOf(node, Ask(SystemProcesses.Net.At("b.os"), "")), Is.EqualTo(SendErrorKind.Offline));
        await node.WaitForPrintAsync("failed while looking up the node b.os: The chain is down.");
    }

    [Test]
    public async Task Wrong_options_and_a_damaged_key_stop_the_start_with_the_remedy()
    {
        var taken = (await Start("a.os")).Node.Identity.Routing.TcpPort;
        AssertRefused(new() { TcpPort = 0, WebSocketPort = taken }, "Choose another address or port");
        AssertRefused(new() { TcpPort = 70_000 }, "is not a port");
        AssertRefused(new() { TcpPort = 0, Address = "my-host" }, "Use an IP address");
        AssertRefused(new() { TcpPort = 0, Address = "0.0.0.0" }, "Set PublicAddress");
        await File.WriteAllTextAsync(_folder.PathOf(NetworkingKey.FileName), "short");
        AssertRefused(new() { Directory = Network.Directory }, "delete it to give the node a new identity");

        void AssertRefused(NetOptions net, string remedy) =>
            Assert.That(
                () => Node.StartAsync(new() { Home = _folder.Path, Net = net }),
                Throws.TypeOf<NodeStartException>().With.Message.Contains(remedy));
    }

    private Task<TestNode> StartListed(string name) => TestNode.StartAsync(new NodeOptions
    {
        Name = name,
        Net = new() { Directory = new FolderPeerDirectory(Peers), TcpPort = 0 },
        Limits = new() { MaxPeerHandshakeTime = Patience },
    });

    private sealed class BrokenDirectory : IPeerDirectory
    {
        public ValueTask<NodeIdentity?> FindAsync(string name, CancellationToken cancellationToken) =>
            throw new InvalidOperationException("The chain is down.");
    }
}
