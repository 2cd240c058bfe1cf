namespace ProcessLib.Tests;

/// <summary>
/// The service here answers with the request's blob, and sends back the body that reached it, so that any answer can be had.
/// </summary>
public sealed class EthTests : DialectFixture
{
    private const string Call = """{"Request":{"chain_id":10,"method":"eth_blockNumber","params":null}}""";
    private const string RpcError = """{"Err":{"RpcError":{"code":3,"message":"reverted","data":null}}}""";
    private const string NoRpc = """{"Err":"NoRpcForChain"}""";
    private const string Relay =
        """{"Node":{"hns_update":{"name":"alice.os","public_key":"01","ips":["127.0.0.1"],"ports":{"ws":9000},"routers":[]},"use_as_provider":true}}""";
    private const string Relay09 =
        """{"Node":{"kns_update":{"name":"alice.os","public_key":"01","ips":["127.0.0.1"],"ports":{"ws":9000},"routers":[]},"use_as_provider":true}}""";
    private const string Relay07 =
        """{"Node":{"kns_update":{"name":"alice.os","owner":"","node":"0xfc921cbdfda30a7b21ad8f5c9ad542cbb5f6f3d0f8c2831fcd0325d1dbbdce8b","""
        + """ "public_key":"01","ip":"127.0.0.1","port":9000,"routers":[]},"use_as_provider":true}}""";

    protected override NodeOptions Options => new() { Services = [new Mirror()] };

    [TestCase(Dialect.Kinode09, """{"Response":"0x1b4"}""", """{"Response":{"value":"0x1b4"}}""")]
    [TestCase(Dialect.Kinode07, """{"Response":null}""", """{"Response":{"value":null}}""")]
    [TestCase(
        Dialect.Kinode09,
        """{"Response":{"value":18446744073709551616.0}}""",
        """{"Response":{"value":{"value":18446744073709551616.0}}}""")]
    [TestCase(Dialect.Kinode1, """{"Response":"0x1b4"}""", """{"Response":"0x1b4"}""")]
    [TestCase(Dialect.Kinode09, RpcError, RpcError)]
    [TestCase(Dialect.Kinode07, RpcError, NoRpc)]
    [TestCase(Dialect.Kinode1, """{"Err":"RateLimited"}""", NoRpc)]
    [TestCase(Dialect.Kinode1, "\"ProviderNotFound\"", "\"Ok\"")]
    [TestCase(Dialect.Hyperware, "\"ProviderNotFound\"", "\"ProviderNotFound\"")]
    public async Task Answers_have_each_releases_shape(Dialect dialect, string current, string early)
    {
        var response = await Old(dialect, "app").CallAsync(Ask(Service("eth"), Call) with { Blob = BlobOf(current) });
        Assert.That((TextOf(response.Blob), response.Text), Is.EqualTo((Call, early)));
    }

    [TestCase(Dialect.Kinode1, """{"RpcUrl":"ws://127.0.0.1:1"}""", """{"RpcUrl":{"url":"ws://127.0.0.1:1"}}""")]
    [TestCase(Dialect.Kinode09, Relay09, Relay)]
    [TestCase(Dialect.Kinode07, Relay07, Relay)]
    public async Task Providers_have_each_releases_shape(Dialect dialect, string early, string current)
    {
        var old = Old(dialect, "app");
        (early, current) = (Entry(early.Replace(" ", "")), Entry(current));
        foreach (var command in new[] { """{"AddProvider":E}""", """{"SetProviders":[E,E]}""" })
        {
            var response = await old.CallAsync(
                Ask(Service("eth"), command.Replace("E", early)) with
                {
                    Blob = BlobOf($$"""{"Providers":[{{current}}]}"""),
                });
            Assert.That(
                (TextOf(response.Blob), response.Text),
                Is.EqualTo((command.Replace("E", current), $$"""{"Providers":[{{early}}]}""")));
        }

        static string Entry(string provider) => $$"""{"chain_id":10,"trusted":false,"provider":{{provider}}}""";
    }

    private sealed class Mirror() : NodeService(SystemProcesses.Eth)
    {
        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            request.Respond(new Response(request.Blob!.Bytes) { Blob = new Blob(request.Body) });
            return default;
        }
    }
}
