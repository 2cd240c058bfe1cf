namespace ProcessLib.Conformance;

internal static class ScriptCases
{
    public static ConformanceCase[] All =>
    [
        new("TRM-1", "only typed lines", "The terminal does not run a line that another process sends it.", async t =>
        {
            var (a, b) = (await t.Probe("a"), await t.Probe("b", Setup.Bare));
            await a.Send(TerminalId, "m our@<b> sent");
            await Run(t, "m", "our@<b> marker -a 600", "…", () => Answer(b, "marker"));
            await b.GetsNothing();
        }),
        new(
            "TRM-4",
            "output as a response",
            "A script takes its arguments from its first message, answers with its output, and ends.",
            async t => await t.Gone(await Run(t, "echo", "one  two", "one  two"))),
        new("TRM-6", "aliases", "The terminal edits aliases for a process of its own package, and for no other.", async t =>
        {
            const string Set = """{"EditAlias":{"alias":"<tag>","process":"echo:terminal:sys"}}""";
            const string Remove = """{"EditAlias":{"alias":"<tag>","process":null}}""";
            var (a, insider) = (await t.Probe("a"), await Insider(t));
            await a.Send(TerminalId, Set);
            await insider.Ask(TerminalId, Remove, """{"EditAlias":"AliasNotFound"}""");
            await insider.Ask(TerminalId, Set, """{"EditAlias":"AliasSet"}""");
            await insider.Ask(TerminalId, Remove, """{"EditAlias":"AliasRemoved"}""");
        }),
        new("SCR-1", "echo", "echo gives its text back.", t => Run(t, "echo", "it's \"é\" | x", "it's \"é\" | x")),
        new("SCR-2", "alias", "alias has the terminal set an alias.", async t =>
        {
            var insider = await Insider(t);
            await Run(t, "alias", "<tag> echo:terminal:sys", "…");
            await insider.Ask(TerminalId, """{"EditAlias":{"alias":"<tag>","process":null}}""", """{"EditAlias":"AliasRemoved"}""");
        }),
        new("SCR-3", "cat", "cat gives the text of a file.", async t =>
        {
            await (await Drive.Create(t)).Write("f", "the text");
            await Run(t, "cat", "<drive>/f", "the text");
        }),
        new("SCR-4", "hi", "hi greets another node's net module, and gives its answer.", async t =>
        {
            var far = await FarNode.Join(t);
            await Run(t, "hi", "<far> hi", "response from <far>: ack", async () =>
            {
                var link = await far.Accept();
                await link.Gets("96 <?id> '<@script>' '<far>@net:distro:sys' … 92 68 69 …");
                await link.Send("96 <id> '<far>@net:distro:sys' '<@script>' c0 81 'Response' 92 94 c2 93 61 63 6b c0 90 c0 c0");
            });
        }),
        new("SCR-5", "m", "m sends the word in single quotes as the body, and with -a gives the response.", async t =>
        {
            var b = await t.Probe("b", Setup.Bare);
            await Run(t, "m", """our@<b> '{"a": "b c"}' -a 600""", "answer", () => Answer(b, """{"a": "b c"}"""));
        }),
        new(
            "SCR-6",
            "top",
            "top describes a process: its file, WIT version, on-exit, whether it is public, and its capabilities.",
            async t =>
        {
            await t.Probe("b", Setup.Bare);
            await Run(t, "top", "<b>", "<b>:…/<pkg>/pkg/probe.wasm…wit: …1…on-exit: None…public: true…capabilities:…use -c to display…");
        }),
        new("SCR-7", "kill", "kill ends a process and says so.", async t =>
        {
            var b = await t.Probe("b", Setup.Bare);
            await Run(t, "kill", "<b>", "killed process <b>");
            await t.IsAbsent(b);
        }),
        new("SCR-8", "clear-state", "clear-state deletes a process's state and says so.", async t =>
        {
            var b = await t.Probe("b", Setup.Bare);
            await b.SetState("state");
            await Run(t, "clear-state", "<b>", "Deleted state of process <b>");
            await b.HasState(None);
        }),
        new("SCR-9", "peer", "peer gives a node's key and routing from the directory.", async t =>
        {
            await FarNode.Join(t);
            await Run(t, "peer", "<far>", "peer identity for <far>:…networking key: …<farKey>…routing: …");
        }),
        new("SCR-10", "peers", "peers lists the nodes that are connected.", async t =>
        {
            await NetCases.Connected(t);
            await Run(t, "peers", "", "identities of current connected peers:…<far>…");
        }),
        new(
            "SCR-11",
            "net-diagnostics",
            "net-diagnostics gives the net module's report, which names the node.",
            t => Run(t, "net-diagnostics", "", "…<node>…")),
        new("SCR-12", "help", "help describes a script by name.", t => Run(t, "help", "kill", "…kill…process…")),
        new("SCR-13", "hfetch", "hfetch gives a banner with the node's name.", t => Run(t, "hfetch", "", "…<node>…")),
        new("SCR-14", "get-providers", "get-providers shows the Ethereum providers.", async t =>
        {
            await Chain.Create(t);
            await Run(t, "get-providers", "", $"…{t.Vars["rpc"].TrimEnd('/')}…");
        }),
    ];

    private static async Task Answer(Probe probe, string request)
    {
        await probe.GetsRequest(request);
        await probe.Respond("answer");
    }

    /// <summary>Does what the terminal does for a line, which nothing but its own console can give it.</summary>
    private static async Task<Probe> Run(Trial t, string name, string arguments, string output, Func<Task>? meanwhile = null)
    {
        var (launcher, script) = (
            await t.Probe("launcher", new Setup().And(Root(VfsId), Root(EthId))),
            t.Adopt("script", "<tag>:terminal:sys"));
        await new Drive(launcher, "/terminal:sys/pkg").Do($"{name}.wasm", "Read", "\"Read\"");
        await launcher.Ask(KernelId, Initialize("<script>", $"/terminal:sys/pkg/{name}.wasm"), "\"InitializedProcess\"", Inheriting);
        await Start(t, script);
        var answer = launcher.Ask(script, arguments, output);
        await await Task.WhenAny(answer, meanwhile?.Invoke() ?? answer);
        await answer;
        return script;
    }

    /// <summary>A probe in the terminal's own package.</summary>
    private static async Task<Probe> Insider(Trial t)
    {
        var insider = t.Adopt("insider", "<tag>-insider:terminal:sys");
        await t.Rpc(
            KernelId,
            Initialize("<insider>", "/<pkg>/pkg/probe.wasm"),
            "\"InitializedProcess\"",
            new() { Blob = Bytes.Of(ConformanceProbe.Component.Span) });
        await Start(t, insider);
        return insider;
    }

    private static string Initialize(string id, string path) => $$$"""
        {"InitializeProcess":{"id":"{{{id}}}","wasm_bytes_handle":"{{{path}}}","wit_version":1,"on_exit":"None","initial_capabilities":[],"public":true}}
        """;

    private static async Task Start(Trial t, Probe process)
    {
        var caps = new Setup().And(Root(VfsId), Root(EthId)).Holds.Select(cap =>
            $$"""{"issuer":"<node>@{{cap.Issuer}}","params":"{{cap.Params.Replace("\"", "\\\"", StringComparison.Ordinal)}}"}""");
        await t.RpcSend(
            KernelId,
            $$$"""{"GrantCapabilities":{"target":"{{{process.Id}}}","capabilities":[{{{string.Join(',', caps)}}}]}}""");
        await t.Rpc(KernelId, $$"""{"RunProcess":"{{process.Id}}"}""", "\"StartedProcess\"");
    }
}
