using System.Buffers.Text;

namespace ProcessLib.Tests;

public sealed class LoginTests : WebFixture
{
    private const string Right = """{"password":"secret"}""";
    private const string Wrong = """{"password":"guess"}""";

    private static readonly (string, string) Subdomain = ("Host", "demo-pub-os.localhost:8080");

    [Test]
    public async Task HTTP_23_a_guarded_route_shows_the_login_page_until_the_visitor_logs_in()
    {
        await Bind("/", authenticated: true, content: "private");
        Assert.That(await Visitor.GetAsync(Root), Is.EqualTo((200, await Text("/login"))));
        Assert.That(await Text("/login"), Does.Contain("<title>Log in to fake.dev</title>"));

        Assert.That(await Visitor.SendAsync("POST", "/login", Wrong), Is.EqualTo((500, "\"Wrong password.\"")));
        Assert.That(await Text(Root), Is.Not.EqualTo("private"));
        Assert.That((await Visitor.SendAsync("POST", "/login", Right)).Status, Is.EqualTo(200));
        Assert.That(await Text(Root), Is.EqualTo("private"));
    }

    // From the reference implementation: printf secret | argon2 SALT -id -t 2 -k 19456 -p 1 -r
    [TestCase("fake.dev", "0x98cd892f8daa798229ea3de9263baf51a08e7409f1193444133c784d179028a6")]
    [TestCase("a.os", "0xfb2e74a87975d1134d56bd3dd14910a9fb5b828ea43882ab0230cf7e31de7274")]
    public async Task HTTP_24_the_hash_that_Hyperware_posts_is_accepted(string name, string hash)
    {
        await Restart(Options with { Name = name });
        Assert.That(
            (await Visitor.SendAsync("POST", "/login", $$"""{"password_hash":"{{hash}}","subdomain":""}""")).Status,
            Is.EqualTo(200));
        Assert.That(
            (await Visitor.SendAsync("POST", "/login", $$"""{"password_hash":"0x{{new string('0', 64)}}"}""")).Status,
            Is.EqualTo(500));
    }

