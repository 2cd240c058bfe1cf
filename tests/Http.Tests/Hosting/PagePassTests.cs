using System.Net.WebSockets;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace ProcessLib.Tests;

/// <summary>The pass with which a sandboxed page, which has no cookies, acts for its user.</summary>
public sealed partial class PagePassTests : ProgramFixture
{
    [SetUp]
    public async Task BindPages()
    {
        await Bind("/", authenticated: true, content: "<p>page");
        await Bind("/data", authenticated: true, content: "data");
    }

    [TestCase(
        "\uFEFF<!-- é --><!DOCTYPE html><base href='/app:demo:pub.os/ui/'><img src=/app:demo:pub.os/a.png>" +
        "<script src=\"/our.js\"></script>",
        "\uFEFF<!-- é --><!DOCTYPE html><base href=\"ROOT/ui/\">SCRIPT<base href='ROOT/ui/'><img src=ROOT/a.png>" +
        "<script src=\"ROOT/~node/our.js\"></script>")]
    [TestCase(
        "<a href=\"/app:other:pub.os/\">&lt;a href=\"/app:demo:pub.os\"&gt;</a>",
        "<base href=\"ROOT/p?a=1&amp;b\">SCRIPT<a href=\"/app:other:pub.os/\">&lt;a href=\"/app:demo:pub.os\"&gt;</a>")]
    [TestCase("<base href=\"http://cdn.localhost/\">", "SCRIPT<base href=\"http://cdn.localhost/\">")]
    public async Task Only_a_pages_own_links_get_the_pass(string page, string expected)
    {
        await Serve();
        await Bind("/p", content: page);
        var ann = await SignIn();
        var root = await PassOf(ann) + Root;
        var script = $"""<script src="{root}/~node/page.js" data-prefix="/plugins"></script>""";

        using var shown = await Fetch(ann, "GET", Mounted + "/p?a=1&b", Navigation);
        var text = Encoding.UTF8.GetString(await shown.Content.ReadAsByteArrayAsync());
        Assert.That(text, Is.EqualTo(expected.Replace("ROOT", root).Replace("SCRIPT", script)));
        Assert.That((HeaderOf(shown, "Cache-Control"), HeaderOf(shown, "ETag")), Is.EqualTo(("no-store", (string?)null)));
        Assert.That(
            await ann.Http.GetByteArrayAsync(Mounted + "/p"), Is.EqualTo(Encoding.UTF8.GetBytes(page)), "Only a navigation gets a pass.");
    }

    [Test]
    public async Task A_pass_is_good_for_one_package_under_one_prefix_until_it_ends()
    {
        await Serve(program => program.MapProcessNode("/{tenant}", Usual with { PageLifetime = 100 * Second }).RequireAuthorization());
        await Act(
            """{"Bind":{"path":"/","authenticated":true,"local_only":false,"cache":true}}""",
            BlobOf("x"), Test.AddProbe("app:other:pub.os"));
        var (ann, page) = (await SignIn(), Stranger());
        var pass = await PassOf(ann);

        Assert.That(await page.GetAsync(pass + Root + "/data"), Is.EqualTo((200, "data")));
        string[] wrong = [pass + "/app:other:pub.os", pass.Replace("plugins", "else") + Root, "/plugins/~guess" + Root, pass + "/login"];
        foreach (var path in wrong)
            Assert.That((await ann.GetAsync(path)).Status, Is.EqualTo(401), path);
        Assert.That((await PassOf(ann) == pass, await PassOf(await SignIn("bob")) == pass), Is.EqualTo((true, false)));

        Test.Clock.Advance(100 * Second);
        Assert.That(await page.GetAsync(pass + Root + "/data"), Is.EqualTo((401, "This page's login has ended. Reload it.\n")));
        Assert.That((await page.GetAsync(await PassOf(ann) + Root + "/data")).Status, Is.EqualTo(200));
    }

    [Test]
    public async Task A_pass_does_not_outlast_the_login()
    {
        await Serve(program => program.MapProcessNode("/plugins", Usual with { PageLifetime = TimeSpan.FromDays(100) }));
        var pass = await PassOf(await SignIn());
        Test.Clock.Advance(TimeSpan.FromDays(15));
        Assert.That((await Stranger().GetAsync(pass + Root + "/data")).Status, Is.EqualTo(401));
    }

    [Test]
    public async Task Policies_filters_and_Allow_judge_each_request_of_a_page()
    {
        var refuser = "";
        await Serve(program => program
            .MapProcessNode("/plugins", Usual with { Allow = (_, _) => refuser != "allow" })
            .RequireAuthorization(policy => policy.RequireUserName("ann").RequireAssertion(_ => refuser != "policy"))
            .AddEndpointFilter(async (call, next) =>
                refuser == "filter" && call.HttpContext.User.Identity?.Name == "ann" ? Results.StatusCode(418) : await next(call)));
        var data = await PassOf(await SignIn()) + Root + "/data";
        foreach (var (who, status) in new[] { ("", 200), ("allow", 404), ("policy", 401), ("filter", 418) })
        {
            refuser = who;
            Assert.That((await Stranger().GetAsync(data)).Status, Is.EqualTo(status), who);
        }
    }

