namespace ProcessLib.Eth.Tests;

/// <summary>A node on a fake clock with no provider, a scripted server, and a process that speaks the service's JSON.</summary>
public abstract class ServiceFixture : NodeFixture
{
    protected const string Ok = "\"Ok\"";

    protected ScriptedProvider Server { get; private set; } = null!;

    protected Probe App { get; private set; } = null!;

    protected Address Eth => Local("eth:distro:sys");

    [SetUp]
    public async Task StartServer() => (Server, App) = (await ScriptedProvider.StartAsync(), Test.AddProbe("app"));

    [TearDown]
    public async Task StopServer() => await Server.DisposeAsync();

    protected static string Call(string method, string parameters = "[]") =>
        $$$"""{"Request":{"chain_id":1,"method":"{{{method}}}","params":{{{parameters}}}}}""";

    protected static string Subscribe(ulong id, string kind = "logs", string parameters = "{}") =>
        $$$"""{"SubscribeLogs":{"sub_id":{{{id}}},"chain_id":1,"kind":"{{{kind}}}","params":{{{parameters}}}}}""";

    protected static string Entry(string url, int chain = 1) =>
        $$$$"""{"chain_id":{{{{chain}}}},"trusted":false,"provider":{"RpcUrl":{"url":"{{{{url}}}}"}}}""";

    protected static string Err(string name) => $$"""{"Err":"{{name}}"}""";

    protected static string Response(string json) => $$"""{"Response":{{json}}}""";

    protected static string Update(ulong id, object result) => $$$"""{"Ok":{"id":{{{id}}},"result":{{{result}}}}}""";

    /// <summary>As the embedder, which holds the root capability.</summary>
    protected async Task<string> AsRoot(string body) => (await Test.CallAsync(Eth, body)).Text;

    protected async Task<string> AsApp(string body, int seconds = 60) => (await App.CallAsync(Ask(Eth, body, seconds))).Text;

    protected async Task Use(params string[] urls) =>
        Assert.That(await AsRoot($$"""{"SetProviders":[{{string.Join(',', urls.Select(url => Entry(url)))}}]}"""), Is.EqualTo(Ok));
}
