using System.Net.Sockets;
using System.Text;

namespace ProcessLib.Kit.Tests;

/// <summary>The commands that talk to a node through its RPC endpoint.</summary>
internal sealed class RunningNodeTests : KitFixture
{
    [Test]
    public async Task A_package_is_started_called_and_removed()
    {
        var (node, url) = await BootAsync();
        var (package, port) = (EchoPackage(), new Uri(url).Port.ToString());

        Assert.That(await RunAsync("start-package", package, "-p", port), Is.EqualTo(new[] { $"Installed echo:template.os on {url}" }));
        await node.ExpectAsync("successfully installed echo:template.os");
        Assert.That(
            await RunAsync("inject-message", Echo, "@[bold]é", "-u", url),
            Is.EqualTo(new[] { "Response:", "body: @[bold]é", "blob: none" }));
        Assert.That(
            await RunAsync("i", "our@" + Echo, "\e[2J", "-b", Write("blob.txt", "hi"), "-u", url),
            Is.EqualTo(new[] { "Response:", "body: base64:G1sySg==", "blob: hi" }));
        Assert.That(await RunAsync("i", Echo, "1", "--non-block", "-u", url), Is.Empty);

        await RunAsync("remove-package", package, "--url", url);
        Assert.That(await FailAsync("i", Echo, "1", "-u", url), Does.Contain($"No response came from {Echo}"));
        Assert.That(await FailAsync("r", "-a", "echo", "-u", "template.os", "-p", port), Does.Contain("did not remove echo:template.os"));
    }

    [Test]
    public async Task A_refused_install_gives_the_reason_of_the_node()
    {
        var (_, url) = await BootAsync();
        var package = EchoPackage();
        Write("echo/pkg/echo.wasm", "not Wasm");

        Assert.That(
            await FailAsync("start-package", package, "-u", url),
            Does.Contain("did not install echo:template.os").And.Contain("echo.wasm"));
    }

    [Test]
    public async Task An_api_goes_through_a_node_to_a_viewer_and_to_a_dependent_package()
    {
        var (node, url) = await BootAsync();
        var (server, client) = (EchoPackage(), EchoPackage("client", dependencies: "\"echo:template.os\""));
        Write("echo/api/echo-v0.wit", "interface echo {}");
        var copy = PathOf("client/target/wit/echo.template.os/echo-v0.wit");
        Assert.That(
            await FailAsync("build", client, "-u", url),
            Does.Contain("--local-dependency").And.Contain("has no API of echo:template.os"));

        await RunAsync("build-start-package", server, "-u", url);
        Assert.That(await RunAsync("view-api", "-u", url), Is.EqualTo(new[] { "echo:template.os" }));
        Assert.That(await RunAsync("view-api", "echo:template.os", "-u", url), Is.EqualTo(new[] { "// echo-v0.wit", "interface echo {}" }));
        await RunAsync("build", client, "-u", url);
        Assert.That(File.ReadAllText(copy), Is.EqualTo("interface echo {}"));

        await RunAsync("remove-package", server, "--url", url);
        await RunAsync("build", client, "-u", url);
        Assert.That(copy, Does.Exist, "The copy serves while no node has the package.");
        Assert.That(await node.StopAsync(), Is.Zero);
    }

    [Test]
    public async Task No_node_at_the_address_is_one_line()
    {
        using var unused = ReservePort(out var port);

        Assert.That(
            await FailAsync("start-package", EchoPackage(), "-u", $"127.0.0.1:{port}"),
            Does.Contain($"No node answers at http://127.0.0.1:{port}.")
        );
    }

    [TestCase("200 OK", "an answer that is not a node's")]
    [TestCase("404 Not Found", "HTTP 404")]
    [TestCase("403 Forbidden", "--expose-local")]
    public async Task A_server_that_is_no_open_node_is_one_line(string status, string expected)
    {
        using var listener = ReservePort(out var port);
        listener.Listen();

        var failure = FailAsync("view-api", "-u", $"127.0.0.1:{port}");
        await using var connection = new NetworkStream(await listener.AcceptAsync(), ownsSocket: true);
        await connection.ReadExactlyAsync(new byte[1]);
        await connection.WriteAsync(Encoding.ASCII.GetBytes($"HTTP/1.1 {status}\r\nContent-Length: 3\r\n\r\n<p>"));

        Assert.That(await failure, Does.Contain(expected));
    }
}
