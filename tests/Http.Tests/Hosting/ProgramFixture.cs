using System.Collections.Concurrent;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace ProcessLib.Tests;

/// <summary>An embedder's program on Kestrel, with a cookie login and a page of its own, beside the test's node.</summary>
public abstract class ProgramFixture : AppFixture
{
    protected const string Mounted = "/plugins" + Root;

    protected static readonly (string, string)[] Navigation = [("Sec-Fetch-Mode", "navigate"), ("Sec-Fetch-Dest", "document")];

    private readonly List<WebUser> _users = [];

    protected WebApplication Program { get; private set; } = null!;

    protected Uri ProgramUrl => new(Program.Urls.First());

    /// <summary>The method, user and <c>Sec-Fetch-Site</c> of each request for the program's own page.</summary>
    protected ConcurrentQueue<string> AdminVisits { get; } = [];

    protected ProcessNodeEndpointOptions Usual => new() { Node = Node, Claims = ["plugin", "plan"] };

    [TearDown]
    public async Task StopProgram()
    {
        _users.ForEach(user => user.Dispose());
        _users.Clear();
        AdminVisits.Clear();
        if (Program is not null)
            await Program.DisposeAsync();
    }

    protected static ClaimsPrincipal Principal(string name) => new(new ClaimsIdentity(
        [
            new(ClaimTypes.Name, name),
            new("plugin", name == "bob" ? "other:pub.os" : "demo:pub.os"),
            new("plugin", "todo:template.os"),
            new("salary", "high"),
        ],
        "Cookies"));

    protected static async Task<HttpResponseMessage> Fetch(WebUser user, string method, string path, params (string, string)[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path);
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        return await user.Http.SendAsync(request);
    }

    protected static string? HeaderOf(HttpResponseMessage response, string name) =>
        response.Headers.NonValidated.TryGetValues(name, out var values)
        || response.Content.Headers.NonValidated.TryGetValues(name, out values)
            ? values.ToString()
            : null;

    protected async Task Serve(
        Action<WebApplication>? map = null, Action<WebApplicationBuilder>? build = null, SameSiteMode sameSite = SameSiteMode.Lax)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting().AddAuthorization().AddDataProtection().UseEphemeralDataProtectionProvider();
        builder.Services.AddAuthentication().AddCookie(cookie =>
            (cookie.Cookie.SameSite, cookie.Cookie.HttpOnly, cookie.LoginPath) = (sameSite, false, "/door"));
        build?.Invoke(builder);
        Program = builder.Build();
        (map ?? (program => program.MapProcessNode("/plugins", Usual).RequireAuthorization()))(Program);
        Program.MapGet("/signin/{name}", async (HttpContext http, string name) =>
        {
            await http.SignInAsync(Principal(name));
            return Results.Content("<!doctype html><p>Signed in", "text/html");
        }).AllowAnonymous();
        Program.MapGet("/door", () => "Log in first.").AllowAnonymous();
        Program.Map("/admin", (HttpContext http) =>
        {
            AdminVisits.Enqueue($"{http.Request.Method} {http.User.Identity?.Name ?? "nobody"} {http.Request.Headers["Sec-Fetch-Site"]}");
            return Results.Content("<!doctype html><p>The program's secret", "text/html");
        });
        await Program.StartAsync();
    }

    protected WebUser Stranger()
    {
        _users.Add(new WebUser(ProgramUrl));
        return _users[^1];
    }

    protected async Task<WebUser> SignIn(string name = "ann")
    {
        var user = Stranger();
        Assert.That((await user.GetAsync("/signin/" + name)).Status, Is.EqualTo(200));
        return user;
    }
}
