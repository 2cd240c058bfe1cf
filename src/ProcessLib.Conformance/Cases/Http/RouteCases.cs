namespace ProcessLib.Conformance;

internal static class RouteCases
{
    public static ConformanceCase[] All =>
    [
        new(
            "HTTP-1",
            "private",
            "A process needs the capability of each HTTP service, which cannot answer it without one in return.",
            async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Bare), await t.Probe("b", Setup.Private.And(Messaging(ClientId))));
            await a.IsRefused(ServerId, "{}");
            await a.IsRefused(ClientId, "{}");
            await b.Does(CallStep(ClientId, "{}", new() { Timeout = 1 }), new() { Kind = "timeout" });
        }),
        new("HTTP-2", "other nodes", "A process on another node cannot bind a path.", async t =>
        {
            var a = await t.Probe("a");
            await NetCases.SendFromAfar(t, a, ServerId, """{"Bind":{"path":"/","authenticated":true,"local_only":false,"cache":false}}""");
            await a.Bind("/marker");
            await t.Web("GET /<tag>:<pkg>").Is(t.Either(404, 200));
        }) { OnHyperdrive = "It can." },
        new("HTTP-3", "answers", "An action's success is Ok with null, and its failure is Err with a name.", async t =>
        {
            var a = await t.Probe("a");
            await a.Ask(ServerId, """{"Bind":{"path":"/x","authenticated":true,"local_only":false,"cache":false}}""", """{"Ok":null}""");
            await a.Ask(
                ServerId,
                """{"Bind":{"path":"/x","authenticated":true,"local_only":false,"cache":true}}""",
                """{"Err":"NoBlob"}""");
        }),
        new(
            "HTTP-4",
            "malformed actions",
            "A body that is no action, or is one that only the server sends, is MalformedRequest.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Ask(ServerId, "{", Err("MalformedRequest"));
            await a.Ask(ServerId, """{"WebSocketOpen":{"path":"/","channel_id":1}}""", Err("MalformedRequest"));
        }),
        new("HTTP-6", "route's name", "A route is the process's id and the path, with a slash between and none at the end.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("x/");
            await a.Serves(t.Web("GET /<a>/x"), """…"bound_path":"/<a>/x",…""");
            await a.Bind("/");
            await a.Serves(t.Web("GET /<a>/"), """…"bound_path":"/<a>",…""");
        }),
        new(
            "HTTP-7",
            "tables",
            "Binding again replaces a route, a WebSocket route is no HTTP route, and routes outlive their process.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x", "old");
            await a.Bind("/x", "new");
            await a.BindSocket("/x");
            await a.BindSocket("/y");
            await t.Kill(a);
            await t.Web("GET /<a>/x").Is(200, "new");
            await t.Web("GET /<a>/y").Is(404);
        }),
        new(
            "HTTP-8",
            "patterns",
            "Paths match by exact case, a letter is not its escape, patterns split at slashes and dots, and named parts are captured.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/m/:id.json");
            await a.Bind("/f/:/*rest");
            await a.Serves(t.Web("GET /<a>/m/a%20b.json/"), """…"url_params":{"id":"a%20b"},…""");
            await a.Serves(t.Web("GET /<a>/f/1/x/y.txt"), """…"url_params":{"rest":"x/y.txt"},…""");
            await t.Web("GET /<a>/M/1.json").Is(404);
            await t.Web("GET /<a>/%6d/1.json").Is(404);
        }),
        new("HTTP-8", "dot segments", "A path with a dot segment is refused, since a process could read it as another path.", async t =>
        {
            await (await t.Probe("a")).Bind("/*any", "open");
            await t.Web("GET /<a>/open/../guarded").Is(t.Either(400, 200));
        }) { OnHyperdrive = "It is matched as it is." },
        new("HTTP-8", "escaped punctuation", "Punctuation in a route matches whether or not a client escapes it.", async t =>
        {
            await (await t.Probe("a")).Bind("/[id]", "content");
            await t.Web("GET /<a>/%5Bid%5d").Is(t.Either(200, 404));
        }) { OnHyperdrive = "It matches only as it was bound." },
        new("HTTP-9", "precedence", "Among routes that match, literal segments beat parameters, and parameters beat wildcards.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x/y", "literal");
            await a.Bind("/x/*rest", "wildcard");
            await a.Bind("/x/:one", "parameter");
            await t.Web("GET /<a>/x/y").Is(200, "literal");
            await t.Web("GET /<a>/x/z").Is(200, "parameter");
            await t.Web("GET /<a>/x/y/z").Is(200, "wildcard");
        }),
        new("HTTP-10", "fallback", "A path without a route goes to the process's root if that is bound, and is otherwise 404.", async t =>
        {
            var a = await t.Probe("a");
            await t.Web("GET /<a>/any/thing").Is(404);
            await a.Bind("/", "root");
            await t.Web("GET /<a>/any/thing").Is(200, "root");
        }),
        new("HTTP-11", "unbind", "Unbinding always succeeds, and that path then gives 404 with no fallback.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/", "root");
            await a.Bind("/x", "x");
            await a.Ask(ServerId, """{"Unbind":{"path":"/x"}}""", Site.Done);
            await a.Ask(ServerId, """{"Unbind":{"path":"/never"}}""", Site.Done);
            await t.Web("GET /<a>/x").Is(404);
        }),
        new("HTTP-12", "order of checks", "Login is checked before locality, and both before the cache.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/both", "content", authenticated: true, localOnly: true);
            await a.Bind("/local", "content", localOnly: true);
            await t.Web("GET /<a>/both", "X-Real-IP: 127.0.0.1").Is(200, Site.LoginPage);
            await t.Web("GET /<a>/local", "X-Real-IP: 127.0.0.1").Is(403);
        }),
        new("HTTP-13", "local only", "A local route serves the loopback, but not through a proxy.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x", localOnly: true);
            await a.Serves(t.Web("GET /<a>/x")).Is(200);
            foreach (
                var header in new[]
                {
                    "X-Forwarded-For: 127.0.0.1",
                    "X-Forwarded-Proto: http",
                    "X-Forwarded-Host: localhost",
                    "X-Real-IP: 127.0.0.1",
                })
                await t.Web("GET /<a>/x", header).Is(403);
        }),
        new("HTTP-13", "unmarked proxy", "A request by HTTP/1.0, which is how nginx passes one on by default, is not local.", async t =>
        {
            await (await t.Probe("a")).Bind("/x", "content", localOnly: true);
            var node = new Uri("http://" + t.Vars["host"]);
            var link = await t.Connect(node.IdnHost, node.Port);
            await link.Write(t.Vars.Fill((Bytes)"GET /<a>/x HTTP/1.0\r\nHost: <host>\r\n\r\n"));
            await link.ReadHttp(hasBody: true).Is(t.Either(403, 200));
        }) { OnHyperdrive = "It is." },
        new(
            "HTTP-14",
            "cache",
            "The server answers GET on a cached route itself, with the blob's type, and passes other methods on.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/plain", "text");
            await a.Ask(
                ServerId,
                """{"Bind":{"path":"/typed","authenticated":false,"local_only":false,"cache":true}}""",
                Site.Done,
                new() { Blob = Hex("00 ff"), Mime = "image/png" });
            await t.Web("GET /<a>/plain").Is(200, "text", "content-type: text/plain");
            await t.Web("GET /<a>/typed").Is(200, Hex("00 ff"), "content-type: image/png");
            await a.Serves(t.Web("HEAD /<a>/plain"), """…"method":"HEAD"…""");
        }),
        new("HTTP-14", "ranges and conditions", "A cached route answers a range with 206, and a copy that is current with 304.", async t =>
        {
            await (await t.Probe("a")).Bind("/x", "content");
            await t.Web("GET /<a>/x", "Range: bytes=0-1").Is(t.Either(206, 200), t.Either("co", "content"));
            await t.Web("GET /<a>/x", "If-None-Match: *").Is(t.Either(304, 200));
        }) { OnHyperdrive = "It ignores both." },
        new("HTTP-15", "node's own routes", "Anyone can read the node's name, as text or as a script, and that it is online.", async t =>
        {
            await t.Web("GET /our").Is(200, "<node>", "content-type: text/html");
            await t.Web("GET /amionline").Is(200, "yes", "content-type: text/html");
            await t.Web("GET /our.js").Is(200, "window.our = {}; window.our.node = '<node>';", "content-type: application/javascript");
        }),
        new(
            "HTTP-16",
            "request",
            "The server sends the process the request's parts, with its body as a blob that is always there and has no type.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/m/:id");
            await a.Serves(
                t.Post("/<a>/m/4?q=1", Hex("00 ff"), "Content-Type: a/b"),
                """{"Http":{"source_socket_addr":…,"method":"POST","url":"http://localhost/<a>/m/4","bound_path":"/<a>/m/:id","headers":{…},"url_params":{"id":"4"},"query_params":{"q":"1"}}}""",
                and: new() { Peer = ServerId, Blob = Hex("00 ff"), Mime = None });
            await a.Serves(t.Web("GET /<a>/m/4"), and: new() { Blob = "" });
        }),
        new(
            "HTTP-17",
            "URL and query",
            "The URL has no port or query; the query is form-decoded, and the last of a repeated name wins.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x");
            await a.Serves(
                t.Web("GET /<a>/x/?q=first&q=a+b%26%C3%A9"),
                """…"url":"http://localhost/<a>/x",…"query_params":{"q":"a b&é"}}}"""
            );
        }),
        new(
            "HTTP-18",
            "headers",
            "Header names come in lower case, the last of a repeated one wins, a value beyond ASCII is empty, and cookies are kept.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x");
            await a.Serves(
                t.Web("GET /<a>/x", "X-Twice: 1", "X-Twice: 2", "X-Accent: é", "Cookie: a=1; b=2"),
                """…"headers":<?headers>,"url_params"…""");
            foreach (var header in new[] { "\"x-twice\":\"2\"", "\"x-accent\":\"\"", "\"cookie\":\"a=1; b=2\"" })
                t.Vars.Expect("The headers", new Bytes(t.Vars["headers"]), $"…{header}…");
        }),
        new(
            "HTTP-19",
            "response",
            "The answer's status, valid headers and blob reach the client, and the blob's own type is ignored.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x");
            await a.Serves(
                    t.Web("GET /<a>/x"),
                    answer: """{"status":418,"headers":{"X-Good":"1","bad name":"2"}}""",
                    with: new() { Blob = "tea", Mime = "a/b" })
                .Is(418, "tea", "x-good: 1", "bad name: (none)", "content-type: application/octet-stream");
            await a.Serves(t.Web("GET /<a>/x"), answer: """{"status":200,"headers":{"Content-Type":"text/css"}}""")
                .Is(200, "", "content-type: text/css");
        }),
        new("HTTP-19", "beyond ASCII", "A header that is not ASCII is encoded where HTTP defines how, and otherwise gives 500.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x");
            await a.Serves(t.Web("GET /<a>/x"), answer: """{"status":200,"headers":{"X-Name":"é"}}""").Is(t.Either(500, 200));
            await a.Serves(t.Web("GET /<a>/x"), answer: """{"status":303,"headers":{"Location":"/é"}}""")
                .Is(303, null, t.Either("location: /%C3%A9", "location: …"));
        }) { OnHyperdrive = "It is sent as it is." },
        new("HTTP-20", "wait", "The timeout header sets how long the process has, and then the client gets 504.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x");
            await t.Web("GET /<a>/x", "X-Hyperware-Http-Server-Timeout: 1").Is(t.Either(504, 408));
            await a.GetsRequest("…", new() { Timeout = 1 });
        }) { OnHyperdrive = "It gets 408, after which a browser sends the request again." },
        new("HTTP-21", "bad answer", "An answer that is not a status and headers gives 500.", async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/x");
            foreach (var answer in new[] { "no", """{"status":200}""", """{"status":1000,"headers":{}}""" })
                await a.Serves(t.Web("GET /<a>/x"), answer: answer).Is(500);
        }),
        new("HTTP-22", "size limit", "A body of a terabyte is refused with 413 before it is sent.", async t =>
        {
            await (await t.Probe("a")).Bind("/x");
            await t.Web("POST /<a>/x", "Content-Length: 1099511627776").Is(413);
        }) { NotOnHyperdrive = "Hyperdrive has no limit, and would wait for the body." },
    ];
}
