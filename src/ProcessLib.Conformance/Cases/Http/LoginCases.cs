using System.Buffers.Text;

namespace ProcessLib.Conformance;

internal static class LoginCases
{
    private const string Subdomain = "conformance-suite-test.<host>";

    public static ConformanceCase[] All =>
    [
        new("HTTP-23", "login page", "/login, and a guarded route without a valid cookie, give the login page with status 200.", async t =>
        {
            await (await t.Probe("a")).Bind("/x", "content", authenticated: true);
            await t.Web("GET /login").Is(200, Site.LoginPage);
            await t.Web("GET /<a>/x").Is(200, Site.LoginPage);
            await t.Web("GET /<a>/x", "Cookie: hyperware-auth_<node>=a.b.c").Is(200, Site.LoginPage);
        }),
        new("HTTP-24", "password hash", "Posting the password's Argon2id hash logs in, and a post may not pass 16 KiB.", async t =>
        {
            await (await t.Probe("a")).Bind("/x", "content", authenticated: true);
            await t.Web("GET /<a>/x", await t.Cookie()).Is(200, "content");
            await t.Web("POST /login", Trial.JsonType, "Content-Length: 16385").IsRefused();
        }),
        new("HTTP-25", "outcomes", "A login answers a JSON string, or 303 if it was given a redirect; bad JSON is 400.", async t =>
        {
            await t.LogIn().Is(200, "\"…\"");
            await t.LogIn("?redirect=/x").Is(303, null, "location: http://<host>/x");
            await t.Post("/login", "{", Trial.JsonType).Is(400, "\"…\"");
        }),
        new("HTTP-25", "wrong password", "A wrong password gives 500 and no cookie.", async t =>
        {
            await t.LogIn(hash: "0x" + new string('0', 64)).Is(500, "\"…\"", "set-cookie: (none)");
            await t.LogIn().Is(200);
        }) { NotOnHyperdrive = "Hyperdrive's fake nodes take any password." },
        new(
            "HTTP-26",
            "cookie's name",
            "The cookie is named for the node, and also for the process if the login was for a subdomain.",
            async t =>
        {
            await t.LogIn().Is(200, null, "set-cookie: hyperware-auth_<node>=….….…;…");
            await t.LogIn(subdomain: "p:<pkg>", host: Subdomain).Is(200, null, "set-cookie: hyperware-auth_<node>@p:<pkg>=….….…;…");
        }),
        new(
            "HTTP-27",
            "token",
            "The token is a signed JWT that names the node and lasts 26 weeks, and one that is altered is void.",
            async t =>
        {
            await (await t.Probe("a")).Bind("/x", "content", authenticated: true);
            var parts = (await t.Cookie()).Split('=', 2)[1].Split('.');
            t.Vars.Expect("The token's header", Bytes.Of(Base64Url.DecodeFromChars(parts[0])), """{…"alg":"HS256"…}""");
            t.Vars.Expect(
                "Its claims",
                Bytes.Of(Base64Url.DecodeFromChars(parts[1])),
                """{"username":"<node>","subdomain":null,"expiration":<?end>}""");
            var expected = DateTimeOffset.UtcNow.AddDays(26 * 7).ToUnixTimeSeconds();
            Require(long.TryParse(t.Vars["end"], out var end) && Math.Abs(end - expected) < 3600, "The token does not end in 26 weeks.");
            var altered = Base64Url.EncodeToString(
                t.Vars.Fill((Bytes)"""{"username":"<node>","subdomain":null,"expiration":9999999999}""").ToArray());
            await t.Web("GET /<a>/x", $"Cookie: hyperware-auth_<node>={parts[0]}.{altered}.{parts[2]}").Is(200, Site.LoginPage);
        }),
        new("HTTP-28", "cookie's attributes", "The cookie is HttpOnly and SameSite=Strict.", async t =>
        {
            var cookie = (await t.LogIn().Is(200)).Header("set-cookie") ?? "";
            var isGuarded =
                cookie.Contains("; HttpOnly", StringComparison.OrdinalIgnoreCase)
                && cookie.Contains("; SameSite=Strict", StringComparison.OrdinalIgnoreCase);
            Require(isGuarded != t.IsHyperdrive, $"The cookie's attributes are{cookie[cookie.IndexOf(';')..].TrimStart(';')}.");
        }) { OnHyperdrive = "Those are sent as headers of their own, and do nothing." },
        new("HTTP-28", "redirect", "A login redirects only to a path, so that it cannot lead to another host.", t =>
            t.LogIn("?redirect=@foreign.test").Is(t.Either(400, 303))) { OnHyperdrive = "Any text is appended to the host." },
        new("HTTP-28", "logout", "After a post to /logout, its cookie no longer logs in.", async t =>
        {
            await (await t.Probe("a")).Bind("/x", "content", authenticated: true);
            var cookie = await t.Cookie();
            await t.Post("/logout", "", cookie).Is(200);
            await t.Web("GET /<a>/x", cookie).Is(200, Site.LoginPage);
        }) { NotOnHyperdrive = "Hyperdrive has no way to log out." },
        new(
            "HTTP-29",
            "secure route",
            "A secure route lives at a subdomain made of its package and publisher, and needs a login there.",
            async t =>
        {
            await Secure(t);
            await t.Web("GET /<a>/x", $"Host: {Subdomain}").Is(200, Site.LoginPage);
            await t.Web("GET /<a>/x", $"Host: {Subdomain}", "X-Real-IP: 127.0.0.1", await t.Cookie("<a>", Subdomain)).Is(200, "content");
        }),
        new(
            "HTTP-30",
            "redirect to the subdomain",
            "On any other host, a secure route gives 307 to its subdomain, with the proxy's scheme.",
            async t =>
        {
            await Secure(t);
            await t.Web("GET /<a>/x?q=1").Is(307, null, "location: http://conformance-suite-test.<host>/<a>/x?q=1");
            await t.Web("GET /<a>/x?q=1", "X-Forwarded-Proto: https")
                .Is(307, null, "location: https://conformance-suite-test.<host>/<a>/x?q=1");
        }),
        new("HTTP-30", "at an address", "At a loopback address, which has no subdomains, the redirect is to localhost's.", async t =>
        {
            await Secure(t);
            await t.Web("GET /<a>/x", "Host: 127.0.0.1:1")
                .Is(307, null, $"location: http://conformance-suite-test.{t.Either("localhost", "127.0.0.1")}:1/<a>/x…");
        }) { OnHyperdrive = "It is to a subdomain of the address." },
        new(
            "HTTP-31",
            "subdomain's own cookie",
            "At localhost, neither the general cookie nor another process's opens a secure route.",
            async t =>
        {
            await Secure(t);
            await t.Web("GET /<a>/x", $"Host: {Subdomain}", await t.Cookie()).Is(200, Site.LoginPage);
            await t.Web("GET /<a>/x", $"Host: {Subdomain}", await t.Cookie("p:<pkg>", Subdomain)).Is(200, Site.LoginPage);
        }),
        new("HTTP-32", "another's subdomain", "A guarded route cannot be reached through another package's secure subdomain.", async t =>
        {
            await Secure(t);
            await (await t.Probe("b", Setup.Foreign)).Bind("/x", "content", authenticated: true);
            await t.Web("GET /<b>/x", $"Host: {Subdomain}", await t.Cookie()).Is(403);
        }),
        new("HTTP-33", "query kept", "The redirect to a subdomain keeps the query as it was encoded.", async t =>
        {
            await Secure(t);
            await t.Web("GET /<a>/x?q=a%26b").Is(307, null, t.Either("location: …/x?q=a%26b", "location: …/x?q=a&b"));
        }) { OnHyperdrive = "It is decoded." },
    ];

    private static async Task Secure(Trial t) =>
        await (await t.Probe("a")).Ask(ServerId, """{"SecureBind":{"path":"/x","cache":true}}""", Site.Done, new() { Blob = "content" });
}
