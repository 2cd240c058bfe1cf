using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace ProcessLib.Tests;

/// <summary>Every URL here is that of a server which the test has started, or goes to a dialler that only takes notes.</summary>
public sealed class PackageRuleTests : WebFixture
{
    private const string Answered = """{"Ok":{"Http":{"status":418""";

    private OutsideServer _open, _closed;

    protected override NodeOptions Options => With(new());

    [OneTimeSetUp]
    public async Task StartOutside() => (_open, _closed) = (await OutsideServer.StartAsync(), await OutsideServer.StartAsync());

    [OneTimeTearDown]
    public async Task StopOutside()
    {
        await _open.DisposeAsync();
        await _closed.DisposeAsync();
    }

    [Test]
    public async Task A_filter_knows_the_package_on_pooled_connections_redirects_and_sockets([Values] bool byUrl)
    {
        var port = new Uri(_closed.Url).Port;
        await Restart(With(byUrl
            ? new() { UrlFilter = (package, url) => package.Name == "a" || url.Port != port }
            : new() { AddressFilter = (package, _, address) => package.Name == "a" || address.Port != port }));
        await Install("a");
        await Install("b");

        Assert.That(await Get("a", _closed.Url), Does.StartWith(Answered));
        Assert.That(await Get("b", _closed.Url), Does.Contain("policy does not let"));
        Assert.That(await Get("b", _open.Url), Does.StartWith(Answered));
        Assert.That(await Get("b", $"{_open.Url}/redirect?to={_closed.Url}"), Does.Contain("policy does not let"));
        Assert.That(await Open("b", _closed.SocketUrl), Does.Contain("WsOpenFailed"));
        Assert.That(await Open("a", _closed.SocketUrl), Does.Contain("WebSocketAck"));
    }

    [Test]
    public async Task A_filter_that_throws_forbids()
    {
        await Restart(With(new() { UrlFilter = (_, _) => throw new KeyNotFoundException("secret") }));
        await Install("a");

        Assert.That(await Get("a", _open.Url), Does.Contain("policy does not let").And.Not.Contain("secret"));
        await Test.WaitForPrintAsync("UrlFilter threw");
    }

    [Test]
    public async Task An_isolated_package_reaches_its_listed_origin_alone_until_the_list_changes()
    {
        await Install("a", [_open.Url]);

        Assert.That(await Get("a", _open.Url), Does.StartWith(Answered));
        Assert.That(await Open("a", _open.SocketUrl), Does.Contain("WebSocketAck"));
        Assert.That(await Get("a", _closed.Url), Does.Contain($"a:test.os is isolated, and {_closed.Url} is not listed"));
        Assert.That(await Get("a", $"{_open.Url}/redirect?to={_closed.Url}"), Does.Contain("is not listed"));
        Assert.That(await Open("a", _closed.SocketUrl), Does.Contain("WsOpenFailed"));
        Assert.That(await Get("a", _open.Url, """{"Host":"other.invalid"}"""), Does.Contain("Host must be"));

        await Install("a", ["http-client:distro:sys"]);
        Assert.That(await Get("a", _open.Url), Does.Contain("is this machine or on a private network"));
    }

    [Test]
    public async Task An_isolated_package_does_not_reach_anothers_route_through_the_nodes_web_server()
    {
        await Bind("/page", content: "hello");
        await Install("free");
        await Install("a", ["http-client:distro:sys", "private-addresses"]);
        var url = $"http://127.0.0.1:{Node.HttpUrl!.Port}{Root}/page";

        Assert.That(await Get("free", url), Does.EndWith("hello"));
        Assert.That(await Get("a", url), Does.Contain("is this machine"));
    }

    [TestCase("https://api.invalid", "203.0.113.1", true)]
    [TestCase("https://api.invalid", "127.0.0.1", false)]
    [TestCase("https://api.invalid", "10.0.0.1", false)]
    [TestCase("https://api.invalid private-addresses", "10.0.0.1", true)]
    [TestCase("https://api.invalid private-addresses", "10.0.0.9", false)]
    [TestCase("https://api.invalid", "::ffff:203.0.113.9", false)]
    public async Task A_listed_name_leads_to_no_address_of_this_machine_or_its_network(string list, string address, bool isDialled)
    {
        var dialled = false;
        var package = PackageId.Parse("a:test.os");
        var policy = new AddressPolicy(new())
        {
            Package = package,
            Reach = Reach.Of(Node.Name, package, list.Split(' ')),
            OwnAddresses = () => [IPAddress.Parse("10.0.0.9"), IPAddress.Parse("203.0.113.9")],
            Resolve = (_, _) => Task.FromResult(new[] { IPAddress.Parse(address) }),
            Dial = (_, _) =>
            {
                dialled = true;
                return new(Stream.Null);
            },
        };

        var connecting = policy.ConnectAsync(new DnsEndPoint("api.invalid", 443), default).AsTask();
        await Task.WhenAny(connecting);

        Assert.That((dialled, connecting.Exception?.InnerException is IOException), Is.EqualTo((isDialled, !isDialled)));
    }

