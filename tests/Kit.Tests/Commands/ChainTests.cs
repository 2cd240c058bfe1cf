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
