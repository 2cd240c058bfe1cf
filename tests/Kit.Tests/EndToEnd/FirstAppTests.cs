using System.Text.Json;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

/// <summary>The default template, from <c>pkit new</c> to two nodes that chat.</summary>
[Category("EndToEnd")]
internal sealed class FirstAppTests
{
    private const string Chat = "my-chat-app:my-chat-app:template.os";
    private const string Hello = """{"Send": {"target": "fake2.dev", "message": "hello world"}}""";

    private InstalledKit _kit = null!;
    private string _folder = null!;

    [OneTimeSetUp]
    public async Task NewAndBuild()
    {
        (_kit, _folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        await _kit.RunAsync(_folder, "new", "my-chat-app");
        Assert.That((await _kit.RunAsync(_folder, "build", "my-chat-app")).Error.ToString(), Does.Not.Contain("warning"));
    }

    [TestCase("target/api/chat.wit")]
    [TestCase("metadata.json")]
    [TestCase("pkg/manifest.json")]
    [TestCase("pkg/scripts.json")]
    [TestCase("pkg/my-chat-app.wasm")]
    [TestCase("pkg/send.wasm")]
    [TestCase("test/tests.toml")]
    [TestCase("test/my-chat-app-test/pkg/manifest.json")]
    public void The_package_has(string path) => Assert.That(Path.Combine(_folder, "my-chat-app", path), Does.Exist);

    [Test]
    public async Task Two_pkit_programs_chat_and_then_the_tests_pass()
    {
        await using (var first = _kit.Start(_folder, "boot-fake-node", "-p", "0"))
        await using (var second = _kit.Start(_folder, "boot-fake-node", "-o", "other-home", "-p", "0", "-f", "fake2.dev"))
        {
            var (firstPort, secondPort) = (
                $"{new Uri(await first.ExpectUrlAsync()).Port}",
                $"{new Uri(await second.ExpectUrlAsync()).Port}");
            await _kit.RunAsync(_folder, "start-package", "my-chat-app", "-u", $"http://localhost:{firstPort}");
            await _kit.RunAsync(_folder, "start-package", "my-chat-app", "-p", secondPort);
            await first.ExpectAsync("successfully installed my-chat-app:template.os");
            await second.ExpectAsync("successfully installed my-chat-app:template.os");

            await first.Input.WriteLineAsync($"m our@{Chat} '{Hello}'");
            await second.ExpectAsync("fake.dev: hello world");
            Assert.That(await InjectAsync(Hello, "-p", firstPort), Is.EqualTo("body: \"Send\""));
            await second.ExpectAsync("fake.dev: hello world");
            await InjectAsync(Hello, "-p", firstPort, "--node", "fake2.dev");
            await second.ExpectAsync("fake.dev: hello world");
            Assert.That(
                await InjectAsync(Hello.Replace("fake2.dev", "fake.dev"), "-p", firstPort, "--node", "fake2.dev"),
                Does.StartWith("""body: {"Refused":"fake.dev may not have fake2.dev write to fake.dev"""));
            await InjectAsync(Hello, "-p", secondPort);
            await second.ExpectAsync("fake2.dev: hello world");

            await second.Input.WriteLineAsync("send:my-chat-app:template.os fake.dev and hello to you");
            await first.ExpectAsync("fake2.dev: and hello to you");

            // Another node's text cannot clear the screen, or pose as a line of its own.
            await InjectAsync("""{"Send":{"target":"fake2.dev","message":"one\u001b[2J\ntwo"}}""", "-p", firstPort);
            Assert.That(await second.ExpectAsync("fake.dev: one"), Is.EqualTo(" two"));

            foreach (var line in new[] { "hi fake2.dev Hello!", "echo fake2.dev Hello! |1 hi" })
            {
                await first.TypeAsync(line, "response from fake2.dev: ack");
                await second.ExpectAsync("fake.dev: Hello!");
            }
        }

        Assert.That((await _kit.RunAsync(_folder, "run-tests", "my-chat-app")).Output.Lines, Is.EqualTo(new[] { "PASS" }));
    }

    [Test]
    public async Task TPL_3_the_bodies_are_kits()
    {
        await using var network = new TestNetwork();
        var (a, b, c) = (await network.StartNodeAsync("a.os"), await network.StartNodeAsync("b.os"), await network.StartNodeAsync("c.os"));
        await a.Node.InstallAsync(Path.Combine(_folder, "my-chat-app"));
        var (us, them, stranger) = (a.AddProbe("user"), b.AddProbe(Chat), c.AddProbe("stranger"));
        const string Hi = """{"Send":{"target":"b.os","message":"hi"}}""";

        Assert.That(await AskAsync(us, Hi), Is.EqualTo("\"Send\""));
        var forwarded = await them.NextRequestAsync();
        Assert.That((forwarded.Text, forwarded.Timeout), Is.EqualTo((Hi, TimeSpan.FromSeconds(30))));
        await them.RespondAsync(forwarded, new Response("\"Send\""));
        Assert.That(await AskAsync(them, """{"Send":{"target":"a.os","message":"ho"}}"""), Is.EqualTo("\"Send\""));
        await a.WaitForPrintAsync("b.os: ho");

        // A message that a third node wants passed on is not recorded.
        Assert.That(await AskAsync(stranger, Hi), Does.StartWith("""{"Refused":"c.os may not have a.os write to b.os"""));

        Assert.That(
            await AskAsync(us, """{"History":"b.os"}"""),
            Is.EqualTo("""{"History":[{"author":"a.os","content":"hi"},{"author":"b.os","content":"ho"}]}"""));
        Assert.That(await AskAsync(us, """{"History":"d.os"}"""), Is.EqualTo("""{"History":[]}"""));
        Assert.That(await AskAsync(stranger, """{"History":"b.os"}"""), Is.EqualTo("""{"History":[]}"""));

        static async Task<string> AskAsync(Probe probe, string body) =>
            (await probe.CallAsync(new Request(Address.Parse("a.os@" + Chat), body))).Text;
    }

    [Test]
    public async Task Two_chats_agree_after_any_order_of_cuts_and_restarts([Range(1, 4)] int seed)
    {
        using var homes = new TempFolder();
        await using var network = new TestNetwork();
        var options = seed % 2 == 0 ? new NodeOptions() : new NodeOptions().LikeHyperdrive();
        Task<TestNode> StartAsync(string name, Func<NodeOptions, NodeOptions> adapt) =>
            network.StartNodeAsync(name, adapt(options with { Home = homes.PathOf(name) }));
        string[] names = ["a.os", "b.os"];
        TestNode[] nodes = [await StartAsync(names[0], same => same), await StartAsync(names[1], same => same)];
        foreach (var node in nodes)
            await node.Node.InstallAsync(Path.Combine(_folder, "my-chat-app"));
        var (random, sent) = (new Random(seed), new List<string>());
        var mishaps = new Mishaps(network, nodes, StartAsync, random);
        await mishaps.BeginAsync();

        for (var step = 0; step < 40; step++)
        {
            var from = random.Next(2);
            await AskAsync(from, $$$"""{"Send":{"target":"{{{names[1 - from]}}}","message":"{{{step}}}"}}""");
            sent.Add($"{names[from]} {step}");
            await mishaps.OneAsync();
        }

        await mishaps.EndAsync();
        foreach (var side in new[] { 0, 1 })
        {
            var history = await AskAsync(side, $$"""{"History":"{{names[1 - side]}}"}""");
            var lines = history.ReadJson<JsonElement>().GetProperty("History").EnumerateArray()
                .Select(line => $"{line.GetProperty("author")} {line.GetProperty("content")}");

            // Messages that cross may stand in either order. Each author's own keep theirs.
            Assert.That(lines.OrderBy(line => line[0]), Is.EqualTo(sent.OrderBy(line => line[0])));
        }

        Task<IncomingResponse> AskAsync(int side, string body) => nodes[side].CallAsync(Address.Parse("our@" + Chat), body);
    }

    private async Task<string> InjectAsync(string body, params string[] flags) =>
        (await _kit.RunAsync(_folder, ["inject-message", Chat, body, .. flags])).Output.Lines.ElementAt(1);
}