    [Test]
    public async Task An_anonymous_page_does_not_gain_a_cookies_user()
    {
        await Serve(program => program.MapProcessNode("/plugins", Usual));
        await Bind("/", content: "<p>open");
        Assert.That((await (await SignIn()).GetAsync(await PassOf(Stranger()) + Root + "/data")).Status, Is.EqualTo(401));
    }

    [Test]
    public async Task Ending_a_users_sessions_ends_passes_and_sockets_and_no_others()
    {
        await Serve();
        await Act("""{"WebSocketBind":{"path":"/","authenticated":true,"extension":false}}""");
        var (ann, bob) = (await PassOf(await SignIn()), await PassOf(await SignIn("bob")));
        using var socket = await Stranger().ConnectAsync(ann + Root, ("Origin", "null"));
        Assert.That((await App.NextRequestAsync()).Metadata, Does.StartWith("""{"host_user":{"name":"ann","""));

        Node.EndWebSessions(Principal("ann"));

        Assert.That(
            ((await socket.NextAsync()).Type, socket.CloseStatus),
            Is.EqualTo((WebSocketMessageType.Close, WebSocketCloseStatus.PolicyViolation)));
        Assert.That(
            ((await Stranger().GetAsync(ann + Root)).Status, (await Stranger().GetAsync(bob + Root)).Status), Is.EqualTo((401, 200)));
    }

    [Test]
    public async Task A_page_is_never_shown_at_an_address_with_a_token()
    {
        await Serve();
        var ann = await SignIn();
        using var hidden = await Fetch(ann, "GET", Mounted + "?a=1&api_key=secret", Navigation);
        using var bearer = await Fetch(ann, "GET", Mounted + "?access_token=secret", Navigation);
        using var shown = await Fetch(Stranger(), "GET", HeaderOf(bearer, "Location")!, Navigation);

        Assert.That((HeaderOf(hidden, "Location"), HeaderOf(hidden, "Referrer-Policy")), Is.EqualTo((Mounted + "?a=1", "no-referrer")));
        Assert.That(HeaderOf(bearer, "Location"), Does.Match($"^/plugins/~[0-9a-f]{{32}}{Root}$"));
        Assert.That(await shown.Content.ReadAsStringAsync(), Does.EndWith("<p>page"));
    }

    [Test]
    public async Task The_programs_CORS_policy_does_not_stop_a_pages_preflight([Values] bool isRequired)
    {
        await Serve(
            program =>
            {
                program.UseCors();
                var plugins = program.MapProcessNode("/plugins", Usual).RequireAuthorization();
                if (isRequired)
                    plugins.RequireCors(ui => ui.WithOrigins("http://ui.localhost"));
            },
            builder => builder.Services.AddCors(cors => cors.AddDefaultPolicy(ui => ui.WithOrigins("http://ui.localhost"))));
        using var answer = await Fetch(
            Stranger(), "OPTIONS", await PassOf(await SignIn()) + Root, ("Origin", "null"), ("Access-Control-Request-Method", "PUT"));
        Assert.That(
            (HeaderOf(answer, "Access-Control-Allow-Origin"), HeaderOf(answer, "Access-Control-Allow-Methods")),
            Is.EqualTo(("null", "PUT")));
    }

    [Test]
    public async Task A_trusted_page_has_no_sandbox_and_then_no_route_has_an_origin_of_its_own()
    {
        await Serve(program => program.MapProcessNode("/plugins", Usual with { TrustPages = package => package.Name == "demo" }));
        await Act("""{"SecureBind":{"path":"/secure","cache":true}}""", BlobOf("x"));
        var ann = await SignIn();
        using var page = await Fetch(ann, "GET", Mounted, Navigation);

        Assert.That(await page.Content.ReadAsStringAsync(), Does.StartWith($"""<base href="{Mounted}/">"""));
        Assert.That(
            (HeaderOf(page, "Content-Security-Policy"), (await ann.GetAsync(Mounted + "/secure")).Status),
            Is.EqualTo(((string?)null, 403)));
    }

    [Test]
    public void A_user_cannot_fill_the_memory_with_passes()
    {
        var (passes, ends) = (new PagePasses(Test.Clock), Test.Clock.GetUtcNow() + Second);
        var issued =
            Enumerable.Range(0, 100).Select(i => passes.Issue(new(null!, $"host{i}", App.Address.Package), Principal("ann"), ends, false));
        Assert.That(issued.ToList().Count(pass => passes.Find(pass.Token) is not null), Is.EqualTo(16));
    }

    private static async Task<string> PassOf(WebUser user)
    {
        using var page = await Fetch(user, "GET", Mounted, Navigation);
        return Pass().Matches(await page.Content.ReadAsStringAsync())[0].Value;
    }

    [GeneratedRegex("/plugins/~[0-9a-f]{32}")]
    private static partial Regex Pass();
}