    [Test]
    public async Task HTTP_26_to_28_the_cookie()
    {
        var cookie = (await Send("POST", "/login", Right, ("Origin", Node.HttpUrl!.ToString()))).Headers.GetValues("Set-Cookie").Single();
        var expiration = Test.Clock.GetUtcNow().AddDays(26 * 7).ToUnixTimeSeconds();
        Assert.That(
            cookie,
            Does.StartWith("hyperware-auth_fake.dev=eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.").And.EndWith("; HttpOnly; SameSite=Strict"));
        Assert.That(
            Encoding.UTF8.GetString(Base64Url.DecodeFromChars(cookie.Split('.')[2])),
            Is.EqualTo($$"""{"username":"fake.dev","subdomain":null,"expiration":{{expiration}}}"""));
        if (!OperatingSystem.IsWindows())
            Assert.That(
                File.GetUnixFileMode(Path.Combine(Node.Home, "jwt.secret")),
                Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Test]
    public async Task Forged_other_node_and_expired_cookies_are_refused()
    {
        var others = await CookieFor(Right);
        await Restart(Options);
        await Bind("/", authenticated: true, content: "private");
        var own = await CookieFor(Right);
        var (signed, parts) = (own[..own.LastIndexOf('.')], own.Split('=')[1].Split('.'));
        var forever = Base64Url.EncodeToString("""{"username":"fake.dev","subdomain":null,"expiration":99999999999}"""u8);
        var unsigned = Base64Url.EncodeToString("""{"alg":"none"}"""u8);

        Assert.That(await IsLetIn($"a=b; {own}; c=d"));
        foreach (
            var cookie in new[]
            {
                others,
                signed,
                signed + ".",
                signed + "." + new string('A', 43),
                own.Replace(parts[1], forever),
                own.Replace(parts[0], unsigned),
                "hyperware-auth_fake.dev=",
            })
            Assert.That(await IsLetIn(cookie), Is.False, cookie);
        Test.Clock.Advance(TimeSpan.FromDays(26 * 7));
        Assert.That(await IsLetIn(own), Is.False);
    }

    [Test]
    public async Task A_login_outlasts_a_reboot_but_not_a_new_password()
    {
        using var home = new TempFolder();
        await Restart(Options with { Home = home.Path });
        var cookie = await CookieFor(Right);
        foreach (var (password, expected) in new[] { ("secret", true), ("other", false) })
        {
            await Restart(new() { Home = home.Path, Http = new() { Port = 0, Password = password } });
            await Bind("/", authenticated: true, content: "private");
            Assert.That(await IsLetIn(cookie), Is.EqualTo(expected));
        }

        await Node.DisposeAsync();
    }

    [Test]
    public async Task Guesses_are_limited_even_when_they_come_at_once()
    {
        var statuses = await Task.WhenAll(
            Enumerable.Range(0, 20).Select(async _ => (await Visitor.SendAsync("POST", "/login", Wrong)).Status));
        Assert.That((statuses.Count(s => s == 500), statuses.Count(s => s == 429)), Is.EqualTo((5, 15)));
        using var refused = await Send("POST", "/login", Right);
        Assert.That(
            (refused.StatusCode, refused.Headers.RetryAfter!.Delta),
            Is.EqualTo((HttpStatusCode.TooManyRequests, (TimeSpan?)(60 * Second))));

        Test.Clock.Advance(60 * Second);
        for (var i = 0; i < 10; i++)
            Assert.That((await Visitor.SendAsync("POST", "/login", Right)).Status, Is.EqualTo(200));
    }

    [TestCase("/login", "{", 400)]
    [TestCase("/login", "{}", 400)]
    [TestCase("/login", """{"password":"secret","subdomain":"a;b:c:d"}""", 400)]
    [TestCase("/login?redirect=.example", Right, 400)]
    [TestCase("/login?redirect=/%0d%0aEvil:1", Right, 400)]
    public async Task Bad_attempts(string path, string json, int status) =>
        Assert.That((await Visitor.SendAsync("POST", path, json)).Status, Is.EqualTo(status));

    [Test]
    public async Task The_body_must_be_short_and_say_so()
    {
        Assert.That(await Raw("POST /login", "Content-Length: 16385\r\n"), Does.StartWith("HTTP/1.1 413"));
        Assert.That(await Raw("POST /login", "Transfer-Encoding: chunked\r\n", "0\r\n\r\n"), Does.StartWith("HTTP/1.1 411"));
    }

    [Test]
    public async Task HTTP_25_a_redirect_stays_on_the_node()
    {
        using var response = await Send("POST", "/login?redirect=//elsewhere", Right);
        Assert.That(
            (response.StatusCode, response.Headers.Location!.Authority),
            Is.EqualTo((HttpStatusCode.SeeOther, Node.HttpUrl!.Authority)));
    }

    [TestCase("Host", "rebound.example")]
    [TestCase("X-Forwarded-For", "203.0.113.1")]
    [TestCase("X-Forwarded-Port", "443")]
    [TestCase("Via", "1.1 proxy")]
    [TestCase("CF-Connecting-IP", "203.0.113.1")]
    [TestCase("Origin", "http://other.example")]
    public async Task The_default_password_works_only_at_localhost(string header, string value) =>
        Assert.That((await Send("POST", "/login", Right, (header, value))).StatusCode, Is.EqualTo(HttpStatusCode.Forbidden));

    [Test]
    public async Task Behind_a_TLS_proxy_the_cookie_is_secure()
    {
        await Restart(new() { Http = new() { Port = 0, Password = "mine" } });
        using var response = await Send(
            "POST",
            "/login",
            """{"password":"mine"}""",
            ("X-Forwarded-Proto", "https"),
            ("Host", "node.example"),
            ("Origin", "https://node.example")
        );
        Assert.That(response.Headers.GetValues("Set-Cookie").Single(), Does.EndWith("; Secure"));
    }

    [Test]
    public async Task HTTP_29_to_33_a_secure_route_has_its_own_host_and_login()
    {
        await Act("""{"SecureBind":{"path":"/","cache":true}}""", BlobOf("private"));
        await Act(
            """{"Bind":{"path":"/","authenticated":true,"local_only":false,"cache":true}}""",
            BlobOf("other"),
            Test.AddProbe("x:y:z"));
        var (general, own) = (await CookieFor(Right), await CookieFor("""{"password":"secret","subdomain":"app:demo:pub.os"}"""));

        Assert.That(
            await Raw($"GET {Root}/?a=%26"),
            Does.StartWith("HTTP/1.1 307").And.Contain($"Location: http://demo-pub-os.localhost:8080{Root}/?a=%26\r\n")
        );
        Assert.That(own, Does.StartWith("hyperware-auth_fake.dev@app:demo:pub.os="));
        Assert.That(await Text(Root, Subdomain, ("Cookie", own)), Is.EqualTo("private"));
        Assert.That(await Text(Root, Subdomain, ("Cookie", general)), Does.Contain("Log in"));
        Assert.That(await Text(Root, Subdomain, ("Cookie", general.Replace("=", "@app:demo:pub.os="))), Does.Contain("Log in"));
        Assert.That(await Status(Root, Subdomain, ("Cookie", own), ("Origin", "http://localhost:8080")), Is.EqualTo(403));
        Assert.That(await Status("/x:y:z", Subdomain, ("Cookie", general)), Is.EqualTo(403));
        Assert.That(await Raw("GET /x:y:z", $"Cookie: {own.Replace("@app:demo:pub.os", "")}\r\n"), Does.Contain("Log in"));
    }

    [TestCase("127.0.0.1:8080", "http://demo-pub-os.localhost:8080/app:demo:pub.os")]
    [TestCase("[::1]", "http://demo-pub-os.localhost/app:demo:pub.os")]
    [TestCase("0.0.0.0:1", "http://demo-pub-os.localhost:1/app:demo:pub.os")]
    [TestCase("192.0.2.1:8080", null)]
    [TestCase("[2001:db8::1]", null)]
    public async Task An_address_has_no_subdomains(string host, string? location)
    {
        await Act("""{"SecureBind":{"path":"/","cache":true}}""", BlobOf("private"));
        using var response = await Send("GET", Root, null, ("Host", host));
        Assert.That((int)response.StatusCode, Is.EqualTo(location is null ? 400 : 307));
        Assert.That(response.Headers.Location?.ToString(), Is.EqualTo(location));
    }

    [Test]
    public async Task Logging_out_ends_that_cookie_for_good_and_no_other()
    {
        using var home = new TempFolder();
        await Restart(Options with { Home = home.Path });
        var (ended, other) = (await CookieFor(Right), await CookieFor(Right));
        await Bind("/", authenticated: true, content: "private");
        await Act("""{"WebSocketBind":{"path":"/","authenticated":true,"extension":false}}""");
        using var endedSocket = await Visitor.ConnectAsync(Root, ("Cookie", ended));
        using var otherSocket = await Visitor.ConnectAsync(Root, ("Cookie", other));

        Assert.That(await Raw("GET /logout", $"Cookie: {ended}\r\n"), Does.StartWith("HTTP/1.1 405"));
        Assert.That(await Raw("POST /logout", $"Cookie: {ended}\r\nOrigin: http://other.example\r\n"), Does.StartWith("HTTP/1.1 403"));
        Assert.That(await IsLetIn(ended));
        Assert.That(
            await Raw("POST /logout", $"Cookie: {ended}\r\n"),
            Does.StartWith("HTTP/1.1 200").And.Contain("Set-Cookie: hyperware-auth_fake.dev=; Path=/; Max-Age=0;"));

        Assert.That((await IsLetIn(ended), await IsLetIn(other)), Is.EqualTo((false, true)));
        Assert.That((await endedSocket.NextAsync()).Type, Is.EqualTo(System.Net.WebSockets.WebSocketMessageType.Close));
        await otherSocket.SendTextAsync("still here");
        while (TextOf((await App.NextRequestAsync()).Blob) != "still here")
            continue;

        await Restart(Options with { Home = home.Path });
        await Bind("/", authenticated: true, content: "private");
        Assert.That((await IsLetIn(ended), await IsLetIn(other), await IsLetIn(await CookieFor(Right))), Is.EqualTo((false, true, true)));
        await Node.DisposeAsync();
    }

    [Test]
    public async Task Logging_out_on_a_subdomain_ends_its_own_cookie()
    {
        await Act("""{"SecureBind":{"path":"/","cache":true}}""", BlobOf("private"));
        var own = await CookieFor("""{"password":"secret","subdomain":"app:demo:pub.os"}""");
        Assert.That(await Raw("POST /logout", $"Cookie: a=b; {own}\r\n"), Does.Contain("hyperware-auth_fake.dev@app:demo:pub.os=;"));
        Assert.That(await Text(Root, Subdomain, ("Cookie", own)), Does.Contain("Log in"));
    }

    private async Task<string> CookieFor(string attempt)
    {
        var response = await Raw("POST /login", $"Content-Length: {attempt.Length}\r\n", attempt);
        return response.Split("Set-Cookie: ")[1].Split(';')[0];
    }

    private async Task<bool> IsLetIn(string cookie) =>
        (await Raw($"GET {Root}", $"Cookie: {cookie}\r\n")).EndsWith("private", StringComparison.Ordinal);
}
