using Microsoft.Playwright;
using ProcessLib.Testing;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Kit.Tests;

/// <summary>Follows <c>docs/getting-started.md</c>, with the text of its blocks.</summary>
[Category("EndToEnd")]
internal sealed class TutorialTests
{
    [Test]
    public async Task The_guestbook_is_signed_from_the_terminal_and_from_its_page()
    {
        var (kit, folder) = (await InstalledKit.GetAsync(), Path.Combine(InstalledKit.NewFolder(), "guestbook"));
        await kit.RunAsync(Path.GetDirectoryName(folder)!, "new", "guestbook", "-t", "blank");
        var manual = new ManualPage("getting-started");
        ManualPage.Edit(Path.Combine(folder, "guestbook/guestbook.csproj"), "(?=</ItemGroup>)", manual.Block("xml"));
        ManualPage.Edit(Path.Combine(folder, "pkg/manifest.json"), "\"request_capabilities\".*", manual.Block("json"));
        Files.Update(Path.Combine(folder, "guestbook/Program.cs"), manual.Block("csharp"));
        Files.Update(Path.Combine(folder, "pkg/ui/index.html"), manual.Block("html"));

        var run = await kit.RunAsync(folder, "run", "-c", """m our@guestbook:guestbook:template.os '{"Sign":["Guest","Hello"]}' -a 60""");
        Assert.That(run.Output.Lines[^1], Is.EqualTo("1"));
        Assert.That(run.Error.ToString(), Does.Not.Contain("warning"));

        await using var browser = await Browser.StartAsync();
        await using var test = await TestNode.StartAsync(new NodeOptions { Http = new() { Port = 0 } });
        await test.Node.InstallAsync(folder);
        await test.WaitUntilIdleAsync();
        var page = await browser.OpenAsync(test.Node, "/guestbook:guestbook:template.os");
        await page.WaitForFunctionAsync("document.querySelector('form').onsubmit !== null");
        await page.GetByLabel("Message").FillAsync("Hello");
        await page.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.Locator("output")).ToHaveTextAsync("The name field is required.");
        await page.GetByLabel("Name").FillAsync("Guest");
        await page.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.Locator("li")).ToHaveTextAsync(["Guest: Hello"]);
        Assert.That(browser.ScriptErrors, Is.Empty);
    }
}
