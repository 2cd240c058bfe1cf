using System.Text.RegularExpressions;
using Microsoft.Playwright;
using ProcessLib.Testing;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Kit.Tests;

/// <summary>The chat template with its page, built by its own compiler and bundler, on two nodes.</summary>
[Category("EndToEnd")]
internal sealed partial class ChatPageTests
{
    private static readonly Address Chat = Address.Parse("our@chat:chat:template.os");

    private InstalledKit _kit = null!;
    private string _folder = null!;
    private TestNetwork _network = null!;
    private TestNode _a = null!;
    private TestNode _b = null!;

    [OneTimeSetUp]
    public async Task NewAndBuild()
    {
        var tools = await NpmTools.GetAsync("page");
        (_kit, _folder) = (await InstalledKit.GetAsync(), Path.Combine(InstalledKit.NewFolder(), "chat"));
        await _kit.RunAsync(Path.GetDirectoryName(_folder)!, "new", "chat", "--ui");

        // One by one, since Vite writes its cache among them.
        var modules = Directory.CreateDirectory(Path.Combine(_folder, "ui", "node_modules")).FullName;
        foreach (var package in Directory.GetDirectories(Path.Combine(tools.Folder, "node_modules")))
            Directory.CreateSymbolicLink(Path.Combine(modules, Path.GetFileName(package)), package);
        Assert.That((await _kit.RunAsync(_folder, "build", "--skip-deps-check")).Error.ToString(), Does.Not.Contain("warning"));
    }

    [SetUp]
    public async Task StartNodes()
    {
        _network = new TestNetwork();
        _a = await _network.StartNodeAsync("a.os", new() { Http = new() { Port = 0, IsFakeNode = true } });
        _b = await _network.StartNodeAsync("b.os");
        await _a.Node.InstallAsync(_folder);
        await _b.Node.InstallAsync(_folder);
        await _network.WaitUntilIdleAsync();
    }

    [TearDown]
    public async Task StopNodes() => await _network.DisposeAsync();

    [Test]
    public void The_lint_has_the_declarations_that_the_build_writes() => Assert.That(
        File.ReadAllText(Repository.PathOf(".ci/lint/chat/caller-utils.d.ts")).ReplaceLineEndings("\n"),
        Is.EqualTo(File.ReadAllText(Path.Combine(_folder, "target", "ui", "caller-utils.d.ts"))),
        "Copy it from target/ui of a package made by pkit new --ui.");

