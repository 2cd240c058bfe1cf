using System.Collections.Concurrent;
using Microsoft.Playwright;
using ProcessLib.ReferenceHost;

namespace ProcessLib.TestSupport;

/// <summary>
/// Headless Chromium, from <c>PROCESSLIB_CHROMIUM</c> or the PATH. Check pages with Playwright's <see cref="Assertions.Expect(ILocator)"/>.
/// </summary>
public sealed class Browser : IAsyncDisposable
{
    private const float PatienceMilliseconds = 60_000;

    private static readonly string[] Programs = ["chromium", "chromium-browser", "google-chrome", "chrome"];

    private readonly IPlaywright _playwright;
    private readonly IBrowser _chromium;
    private readonly ConcurrentQueue<string> _errors = [];

    private Browser(IPlaywright playwright, IBrowser chromium) => (_playwright, _chromium) = (playwright, chromium);

    /// <summary>The exceptions that pages' scripts have left uncaught.</summary>
    public IReadOnlyCollection<string> ScriptErrors => _errors;

    /// <summary>Skips the test if there is no Chromium, or fails it when <c>CI=true</c>.</summary>
    public static async Task<Browser> StartAsync()
    {
        var program = Environment.GetEnvironmentVariable("PROCESSLIB_CHROMIUM") is { Length: > 0 } named
            ? named
            : Programs.Select(Prerequisite.FindProgram).FirstOrDefault(found => found is not null)
                ?? throw Prerequisite.MissingTool("This test needs Chromium. Put it on the PATH, or name it in PROCESSLIB_CHROMIUM.");
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);
        var playwright = await Playwright.CreateAsync();
        try
        {
            // No name but localhost resolves, so neither a page nor the browser itself calls out.
            string[] arguments =
            [
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1",
            ];
            return new Browser(playwright, await playwright.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = arguments }));
        }
        catch
        {
            playwright.Dispose();
            throw;
        }
    }

    /// <summary>Fills in the login page, and waits until it has given way.</summary>
    public static async Task LogInAsync(IPage page, string password = HttpOptions.DefaultPassword)
    {
        await page.GetByLabel("Password").FillAsync(password);
        await page.GetByRole(AriaRole.Button, new() { Name = "Log in" }).ClickAsync();
        await Assertions.Expect(page.GetByLabel("Password")).ToHaveCountAsync(0);
    }

    /// <summary>Ends the page's login behind its back, as the homepage's button in another tab would.</summary>
    public static Task LogOutAsync(IPage page) => page.EvaluateAsync("fetch('/logout', { method: 'POST' })");

    /// <summary>Saves a picture of the page, if <c>PROCESSLIB_SCREENSHOTS</c> names a folder for it.</summary>
    public static async Task SaveScreenshotAsync(IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("PROCESSLIB_SCREENSHOTS") is { Length: > 0 } folder)
            await page.ScreenshotAsync(new() { Path = Path.Combine(folder, name + ".png") });
    }

    /// <summary>A new visitor, with no cookies, at a path of the node once something is served there.</summary>
    public async Task<IPage> VisitAsync(Node node, string path = "/")
    {
        using (var user = new WebUser(node))
            await user.WaitForAsync(path);
        return await VisitAsync(node.HttpUrl!, path);
    }

    /// <summary>A new visitor, with no cookies, at a path of any server on this machine.</summary>
    public async Task<IPage> VisitAsync(Uri server, string path)
    {
        var context = await _chromium.NewContextAsync(
            new()
            {
                BaseURL = server.ToString(),
                ViewportSize = new() { Width = 960, Height = 600 },
            });
        context.SetDefaultTimeout(PatienceMilliseconds);
        var page = await context.NewPageAsync();
        page.PageError += (_, error) => _errors.Enqueue(error);
        await page.GotoAsync(path);
        return page;
    }

    /// <summary>A new visitor who has logged in, at a path that needs the login.</summary>
    public async Task<IPage> OpenAsync(Node node, string path = "/")
    {
        var page = await VisitAsync(node, path);
        await LogInAsync(page);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await _chromium.DisposeAsync();
        _playwright.Dispose();
    }
}