    [TestCase("https://API.invalid/", "wss://api.invalid:443/x", true)]
    [TestCase("https://api.invalid", "http://api.invalid:443/", false)]
    [TestCase("https://api.invalid", "https://api.invalid:444/", false)]
    [TestCase("https://api.invalid", "https://api.invalid@evil.invalid/", false)]
    [TestCase("https://*.api.invalid", "https://a.b.api.invalid/", true)]
    [TestCase("https://*.api.invalid", "https://evilapi.invalid/", false)]
    [TestCase("http://[::1]:81", "http://[::1]:81/", true)]
    public void Origins(string listed, string url, bool isCovered) =>
        Assert.That(WebOrigin.TryParse(listed)!.Covers(new Uri(url)), Is.EqualTo(isCovered));

    [Test]
    public async Task A_trace_leaves_the_node_only_if_allowed_and_its_baggage_never([Values] bool isAllowed, [Values] bool hasListener)
    {
        var seen = new ConcurrentQueue<string>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var server = builder.Build();
        server.Run(http =>
        {
            seen.Enqueue($"{http.Request.Headers.TraceParent}{http.Request.Headers.Baggage}{http.Request.Headers.CorrelationContext}");
            return Task.CompletedTask;
        });
        await server.StartAsync();
        var url = server.Urls.Single();
        await Restart(With(new() { SendTraceParent = isAllowed }) with { Eth = new() { Providers = [Eth.ProviderConfig.ForUrl(1, url)] } });
        await Install("a");
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => hasListener && source.Name == Node.DiagnosticsName,
            Sample = (ref _) => ActivitySamplingResult.AllData,
        };
        ActivitySource.AddActivityListener(listener);

        using var root = new Activity("embedder").AddBaggage("user", "secret").Start();
        await Get("a", url);
        await Open("a", url.Replace("http", "ws"));
        await Test.CallAsync(Local("eth:distro:sys"), """{"Request":{"chain_id":1,"method":"eth_blockNumber","params":[]}}""");

        Assert.That(seen.Take(2), Has.Exactly(2).Match(isAllowed ? $"^00-{root.TraceId}-[0-9a-f]{{16}}-0[01]$" : "^$"));
        Assert.That(seen.Skip(2), Is.Not.Empty.And.All.Empty);
    }

    private static void Relay(ProcessContext process)
    {
        while (true)
        {
            if (process.Receive() is not IncomingRequest { ExpectsResponse: true } request)
                continue;
            var response = process.Call(Ask(process.Local(SystemProcesses.HttpClient), request.Text));
            request.Respond(response.Text + TextOf(response.Blob));
        }
    }

    private NodeOptions With(HttpClientOptions client) => base.Options with
    {
        HttpClient = client with { Allow = AddressKinds.Loopback },
        ProgramLoader = (_, _) => ProcessProgram.InProcess(Relay),
    };

    private async Task Install(string name, string[]? allow = null)
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder.PathOf("main.wasm"), "relay");
        await File.WriteAllTextAsync(folder.PathOf("manifest.json"), """
            [{"process_name":"main","process_wasm_path":"/main.wasm","on_exit":"None","request_networking":false,"public":true,
              "request_capabilities":["http-client:distro:sys"],"grant_capabilities":[]}]
            """);
        await Node.InstallAsync(Package.Load(folder.PathOf(""), new(name, "test.os")), new InstallOptions { Allow = allow });
    }

    private Task<string> Get(string package, string url, string headers = "{}") =>
        Call(package, $$$"""{"Http":{"method":"GET","version":null,"url":"{{{url}}}","headers":{{{headers}}}}}""");

    private Task<string> Open(string package, string url) =>
        Call(package, $$$"""{"WebSocketOpen":{"url":"{{{url}}}","headers":{},"channel_id":1}}""");

    private async Task<string> Call(string package, string action) => (await Test.CallAsync(Local($"main:{package}:test.os"), action)).Text;
}
