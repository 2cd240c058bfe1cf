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

        var sending = AskAsync(us, Hi);
        var forwarded = await them.NextRequestAsync();
        Assert.That((forwarded.Text, forwarded.Timeout), Is.EqualTo((Hi, TimeSpan.FromSeconds(5))));
        await them.RespondAsync(forwarded, new Response("\"Send\""));
        Assert.That(await sending, Is.EqualTo("\"Send\""));
        Assert.That(await AskAsync(them, """{"Send":{"target":"a.os","message":"ho"}}"""), Is.EqualTo("\"Send\""));
        await a.WaitForPrintAsync("b.os: ho");

        // Neither a message that a third node wants passed on, nor one that was not delivered, is recorded.
        Assert.That(await AskAsync(stranger, Hi), Does.StartWith("""{"Refused":"c.os may not have a.os write to b.os"""));
        network.Cut(a, b);
        await us.SendAsync(new Request(Address.Parse("a.os@" + Chat), Hi));
        await a.WaitForPrintAsync("offline");

        Assert.That(
            await AskAsync(us, """{"History":"b.os"}"""),
            Is.EqualTo("""{"History":[{"author":"a.os","content":"hi"},{"author":"b.os","content":"ho"}]}"""));
        Assert.That(await AskAsync(us, """{"History":"d.os"}"""), Is.EqualTo("""{"History":[]}"""));
        Assert.That(await AskAsync(stranger, """{"History":"b.os"}"""), Is.EqualTo("""{"History":[]}"""));

        static async Task<string> AskAsync(Probe probe, string body) =>
            (await probe.CallAsync(new Request(Address.Parse("a.os@" + Chat), body))).Text;
    }

    private async Task<string> InjectAsync(string body, params string[] flags) =>
        (await _kit.RunAsync(_folder, ["inject-message", Chat, body, .. flags])).Output.Lines.ElementAt(1);
}
