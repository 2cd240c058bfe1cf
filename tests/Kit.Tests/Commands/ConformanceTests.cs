using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace ProcessLib.Kit.Tests;

internal sealed class ConformanceTests : KitFixture
{
    // Our own node fails this case under that profile, and passes MSG-19.
    private static readonly string[] OneFails = ["conformance", "--profile", "hyperdrive", "-f", "CAP-9 no forging", "-f", "msg-19"];

    [Test]
    public async Task An_embedded_run_gives_a_table_and_both_files()
    {
        var lines = await RunAsync(
            "conformance",
            "-f",
            "MSG-19",
            "-f",
            "CON-1 two*",
            "-f",
            "ETH-3 real chain",
            "--json",
            PathOf("out/r.json"),
            "--junit",
            PathOf("out/r.xml"));

        Assert.That(lines, Has.One.Match(@"^Skipped ETH-3 real chain: .*--rpc").And.One.Match(@"^total +2 +2 +0 +0 +1$"));
        Assert.That(JsonNode.Parse(File.ReadAllText(PathOf("out/r.json")))!.ToJsonString(), Is.EqualTo(
            """[{"rule":"MSG-19","case":"MSG-19 order","outcome":"passed","spec":"spec/kernel.md#msg-19"},""" +
            """{"rule":"ETH-3","case":"ETH-3 real chain","outcome":"skipped","spec":"spec/eth.md#eth-3"},""" +
            """{"rule":"CON-1","case":"CON-1 two nodes","outcome":"passed","spec":"spec/net.md#con-1"}]"""));
        var junit = XElement.Load(PathOf("out/r.xml"));
        Assert.That(junit.Attributes().Select(attribute => attribute.Value), Is.EqualTo(["3", "0", "1"]));
        Assert.That(junit.Descendants("testcase").Select(test => test.Elements().Count()), Is.EqualTo([0, 1, 0]));
    }

    [Test]
    public async Task It_checks_running_fake_nodes_with_their_password()
    {
        var (_, url) = await BootAsync("--password", "open sesame");
        var (_, peerUrl) = await BootAsync("-f", "fake2.dev");

        var lines = await RunAsync(
            "conformance",
            "--url",
            url,
            "--peer-url",
            peerUrl,
            "--password",
            "open sesame",
            "-f",
            "HTTP-24",
            "-f",
            "CAP-10",
            "-f",
            "SCR-1");
        var wrong = await Start("conformance", "--url", url, "-f", "HTTP-24").EndAsync(exitCode: 1);

        Assert.That(lines, Has.One.Match(@"^total +3 +3 +0 +0 +0$"));
        Assert.That(wrong.Output.ToString(), Does.Contain("FAILED HTTP-24").And.Contain("Check --password"));
    }

    [Test]
    public async Task A_running_node_gets_harmful_cases_only_from_a_profile_that_is_named()
    {
        var (_, url) = await BootAsync();
        string[] command = ["conformance", "--url", url, "-f", "KRN-10", "-f", "MSG-19"];

        Assert.That(
            await RunAsync(command),
            Has.One.Match("^Skipped KRN-10 shutdown: .*--profile safe").And.One.Match(@"^total +1 +1 +0 +0 +1$"));
        Assert.That(await RunAsync([.. command, "--profile", "safe"]), Has.One.Match(@"^total +2 +2 +0 +0 +0$"));
    }

    [Test]
    public async Task A_run_that_is_stopped_at_a_silent_service_ends_with_what_it_has()
    {
        var kv = new FailingKv();
        await using var node = await Node.StartAsync(new NodeOptions { Http = new() { Port = 0, ExposeLocal = true }, Services = [kv] });
        var run = Start("conformance", "-u", $"{node.HttpUrl}", "-j", "1", "-f", "MSG-19", "-f", "databases", "--json", PathOf("r.json"));
        await Task.WhenAny(kv.FellSilent.Task, run.Exit);

        Assert.That(await run.StopAsync(), Is.EqualTo(130));
        Assert.That(
            JsonNode.Parse(File.ReadAllText(PathOf("r.json")))!.AsArray().Select(result => $"{result!["case"]} {result["outcome"]}"),
            Is.EqualTo(["MSG-19 order passed"]));
        Assert.That(run.Error.ToString(), Does.Contain("Interrupted after 1 of "));
        Assert.That(node.GetPackages(), Is.Empty);
    }

