using System.Text;
using ProcessLib.ReferenceHost;

// An ordinary ASP.NET Core program, with a node inside. Its options and packages are in appsettings.json.
var builder = WebApplication.CreateBuilder(args);
builder.Services.AddProcessNode();

var app = builder.Build();
app.MapGet("/", (Node node) => new { node.Name, Packages = node.GetPackages().Select(id => id.ToString()), Homepage = node.HttpUrl });
app.MapGet("/echo/{text}", async (string text, Node node, CancellationToken aborted) =>
{
    var response = await node.CallAsync("echo:echo:template.os", Encoding.UTF8.GetBytes(text), TimeSpan.FromSeconds(30), aborted);
    return response.Text;
});
app.Run();
