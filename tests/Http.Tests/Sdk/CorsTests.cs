namespace ProcessLib.Tests;

public sealed class CorsTests : AppFixture
{
    private const string Friend = "https://friend.example";

    [Test]
    public async Task A_preflight_is_answered_for_the_route_of_its_method()
    {
        await Start(app =>
        {
            app.MapPut("/a", (Note note) => note).AllowAnonymous()
                .AllowCors(new CorsRules { Origins = [Friend], RequestHeaders = ["Content-Type"] });
            app.MapDelete("/a", () => { }).AllowAnonymous();
            app.Map("OPTIONS", "/a", () => "own").AllowAnonymous();
        });
        Task<string> Ask(string origin, string method, string headers) => Raw(
            $"OPTIONS {Root}/a",
                $"Origin: {origin}\r\nAccess-Control-Request-Method: {method}\r\nAccess-Control-Request-Headers: {headers}\r\n");

        Assert.That(
            await Ask(Friend, "PUT", "content-type"),
            Does.StartWith("HTTP/1.1 204").And.Contain($"Access-Control-Allow-Origin: {Friend}\r\n")
                .And.Contain("Access-Control-Allow-Methods: PUT\r\n")
                .And.Contain("Access-Control-Allow-Headers: content-type\r\n").And.Contain("Access-Control-Max-Age: 600\r\n")
                .And.Not.Contain("Credentials"));
        string[] refused =
            [await Ask(Friend + ".org", "PUT", ""), await Ask("null", "PUT", ""), await Ask(Friend, "DELETE", ""),
                await Ask(Friend, "PUT", "x-other")];
        Assert.That(refused, Has.All.StartWith("HTTP/1.1 403").And.All.Not.Contain("Access-Control-Allow"));
        Assert.That(await Raw($"OPTIONS {Root}/a"), Does.EndWith("own"));
    }

    [TestCase("GET", "/ok", 200)]
    [TestCase("GET", "/n/x", 400)]
    [TestCase("GET", "/fail", 500)]
    [TestCase("GET", "/ok?filter=1", 429)]
    [TestCase("POST", "/api", 200)]
    [TestCase("PUT", "/api", 404)]
    public async Task Every_outcome_is_marked_for_an_origin_that_is_let_in(string method, string path, int status)
    {
        await Start(app =>
        {
            app.AddFilter(
                (context, next) => context.Http!.Query("filter") is null ? next(context) : new(HttpReply.Empty(429).ToResponse()));
            var open = app.MapGroup("/").AllowAnonymous().AllowCors(new CorsRules { Origins = [Friend], ResponseHeaders = ["ETag"] });
            open.MapGet("/ok", () => new Note("a"));
            open.MapGet("/n/{n}", (int n) => n);
            open.MapGet("/fail", int () => throw new InvalidOperationException());
            app.Handle((Note note) => note.Title).AllowHttp("POST");
            app.MapCalls().AllowAnonymous().AllowCors(new CorsRules { Origins = [Friend], ResponseHeaders = ["ETag"] });
        });
        Task<string> Ask(string origin) =>
            Raw($"{method} {Root}{path}", $"Origin: {origin}\r\nContent-Length: 13\r\n", """{"title":"a"}""");

        Assert.That(
            await Ask(Friend),
            Does.StartWith($"HTTP/1.1 {status}").And.Contain($"Access-Control-Allow-Origin: {Friend}\r\n").And.Contain("Vary: Origin\r\n")
                .And.Contain("Access-Control-Expose-Headers: ETag\r\n"));
        Assert.That(await Ask("https://other.example"), Does.Contain("Vary: Origin\r\n").And.Not.Contain("Access-Control"));
    }

    [Test]
    public async Task Marking_keeps_the_reply_and_leaves_a_groups_guarded_route_alone()
    {
        await Start(app =>
        {
            var group = app.MapGroup("/").AllowCors(Friend);
            group.MapGet("/guarded", () => 1);
            group.MapGet(
                "/open", () => HttpReply.Text("text").WithHeader("Vary", "Accept").WithAddedHeader("X-A", "1").WithAddedHeader("X-A", "2"))
                .AllowAnonymous();
        });
        Assert.That(
            await Raw($"GET {Root}/open", $"Origin: {Friend}\r\n"),
            Does.Contain("Vary: Accept, Origin\r\n").And.Contain("X-A: 1\r\nX-A: 2\r\n").And.EndWith("text"));
        User.Http.DefaultRequestHeaders.Add("Origin", Friend);
        using var guarded = await User.Http.GetAsync(Root + "/guarded");
        Assert.That(
            (await guarded.Content.ReadAsStringAsync(), guarded.Headers.Contains("Access-Control-Allow-Origin")), Is.EqualTo(("1", false)));
    }

    [TestCase(Friend, "AllowCors does nothing for GET /a")]
    [TestCase(Friend + "/", "is not an origin")]
    [TestCase(Friend + ":443", "is not an origin")]
    [TestCase("https://*.example", "is not an origin")]
    [TestCase("friend.example", "is not an origin")]
    [TestCase("null", "is not an origin")]
    public async Task Rules_that_would_do_nothing_stop_the_app(string origin, string expected) =>
        Assert.That(await FailureOf(app => app.MapGet("/a", () => 1).AllowCors(origin)), Does.Contain(expected));

    [Test]
    public async Task A_browser_reads_what_is_opened_to_its_page_and_nothing_else()
    {
        await using var browser = await Browser.StartAsync();
        await Start(app =>
        {
            app.MapGet("/", () => HttpReply.Bytes("<title>Page</title>"u8.ToArray(), "text/html")).AllowAnonymous();
            app.MapPut("/open", (Note note) => note).AllowAnonymous().AllowCors("*");
            app.MapPut("/closed", (Note note) => note).AllowAnonymous();
        });

        // One node by two names is two origins.
        var port = Node.HttpUrl!.Port;
        var page = await browser.VisitAsync(new Uri($"http://localhost:{port}"), Root);
        const string Put = """
            url => fetch(url, { method: 'PUT', headers: { 'Content-Type': 'application/json' }, body: '{"title":"a"}' })
                .then(response => response.text(), () => 'blocked')
            """;
        Assert.That(await page.EvaluateAsync<string>(Put, $"http://127.0.0.1:{port}{Root}/open"), Is.EqualTo("""{"title":"a"}"""));
        Assert.That(await page.EvaluateAsync<string>(Put, $"http://127.0.0.1:{port}{Root}/closed"), Is.EqualTo("blocked"));
    }
}
