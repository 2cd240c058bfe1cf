using System.Net;
using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using ProcessLib.ReferenceHost;

/// <summary>Stands for your own login. It asks for no password, so it serves only this machine.</summary>
internal static class DemoLogin
{
    public static IServiceCollection AddDemoLogin(this IServiceCollection services)
    {
        services.AddAuthorization().AddAuthentication().AddCookie(cookie => cookie.LoginPath = cookie.AccessDeniedPath = "/login");
        return services;
    }

    public static void MapDemoLogin(this WebApplication app)
    {
        app.MapGet("/login", () => Results.Text("Open /login/NAME to be that customer, such as /login/ann.", statusCode: 401));
        app.MapGet("/login/{name:regex(^(?-i)[a-z]{{1,20}}\\z)}", async (string name, HttpContext http) =>
        {
            // A plug-in's page could otherwise send its visitor here.
            if (!IPAddress.IsLoopback(http.Connection.RemoteIpAddress!) || http.Request.Headers["Sec-Fetch-Site"] == "cross-site")
                return Results.Forbid();
            await http.SignInAsync(new(new ClaimsIdentity([new(ClaimTypes.Name, name), new("plan", "free")], "demo")));
            var links = $"""<a href="/plugins/main:plugin:{name}.customers/">Your plug-in</a>, <a href="/my/status">its status</a>""";
            return Results.Content(links, "text/html");
        });
        app.MapPost("/logout", async (HttpContext http, Node node) =>
        {
            node.EndWebSessions(http.User);
            await http.SignOutAsync();
        }).RequireAuthorization();
    }
}
