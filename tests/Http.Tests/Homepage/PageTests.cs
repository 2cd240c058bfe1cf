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

        var star = page.GetByRole(AriaRole.Button, new() { Name = "Keep" });
        await star.ClickAsync();
        await Expect(star).ToHaveAttributeAsync("aria-pressed", "true");
        await Expect(star).ToBeFocusedAsync();

        await page.GetByRole(AriaRole.Button, new() { Name = "Log out" }).ClickAsync();
        await Expect(page.GetByLabel("Password")).ToBeVisibleAsync();
        Assert.That(await page.Context.CookiesAsync(), Is.Empty);
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [Test]
    public async Task The_browser_posts_once_to_a_process_that_is_slow()
    {
        await Bind("/slow");
        await using var browser = await Browser.StartAsync();
        var page = await browser.VisitAsync(Node, "/our");

        // After a 408, Chromium tries again if it has used the connection before.
        const string Rpc = """{"process":"app:demo:pub.os","expects_response":5}""";
        foreach (var (path, body) in new[] { (Root + "/slow", "{}"), (RpcMessage.Path, Rpc) })
        {
            var posting = page.EvaluateAsync<int>("""
                async ([path, body]) => {
                  await (await fetch('/amionline')).text();
                  const headers = { 'Content-Type': 'application/json', 'X-Hyperware-Http-Server-Timeout': '1' };
                  return (await fetch(path, { method: 'POST', headers, body })).status;
                }
                """, new[] { path, body });
            await App.NextRequestAsync();
            Test.Clock.Advance(Second);
            await ((Task)posting).WaitAsync(WebUser.Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            Assert.That(App.QueuedMessages, Is.Zero, $"{path} was posted again.");
            Assert.That(await posting.WaitAsync(TimeSpan.Zero), Is.EqualTo(504), path);
        }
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
