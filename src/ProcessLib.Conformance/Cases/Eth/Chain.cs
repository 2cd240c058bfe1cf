using System.Security.Cryptography;

namespace ProcessLib.Conformance;

/// <summary>
/// A chain id of the case's own, <c>&lt;chain&gt;</c>, with a probe <c>a</c> that uses it and a provider <c>&lt;rpc&gt;</c>.
/// </summary>
internal sealed record Chain(Probe Probe, Provider Provider)
{
    public const string One = """{"Response":"0x1"}""";
    public const string Revert = """ "error":{"code":3,"message":"execution reverted","data":"0x01"}""";
    public const string Reverted = """{"Err":{"RpcError":{"code":3,"message":"execution reverted","data":"0x01"}}}""";

    public static async Task<Chain> Create(Trial t, bool isListed = true)
    {
        t.Vars["chain"] = $"{9_000_000_000L + RandomNumberGenerator.GetInt32(int.MaxValue)}";
        var chain = new Chain(await t.Probe("a"), new Provider(t, "rpc"));
        if (isListed)
            await Add(t, "<rpc>");
        return chain;
    }

    public static string Entry(string url) => """{"chain_id":<chain>,"trusted":true,"provider":{"RpcUrl":{"url":""" + $"\"{url}\"" + "}}}";

    public static Task Add(Trial t, string url) => Add(t, url, Entry(url));

    public static Task Add(Trial t, string name, string entry)
    {
        t.Finally(() => t.RootOf().Run(CallStep(EthId, $$"""{"RemoveProvider":[<chain>,"{{name}}"]}""")));
        return Configure(t, $$"""{"AddProvider":{{entry}} }""");
    }

    public static Task<Msg> Configure(Trial t, string action, string expected = Ok) => t.RootOf().Ask(EthId, action, expected);

    public static string Request(string method, string parameters = "[]") =>
        $$$"""{"Request":{"chain_id":<chain>,"method":"{{{method}}}","params":{{{parameters}}} }}""";

    public static string Subscription(string id) =>
        $$$"""{"SubscribeLogs":{"sub_id":{{{id}}},"chain_id":<chain>,"kind":"logs","params":{"topics":[]} }}""";

    public Task Call(string method, string expected = One, string parameters = "[]") =>
        Probe.Ask(EthId, Request(method, parameters), expected);

    public Task Subscribe(Trial t, string id = "1", string expected = Ok)
    {
        t.Finally(() => Probe.Start(SendStep(EthId, $$"""{"UnsubscribeLogs":{{id}} }""")));
        return Probe.Ask(EthId, Subscription(id), expected);
    }
}
