using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Tests;

public sealed class FileTransferPageTests() : SampleFixture("FileTransfer", "file-transfer", "/files", asComponent: true)
{
    private const string Markup = "<img src=x onerror=alert(1)> & café.txt";

    [Test]
    public async Task A_file_goes_from_one_users_page_to_anothers()
    {
        await using var browser = await Browser.StartAsync();
        var (alice, bob) = (await browser.OpenAsync(Alice.Node, Root), await browser.OpenAsync(Bob.Node, Root));
        var bytes = new byte[6_400_000];
        new Random(1).NextBytes(bytes);
        await Expect(bob.Locator("h2")).ToHaveTextAsync("On bob.os");
        await bob.GetByLabel("Upload").SetInputFilesAsync(
        [
            new FilePayload { Name = "holiday.mp4", MimeType = "video/mp4", Buffer = bytes },
            new FilePayload { Name = Markup, MimeType = "text/plain", Buffer = [1, 2, 3] },
        ]);
        await Expect(bob.Locator("#ours li")).ToHaveCountAsync(2);

        await Expect(alice.Locator("h2")).ToHaveTextAsync("On alice.os");
        await alice.GetByLabel("Other node").FillAsync("bob.os");
        await alice.Keyboard.PressAsync("Enter");
        await Expect(alice.Locator("#theirs span")).ToHaveTextAsync([Markup, "holiday.mp4"]);
        await alice.GetByLabel("Download holiday.mp4").ClickAsync();
        await Expect(alice.GetByRole(AriaRole.Progressbar)).ToHaveJSPropertyAsync("value", 100);

        var saved = await alice.RunAndWaitForDownloadAsync(() => alice.GetByRole(AriaRole.Link, new() { Name = "Save" }).ClickAsync());
        Assert.That(saved.SuggestedFilename, Is.EqualTo("holiday.mp4"));
        Assert.That((await File.ReadAllBytesAsync(await saved.PathAsync())).SequenceEqual(bytes));

        Network.Cut(Alice.Test, Bob.Test);
        await alice.GetByLabel("Download " + Markup).ClickAsync();
        await Expect(alice.Locator("#transfers strong")).ToContainTextAsync("offline");
        await Expect(alice.Locator("img")).ToHaveCountAsync(0);
        await Browser.SaveScreenshotAsync(alice, "file-transfer");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [Test]
    public async Task Files_are_replaced_and_removed_only_when_asked_and_outcomes_stay_in_sight()
    {
        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync(Alice.Node, Root);
        var (asked, agrees) = (new List<string>(), false);
        page.Dialog += (_, dialog) =>
        {
            asked.Add(dialog.Message);
            _ = agrees ? dialog.AcceptAsync() : dialog.DismissAsync();
        };
        await Expect(page.Locator("h2")).ToHaveTextAsync("On alice.os");

        // As from another tab, of which this one hears nothing.
        for (var i = 0; i < 25; i++)
            await Alice.UploadAsync($"{i}.txt", [1]);
        await UploadAsync(page, "0.txt", [2]);
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("There is a file of that name already.");
        Assert.That(await Alice.User.GetByteArrayAsync("/file?name=0.txt"), Is.EqualTo(new byte[] { 1 }));

        agrees = true;
        await UploadAsync(page, "0.txt", [3]);
        await Expect(page.Locator("#ours li")).ToHaveCountAsync(25);
        await Expect(page.GetByRole(AriaRole.Progressbar)).ToHaveJSPropertyAsync("value", 100);
        await Expect(page.GetByRole(AriaRole.Progressbar)).ToBeInViewportAsync();
        Assert.That(await Alice.User.GetByteArrayAsync("/file?name=0.txt"), Is.EqualTo(new byte[] { 3 }));

        await page.GetByLabel("Remove 1.txt").ClickAsync();
        await Expect(page.Locator("#ours li")).ToHaveCountAsync(24);
        Assert.That(asked, Is.EqualTo(["Replace your 0.txt?", "Replace your 0.txt?", "Remove 1.txt?"]));

        var large = HomeOf("film.mp4");
        using (var file = File.Create(large))
            file.SetLength((64 << 20) + 1);
        await page.GetByLabel("Upload").SetInputFilesAsync(large);
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("film.mp4 is over 64 MiB");
        await Expect(page.GetByRole(AriaRole.Alert)).ToBeInViewportAsync();
        await Browser.SaveScreenshotAsync(page, "file-transfer-long");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [Test]
    public async Task A_late_search_is_ignored_and_a_download_says_when_its_node_has_restarted()
    {
        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync(Alice.Node, Root);
        var slow = (await Network.StartNodeAsync("carol.os")).AddProbe(App.ToString());
        await Bob.UploadAsync("bobs.txt", [1]);

        await SearchAsync(page, "carol.os");
        var search = await slow.NextRequestAsync();
        await SearchAsync(page, "bob.os");
        await Expect(page.Locator("#theirs span")).ToHaveTextAsync(["bobs.txt"]);
        await page.RunAndWaitForRequestFinishedAsync(() => AnswerAsync(search));
        await page.EvaluateAsync("fetch('/our')");
        await Expect(page.Locator("#theirs span")).ToHaveTextAsync(["bobs.txt"]);

        await SearchAsync(page, "carol.os");
        await AnswerAsync(await slow.NextRequestAsync());
        await page.GetByLabel("Download carols.txt").ClickAsync();
        await slow.NextRequestAsync();
        Alice = await RestartAsync(Alice);
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The connection to your node broke");
        await Expect(page.GetByRole(AriaRole.Progressbar)).ToHaveCountAsync(0);

        await Browser.LogOutAsync(page);
        await Expect(page.Locator("h2")).ToContainTextAsync("Your login has ended");
        Assert.That(browser.ScriptErrors, Is.Empty);

        Task AnswerAsync(IncomingRequest request) => slow.RespondAsync(request, new("""{"ListFiles":[{"name":"carols.txt","size":1}]}"""));
    }

    private static Task UploadAsync(IPage page, string name, byte[] bytes) =>
        page.GetByLabel("Upload").SetInputFilesAsync(new FilePayload { Name = name, MimeType = "text/plain", Buffer = bytes });

    private static async Task SearchAsync(IPage page, string node)
    {
        await page.GetByLabel("Other node").FillAsync(node);
        await page.Keyboard.PressAsync("Enter");
    }
}
