using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Tests;

/// <summary>In Chromium: under <c>MapProcessNode</c> a package's page works for its user, and can be nobody else.</summary>
public sealed class SandboxTests : ProgramFixture
{
    private const string Other = "/plugins/app:other:pub.os";

    private const string Page = """
        <!doctype html><title>Demo</title><script src="/our.js"></script><script type="module" src="main.js"></script>
        <p id="who"></p><a href="second">Second</a> <a href="#part">Part</a>
        <form method="post"><button name="a" value="b">Send</button></form>
        """;

    // Each gives "refused" if the browser throws.
    private const string Helpers = """
        const attempt = async act => { try { return String(await act()); } catch { return 'refused'; } };
        const text = (url, init) => attempt(async () => (await fetch(url, init)).text());
        const hear = url => attempt(() => new Promise((yes, no) =>
          Object.assign(new WebSocket(url), { onmessage: e => yes(e.data), onerror: no })));
        const load = (tag, src) => attempt(() => new Promise((onload, onerror) =>
          document.body.append(Object.assign(document.createElement(tag), { src, onload, onerror }))));
        """;

    private Browser _browser = null!;

    [OneTimeSetUp]
    public async Task StartBrowser() => _browser = await Browser.StartAsync();

    [OneTimeTearDown]
    public async Task StopBrowser()
    {
        if (_browser is not null)
            await _browser.DisposeAsync();
    }

