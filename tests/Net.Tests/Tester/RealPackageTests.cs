using System.Text.Json;

namespace ProcessLib.Tests;

/// <summary>Rust packages that were built for Hyperdrive 1.1.1, unmodified.</summary>
public class RealPackageTests : NetFixture
{
    private static readonly Address Template = Address.Parse("client0.os@process-template:process-template:template.os");

    [Test]
    public async Task The_process_template_echoes_a_request_from_another_node()
    {
        await StartWithTemplate("client0.os");
        var response = await (await Start("other.os")).CallAsync(Template, "Hello from test client!");

        Assert.That(JsonElement.Parse(response.Text).GetProperty("echo").GetString(), Is.EqualTo("Hello from test client!"));
    }

    [Test]
    public async Task Its_test_passes_under_the_real_tester_and_under_ours([Values] bool realTester)
    {
        var node = await StartWithTemplate("client0.os", realTester ? ["tester:sys"] : []);
        await StartWithTemplate("other.os");
        if (realTester)
            await node.Node.InstallAsync(PathOf("tester:sys/pkg"), new PackageId("tester", "sys"));
        var tester = TesterProcess.Id.At("client0.os");
        await node.CallAsync(tester, """{"Run":{"input_node_names":["other.os"],"test_names":[],"test_timeout":30}}""");
        foreach (var file in Directory.GetFiles(PathOf("tester:sys/tests")))
        {
            var write = Ask(
                SystemProcesses.Vfs.At("client0.os"),
                $$"""{"path":"/tester:sys/tests/{{Path.GetFileName(file)}}","action":"Write"}""");
            await node.CallAsync(write with { Blob = new Blob(await File.ReadAllBytesAsync(file)) });
        }

        var response = await node.CallAsync(
            tester,
            """{"Run":{"input_node_names":["client0.os","other.os"],"test_names":["process-template-test"],"test_timeout":30}}""");
        Assert.That(response.Text, Is.EqualTo("""{"Run":{"Ok":null}}"""), () => string.Join('\n', node.Prints));
    }

    private static string PathOf(string relative) => RealPackages.PathOf("hyperdrive-1.1.1/" + relative);

    private async Task<TestNode> StartWithTemplate(string name, params string[] disabled)
    {
        var folder = PathOf("process-template:template.os/pkg");
        var node = await Network.StartNodeAsync(name, new() { Http = new() { IsFakeNode = true }, DisabledPackages = disabled });
        await node.Node.InstallAsync(folder, Template.Package);
        return node;
    }
}
