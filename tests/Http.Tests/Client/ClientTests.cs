namespace ProcessLib.Tests;

public sealed class ClientTests : WebFixture
{
    private const string Ack = """{"Ok":"WebSocketAck"}""";

    private OutsideServer _outside;

    protected override NodeOptions Options => base.Options with
    {
        HttpClient = new() { Allow = AddressKinds.Loopback },
        Limits = new() { MaxHttpResponseBytes = 10_000 },
    };

    [OneTimeSetUp]
    public async Task StartOutside() => _outside = await OutsideServer.StartAsync();

    [OneTimeTearDown]
    public async Task StopOutside() => await _outside.DisposeAsync();

    [Test]
    public async Task HTTP_45_to_47_a_request_and_its_response()
    {
        var response = await Client(
            Http(
                "PURGE",
                _outside.Url + "/redirect?to=/echo",
                """{"X-Name":"n","Content-Type":"a/b","A":"1\r\nEvil: 1","Content-Length":"1"}"""),
            BlobOf("body"));
        Assert.That(
            response.Text,
            Does.StartWith("""{"Ok":{"Http":{"status":418,"headers":{""")
                .And.Contain("\"Etag\":\"e\"")
                .And.Contain("\"X-Request-Id\":\"2\""));
        Assert.That((TextOf(response.Blob), response.Blob!.Mime), Is.EqualTo(("PURGE a/b n body", (string?)null)));
    }

    [Test]
    public async Task Advancing_the_clock_waits_for_a_servers_answer_and_not_for_an_open_socket()
    {
        await Client($$$"""{"WebSocketOpen":{"url":"{{{_outside.SocketUrl}}}","headers":{},"channel_id":1}}""");
        var response = Client(Http("GET", _outside.Url + "/echo"));

        await Test.AdvanceAsync(TimeSpan.FromHours(1));

        Assert.That((await response).Text, Does.StartWith("""{"Ok":{"Http":{"status":418"""));
    }

    [TestCase("x", "\"MalformedRequest\"")]
    [TestCase("""{"Http":{"method":"G T","version":"9","url":"x","headers":{}}}""", """{"BadMethod":{"method":"G T"}}""")]
    [TestCase("""{"Http":{"method":"GET","version":"9","url":"file:///a","headers":{}}}""", """{"BadUrl":{"url":"file:///a"}}""")]
    [TestCase("""{"Http":{"method":"GET","version":"9","url":"http://127.0.0.1:0","headers":{}}}""", """{"BadVersion":{"version":"9"}}""")]
    [TestCase("""{"WebSocketOpen":{"url":"x","headers":{},"channel_id":1}}""", """{"BadUrl":{"url":"x"}}""")]
    [TestCase("""{"WebSocketPush":{"channel_id":1,"message_type":"Text"}}""", """{"WsPushUnknownChannel":{"channel_id":1}}""")]
    [TestCase("""{"WebSocketClose":{"channel_id":1}}""", """{"WsCloseFailed":{"channel_id":1}}""")]
    public async Task Errors_on_the_wire(string action, string error) =>
        Assert.That((await Client(action)).Text, Is.EqualTo($$"""{"Err":{{error}}}"""));

    [TestCase("/endless", "10000 bytes of content")]
    [TestCase("/cut", "")]
    public async Task HTTP_50_a_response_that_is_too_large_or_cut_short_is_an_error(string path, string reason) =>
        Assert.That(
            (await Client(Http("GET", _outside.Url + path))).Text,
            Does.StartWith("""{"Err":{"ExecuteRequestFailed":""").And.Contain(reason));

    [Test]
    public async Task HTTP_46_a_hanging_request_holds_up_no_other_and_ends_at_its_timeout()
    {
        var results = App.RunAsync(async process =>
        {
            var hanging = process.Http.GetAsync(_outside.Url + "/hang?key=hidden");
            var quick = await process.Http.GetAsync(_outside.Url);
            process.Print("quick " + quick.Status);
            return await hanging;
        });
        await _outside.HangingAsync();
        await Test.WaitForPrintAsync("quick 418");
        Test.Clock.Advance(30 * Second);

        var error = Assert.CatchAsync<HttpClientException>(() => results);
        Assert.That(error.Error, Is.InstanceOf<HttpClientError.ExecuteRequestFailed>());
        Assert.That(error.Message, Does.StartWith($"Could not GET {_outside.Url}/hang: "));
    }

