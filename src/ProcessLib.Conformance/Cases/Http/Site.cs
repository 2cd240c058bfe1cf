namespace ProcessLib.Conformance;

/// <summary>What a probe does as a web app.</summary>
internal static class Site
{
    public const string Done = """{"Ok":null}""";
    public const string Plain = """{"status":200,"headers":{}}""";

    /// <summary>The page has no set text, so it is known by its form.</summary>
    public const string LoginPage = "…password…";

    public static Task Bind(this Probe probe, string path, string? cached = null, bool authenticated = false, bool localOnly = false) =>
        probe.Ask(
        ServerId,
        $$$"""{"Bind":{"path":"{{{path}}}","authenticated":{{{Json(authenticated)}}},"local_only":{{{Json(localOnly)}}},"cache":{{{Json(cached is not null)}}} }}""",
        Done,
        new() { Blob = cached is null ? null : (Bytes)cached });

    public static Task BindSocket(this Probe probe, string path, bool authenticated = false, bool extension = false) => probe.Ask(
        ServerId,
        $$$"""{"WebSocketBind":{"path":"{{{path}}}","authenticated":{{{Json(authenticated)}}},"extension":{{{Json(extension)}}} }}""",
        Done);

    /// <summary>Checks the request that reaches the probe, answers it, and gives what the client then gets.</summary>
    public static async Task<HttpText> Serves(
        this Probe probe,
        Task<HttpText> client,
        string request = "…",
        string answer = Plain,
        Msg? with = null,
        Msg? and = null)
    {
        var arrival = probe.GetsRequest(request, and);
        if (await Task.WhenAny(arrival, client) == client)
            throw new ConformanceException($"The server answered {(await client).Status} without asking the process.");
        await arrival;
        await probe.Respond(answer, with);
        return await client;
    }

    /// <summary>A probe <c>a</c> with a client on its WebSocket, whose id is <c>&lt;channel&gt;</c>.</summary>
    public static async Task<(Probe Probe, Link Client)> WithSocket(Trial t, bool extension = false)
    {
        var a = await t.Probe("a");
        await a.BindSocket("/", extension: extension);
        var client = (await t.Upgrade("/<a>/").Is(101)).Link;
        await a.GetsRequest("""{"WebSocketOpen":{"path":"…","channel_id":<?channel>,…}}""");
        return (a, client);
    }

    private static string Json(bool value) => value ? "true" : "false";
}
