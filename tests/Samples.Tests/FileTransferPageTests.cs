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
        await Expect(alice.Locator("#downloads strong")).ToContainTextAsync("offline");
        await Expect(alice.Locator("img")).ToHaveCountAsync(0);
        await Browser.SaveScreenshotAsync(alice, "file-transfer");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }
}