    [TestCase("http://localhost:PORT")]
    [TestCase("http://127.0.0.1:PORT")]
    [TestCase("OUTSIDE/redirect?to=http://localhost:PORT")]
    public async Task A_guest_reaches_its_nodes_open_routes_but_not_its_local_ones(string origin)
    {
        origin = origin.Replace("PORT", $"{Node.HttpUrl!.Port}").Replace("OUTSIDE", _outside.Url);
        await Bind("/tool", localOnly: true, content: "tool");
        const string Headers = """{"Content-Type":"application/json","X-Hyperware-Guest":"","Connection":"X-Hyperware-Guest"}""";

        Assert.That(TextOf((await Client(Http("GET", origin + "/our"))).Blob), Is.EqualTo("fake.dev"));
        Assert.That((await Client(Http("GET", origin + Root + "/tool", Headers))).Text, Does.Contain("\"status\":403"));
        Assert.That(
            (await Client(Http("POST", origin + RpcMessage.Path, Headers), BlobOf("""{"process":"app:demo:pub.os"}"""))).Text,
            Does.Contain("\"status\":403"));
        Assert.That(App.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task Nor_its_extension_sockets_unless_the_embedder_allows_it()
    {
        foreach (var isAllowed in new[] { false, true })
        {
            await Restart(Options with { HttpClient = Options.HttpClient with { AllowLocalRoutes = isAllowed } });
            await Act("""{"WebSocketBind":{"path":"/","authenticated":false,"extension":true}}""");
            Assert.That(
                (await Client(Open($"ws://{Node.HttpUrl!.Authority}{Root}"))).Text,
                isAllowed ? Is.EqualTo(Ack) : Does.Contain("WsOpenFailed"));
        }
    }

    [Test]
    public async Task The_policy_judges_each_hop_of_a_redirect()
    {
        var allowed = new Uri(_outside.Url).Port;
        await Restart(Options with { HttpClient = new() { Allow = AddressKinds.Loopback, Filter = (_, to) => to.Port == allowed } });
        Assert.That((await Client(Http("GET", _outside.Url))).Text, Does.StartWith("{\"Ok\""));
        Assert.That(
            (await Client(Http("GET", $"{_outside.Url}/redirect?to={Node.HttpUrl}our"))).Text,
            Does.Contain("address policy does not let processes reach localhost"));
    }

    [Test]
    public async Task Credentials_follow_a_redirect_within_their_origin_and_no_other()
    {
        await using var other = await OutsideServer.StartAsync();
        const string Headers = """{"authorization":"key","Cookie":"a=1","X-Name":"n"}""";
        foreach (var (to, expected) in new[]
        {
            ("/credentials", "GET key|a=1|n|"),
            (_outside.Url + "/credentials", "GET key|a=1|n|"),
            (other.Url + "/credentials", "GET ||n|"),
            (_outside.Url.Replace("127.0.0.1", "localhost") + "/credentials", "GET ||n|"),
            ($"{other.Url}/redirect?to={_outside.Url}/credentials", "GET ||n|"),
        })
            Assert.That(TextOf((await Client(Http("GET", $"{_outside.Url}/redirect?to={to}", Headers))).Blob), Is.EqualTo(expected), to);
    }

    [TestCase("POST", 301, "GET   ")]
    [TestCase("POST", 302, "GET   ")]
    [TestCase("PUT", 302, "PUT a/b  body")]
    [TestCase("PUT", 303, "GET   ")]
    [TestCase("POST", 308, "POST a/b  body")]
    public async Task A_redirects_status_says_what_becomes_of_the_method_and_body(string method, int status, string expected)
    {
        var action = Http(method, $"{_outside.Url}/redirect?status={status}&to=/é", """{"Content-Type":"a/b"}""");
        Assert.That(TextOf((await Client(action, BlobOf("body"))).Blob), Is.EqualTo(expected));
    }

    [TestCase("ftp://OUTSIDE/")]
    [TestCase("http://[")]
    [TestCase("%23itself")]
    public async Task A_redirect_that_leads_nowhere_is_the_response(string to)
    {
        to = to.Replace("OUTSIDE", new Uri(_outside.Url).Authority);
        Assert.That((await Client(Http("GET", $"{_outside.Url}/redirect?to={to}"))).Text, Does.Contain("\"status\":307"));
    }

    [Test]
    public async Task A_header_beyond_ASCII_is_encoded_where_that_is_defined_or_else_an_error()
    {
        var url = _outside.Url + "/credentials";
        Assert.That(TextOf((await Client(Http("GET", url, """{"Referer":"/é"}"""))).Blob), Is.EqualTo("GET |||/%C3%A9"));
        Assert.That(
            (await Client(Http("GET", url, """{"X-Name":"é"}"""))).Text,
            Does.StartWith("""{"Err":{"BuildRequestFailed":""").And.Contain("X-Name"));
        Assert.That((await Client(Open(_outside.SocketUrl, "é"))).Text, Does.Contain("WsOpenFailed"));
    }

    [Test]
    public async Task What_the_map_of_headers_cannot_hold_comes_as_metadata()
    {
        var response = await Client(Http("GET", _outside.Url + "/cookies"));
        Assert.That(response.Text, Does.Contain("\"Set-Cookie\":\"b=2\"").And.Contain("\"X-Name\":\"é\""));
        Assert.That(response.Metadata, Is.EqualTo("""{"headers":{"set-cookie":["a=1; Expires=Sat, 29 Oct 2044 19:43:31 GMT","b=2"]}}"""));
        Assert.That((await Client(Http("GET", _outside.Url + "/credentials"))).Metadata, Is.Null);

        var cookies = await App.RunAsync(async process =>
            (await process.Http.CreateClient().GetAsync(_outside.Url + "/cookies")).Headers.GetValues("Set-Cookie").ToList());
        Assert.That(cookies, Is.EqualTo(new[] { "a=1; Expires=Sat, 29 Oct 2044 19:43:31 GMT", "b=2" }));
    }

    [Test]
    public async Task Why_a_socket_ended_or_never_opened_comes_as_metadata()
    {
        var refusal = await Client(Open(_outside.SocketUrl.Replace("socket", "refusing")));
        Assert.That(refusal.Metadata, Is.EqualTo("""{"code":401,"reason":"the server answered 401."}"""));

        await Client(Open(_outside.SocketUrl.Replace("socket", "redirect?to=/closing")));
        var close = await App.NextRequestAsync();
        Assert.That(
            (close.Text, close.Metadata),
            Is.EqualTo(("""{"WebSocketClose":{"channel_id":1}}""", """{"code":4001,"reason":"token expiré"}""")));
    }

    [Test]
    public async Task HTTP_48_and_49_a_socket_from_open_to_close()
    {
        Assert.That((await Client(Open(_outside.SocketUrl, "one"))).Text, Is.EqualTo(Ack));
        await Expect("Text", "hello one", "text/plain");
        Assert.That((await Client(Open(_outside.SocketUrl, "two"))).Text, Is.EqualTo(Ack));
        await Expect("Text", "hello two", "text/plain");

        Assert.That((await Client(Push("Binary"), BlobOf("b"))).Text, Is.EqualTo(Ack));
        await Expect("Binary", "b", "application/octet-stream");
        await Client(Push("Ping"));
        await Expect("Pong", null, null);
        Assert.That((await Client(Push("Text"))).Text, Is.EqualTo("""{"Err":"WsPushNoBlob"}"""));
        Assert.That((await Client(Push("Text"), new Blob(new byte[] { 0xFF }))).Text, Is.EqualTo("""{"Err":"WsPushBadText"}"""));

        await Client(Push("Text"), BlobOf("bye"));
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo("""{"WebSocketClose":{"channel_id":1}}"""));
        Assert.That((await Client(Push("Ping"))).Text, Does.Contain("WsPushUnknownChannel"));
    }

    [Test]
    public async Task An_ordinary_HttpClient_goes_through_the_node()
    {
        var texts = await App.RunAsync(async process =>
        {
            using var client = process.Http.CreateClient();
            client.DefaultRequestHeaders.Add("X-Name", "n");
            using var first = await client.PostAsync(_outside.Url, new StringContent("async"));
            using var second = client.Send(
                new HttpRequestMessage(HttpMethod.Put, _outside.Url) { Content = new ByteArrayContent("blocking"u8.ToArray()) });
            using var third = await Task.Run(() => client.GetAsync(_outside.Url));
            return new[]
            {
                $"{(int)first.StatusCode} {first.Content.Headers.ContentType}",
                await first.Content.ReadAsStringAsync(),
                await second.Content.ReadAsStringAsync(),
                await third.Content.ReadAsStringAsync(),
            };
        });
        Assert.That(texts, Is.EqualTo(new[] { "418 text/plain", "POST text/plain; charset=utf-8 n async", "PUT  n blocking", "GET  n " }));
        Assert.CatchAsync<HttpRequestException>(() => App.RunAsync(process => process.Http.CreateClient().GetAsync(_outside.Url + "/cut")));
    }

    [Test]
    public async Task An_app_handles_the_messages_of_a_socket_that_it_opened()
    {
        Test.AddProcess("feed", process =>
        {
            var app = ProcessApp.Create();
            app.OnStart(async () =>
            {
                var socket = await app.ConnectWebSocketAsync(
                    _outside.SocketUrl,
                    message => process.Print("got " + message.Text),
                    () => process.Print("closed"));
                socket.SendJson(new[] { 1 });
                socket.Send("bye");
            });
            app.Run();
        });
        await Test.WaitForPrintAsync("closed");
        Assert.That(Test.Prints.Select(print => print.Text), Is.EqualTo(new[] { "got hello ", "got [1]", "closed" }));
    }

    [Test]
    public async Task An_app_learns_why_its_socket_closed_and_cannot_send_on_it()
    {
        Test.AddProcess("feed", process =>
        {
            var app = ProcessApp.Create();
            app.OnStart(async () => await app.ConnectWebSocketAsync(_outside.SocketUrl.Replace("socket", "closing"), _ => { }, socket =>
            {
                process.Print($"closed with {socket.CloseCode}: {socket.CloseReason}");
                socket.Send("late");
            }));
            app.Run();
        });
        await Test.WaitForPrintAsync("closed with 4001: token expiré");
        await Test.WaitForPrintAsync("Could not send on a WebSocket: it was closed with the code 4001. token expiré");
    }

    [Test]
    public async Task The_SDK_says_what_was_refused()
    {
        var refused = Failure(process => process.Http.Connect(_outside.SocketUrl.Replace("socket", "refusing")));
        Assert.That((refused.Status, refused.Message.Contains("the server answered 401.")), Is.EqualTo((401, true)));

        var headers = new Dictionary<string, string> { ["Authorization"] = "key\n" };
        var unsent = Failure(process => process.Http.Send(new("GET", null, _outside.Url, headers)));
        Assert.That(unsent.Message, Does.Contain("'Authorization'"));
        Assert.That(
            await App.RunAsync(process => process.Http.Get(_outside.Url + "/cookies").HeaderValues("set-cookie")),
            Has.Count.EqualTo(2));

        await Restart(Options with { Limits = new() { MaxWebSockets = 1 } });
        await App.RunAsync(process => process.Http.Connect(_outside.SocketUrl));
        Assert.That(Failure(process => process.Http.Connect(_outside.SocketUrl)).Message, Does.Contain("MaxWebSockets"));

        HttpClientException Failure(Action<ProcessContext> action) => Assert.CatchAsync<HttpClientException>(() => App.RunAsync(action));
    }

    [Test]
    public async Task A_post_is_sent_once_to_a_server_that_hangs_up()
    {
        using var server = new System.Net.Sockets.TcpListener(IPAddress.Loopback, 0);
        server.Start();
        var posting = Client(Http("POST", $"http://{server.LocalEndpoint}/"));
        using (var reader = new StreamReader((await server.AcceptTcpClientAsync()).GetStream()))
        {
            while (await reader.ReadLineAsync() is { Length: > 0 })
                continue;
        }

        Assert.That(await Task.WhenAny(posting, server.AcceptSocketAsync()), Is.SameAs(posting));
        Assert.That((await posting).Text, Does.Contain("ExecuteRequestFailed"));
    }

    private static string Http(string method, string url, string headers = "{}") =>
        $$$"""{"Http":{"method":"{{{method}}}","version":null,"url":"{{{url}}}","headers":{{{headers}}}}}""";

    private static string Open(string url, string name = "") =>
        $$$"""{"WebSocketOpen":{"url":"{{{url}}}","headers":{"X-Name":"{{{name}}}"},"channel_id":1}}""";

    private static string Push(string type) => $$$"""{"WebSocketPush":{"channel_id":1,"message_type":"{{{type}}}"}}""";

    private Task<IncomingResponse> Client(string action, Blob? blob = null) =>
        App.CallAsync(Ask(Local("http-client:distro:sys"), action) with { Blob = blob });

    private async Task Expect(string type, string? payload, string? mime)
    {
        var push = await App.NextRequestAsync();
        Assert.That((push.Text, TextOf(push.Blob), push.Blob?.Mime), Is.EqualTo((Push(type), payload, mime)));
    }
}
