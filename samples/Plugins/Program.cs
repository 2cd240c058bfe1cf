using System.Security.Claims;
using ProcessLib;
using ProcessLib.ReferenceHost;

// Each customer uploads one plug-in. appsettings.json isolates them all, and gives each a budget.
var builder = WebApplication.CreateBuilder(args);
builder.Services.AddProcessNode().AddDemoLogin();
builder.Services.AddHealthChecks().AddProcessNode();

var app = builder.Build();
app.MapDemoLogin();
app.MapHealthChecks("/health");

// A plug-in's routes, pages and sockets, for its own customer. It sees the user's name and plan, and no cookie.
app.MapProcessNode("/plugins", new() { Allow = (http, package) => package == PluginOf(http.User), Claims = ["plan"] })
    .RequireAuthorization();

var my = app.MapGroup("/my").RequireAuthorization().AddEndpointFilter(ExplainRefusals);
my.MapPut("/plugin", async (Stream body, ClaimsPrincipal user, Node node) =>
{
    using var zip = new MemoryStream();
    await body.CopyToAsync(zip);

    // Requests wait meanwhile. A version that crashes on trial is rolled back, and its report is the error.
    var options = new InstallOptions { TrialTime = TimeSpan.FromSeconds(1), Allow = [$"https://{user.Identity!.Name}.example.com"] };
    await node.InstallAsync(Package.FromZip(zip.ToArray(), PluginOf(user)), options);
    return node.GetWithheldPermissions(PluginOf(user)).Select(withheld => $"Withheld from {withheld.Key}: {withheld.Value}");
});
my.MapDelete("/plugin", async (ClaimsPrincipal user, Node node) =>
    await node.UninstallAsync(PluginOf(user)) | await node.DeleteDataAsync(PluginOf(user)));
my.MapGet("/status", (ClaimsPrincipal user, Node node) => node.GetStatus().GetValueOrDefault(PluginOf(user)));
my.MapPost("/restart", (ClaimsPrincipal user, Node node) => node.RestartPackageAsync(PluginOf(user)));
my.MapPost("/stop", (ClaimsPrincipal user, Node node) => node.StopPackageAsync(PluginOf(user)));
my.MapGet("/data", (HttpContext http, Node node) => node.ExportDataAsync(PluginOf(http.User), http.Response.Body, http.RequestAborted));
my.MapPut("/data", (HttpContext http, Node node) => node.ImportDataAsync(PluginOf(http.User), http.Request.Body, http.RequestAborted));

var backups = Directory.CreateDirectory(Path.Combine(app.Environment.ContentRootPath, app.Configuration["Backups"]!));
app.MapPost("/backup", (Node node) => node.BackUpAsync(Path.Join(backups.FullName, "node.tar.gz")))
    .RequireAuthorization(policy => policy.RequireUserName("operator"));
app.Run();

// We choose the id, so that no upload can replace another customer's plug-in.
static PackageId PluginOf(ClaimsPrincipal user) => new("plugin", $"{user.Identity!.Name}.customers");

static async ValueTask<object?> ExplainRefusals(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
{
    try
    {
        return await next(call);
    }
    catch (PackageException refusal)
    {
        return Results.Problem(refusal.Message, statusCode: StatusCodes.Status422UnprocessableEntity);
    }
}
