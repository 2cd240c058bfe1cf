using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Tests;

/// <summary>The whole way, in Chromium: the login page, the homepage, and the Todo sample as a component.</summary>
public sealed class TodoPageTests : WebFixture
{
    private const string Todo = "/todo:todo:template.os";

    [Test]
    public async Task A_user_logs_in_opens_the_app_and_sees_anothers_change_arrive()
    {
        await using var browser = await Browser.StartAsync();
        await Node.InstallAsync(Repository.PathOf("samples/Todo"));
        await Test.CallAsync(Local(Todo[1..]), """{"Add":"Write the release notes"}""");
        await App.RunAsync(process => process.Homepage.Add("Notes", widget: "<p>No notes yet.</p>"));

        var page = await browser.VisitAsync(Node);
        await page.GetByLabel("Password").FillAsync("a guess");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("Wrong password.");
        await Photograph(page, "login");
        await Browser.LogInAsync(page);

        var tile = page.GetByRole(AriaRole.Link, new() { Name = "Todo" });
        await Expect(tile.Locator("img")).ToHaveJSPropertyAsync("complete", true);
        await Expect(page.FrameLocator("iframe").Locator("p")).ToHaveTextAsync("No notes yet.");
        await Photograph(page, "homepage");
        await tile.ClickAsync();
        var items = page.Locator("li span");
        await Expect(items).ToHaveTextAsync(["Write the release notes"]);

        // From here on the page makes no request, so what it shows came over its socket.
        var requests = 0;
        page.Request += (_, request) => requests += request.ResourceType is "fetch" or "document" ? 1 : 0;
        var second = Test.CreateHttpClient();
        await second.AskAsync("POST", Todo + "/api", """{"Add":"Fix the <b> tag in the footer"}""");
        await Expect(items).ToHaveTextAsync(["Write the release notes", "Fix the <b> tag in the footer"]);
        Assert.That(requests, Is.Zero);

        await page.GetByLabel("New item").FillAsync("Water the plants");
        await page.Keyboard.PressAsync("Enter");
        await Expect(items).ToHaveCountAsync(3);
        await page.GetByRole(AriaRole.Checkbox).First.ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToHaveTextAsync("2 to do");
        await page.SetViewportSizeAsync(700, 400);
        await Photograph(page, "todo");

        // A reinstall closes the socket, and the page finds its way back.
        await Node.InstallAsync(Repository.PathOf("samples/Todo"));
        await Test.CallAsync(Local(Todo[1..]), """{"Remove":1}""");
        await Expect(items).ToHaveCountAsync(2);
        await page.GetByLabel("Remove Water the plants").ClickAsync();
        await Expect(items).ToHaveCountAsync(1);
        Assert.That(browser.ScriptErrors, Is.Empty);

        await Node.UninstallAsync(PackageId.Parse("todo:template.os"));
        Assert.That(((await second.AskAsync(Todo)).Status, (await second.AskAsync(Todo + "/app.js")).Status), Is.EqualTo((404, 404)));
        Assert.That((await second.AskAsync("/apps")).Text, Does.Not.Contain("Todo"));
    }

    [Test]
    public async Task A_tick_keeps_the_focus_and_can_be_undone_and_a_double_click_removes_one_item()
    {
        await using var browser = await Browser.StartAsync();
        await Node.InstallAsync(Repository.PathOf("samples/Todo"));
        foreach (var title in new[] { "a", "b", "c" })
            await Test.CallAsync(Local(Todo[1..]), $$"""{"Add":"{{title}}"}""");
        var page = await browser.OpenAsync(Node, Todo);
        var (status, box) = (page.GetByRole(AriaRole.Status), page.GetByRole(AriaRole.Checkbox).Nth(1));

        await box.PressAsync("Space");
        await Expect(status).ToHaveTextAsync("2 to do");
        await Expect(box).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Space");
        await Expect(status).ToHaveTextAsync("3 to do");

        // The second click comes once the next row has taken the place of the first.
        await page.GetByLabel("Remove a").ClickAsync();
        await Expect(status).ToHaveTextAsync("2 to do");
        await page.Mouse.DownAsync(new() { ClickCount = 2 });
        await page.Mouse.UpAsync(new() { ClickCount = 2 });
        await AddAsync("d");
        await Expect(page.Locator("li span")).ToHaveTextAsync(["b", "c", "d"]);

        await AddAsync(" ");
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("An item needs a title.");
        await Node.InstallAsync(Repository.PathOf("samples/Todo"));
        await Expect(page.GetByRole(AriaRole.Alert)).ToBeHiddenAsync();
        await Browser.LogOutAsync(page);
        await Expect(status).ToContainTextAsync("Your login has ended");
        Assert.That(browser.ScriptErrors, Is.Empty);

        async Task AddAsync(string title)
        {
            await page.GetByLabel("New item").FillAsync(title);
            await page.Keyboard.PressAsync("Enter");
        }
    }

    private static async Task Photograph(IPage page, string name)
    {
        foreach (var scheme in new[] { ColorScheme.Dark, ColorScheme.Light })
        {
            await page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Browser.SaveScreenshotAsync(page, $"{name}-{scheme}".ToLowerInvariant());
        }
    }
}
