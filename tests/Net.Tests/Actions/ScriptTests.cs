namespace ProcessLib.Tests;

public class ScriptTests : NetFixture
{
    [TestCase("hi fake2.dev Hello!")]
    [TestCase("echo fake2.dev Hello! |1 hi")]
    [TestCase("echo fake2.dev Hello! |18446744073709551615 hi")]
    public async Task Hi_greets_there_and_acknowledges_here(string line)
    {
        var (here, there) = (await Start("fake.dev"), await Start("fake2.dev"));

        Assert.That(await Type(here, line), Is.EqualTo((true, "response from fake2.dev: ack")));
        Assert.That((await there.WaitForPrintAsync("fake.dev: Hello!")).Verbosity, Is.Zero);
    }

    [TestCase("hi nobody.dev Hello!", "nobody.dev is offline or does not exist")]
    [TestCase("hi fake.dev Hello!", "fake.dev is this node")]
    [TestCase("hi nobody.dev", "Usage: hi NODE TEXT")]
    [TestCase("hi a@b Hello!", "Usage: hi NODE TEXT")]
    [TestCase("peer nobody.dev", "no PKI entry found with name nobody.dev")]
    [TestCase("peer", "Usage: peer NAME")]
    [TestCase("peers x", "Usage: peers")]
    public async Task A_wrong_line_fails_and_says_why(string line, string why)
    {
        var (succeeded, output) = await Type(await Start("fake.dev"), line);
        Assert.That(succeeded, Is.False);
        Assert.That(output, Does.StartWith(why));
    }

    [Test]
    public async Task Hi_times_out_after_ten_seconds()
    {
        var node = await Start("fake.dev");
        using var peer = new ScriptedPeer("mute.dev");
        Network.Directory.Add(peer.Listen().Identity);
        var typed = Type(node, "hi mute.dev Hello!");
        await peer.TakeAsync();
        await peer.AnswerAsync();
        await peer.ReceiveAsync();

        Clock.Advance(TimeSpan.FromSeconds(10));
        Assert.That(await typed, Is.EqualTo((false, "message to mute.dev timed out")));
    }

    [Test]
    public async Task The_other_scripts_describe_this_node_and_its_peers()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var described =
            $"b.os:\n    networking key: {b.Node.Identity.NetworkingKey}\n    routing: direct at 127.0.0.1, tcp {b.Node.Identity.Routing.TcpPort}";
        await Type(a, "hi b.os x");

        Assert.That((await Type(a, "peer b.os")).Output, Is.EqualTo("peer identity for " + described));
        Assert.That((await Type(a, "peers")).Output, Is.EqualTo("identities of current connected peers:\n" + described));
        Assert.That((await Type(b, "net-diagnostics")).Output, Does.Contain("our identity: b.os").And.Contain("a.os: accepted"));
        foreach (var name in (string[])["hfetch", "kfetch"])
            Assert.That(
                (await Type(b, name)).Output,
                Does.StartWith(described).And.Match(@"1 connected peers\s+\d+ eth providers\s+\d+ running processes"));
    }

    private static async Task<(bool Succeeded, string Output)> Type(TestNode node, string line)
    {
        var before = node.Prints.Count;
        var result = await node.Node.RunLineAsync(line).WaitAsync(Patience);
        var shown = node.Prints.Skip(before).Where(print => print.Verbosity == 0 && print.Source.Package.Name == "terminal");
        return (result.Succeeded, string.Join('\n', shown.Select(print => print.ToTerminalLine())));
    }
}
