namespace ProcessLib.Tests;

public sealed class CookieTests : AppFixture
{
    [TestCase("plain")]
    [TestCase("")]
    [TestCase("a; Domain=example.com\r\nX-More: \"é\" + 100%41 日本")]
    public async Task Any_text_comes_back_as_it_was_until_it_is_deleted(string text)
    {
        await Start(app =>
        {
            app.MapGet("/set", (string text, RouteRequest request) => request.SetCookie("note", text));
            app.MapGet("/get", request => new Note(request.Cookie("note") ?? "none"));
            app.MapGet("/delete", (RouteRequest request) => request.DeleteCookie("note"));
        });

        await Call("GET", "/set?text=" + Uri.EscapeDataString(text));
        Assert.That(Json.Deserialize<Note>(Encoding.UTF8.GetBytes((await Call("GET", "/get")).Text)).Title, Is.EqualTo(text));
        await Call("GET", "/delete");
        Assert.That(await Call("GET", "/get"), Is.EqualTo((200, """{"title":"none"}""")));
    }

    [Test]
    public async Task Cookies_are_the_apps_own_and_leave_with_any_result_but_no_failure()
    {
        await Start(app => app.MapGet("/", (bool fail, RouteRequest request) =>
        {
            request.SetCookie("a", "1");
            request.SetCookie("b", "é;",
                new() { Path = "/x;y", MaxAge = TimeSpan.FromHours(1), HttpOnly = false, Secure = true, SameSite = CookieSameSite.None });
            return fail ? throw new HttpStatusException(409, "no") : new Note("a");
        }).AllowAnonymous());

        Assert.That(
            await Raw($"GET {Root}?fail=false"),
            Does.Contain($"Set-Cookie: a=1; Path={Root}; SameSite=Lax; HttpOnly\r\n")
                .And.Contain($"Set-Cookie: b=%C3%A9%3B; Path={Root}/x%3By; Max-Age=3600; SameSite=None; Secure\r\n")
                .And.EndWith("""{"title":"a"}"""));
        Assert.That(await Raw($"GET {Root}?fail=true"), Does.StartWith("HTTP/1.1 409").And.Not.Contain("Set-Cookie"));
    }

    [TestCase("a=1; a=2", "1")]
    [TestCase("junk; ba=0;a = \"x=y\" ; b", "x=y")]
    [TestCase("a=%zz+%", "%zz+%")]
    [TestCase("A=1", "none")]
    public async Task A_cookie_is_found_among_others(string header, string expected)
    {
        await Start(app => app.MapGet("/", request => request.Cookie("a") ?? "none").AllowAnonymous());
        Assert.That(await Raw($"GET {Root}", $"Cookie: {header}\r\n"), Does.EndWith("\r\n\r\n" + expected));
    }

    [TestCase("name", "cannot name a cookie")]
    [TestCase("size", "is over 4096 bytes")]
    [TestCase("site", "unless it is Secure")]
    [TestCase("late", "has its reply already")]
    public async Task A_cookie_that_would_be_lost_fails_the_handler(string fault, string expected)
    {
        await Start(app => app.MapGet("/", (RouteRequest request) => request.SetCookie(
            fault == "name" ? "a b" : "a",
            fault == "size" ? new string('é', 700) : "",
            new() { SameSite = fault == "site" ? CookieSameSite.None : CookieSameSite.Strict })).AddFilter(async (context, next) =>
        {
            var response = await next(context);
            context.Http!.SetCookie("late", "");
            return response;
        }));
        Assert.That((await Call("GET", "")).Status, Is.EqualTo(500));
        await Test.WaitForPrintAsync(expected);
    }
}
