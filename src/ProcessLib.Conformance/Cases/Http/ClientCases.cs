namespace ProcessLib.Conformance;

internal static class ClientCases
{
    private const string Ack = """{"Ok":"WebSocketAck"}""";
    private const string Get = """{"Http":{"method":"GET","version":null,"url":"http://<outside>/x","headers":{}}}""";
    private const string Open = """{"WebSocketOpen":{"url":"ws://<outside>/","headers":{"X-Sent":"1"},"channel_id":1}}""";
    private const string PushText = """{"WebSocketPush":{"channel_id":1,"message_type":"Text"}}""";
    private const string PushPing = """{"WebSocketPush":{"channel_id":1,"message_type":"Ping"}}""";
    private const string Close = """{"WebSocketClose":{"channel_id":1}}""";
    private const string Failed = """{"Err":{"ExecuteRequestFailed":"…"}}""";

    public static ConformanceCase[] All =>
    [
        new(
            "HTTP-45",
            "request and response",
            "The client sends the method, headers and blob that it is given, and answers with the status, headers and body.",
            async t =>
        {
            var (a, outside) = (await t.Probe("a"), t.Listen());
            await a.Send(
                ClientId,
                """{"Http":{"method":"PURGE","version":"HTTP/1.1","url":"http://<outside>/x?q=1","headers":{"X-Sent":"1"}}}""",
                Asking with
                {
                    Blob = "up",
                });
            await (await outside.Gets("PURGE /x?q=1")).Has("up", "x-sent: 1").Link.Answer("201 Created", "down");
            await a.GetsResponse("""{"Ok":{"Http":{"status":201,"headers":{…}}}}""", new() { Blob = "down" });
        }),
        new("HTTP-45", "errors", "The client checks the method, then the URL, then the version, and names what it refuses.", async t =>
        {
            var (a, outside) = (await t.Probe("a"), t.Listen());
            await a.Ask(ClientId, "{", Err("MalformedRequest"));
            await a.Ask(
                ClientId,
                """{"Http":{"method":"A B","version":"9","url":"no","headers":{}}}""",
                """{"Err":{"BadMethod":{"method":"A B"}}}""");
            await a.Ask(
                ClientId,
                """{"Http":{"method":"GET","version":"9","url":"no","headers":{}}}""",
                """{"Err":{"BadUrl":{"url":"no"}}}""");
            await a.Ask(
                ClientId,
                """{"Http":{"method":"GET","version":"9","url":"http://<outside>/","headers":{}}}""",
                """{"Err":{"BadVersion":{"version":"9"}}}""");
            await a.Ask(ClientId, PushText, """{"Err":{"WsPushUnknownChannel":{"channel_id":1}}}""", new() { Blob = "text" });
            await a.Ask(ClientId, Close, """{"Err":{"WsCloseFailed":{"channel_id":1}}}""");
            await a.Send(ClientId, Open, Asking);
            await (await outside.Gets("GET /")).Link.Answer("404 Not Found");
            await a.GetsResponse("""{"Err":{"WsOpenFailed":{"url":"ws://<outside>/"}}}""");
        }),
        new(
            "HTTP-46",
            "concurrency and redirects",
            "Requests run at once, redirects are followed without cookies, and any status is Ok.",
            async t =>
        {
            var (a, outside) = (await t.Probe("a"), t.Listen());
            await a.Send(ClientId, Get, Asking with { Context = "slow" });
            await outside.Gets("GET /x");
            await a.Send(ClientId, Get, Asking with { Context = "quick" });
            await (await outside.Gets("GET /x")).Link.Answer("302 Found", "", "Location: /y", "Set-Cookie: a=1");
            await (await outside.Gets("GET /y")).Has("", "cookie: (none)").Link.Answer("503 Busy");
            await a.GetsResponse("""{"Ok":{"Http":{"status":503,…}}}""", new() { Context = "quick" });
        }),
        new("HTTP-46", "credentials", "Authorization and Cookie follow a redirect within their origin, and no further.", async t =>
        {
            var (a, outside, other) = (await t.Probe("a"), t.Listen(), t.Listen("other"));
            await a.Send(ClientId, Get.Replace("{}", """{"Authorization":"key","Cookie":"a=1"}""", StringComparison.Ordinal), Asking);
            await (await outside.Gets("GET /x")).Link.Answer("302 Found", "", "Location: /y");
            var same = (await outside.Gets("GET /y")).Has("", "authorization: key", "cookie: a=1");
            await same.Link.Answer("302 Found", "", $"Location: http://{t.Vars["other"]}/z");
            await (await other.Gets("GET /z")).Has("", "authorization: (none)", "cookie: (none)").Link.Answer("200 OK");
            await a.GetsResponse("""{"Ok":{"Http":{"status":200,…}}}""");
        }),
        new(
            "HTTP-47",
            "response headers",
            "Header names are capitalised after each hyphen, the last of a repeated one wins, and there is always a blob.",
            async t =>
        {
            var (a, outside) = (await t.Probe("a"), t.Listen());
            await a.Send(ClientId, Get, Asking);
            await (await outside.Gets("GET /x")).Link.Answer("200 OK", "", "x-request-ID: 1", "x-request-ID: 2", "Content-Type: a/b");
            await a.GetsResponse("""…"X-Request-Id":"2"…""", new() { Blob = "", Mime = None });
        }),
        new(
            "HTTP-48",
            "channels",
            "A channel's number is its process's own, opening it again closes the old socket, and a ping has no payload.",
            async t =>
        {
            var (a, b, outside) = (await t.Probe("a"), await t.Probe("b"), t.Listen());
            var (old, theirs) = (await Connect(a, outside), await Connect(b, outside));
            await a.Ask(ClientId, PushText, Err("WsPushNoBlob"));
            await a.Ask(ClientId, PushText, Err("WsPushBadText"), new() { Blob = Hex("ff") });
            await a.Ask(ClientId, PushPing, Ack, new() { Blob = "ignored" });
            await old.Gets(Frame.Ping, "");
            await Connect(a, outside);
            await old.Ends();
            await b.Ask(ClientId, PushText, Ack, new() { Blob = "from b" });
            await theirs.Gets(Frame.Text, "from b");
        }),
        new(
            "HTTP-49",
            "inbound frames",
            "What a server sends arrives as requests, with a typed blob for data and none for a ping.",
            async t =>
        {
            var a = await t.Probe("a");
            var server = await Connect(a, t.Listen());
            await server.Send(Frame.Text, "é");
            await server.Send(Frame.Binary, Hex("ff"));
            await server.Send(Frame.Ping, "p");
            await server.Send(Frame.Close, "");
            await a.GetsRequest(PushText, new() { Peer = ClientId, Blob = "é", Mime = "text/plain" });
            await a.GetsRequest(
                """{"WebSocketPush":{"channel_id":1,"message_type":"Binary"}}""",
                new() { Blob = Hex("ff"), Mime = "application/octet-stream" });
            await a.GetsRequest(PushPing, new() { Blob = None });
            await a.GetsRequest(Close);
        }),
        new("HTTP-50", "body cut short", "A response whose body breaks off is an error.", async t =>
        {
            var (a, outside) = (await t.Probe("a"), t.Listen());
            await a.Send(ClientId, Get, Asking);
            using (var link = (await outside.Gets("GET /x")).Link)
                await link.Write("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\npart");
            await a.GetsResponse(t.Either(Failed, """{"Ok":{"Http":{"status":200,…}}}"""));
        }) { OnHyperdrive = "It is Ok, with an empty blob." },
    ];

    private static async Task<Link> Connect(Probe probe, Listener outside)
    {
        var opened = probe.Ask(ClientId, Open, Ack);
        var handshake = (await outside.GetsSocket()).Has(null, "x-sent: 1");
        await opened;
        return handshake.Link;
    }
}
