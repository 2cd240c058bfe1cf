using System.Net;
using System.Net.Sockets;
using System.Text;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

/// <summary>The commands for a running node's data.</summary>
internal sealed class DataTests : KitFixture
{
    private const string Id = "echo:template.os";

    [Test]
    public async Task Data_that_no_message_could_hold_moves_to_another_node_and_is_deleted()
    {
        var options = new NodeOptions
        {
            Http = new() { Port = 0, ExposeLocal = true },
            Limits = new() { MaxRpcBodyBytes = 100_000, MaxHttpBodyBytes = 100_000, MaxMessageBytes = 100_000 },
        };
        await using var from = await Node.StartAsync(options);
        await using var to = await Node.StartAsync(options with { Name = "other.os" });
        var (file, bytes, url) = (Write("export.tar.gz", "older"), new byte[3 << 20], to.HttpUrl!.ToString());
        new Random(1).NextBytes(bytes);
        Directory.CreateDirectory(Path.GetDirectoryName(DataOf(from.Home))!);
        File.WriteAllBytes(DataOf(from.Home), bytes);

        Assert.That(await FailAsync("export-data", Id, file, "-u", $"{from.HttpUrl}"), Does.Contain("--force"));
        Assert.That(
            await FailAsync("export-data", "typo:template.os", file, "-f", "-u", $"{from.HttpUrl}"),
            Does.Contain("Check its name"));
        Assert.That(await FailAsync("import-data", Id, file, "-u", url), Does.Contain("not a gzipped tar file"));
        Assert.That(await RunAsync("export-data", Id, file, "-f", "-u", $"{from.HttpUrl}"), Has.One.StartWith($"Saved the data of {Id}"));
        Assert.That(await FailAsync("import-data", "chat:template.os", file, "-u", url), Does.Contain($"has the data of '{Id}'"));
        await RunAsync("import-data", Id, file, "-u", url);
        Assert.That(File.ReadAllBytes(DataOf(to.Home)), Is.EqualTo(bytes));

        Assert.That(await FailAsync("delete-data", Id, "-u", url), Does.Contain("--yes"));
        Assert.That(DataOf(to.Home), Does.Exist);
        await RunAsync("delete-data", Id, "--yes", "-u", url);
        Assert.That(DataOf(to.Home), Does.Not.Exist);
        Assert.That(await FailAsync("delete-data", Id, "--yes", "-u", url), Does.Contain("Check its name"));
        Assert.That(Directory.GetFiles(PathOf(".")), Is.EqualTo(new[] { file }));
    }

    [Test]
    public async Task A_backup_of_a_running_node_is_restored_and_boots()
    {
        var (node, url) = await BootAsync();
        await RunAsync("start-package", EchoPackage(), "-u", url);
        var (file, home) = (PathOf("node.tar.gz"), PathOf("restored"));
        await RunAsync("backup", file, "-u", url);
        await node.StopAsync();
        if (!OperatingSystem.IsWindows())
            Assert.That(File.GetUnixFileMode(file), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));

        Assert.That(await RunAsync("restore", file, home), Has.One.StartWith($"Restored fake.dev in {home}"));
        Assert.That(await FailAsync("restore", file, home), Does.Contain("is not empty"));
        Assert.That(await FailAsync("restore", Write("notes.txt", "notes"), PathOf("other")), Does.Contain("not a gzipped tar file"));
        Assert.That(await FailAsync("boot-fake-node", "-p", "0", "--home", home), Does.Contain("will not wipe it"));
        (_, url) = await BootAsync("--home", home, "--persist");
        Assert.That(await RunAsync("inject-message", Echo, "hi", "-u", url), Does.Contain("body: hi"));
    }

    [Test]
    public async Task Guests_and_pages_are_shut_out_and_so_is_everyone_without_the_RPC_endpoint()
    {
        await using var closed = await Node.StartAsync(new() { Http = new() { Port = 0 } });
        Directory.CreateDirectory(PathOf("."));
        Assert.That(await FailAsync("backup", PathOf("node.tar.gz"), "-u", $"{closed.HttpUrl}"), Does.Contain("refuses local commands"));

        await using var open = await TestNode.StartAsync(new NodeOptions { Http = new() { Port = 0, ExposeLocal = true } });
        var url = new Uri(open.Node.HttpUrl!, "/rpc:distro:sys/data/backup");
        using var http = new HttpClient();
        Assert.That(await PostAsync(("X-ProcessLib-Data", "1")), Is.EqualTo(HttpStatusCode.OK));
        Assert.That(await PostAsync(), Is.EqualTo(HttpStatusCode.Forbidden));
        Assert.That(
            await PostAsync(("X-ProcessLib-Data", "1"), ("Origin", $"http://{url.Authority}")),
            Is.EqualTo(HttpStatusCode.Forbidden));
        var asked = $$$$"""{"Http":{"method":"POST","version":null,"url":"{{{{url}}}}","headers":{"X-ProcessLib-Data":"1"}}}""";
        var answer = await open.AddProbe("guest").CallAsync(new Request(SystemProcesses.HttpClient.At(open.Node.Name), asked));
        Assert.That(answer.Text, Does.Contain("\"status\":403"));

        async Task<HttpStatusCode> PostAsync(params (string Name, string Value)[] headers)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, url);
            foreach (var (name, value) in headers)
                request.Headers.Add(name, value);
            using var response = await http.SendAsync(request);
            return response.StatusCode;
        }
    }

    // Hyperdrive answers an unbound path with the first, and a guarded one with its login page.
    [TestCase("404 Not Found")]
    [TestCase("200 OK")]
    public async Task Another_host_is_named_as_the_cause_and_is_sent_no_data(string status)
    {
        using var listener = ReservePort(out var port);
        listener.Listen();
        var failing = FailAsync("import-data", Id, Write("export.tar.gz", "private"), "-u", $"127.0.0.1:{port}");
        using var peer = new NetworkStream(await listener.AcceptAsync(), ownsSocket: true);
        using var reader = new StreamReader(peer);
        List<string> head = [];
        while (await reader.ReadLineAsync() is { Length: > 0 } line)
            head.Add(line);
        await peer.WriteAsync(Encoding.ASCII.GetBytes($"HTTP/1.1 {status}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"));

        Assert.That(await failing, Does.Contain("has no data commands").And.Contain("Hyperdrive"));
        Assert.That(head, Does.Contain("POST /rpc:distro:sys/data/check HTTP/1.1").And.Contain("Content-Length: 0"));
    }

    private static string DataOf(string home) =>
        Path.Join(home, "vfs", OperatingSystem.IsWindows() ? Id.Replace(':', '\uF03A') : Id, "files", "large");
}
