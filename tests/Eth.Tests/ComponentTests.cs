using System.Text.RegularExpressions;

namespace ProcessLib.Eth.Tests;

public sealed partial class ComponentTests : ChainFixture
{
    [Test]
    public async Task The_counter_deploys_signs_reads_follows_its_events_and_reports_a_revert()
    {
        await Test.Node.InstallAsync(Repository.PathOf("samples/Counter"));
        var counter = ProcessId.Parse("counter:counter:template.os").At(Test.Node.Name);
        async Task<string> Ask(string body) => (await Test.CallAsync(counter, body)).Text;

        Assert.That(await Ask("\"Read\""), Does.Contain("Send Deploy first"));
        Assert.That(await Ask("\"Deploy\""), Is.EqualTo("""{"Ok":"deployed at 0x5FbDB2315678afecb367f032d93F642f64180aa3"}"""));
        Assert.That(await Ask("\"Decrement\""), Does.StartWith("{\"Err\":").And.Contain("the contract reverted: the count is zero"));

        var hash = Hash().Match(await Ask("""{"SetNumber": 55}""")).Value;
        await Test.WaitForPrintAsync($"transaction hash: {hash}");
        Assert.That((await Chain.RpcAsync("eth_getTransactionReceipt", hash)).GetProperty("type").GetString(), Is.EqualTo("0x2"));
        await Ask("\"Read\"");
        await Test.WaitForPrintAsync("current count: 55");
        await Ask("\"Increment\"");
        await Ask("\"Read\"");
        await Test.WaitForPrintAsync("current count: 56");
        await Test.WaitForPrintAsync($"{Anvil.Account} changed the count to 55");
        await Test.WaitForPrintAsync($"{Anvil.Account} changed the count to 56");
        Assert.That(string.Join('\n', Test.Prints), Does.Not.Contain(Anvil.Key[2..]));
    }

    [Test]
    public async Task A_component_that_only_reads_carries_no_signer()
    {
        await Chain.RpcAsync("anvil_setCode", Bob.ToString(), Anvil.MirrorCode);
        var reader = Test.AddProcess("reader", Test.Node.LoadComponent(PathOf("EthReader")));
        Assert.That((await Test.CallAsync(reader, $"[\"{Bob}\",3]")).Text, Is.EqualTo("3"));
        foreach (var name in (string[])["EthECKey", "ECDomainParameters"])
            Assert.That((Has("Counter", name), Has("EthReader", name)), Is.EqualTo((true, false)), name);
        Assert.That(Has("Counter", "JsonSerializerInternalReader"), Is.False, "Newtonsoft.Json is trimmed away.");
    }

    private static string PathOf(string component) => Path.Combine(AppContext.BaseDirectory, component + ".wasm");

    private static bool Has(string component, string typeName) =>
        File.ReadAllBytes(PathOf(component)).AsSpan().IndexOf(System.Text.Encoding.UTF8.GetBytes(typeName)) >= 0;

    [GeneratedRegex("0x[0-9a-f]{64}")]
    private static partial Regex Hash();
}
