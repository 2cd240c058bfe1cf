using System.Text.Json;

namespace ProcessLib.Kit.Tests;

internal sealed class ChainTests : KitFixture
{
    [Test]
    public async Task A_fake_node_reaches_the_chain_by_either_flag()
    {
        var anvil = await Anvil.FindAsync("anvil");
        var chain = Start("chain", "-p", "0", "--anvil", anvil);
        var url = await chain.ExpectUrlAsync();
        var port = url.Split(':')[^1];
        var (node, _) = await BootAsync("--fakechain-port", port, "--rpc", $"{url}/?key=secret", "--rpc", $"10=http://127.0.0.1:{port}");

        foreach (var id in (int[])[31337, 8453, 10])
        {
            await node.TypeAsync(
                $$$"""m our@eth:distro:sys '{"Request":{"chain_id":{{{id}}},"method":"eth_chainId","params":[]}}' -a 60""",
                """{"Response":"0x7a69"}""");
        }

        await node.TypeAsync("get-providers", $"chain 8453: {url}/***");
        Assert.That(await FailAsync("c", "-p", port, "--anvil", anvil), Does.Contain("Anvil ended").And.Contain("--port"));
        Assert.That(await chain.StopAsync(), Is.Zero);
    }

    [Test]
    public async Task The_chain_has_a_registry_and_an_unused_first_account()
    {
        var chain = Start("chain", "-p", "0", "--anvil", await Anvil.FindAsync("anvil"));
        var (node, _) = await BootAsync("--fakechain-port", (await chain.ExpectUrlAsync()).Split(':')[^1]);
        Task AskAsync(string method, string parameters, string answer) => node.TypeAsync(
            $$$"""m our@eth:distro:sys '{"Request":{"chain_id":31337,"method":"{{{method}}}","params":[{{{parameters}}},"latest"]}}' -a 60""",
            answer);

        // get(bytes32), whose answer starts with the name's account.
        var get = $$"""{"to":"{{Eth.Hypermap.DefaultAddress}}","data":"0x8eaa6ac0{{Eth.Hypermap.Namehash("os").ToString()[2..]}}"}""";
        await AskAsync("eth_call", get, "9b3853358ede717fc7d4806cf75d7a4d4517a9c9");
        await AskAsync("eth_getTransactionCount", $"\"{Anvil.Account}\"", """{"Response":"0x0"}""");
        Assert.That(await chain.StopAsync(), Is.Zero);
    }

    [Test]
    public async Task A_kept_chain_returns_with_its_balances_and_logs_and_a_plain_one_starts_afresh()
    {
        var anvil = await Anvil.FindAsync("anvil");
        const string Balance = """["0x00000000000000000000000000000000000b0b00","latest"]""";
        const string Payment = $$"""[{"from":"{{Anvil.Account}}","to":"0x00000000000000000000000000000000000b0b00","value":"0x7"}]""";
        const string All = """[{"fromBlock":"0x0"}]""";

        var first = await AskAsync(["--persist"], ("eth_sendTransaction", Payment), ("evm_mine", "[]"), ("eth_getLogs", All));
        var plain = await AskAsync([], ("eth_getBalance", Balance));
        var again = await AskAsync(["--persist"], ("eth_getBalance", Balance), ("eth_getLogs", All));
        Assert.That((plain[0], again[0]), Is.EqualTo(("0x0", "0x7")));
        Assert.That(again[1], Is.EqualTo(first[2]).And.Contain("topics"));

        var stored = Write("pkit/chain/state.json", "{");
        Assert.That(await FailAsync("chain", "-p", "0", "--anvil", anvil, "--persist"), Does.Contain($"move or delete {stored}"));
        Assert.That(await File.ReadAllTextAsync(stored), Is.EqualTo("{"));

        async Task<List<string>> AskAsync(string[] flags, params (string Method, string Parameters)[] calls)
        {
            var chain = Start(["chain", "-p", "0", "--anvil", anvil, .. flags]);
            var url = (await chain.ExpectUrlAsync()).Replace("ws:", "http:");
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            var results = new List<string>();
            foreach (var (method, parameters) in calls)
            {
                using var call = new StringContent(
                    $$"""{"jsonrpc":"2.0","id":1,"method":"{{method}}","params":{{parameters}}}""",
                    null,
                    "application/json");
                using var response = await client.PostAsync(url, call);
                results.Add(JsonElement.Parse(await response.Content.ReadAsStringAsync()).GetProperty("result").ToString());
            }

            Assert.That(await chain.StopAsync(), Is.Zero);
            return results;
        }
    }

    [Test]
    public async Task Without_flags_a_fake_node_has_no_provider() =>
        await (await BootAsync()).Node.TypeAsync("get-providers", "no providers");

    [Test]
    public async Task Without_Anvil_it_says_how_to_install_it() =>
        Assert.That(await FailAsync("chain", "--anvil", PathOf("anvil")), Does.Contain("npm install --global @foundry-rs/anvil"));

    [Test]
    public async Task A_bad_url_is_refused_and_not_shown() =>
        Assert.That(
            (await Start("boot-fake-node", "--rpc", "rpc.invalid/secret").EndAsync(exitCode: 2)).Error.ToString(),
            Does.Contain("--rpc takes").And.Not.Contain("secret"));
}
