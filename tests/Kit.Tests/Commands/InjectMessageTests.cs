namespace ProcessLib.Kit.Tests;

/// <summary>What <c>inject-message</c> says when a message cannot arrive, or its response cannot.</summary>
internal sealed class InjectMessageTests : KitFixture
{
    private const string Server = "\"http-server:distro:sys\"";

    [TestCase("", "", true, $"Add {Server} to \"request_capabilities\"")]
    [TestCase(Server, "", false, $"Add {Server} to \"grant_capabilities\"")]
    public async Task The_missing_entry_is_named(string requests, string grants, bool isPublic, string advice)
    {
        var url = await StartEchoAsync(requests, grants, isPublic);

        Assert.That(await FailAsync("i", Echo, "1", "-u", url), Does.Contain(advice).And.Not.Contain("Check that"));
    }

    [Test]
    public async Task A_message_that_expects_no_response_needs_only_to_arrive()
    {
        var url = await StartEchoAsync("", Server, isPublic: false);

        Assert.That(await RunAsync("i", Echo, "1", "-l", "-u", url), Is.Empty);
        Assert.That(await FailAsync("i", "no:such:thing.os", "1", "-l", "-u", url), Does.Contain("it is not running"));
        Assert.That(await FailAsync("i", "fake.dev@no:such:thing.os", "1", "-l", "-u", url), Does.Contain("it is not running"));
    }

    [Test]
    public async Task A_node_that_is_offline_is_named()
    {
        var (_, url) = await BootAsync();

        Assert.That(await FailAsync("i", Echo, "1", "-n", "far.os", "-u", url), Does.Contain("far.os is offline"));
    }

    private async Task<string> StartEchoAsync(string requests, string grants, bool isPublic)
    {
        var ((_, url), package) = (await BootAsync(), EchoPackage());
        Write("echo/pkg/manifest.json", $$"""
            [{"process_name":"echo","process_wasm_path":"/echo.wasm","on_exit":"None","request_networking":false,
              "request_capabilities":[{{requests}}],"grant_capabilities":[{{grants}}],"public":{{(isPublic ? "true" : "false")}}}]
            """);
        await RunAsync("start-package", package, "-u", url);
        return url;
    }
}
