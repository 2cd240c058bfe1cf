using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Kit.Tests;

/// <summary>Follows <c>docs/publishing.md</c> with the installed pkit, on our registry and on Hyperware's own contracts.</summary>
[Category("EndToEnd")]
[TestFixture(false)]
[TestFixture(true)]
internal sealed class PublishedAppTests(bool isReal) : NetworkCommandFixture(isReal)
{
    private const string Chat = "chat:alice.os";

    [Test]
    public async Task A_node_behind_a_router_installs_a_published_chat_from_its_page_chats_and_gets_an_update()
    {
        var (kit, folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        await using var browser = await Browser.StartAsync();
        await kit.RunAsync(folder, Register("router.os", ["-o", "router", .. Direct()]));
        await kit.RunAsync(folder, Register("alice.os", ["-o", "alice", .. Direct()]));
        await kit.RunAsync(folder, Register("bob.os", "-o", "bob", "--router", "router.os"));
        await Keep(kit.Start(folder, Boot("router.os", "-o", "router", "--route-for-others"))).ExpectUrlAsync();
        var alice = Keep(kit.Start(folder, Boot("alice.os", "-o", "alice", "--store", "--expose-local")));
        var bob = Keep(kit.Start(folder, Boot("bob.os", "-o", "bob", "--store")));
        var (aliceUrl, bobUrl) = (await alice.ExpectUrlAsync(), await bob.ExpectUrlAsync());
        await kit.RunAsync(folder, "new", "chat", "-u", "alice.os");
        await ReleaseAsync("0.1.0");

        // Alice dials first, and can reach Bob only through his router.
        await alice.TypeAsync("hi bob.os Try my chat", "response from bob.os: ack");
        var page = await browser.VisitAsync(new Uri(bobUrl), "/");
        await Browser.LogInAsync(page, Password);
        await page.GetByText("App store").ClickAsync();
        await Browser.LogInAsync(page, Password);
        await page.GetByRole(AriaRole.Button, new() { Name = "Install" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Talk to other nodes");
        await page.GetByRole(AriaRole.Button, new() { Name = "Allow and install" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToHaveTextAsync($"Installed {Chat} 0.1.0.");
        await Browser.SaveScreenshotAsync(page, "store-installed");

        await bob.Input.WriteLineAsync($"send:{Chat} alice.os Hello!");
        await alice.ExpectAsync("bob.os: Hello!");

        var program = Path.Combine(folder, "chat", "chat", "Program.cs");
        Files.Update(program, File.ReadAllText(program).Replace("app.Run();", "Console.WriteLine(\"new and better\");\napp.Run();"));
        await ReleaseAsync("0.2.0");
        await bob.ExpectAsync($"Installed {Chat} 0.2.0.");
        await alice.Input.WriteLineAsync($"send:{Chat} bob.os Better?");
        await bob.ExpectAsync("alice.os: Better?");

        Assert.That(bob.Output.ToString(), Does.Contain("new and better"));
        Assert.That(browser.ScriptErrors, Is.Empty);

        async Task ReleaseAsync(string version)
        {
            var hash = (await kit.RunAsync(folder, "build", "chat")).Output.Lines[^1]["Version hash: ".Length..];
            var file = Path.Combine(folder, "chat", "metadata.json");
            var metadata = JsonNode.Parse(File.ReadAllText(file))!;
            (metadata["properties"]!["current_version"], metadata["properties"]!["code_hashes"]![version]) = (version, hash);
            Files.Update(file, metadata.ToJsonString());
            await kit.RunAsync(folder, "start-package", "chat", "--url", aliceUrl);
            await kit.RunAsync(folder, ["publish", "chat", "-u", Web.Serve("metadata.json", File.ReadAllBytes(file)), .. OnChain]);
        }
    }
}
