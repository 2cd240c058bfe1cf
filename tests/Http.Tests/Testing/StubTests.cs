namespace ProcessLib.Tests;

/// <summary>Stubs for outgoing HTTP. No address may be dialled but the loopback, whatever becomes of a stub.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class StubTests(bool likeHyperdrive) : NodeFixture
{
    private const string Api = "https://api.invalid";

    private bool _mayConnect;

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    protected override NodeOptions Options => new()
    {
        HttpClient = new()
        {
            Allow = _mayConnect ? AddressKinds.Loopback : AddressKinds.None,
            UrlFilter = (_, url) => url.AbsolutePath != "/forbidden",
        },
    };

    [TearDown]
    public void Reset() => _mayConnect = false;

    [Test]
    public async Task A_stub_answers_and_keeps_its_requests()
    {
        var stub = Test.StubHttp(
            $"POST {Api}/sums", request => HttpReply.Json(request.ReadJson<int[]>().Sum(), 201).WithHeader("X-Id", "7"));
        var reply = await Test.AddProbe("app").RunAsync(async process =>
        {
            using var client = process.Http.CreateClient();
            client.DefaultRequestHeaders.Add("X-Key", "open");
            using var response = await client.PostAsync($"{Api}/sums?v=1", new StringContent("[1,2]", Encoding.UTF8, "application/json"));
            return ((int)response.StatusCode, response.Headers.GetValues("X-Id").Single(), await response.Content.ReadAsStringAsync());
        });
        Assert.That(reply, Is.EqualTo((201, "7", "3")));
        var sent = stub.Requests.Single();
        Assert.That(
            (sent.ToString(), sent.ReadText(), sent.Header("x-key"), sent.Header("Content-Type")),
            Is.EqualTo(($"POST {Api}/sums?v=1", "[1,2]", "open", "application/json; charset=utf-8")));
    }

    [TestCase("https://api.invalid", "https://api.invalid/", true)]
    [TestCase("get https://API.invalid:443/a", "https://api.invalid/a?b=c", true)]
    [TestCase("https://*.invalid/a/*", "https://api.invalid/a/b/c", true)]
    [TestCase("https://api.invalid/a?city=São Paulo", "https://api.invalid/a?city=S%C3%A3o%20Paulo", true)]
    [TestCase("https://api.invalid/a?b=c", "https://api.invalid/a?b=d", false)]
    [TestCase("https://api.invalid/a", "https://api.invalid/ab", false)]
    [TestCase("https://api.invalid/a", "https://api.invalid/A", false)]
    [TestCase("https://api.invalid/a", "http://api.invalid/a", false)]
    [TestCase("https://api.invalid/a", "https://api.invalid:8443/a", false)]
    [TestCase("POST https://api.invalid/a", "https://api.invalid/a", false)]
    [TestCase("https://*.api.invalid/*", "https://other.invalid/x.api.invalid/", false)]
    public async Task The_newest_stub_that_matches_answers(string pattern, string url, bool matches)
    {
        Test.StubHttp("https://*/*", HttpReply.Empty(404));
        Test.StubHttp("http://*/*", HttpReply.Empty(404));
        Test.StubHttp(pattern, HttpReply.Empty(200));
        Assert.That((await GetAsync(url)).IsSuccess, Is.EqualTo(matches));
    }

    [TestCase("/rates")]
    [TestCase("api.invalid/rates")]
    [TestCase("GET")]
    public void A_pattern_needs_a_whole_url(string pattern) =>
        Assert.That(() => Test.StubHttp(pattern, HttpReply.Empty()), Throws.TypeOf<FormatException>().With.Message.Contains("such as"));

    [Test]
    public async Task Redirects_and_rules_for_urls_still_apply()
    {
        Test.StubHttp($"{Api}/*", HttpReply.Text("here"));
        Test.StubHttp($"{Api}/old", HttpReply.Redirect("/new"));
        Assert.That((await GetAsync($"{Api}/old")).ReadText(), Is.EqualTo("here"));
        Assert.That(() => GetAsync($"{Api}/forbidden"), Throws.TypeOf<HttpClientException>().With.Message.Contains("policy"));
    }

    [Test]
    public async Task A_slow_server_runs_on_the_nodes_clock()
    {
        var stub = Test.StubHttp($"{Api}/*", HttpReply.Text("late"));
        stub.Delay = 10 * Second;
        var reply = GetAsync($"{Api}/a");
        await Test.AdvanceAsync(9 * Second);
        Assert.That((stub.Requests.Count, reply.IsCompleted), Is.EqualTo((1, false)));
        await Test.AdvanceAsync(Second);
        Assert.That((await reply).ReadText(), Is.EqualTo("late"));

        stub.Delay = Timeout.InfiniteTimeSpan;
        reply = GetAsync($"{Api}/a");
        await Test.AdvanceAsync(60 * Second);
        Assert.That(() => reply, Throws.TypeOf<HttpClientException>());
    }

    [Test]
    public async Task A_stub_can_refuse_the_connection()
    {
        Test.StubHttp($"{Api}/*", _ => throw new HttpRequestException("Connection refused"));
        Assert.That(() => GetAsync($"{Api}/a"), Throws.TypeOf<HttpClientException>().With.Message.Contains("Connection refused"));
        await Test.WaitUntilIdleAsync();
    }

    [Test]
    public void A_stubs_own_exception_fails_the_test()
    {
        Test.StubHttp($"{Api}/*", _ => throw new ArithmeticException("Wrong sum."));
        Assert.That(() => GetAsync($"{Api}/a"), Throws.InvalidOperationException.With.InnerException.TypeOf<ArithmeticException>());
    }

    [TestCase("/hang")]
    [TestCase("/socket")]
    public async Task What_has_no_stub_is_not_sent_and_fails_the_test_though_the_process_goes_on(string path)
    {
        await using var server = await OutsideServer.StartAsync();
        var dialled = 0;
        var options = new NodeOptions { HttpClient = new() { Filter = (_, _) => Interlocked.Increment(ref dialled) < 0 } };
        var test = await TestNode.StartAsync(likeHyperdrive ? options.LikeHyperdrive() : options);
        test.StubHttp($"GET {Api}/rates", HttpReply.Empty());
        var ended = new TaskCompletionSource();
        test.AddProcess("app", async process =>
        {
            Task asking = path == "/socket"
                ? ProcessApp.Create().ConnectWebSocketAsync(server.SocketUrl, _ => { })
                : process.Http.GetAsync(server.Url + path);
            await asking.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            ended.SetResult();
        });
        await ended.Task.WaitAsync(test.Patience);
        Assert.That(
            async () => await test.DisposeAsync(),
            Throws.InvalidOperationException.With.Message.Contains("@app:probes:test.os asked for GET ")
                .And.Message.Contains($"{path}, which has no stub").And.Message.EndsWith($"GET {Api}/rates"));
        Assert.That(dialled, Is.Zero);
    }

    [Test]
    public async Task A_server_of_the_tests_own_can_be_let_through()
    {
        await using var server = await OutsideServer.StartAsync();
        _mayConnect = true;
        await Reboot(Options);
        Test.PassHttp($"{server.Url}/a");
        Assert.That((await GetAsync($"{server.Url}/a")).Status, Is.EqualTo(418));
        Assert.That(() => GetAsync($"{server.Url}/b"), Throws.InvalidOperationException.With.Message.Contains("has no stub"));
    }

    [Test]
    public async Task An_embedders_handler_wraps_the_stubs()
    {
        await Reboot(Options with { HttpClient = Options.HttpClient with { WrapHandler = inner => new Signer(inner) } });
        Test.StubHttp($"{Api}/*", request => HttpReply.Text(request.Header("X-Signed") ?? "no"));
        Assert.That((await GetAsync($"{Api}/a")).ReadText(), Is.EqualTo("yes"));
    }

    private Task<HttpReply> GetAsync(string url) =>
        Test.AddProbe($"app-{Guid.NewGuid():N}").RunAsync(process => process.Http.GetAsync(url));

    private sealed class Signer(HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            request.Headers.Add("X-Signed", "yes");
            return base.SendAsync(request, cancellationToken);
        }
    }
}
