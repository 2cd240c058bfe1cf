using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Tests;

/// <summary>The node's own pages, in Chromium.</summary>
public sealed class PageTests : AppFixture
{
    [Test]
    public async Task Apps_text_stays_text_and_widgets_get_neither_the_page_nor_the_login()
    {
        const string Label = "<img src=x onerror=\"document.title='taken'\">";
        await App.RunAsync(process => process.Homepage.Add(Label, icon: "x\" onload=\"document.title='taken'", widget: """
            <body><script>
              const tried = action => { try { action(); return 'allowed'; } catch { return 'refused'; } };
              fetch('/favorite', { method: 'POST', mode: 'no-cors', credentials: 'include', body: '["app:demo:pub.os",true]' })
                .finally(() => document.body.append(`page ${tried(() => parent.document.title = 'taken')}, cookies ${tried(() => document.cookie)}`));
            </script>
            """));
        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync(Node);

        await Expect(page.Locator("#apps .label")).ToHaveTextAsync(Label);
        await Expect(page.FrameLocator("iframe").Locator("body")).ToContainTextAsync("page refused, cookies refused");
        await Expect(page).ToHaveTitleAsync("fake.dev");
        Assert.That((await User.GetAsync("/apps")).Text, Does.Contain("\"favorite\":false"));

        await page.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Button)).ToHaveAttributeAsync("aria-pressed", "true");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [Test]
    public async Task A_secure_app_has_a_login_of_its_own_on_its_subdomain()
    {
        await Start(app => app.MapGet("/", () => "the vault").WithAccess(RouteAccess.Subdomain));
        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync(Node);

        await page.GotoAsync(Root);
        await Expect(page).ToHaveURLAsync($"http://demo-pub-os.localhost:{Node.HttpUrl!.Port}{Root}");
        await Browser.LogInAsync(page);
        await Expect(page.Locator("body")).ToHaveTextAsync("the vault");
    }
}
