using System.Text;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ProcessLib.Tests;

public sealed class ConfiguredPermissionTests
{
    private const string Both = "request net:distro:sys, request eth:distro:sys";

    [TestCase("""{"Isolate":true}""", "", Both)]
    [TestCase("""{"Isolate":"True","Allow":["net:distro:sys"]}""", "", "request eth:distro:sys")]
    [TestCase("""{"Isolate":true,"Allow":[]}""", ""","Allow":["eth:distro:sys"]""", "request net:distro:sys")]
    [TestCase("""{"Isolate":false}""", ""","Allow":[]""", Both)]
    [TestCase("""{"Isolate":false}""", "", null)]
    public async Task Isolation_and_lists_come_from_configuration(string permissions, string ofPackage, string? withheld) =>
        Assert.That(await WithheldAsync(permissions, ofPackage), Is.EqualTo(withheld));

    [TestCase("""{"Isolated":true}""", "")]
    [TestCase("true", "")]
    [TestCase("\"Isolate\"", "")]
    [TestCase("""{"Isolate":true,"Allow":"net:distro:sys"}""", "")]
    [TestCase("""{"Isolate":false}""", ",\"Allow\":\"net:distro:sys\"")]
    [TestCase("""{"Isolate":false}""", ""","Allow":["api.example.com"]""")]
    public void A_slip_does_not_pass_for_no_isolation(string permissions, string ofPackage) =>
        Assert.CatchAsync(() => WithheldAsync(permissions, ofPackage));

    private static async Task<string?> WithheldAsync(string permissions, string ofPackage)
    {
        using var folder = new TempFolder();
        new Draft(folder.PathOf("a"), "a").Process("main", requests: "\"net:distro:sys\",\"eth:distro:sys\"");
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = folder.PathOf("") });
        using var json = new MemoryStream(Encoding.UTF8.GetBytes(
            $$"""{"Permissions":{{permissions}},"Packages":[{"Path":"a"{{ofPackage}}}]}"""));
        var configuration = new ConfigurationBuilder().AddJsonStream(json).Build();
        builder.Services.AddProcessNode(configuration, options => options with { ProgramLoader = Guests.Load });
        using var host = builder.Build();
        await host.StartAsync();
        var withheld = host.Services.GetRequiredService<Node>().GetWithheldPermissions(new("a", "test.os"));
        await host.StopAsync();
        return withheld.Values.SingleOrDefault()?.ToString();
    }
}
