namespace ProcessLib.Eth.Tests;

/// <summary>The ways in which providers and contracts spell the same thing.</summary>
public sealed class DialectTests : ServiceFixture
{
    private const string No = "0x08c379a0"
        + "0000000000000000000000000000000000000000000000000000000000000020"
        + "0000000000000000000000000000000000000000000000000000000000000002"
        + "6e6f000000000000000000000000000000000000000000000000000000000000";

    private const string Hash = "0x1111111111111111111111111111111111111111111111111111111111111111";

    [SetUp]
    public Task UseServer()
    {
        Test.Patience = 10 * Second;
        return Use(Server.Url());
    }

    [TestCase(-32015, "VM execution error.", "\"Reverted <no>\"")]
    [TestCase(-32015, "VM execution error.", "\"<no>\"")]
    [TestCase(-32603, "Internal JSON-RPC error.", """{"code":3,"message":"execution reverted","data":"<no>"}""")]
    [TestCase(-32000, "execution reverted", """{"originalError":{"code":3,"data":"<no>"}}""")]
    [TestCase(-32603, "Error: reverted", """{"txHash":"<hash>","data":"<no>"}""")]
    [TestCase(-32000, "VM Exception: revert", """{"<hash>":{"error":"revert","program_counter":1,"return":"<no>"},"stack":"at x"}""")]
    [TestCase(-32000, "execution reverted: <no>", "null")]
    [TestCase(-32000, "execution reverted: no", "null")]
    [TestCase(-32603, "VM Exception while processing transaction: reverted with reason string 'no'", "null")]
    public void A_reverts_reason_is_found(int code, string message, string data)
    {
        Server.Answer(call => call.Error(code, message, $",\"data\":{data}").Replace("<no>", No).Replace("<hash>", Hash));
        var failure = Assert.ThrowsAsync<EthException>(() => App.RunAsync(process => process.Eth.Chain(1).Call(new())));
        Assert.That((failure.RevertReason, Server.Calls.Count), Is.EqualTo(("no", 1)));
        Assert.That(failure.Message, Does.EndWith("the contract reverted: no"));
    }

    [TestCase("""{"data":"0xdeadbeef"}""", "0xdeadbeef")]
    [TestCase("\"Reverted 0xdeadbeef\"", "0xdeadbeef")]
    [TestCase("\"deadbeef\"", "0xdeadbeef")]
    [TestCase($$"""{"txHash":"{{Hash}}"}""", "0x")]
    [TestCase($"\"see {Hash}\"", "0x")]
    public void A_custom_error_is_found_and_a_hash_is_not_taken_for_one(string data, string expected)
    {
        Server.Answer(call => call.Error(3, "execution reverted", $",\"data\":{data}"));
        var failure = Assert.ThrowsAsync<EthException>(() => App.RunAsync(process => process.Eth.Chain(1).Call(new())));
        Assert.That((Hex.FromBytes(failure.RevertData), failure.RevertReason), Is.EqualTo((expected, (string?)null)));
    }

    [Test]
    public async Task A_name_or_symbol_may_be_a_bytes32()
    {
        Server.Answer(call => call.Result("\"0x4d4b520000000000000000000000000000000000000000000000000000000000\""));
        var texts = await App.RunAsync(process =>
        {
            var contract = process.Eth.Chain(1).Contract(EthAddress.Zero);
            var (token, things) = (new Erc20(contract), new Erc721(contract));
            return new[] { token.Symbol().Read(), token.Name().Read(), things.Symbol().Read(), things.Name().Read() };
        });
        Assert.That(texts, Is.All.EqualTo("MKR"));
    }

    [Test]
    public async Task A_word_that_is_no_text_is_no_symbol()
    {
        Server.Answer(call => call.Result("\"0x0000000000000000000000000000000000000000000000000000000000000020\""));
        await App.RunAsync(process =>
            Assert.Throws<EthException>(() => new Erc20(process.Eth.Chain(1).Contract(EthAddress.Zero)).Symbol().Read()));
    }

    [Test]
    public async Task Null_stands_for_an_empty_list()
    {
        Server.Answer(call => call.Result("null"));
        Assert.That(await App.RunAsync(process => process.Eth.Chain(1).GetLogs(new())), Is.Empty);
        Assert.That(await App.RunAsync(process => process.Eth.Chain(1).GetAccounts()), Is.Empty);
        Assert.That(RawJson.Parse($$"""{"address":"{{EthAddress.Zero}}","topics":null,"data":"0x"}""").Read<EthLog>().Topics, Is.Empty);
        var receipt = $$"""
            {"transactionHash":"{{Hash}}","transactionIndex":"0x0","blockHash":"{{Hash}}","blockNumber":"0x1","from":"{{EthAddress.Zero}}",
            "gasUsed":"0x1","cumulativeGasUsed":"0x1","logs":null}
            """;
        Assert.That(RawJson.Parse(receipt).Read<TransactionReceipt>().Logs, Is.Empty);
        var block = $$"""{"parentHash":"{{Hash}}","timestamp":"0x1","gasLimit":"0x1","gasUsed":"0x1","transactions":null}""";
        Assert.That(RawJson.Parse(block).Read<Block>().Transactions, Is.Empty);
    }
}
