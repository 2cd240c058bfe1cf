using System.Diagnostics;

namespace ProcessLib.Conformance;

internal static class ModuleCases
{
    private const string Unknown = """{"Debug":{"Process":"nobody:conformance:suite.test"}}""";
    private const string HasTicket = """{"Debug":{"HasCap":{"on":"<a>","cap":{"issuer":"<node>@p:q:r","params":"\"ticket\""}}}}""";

    public static ConformanceCase[] All =>
    [
        new("ID-1", "exact comparison", "An id that differs in any part, even in letter case, is another process.", async t =>
        {
            var (a, b) = await t.Pair();
            foreach (
                var near in new[]
                {
                    "<tag>-B:conformance:suite.test",
                    "<tag>-b:conformance-other:suite.test",
                    "<tag>-b:conformance:suite",
                })
                await a.IsRefused(near, "question");
            await b.GetsNothing();
        }),
        new("ID-2", "shape", "A process id has exactly three parts, and none is empty.", async t =>
        {
            foreach (var id in new[] { "a:b", "a:b:c:d", "a::c" })
                await t.Post(RpcClient.Path, $$"""{"process":"{{id}}"}""", Trial.JsonType).Is(400);
            await t.Post(RpcClient.Path, """{"process":"nobody:<pkg>"}""", Trial.JsonType).Is(200);
        }),
        new("ID-3", "valid names", "A new process cannot have a capital letter in its name.", async t =>
        {
            t.Adopt("a", "<tag>-A:<pkg>");
            await Initialize(t, "\"InitializeProcessError\"", Component);
        }),
        new(
            "ID-4",
            "capability in JSON",
            "In JSON an address is a string, and a capability an object of its issuer and the text of its params.",
            async t =>
            await t.Describes(
                await t.Probe("a", Setup.Bare),
                """{…{"issuer":"<node>@<tag>-a:conformance:suite.test","params":"\"messaging\""}…}""")),
        new("ID-5", "our", "The node name our means this node in a target, but not in a capability's issuer.", async t =>
        {
            var (a, b) = await t.Pair();
            await a.Send("our@<b>", "hello");
            await b.GetsRequest("hello", new() { Peer = "<node>@<a>" });
            await t.Rpc(
                KernelId,
                """{"Debug":{"HasCap":{"on":"<a>","cap":{"issuer":"our@<a>","params":"\"messaging\""}}}}""",
                """{"Debug":{"HasCap":false}}""");
        }),
        new("KRN-1", "unparsable command", "The kernel does not answer a body that is no command.", async t =>
            await (await t.Probe("a")).IsIgnored(KernelId, """{"NoSuchCommand":1}""", later: Unknown)),
        new(
            "KRN-1",
            "another process called kernel",
            "Only kernel:distro:sys takes commands; an app's process may have that name.",
            async t =>
        {
            var (a, namesake) = (await t.Probe("a"), t.Adopt("namesake", "kernel:<pkg>"));
            await a.Does(Setup.Bare.ToStep("kernel"), new() { Kind = "spawned" });
            await a.Send(namesake, Unknown);
            await namesake.GetsRequest(Unknown);
        }) { NotOnHyperdrive = "Hyperdrive would run every message for that process as a kernel command." },
        new("KRN-2", "initialize", "InitializeProcess registers a process, and fails without a blob or for an id in use.", async t =>
        {
            var a = t.Adopt("a", "<tag>-a:<pkg>");
            await Initialize(t, "\"InitializeProcessError\"", blob: null);
            await Initialize(t, "\"InitializedProcess\"", Component);
            await Initialize(t, "\"InitializeProcessError\"", Component);
            await t.Describes(
                a,
                """{"wasm_bytes_handle":"/<pkg>/pkg/probe.wasm","wit_version":1,"on_exit":"None",…"issuer":"<node>@kv:distro:sys"…"public":true}"""
            );
            await t.Rpc(KernelId, HasTicket, """{"Debug":{"HasCap":false}}""");
        }),
        new("EXIT-7", "bad Wasm", "A file that is no component fails InitializeProcess.", async t =>
        {
            t.Adopt("a", "<tag>-a:<pkg>");
            await Initialize(t, t.Either("\"InitializeProcessError\"", "\"InitializedProcess\""), "not Wasm");
        }) { OnHyperdrive = "It is accepted, and fails when it is run." },
        new(
            "KRN-3",
            "run",
            "RunProcess starts an initialized process, whose messages have waited for it, and fails for an unknown one.",
            async t =>
        {
            var (a, b) = (t.Adopt("a", "<tag>-a:<pkg>"), await t.Probe("b", Setup.Bare));
            await t.Rpc(KernelId, """{"RunProcess":"<a>"}""", "\"RunProcessError\"");
            await Initialize(t, "\"InitializedProcess\"", Component);
            await b.Send(a, "early");
            await t.Rpc(KernelId, """{"RunProcess":"<a>"}""", "\"StartedProcess\"");
            await a.GetsRequest("early");
        }),
        new("KRN-4", "kill", "KillProcess removes a process and says so, and does not answer for an unknown one.", async t =>
        {
            var (a, b) = (await t.Probe("a"), await t.Probe("b", Setup.Bare));
            await a.Ask(KernelId, """{"KillProcess":"<b>"}""", """{"KilledProcess":"<b>"}""");
            await a.IsRefused(b, "question");
            await a.IsIgnored(KernelId, """{"KillProcess":"<b>"}""", later: Unknown);
        }),
        new("KRN-5", "grant and drop", "The kernel grants and drops any capability, without an answer.", async t =>
        {
            var a = await t.Probe("a");
            await a.IsIgnored(
                KernelId,
                """{"GrantCapabilities":{"target":"<a>","capabilities":[{"issuer":"<node>@p:q:r","params":"\"ticket\""}]}}""",
                later: Unknown);
            await a.Holds(new("p:q:r", "\"ticket\""));
            await a.IsIgnored(
                KernelId,
                """{"DropCapabilities":{"target":"<a>","capabilities":[{"issuer":"<node>@p:q:r","params":"\"ticket\""}]}}""",
                later: Unknown);
            await a.Lacks(new("p:q:r", "\"ticket\""));
        }),
        new("KRN-6", "set on-exit", "SetOnExit changes the setting in the process table, without an answer.", async t =>
        {
            const string Requests =
                """{"Requests":[["our@p:q:r",{"inherit":false,"expects_response":null,"body":[104,105],"metadata":null,"capabilities":[]},{"mime":null,"bytes":[1]}]]}""";
            var a = await t.Probe("a");
            await a.IsIgnored(KernelId, """{"SetOnExit":{"target":"<a>","on_exit":""" + Requests + "}}", later: Unknown);
            await t.Describes(a, $$"""{…"on_exit":{{Requests}},…}""");
        }),
        new("KRN-7", "process map", "The process map lists every process by id, and runtime modules with an empty Wasm path.", async t =>
        {
            await t.Probe("a", Setup.Bare);
            var map = await t.Rpc(
                KernelId,
                """{"Debug":"ProcessMap"}""",
                """{"Debug":{"ProcessMap":{…"<a>":{"wasm_bytes_handle":"/<pkg>/pkg/probe.wasm",…}}}""");
            t.Vars.Expect("The map", map.Body, """…"vfs:distro:sys":{"wasm_bytes_handle":"",…""");
        }),
        new("KRN-8", "one process", "The kernel describes one process, or gives null for an unknown one.", async t =>
        {
            await t.Probe("a", Setup.Private);
            await t.Rpc(KernelId, Unknown, """{"Debug":{"Process":null}}""");
            await t.Rpc(
                KernelId,
                """{"Debug":{"Process":"<a>"}}""",
                """{"Debug":{"Process":{"wasm_bytes_handle":"/<pkg>/pkg/probe.wasm","wit_version":1,"on_exit":"None","capabilities":[…],"public":false}}}""");
        }),
        new("KRN-9", "has capability", "HasCap gives true or false, or null for an unknown process.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare.And(Network));
            await t.Rpc(
                KernelId,
                """{"Debug":{"HasCap":{"on":"<a>","cap":{"issuer":"<node>@kernel:distro:sys","params":"\"network\""}}}}""",
                """{"Debug":{"HasCap":true}}""");
            await t.Rpc(KernelId, HasTicket, """{"Debug":{"HasCap":false}}""");
            await t.Kill(a);
            await t.Rpc(KernelId, HasTicket, """{"Debug":{"HasCap":null}}""");
        }),
        new("KRN-10", "shutdown", "A process cannot stop the node.", async t =>
            await (await t.Probe("a")).IsIgnored(KernelId, "\"Shutdown\"", later: Unknown)) { NotOnHyperdrive = "It would stop the node." },
        new("TMR-1", "timer", "A timer is answered with an empty body once its milliseconds have passed, the shorter first.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            var start = Stopwatch.GetTimestamp();
            await a.Send(TimerId, """{"SetTimer":300000}""", Asking with { Context = "long" });
            await a.Send(TimerId, """{"SetTimer":400}""", Asking with { Context = "short" });
            await a.GetsResponse("", new() { Peer = TimerId, Context = "short", Blob = None });
            Require(Stopwatch.GetElapsedTime(start) > TimeSpan.FromMilliseconds(390), "The timer went off early.");
        }),
        new("TMR-2", "request's own timeout", "A timer that is longer than its request's timeout ends in that timeout.", async t =>
            await (await t.Probe("a", Setup.Bare)).Does(
                CallStep(TimerId, """{"SetTimer":300000}""", new() { Timeout = 1 }),
                new() { Kind = "timeout" })),
        new("TMR-3", "no answer", "The timer answers neither Debug nor a bad body.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await a.IsIgnored(TimerId, "\"Debug\"", later: """{"SetTimer":1}""");
            await a.IsIgnored(TimerId, """{"SetTimer":-1}""", later: """{"SetTimer":1}""");
        }),
        new("STA-4", "closed to apps", "The state module ignores an app, even one that may message it.", async t =>
        {
            var a = await t.Probe("a");
            await a.SetState("kept");
            await a.Does(CallStep(StateId, """{"DeleteState":"<a>"}""", new() { Timeout = 1 }), new() { Kind = "timeout" });
            await a.HasState("kept");
        }),
        new("STA-5", "state module", "The state module sets, gets and deletes the value that the process itself sees.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await a.SetState("own");
            await t.Rpc(StateId, """{"GetState":"<a>"}""", "\"GetState\"", and: new() { Blob = "own", Mime = "application/octet-stream" });
            await t.Rpc(StateId, """{"SetState":"<a>"}""", "\"SetState\"", new() { Blob = "given" });
            await a.HasState("given");
            await t.Rpc(StateId, """{"DeleteState":"<a>"}""", "\"DeleteState\"");
            await t.Rpc(StateId, """{"DeleteState":"<a>"}""", "\"DeleteState\"");
            await a.HasState(None);
        }),
        new("STA-6", "errors", "The state module names a missing value, a missing blob and a bad body.", async t =>
        {
            await t.Rpc(StateId, """{"GetState":"<tag>:<pkg>"}""", """{"Err":{"NotFound":{"process_id":"<tag>:<pkg>"}}}""");
            await t.Rpc(StateId, """{"SetState":"<tag>:<pkg>"}""", """{"Err":{"BadBytes":{"action":"…"}}}""");
            await t.Rpc(StateId, "{", """{"Err":{"BadJson":{"error":"…"}}}""");
        }),
    ];

    private static Bytes Component => Bytes.Of(ConformanceProbe.Component.Span);

    // Of the two capabilities, the sender holds only the first.
    private static Task<Msg> Initialize(Trial t, string expected, Bytes? blob) => t.Rpc(
        KernelId,
        """
        {"InitializeProcess":{"id":"<a>","wasm_bytes_handle":"/<pkg>/pkg/probe.wasm","wit_version":1,"on_exit":"None","public":true,
        "initial_capabilities":[{"issuer":"<node>@kv:distro:sys","params":"\"messaging\""},{"issuer":"<node>@p:q:r","params":"\"ticket\""}]}}
        """,
        expected,
        new() { Blob = blob });
}