    [Test]
    public async Task The_Todo_sample_works_as_it_is_under_a_path_base()
    {
        await Serve(program =>
        {
            program.UsePathBase("/base").UseRouting().UseAuthentication().UseAuthorization();
            program.MapProcessNode("/plugins", Usual).RequireAuthorization();
        });
        await Node.InstallAsync(Repository.PathOf("samples/Todo"));
        await Test.CallAsync(Local("todo:todo:template.os"), """{"Add":"First"}""");
        var page = await _browser.VisitAsync(ProgramUrl, "/base/signin/ann");
        var errors = _browser.ScriptErrors.Count;
        await page.GotoAsync("/base/plugins/todo:todo:template.os");

        await Expect(page.Locator("li span")).ToHaveTextAsync(["First"]);
        await page.GetByLabel("New item").FillAsync("Second");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("li span")).ToHaveTextAsync(["First", "Second"]);
        var facts = await page.EvaluateAsync<string>(
            "`${origin} ${document.compatMode} ${document.styleSheets.length} ${location.pathname}`");
        Assert.That(facts, Is.EqualTo("null CSS1Compat 1 /base/plugins/todo:todo:template.os"));
        Assert.That(_browser.ScriptErrors.Skip(errors), Is.Empty);
    }

    [Test]
    public async Task Scripts_fetches_sockets_links_and_forms_act_for_the_user(
        [Values(SameSiteMode.Lax, SameSiteMode.Strict)] SameSiteMode sameSite)
    {
        var page = await OpenDemo(sameSite);
        var results = await Run(page, $$"""
            return [
              await text('who'),
              await text('{{Root}}/who', { method: 'PUT', headers: { 'Content-Type': 'application/json' }, credentials: 'include' }),
              await text(new Request(location.href + 'who')),
              await new Promise(done => {
                const request = Object.assign(new XMLHttpRequest(), { onloadend: () => done(request.response) });
                request.open('GET', '{{Root}}/who');
                request.send();
              }),
              await hear(location.href.replace('http', 'ws')),
              await hear(`ws://${location.host}{{Root}}`),
              our.node,
            ];
            """);
        Assert.That(results, Is.EqualTo(["GET ann", "PUT ann", "GET ann", "GET ann", "ann", "ann", Node.Name]));

        await page.GetByText("Part").ClickAsync();
        await Expect(page).ToHaveURLAsync(Mounted + "/#part");
        await page.EvaluateAsync("history.pushState(null, '', '?tab=2')");
        await Expect(page).ToHaveURLAsync(Mounted + "/?tab=2");
        await page.GetByText("Send").ClickAsync();
        await Expect(page.Locator("p")).ToHaveTextAsync("Second page for ann, b");
        await Expect(page).ToHaveURLAsync(Mounted + "/second?sent=b");
        await page.GotoAsync(Mounted + "/");
        await page.GetByText("Second").ClickAsync();
        await Expect(page.Locator("p")).ToHaveTextAsync("Second page for ann,");
        await Expect(page).ToHaveURLAsync(Mounted + "/second");
    }

    // With a client certificate or Windows's login, a browser says who the user is on every request.
    [Test]
    public async Task A_page_is_neither_the_program_nor_another_package([Values] bool isAlwaysKnown)
    {
        var page = await OpenDemo(SameSiteMode.Lax, isAlwaysKnown);
        var other = Test.AddProbe("app:other:pub.os");
        await Act("""{"Bind":{"path":"/","authenticated":true,"local_only":false,"cache":false}}""", by: other);
        await Act(
            """{"Bind":{"path":"/a.js","authenticated":true,"local_only":false,"cache":true}}""",
            BlobOf("ran = 1", "text/javascript"), other);
        await Act("""{"WebSocketBind":{"path":"/","authenticated":true,"extension":false}}""", by: other);

        var results = await Run(page, $$"""
            const withPass = document.baseURI.replace(':demo:', ':other:');
            await fetch('{{Other}}', { method: 'POST', mode: 'no-cors', credentials: 'include' }).catch(() => {});
            await load('iframe', '/admin');
            return [
              await attempt(() => document.cookie),
              await attempt(() => document.cookie = 'a=b'),
              await attempt(() => localStorage.length),
              await attempt(() => navigator.serviceWorker.register('main.js')),
              await attempt(() => frames[0].document.body.textContent),
              await text('/admin', { credentials: 'include' }),
              await text('{{Other}}/a.js', { credentials: 'include' }),
              await attempt(async () => { await load('script', '{{Other}}/a.js'); return ran; }),
              await hear(`ws://${location.host}{{Other}}`),
              await hear(withPass.replace('http', 'ws')),
              await attempt(async () => { if (!(await fetch(withPass + 'a.js', { credentials: 'include' })).ok) throw 0; }),
            ];
            """);

        Assert.That(results, Has.Length.EqualTo(11).And.All.EqualTo("refused"));
        Assert.That(other.QueuedMessages, Is.Zero);
        Assert.That(AdminVisits, Is.Not.Empty.And.All.EndsWith(isAlwaysKnown ? "ann cross-site" : "nobody cross-site"));
    }

    [Test]
    public async Task A_picture_or_a_redirect_is_no_way_out_and_the_program_can_frame_a_page()
    {
        var page = await OpenDemo(SameSiteMode.Strict);
        await page.GotoAsync(Mounted + "/picture.svg");
        Assert.That(await page.EvaluateAsync<string>("origin"), Is.EqualTo("null"));

        await page.GotoAsync("/signin/ann");
        Assert.That(await page.EvaluateAsync<int>($"fetch('{Mounted}/away', {{ method: 'POST' }}).then(r => r.status)"), Is.EqualTo(502));
        await page.EvaluateAsync($"document.body.innerHTML = '<iframe src={Mounted}/></iframe><a href={Mounted}/away>Away</a>'");
        var frame = page.FrameLocator("iframe");
        await Expect(frame.Locator("#who")).ToHaveTextAsync("GET ann");
        await frame.GetByText("Second").ClickAsync();
        await Expect(frame.Locator("p")).ToHaveTextAsync("Second page for ann,");
        Assert.That(await page.Frames[1].EvaluateAsync<bool>("() => { try { return !parent.document; } catch { return true; } }"));

        await page.GetByText("Away").ClickAsync();
        await Expect(page).ToHaveURLAsync("/admin");
        Assert.That(AdminVisits, Is.EqualTo(["GET nobody cross-site"]));
    }

    private static Task<string[]> Run(IPage page, string script) => page.EvaluateAsync<string[]>($"async () => {{ {Helpers} {script} }}");

    private static HttpReply Content(string text, string type = "text/html") => HttpReply.Bytes(Encoding.UTF8.GetBytes(text), type);

    private async Task<IPage> OpenDemo(SameSiteMode sameSite, bool isAlwaysKnown = false)
    {
        await Serve(
            program =>
            {
                program.Use((http, next) =>
                {
                    http.User = isAlwaysKnown ? Principal("ann") : http.User;
                    return next(http);
                });
                program.UseAuthorization();
                program.MapProcessNode("/plugins", Usual).RequireAuthorization();
            },
            sameSite: sameSite);
        await Start(app =>
        {
            app.MapGet("/", () => Content(Page));
            app.MapPost("/", request => HttpReply.Redirect($"{Root}/second?sent={request.ReadForm().Fields["a"]}"));
            app.MapGet("/main.js", () => Content("who.textContent = await (await fetch('who')).text();", "text/javascript"));
            app.MapGet("/second", request => Content($"<p>Second page for {request.User!.Name}, {request.Query("sent")}"));
            app.MapGet("/picture.svg", () => Content("<svg xmlns='http://www.w3.org/2000/svg'/>", "image/svg+xml"));
            app.MapGet("/who", request => "GET " + request.User!.Name);
            app.MapPut("/who", request => "PUT " + request.User!.Name);
            app.MapGet("/away", () => HttpReply.Redirect("/admin"));
            app.MapPost("/away", () => HttpReply.Empty(307).WithHeader("Location", "/admin"));
            app.MapWebSocket().OnOpen(client => client.Send(client.User!.Name!));
        });
        var page = await _browser.VisitAsync(ProgramUrl, "/signin/ann");
        await page.GotoAsync(Mounted + "/");
        await Expect(page.Locator("#who")).ToHaveTextAsync("GET ann");
        return page;
    }
}