    [Test]
    public async Task The_pages_calls_and_kits_pushes_have_these_bodies()
    {
        var (user, socket) = (_a.CreateHttpClient(Chat), await _a.ConnectWebSocketAsync(Chat));
        Assert.That(await CallAsync("""{"Post":{"target":"b.os","message":"one"}}"""), Is.EqualTo((200, "null")));
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("""{"NewMessage":{"chat":"b.os","author":"a.os","content":"one"}}"""));
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("\"Settled\""));
        await _b.CallAsync(Chat, """{"Send":{"target":"a.os","message":"hi"}}""");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("""{"NewMessage":{"chat":"b.os","author":"b.os","content":"hi"}}"""));

        Assert.That((await CallAsync("""{"Post":{"target":"No @ name","message":"lost"}}""")).Status, Is.EqualTo(400));
        Assert.That((await CallAsync("""{"Post":{"target":" ","message":"lost"}}""")).Text, Does.Contain("field is required"));
        Assert.That(
            (await CallAsync("""{"GetChats":null}""")).Text,
            Is.EqualTo("""{"b.os":[{"author":"a.os","content":"one"},{"author":"b.os","content":"hi"}]}"""));

        // The process is public, and yet no other may read every chat.
        Assert.That(() => _a.CallAsync(Chat, """{"GetChats":null}"""), Throws.TypeOf<SendException>());

        async Task<(int Status, string Text)> CallAsync(string body)
        {
            using var response = await user.PostAsync("/api", new StringContent(body));
            return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
        }
    }

    [Test]
    public async Task A_user_chats_from_the_page([Values] bool onDevelopmentServer)
    {
        await using var browser = await Browser.StartAsync();
        await _b.CallAsync(Chat, """{"Send":{"target":"a.os","message":"Are you there?"}}""");
        var page = await browser.OpenAsync(_a.Node, $"/{Chat.Process}/");
        await using var server = onDevelopmentServer ? _kit.Start(_folder, "dev-ui", "-s", "-u", $"{_a.Node.HttpUrl}") : null;
        if (server is not null)
            await page.GotoAsync($"http://localhost:{Digits().Match(await server.ExpectAsync("http://localhost:"))}/{Chat.Process}/");

        var messages = page.Locator("li");
        await Expect(messages).ToHaveTextAsync(["Are you there?"]);
        await SendAsync("Yes");
        await Expect(messages).ToHaveTextAsync(["Are you there?", "Yes"]);
        await _b.WaitForPrintAsync("a.os: Yes");

        _network.Cut(_a, _b);
        await SendAsync("Slow");
        await Expect(messages.Last).ToHaveTextAsync("SlowSending…");
        await _network.AdvanceAsync(TimeSpan.FromMinutes(1));
        _network.Heal(_a, _b);
        await _network.AdvanceAsync(TimeSpan.FromMinutes(1));
        await Expect(messages).ToHaveTextAsync(["Are you there?", "Yes", "Slow"]);
        await _b.WaitForPrintAsync("a.os: Slow");
        Assert.That(browser.ScriptErrors, Is.Empty);

        Task SendAsync(string text) => TypeAsync(page, "Message", text);
    }

    [Test]
    public async Task Each_chat_keeps_its_draft_and_shows_news_and_trouble_is_told_in_words()
    {
        await using var browser = await Browser.StartAsync();
        await _b.CallAsync(Chat, """{"Send":{"target":"a.os","message":"one"}}""");
        var page = await browser.OpenAsync(_a.Node, $"/{Chat.Process}/");
        var (draft, problem) = (page.GetByLabel("Message"), page.GetByRole(AriaRole.Alert));
        var bob = page.GetByRole(AriaRole.Button, new() { Name = "b.os" });

        await draft.FillAsync("For b only");
        await TypeAsync(page, "New chat", "c.os");
        await Expect(page.Locator("h2")).ToHaveTextAsync("c.os");
        await Expect(draft).ToHaveValueAsync("");
        await _b.CallAsync(Chat, """{"Send":{"target":"a.os","message":"two"}}""");
        await Expect(bob).ToHaveClassAsync("unread");
        await bob.ClickAsync();
        await Expect(draft).ToHaveValueAsync("For b only");
        await Expect(bob).Not.ToHaveClassAsync("unread");

        // That node has some other app under the chat's id.
        (await _network.StartNodeAsync("c.os")).AddProcess(Chat.Process.ToString(), _ => ProcessApp.Create().Run());
        await TypeAsync(page, "New chat", "c.os");
        await Expect(page.Locator("h2")).ToHaveTextAsync("c.os");
        await TypeAsync(page, "Message", "Hello?");
        await Expect(page.Locator("li")).ToContainTextAsync("Not delivered: It has no handler for this message.");
        await page.ReloadAsync();
        await Expect(page.Locator("h2")).ToHaveTextAsync("c.os");

        await TypeAsync(page, "New chat", "No name");
        await Expect(page.Locator("h2")).ToHaveTextAsync("No name");
        await TypeAsync(page, "Message", "Kept");
        await Expect(problem).ToHaveTextAsync("Give the name of a node, such as bob.os.");
        await Expect(draft).ToHaveValueAsync("Kept");
        await _a.Node.InstallAsync(_folder);
        await Expect(problem).ToBeHiddenAsync();
        await Browser.SaveScreenshotAsync(page, "chat");

        await Browser.LogOutAsync(page);
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("Your login has ended");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    private static async Task TypeAsync(IPage page, string label, string text)
    {
        await page.GetByLabel(label).FillAsync(text);
        await page.Keyboard.PressAsync("Enter");
    }

    // The port, perhaps in colour.
    [GeneratedRegex("[0-9]{4,5}")]
    private static partial Regex Digits();
}