    [Test]
    public async Task A_failure_fails_the_run_unless_it_is_known_and_a_known_failure_that_passes_does_too()
    {
        var failed = await Start([.. OneFails, "--junit", PathOf("r.xml")]).EndAsync(exitCode: 1);
        Assert.That(failed.Output.ToString(), Does.Contain("FAILED CAP-9 no forging").And.Contain("should hold").And.Contain("kernel.md#cap-9"));
        Assert.That(XElement.Load(PathOf("r.xml")).Descendants("failure").Single().Value, Does.Contain("should hold"));

        var excused = await RunAsync([.. OneFails, "--known-failures", Write("known.txt", "# Ours\n\nCAP-9 no forging  # We check.\n")]);
        Assert.That(excused, Has.One.Match(@"^total +2 +1 +0 +1 +0$"));

        var stale = await Start([.. OneFails, "--known-failures", Write("known.txt", "CAP-9\nMSG-19")]).EndAsync(exitCode: 1);
        Assert.That(stale.Output.ToString(), Does.Contain("FAILED MSG-19").And.Contain("Take it off the list"));
    }

    [Test]
    public async Task A_run_that_checks_nothing_fails()
    {
        using var silent = ReservePort(out var port);

        var skipped = await Start("conformance", "-f", "ETH-3 real chain").EndAsync(exitCode: 1);
        var absent = await Start("conformance", "--url", $"127.0.0.1:{port}").EndAsync(exitCode: 1);
        var mistyped = await Start("conformance", "-f", "MSG-99").EndAsync(exitCode: 2);

        Assert.That(skipped.Error.ToString(), Does.Contain("nothing was checked"));
        Assert.That(absent.Error.ToString(), Does.Contain("Check that one is running there"));
        Assert.That(mistyped.Error.ToString(), Does.Contain("'MSG-99' matches no"));
        Assert.That(await FailAsync("conformance", "-f", "vfs", "--skip", "VFS-*"), Does.Contain("no case to run"));
    }

    [Test]
    public async Task Known_failures_read_the_same_in_any_encoding_and_a_mistake_has_its_line()
    {
        var file = Write("known.txt", "");
        foreach (
            var encoding in new[]
            {
                Encoding.UTF8,
                Encoding.Latin1,
                Encoding.Unicode,
                new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
            })
        {
            File.WriteAllText(file, "\tcap-9   no forging # é\r\n\rMSG-99\r\n", encoding);
            Assert.That(await FailAsync("conformance", "--known-failures", file), Does.Contain("known.txt:3: 'MSG-99'"));
        }
    }

    [Test]
    public async Task The_list_has_each_case_and_the_rules_without_one() => Assert.That(
        await RunAsync("conformance", "--list"),
        Has.One.StartWith("MSG-19 order: Messages").And.One.StartWith("STA-3: It needs").And.Some.Contain("On Hyperdrive: "));

    /// <summary>Passes the suite's check that it is there, and then answers no case.</summary>
    private sealed class FailingKv() : NodeService(ProcessId.Parse("kv:distro:sys"))
    {
        public TaskCompletionSource FellSilent { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        protected override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            if (request.Body.Span.IndexOf("\"Open\""u8) >= 0)
                FellSilent.TrySetResult();
            else if (!FellSilent.Task.IsCompleted)
                request.Respond(new Response("\"Ok\""));
            return default;
        }
    }
}
