using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ProcessLib.Eth;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

/// <summary>The registry of <c>pkit chain</c> must do as Hyperware's own contracts do, so each test runs on both.</summary>
[TestFixture(false)]
[TestFixture(true)]
internal sealed class RegistryTests(bool isReal) : ChainFixture(isReal)
{
    [Test]
    public async Task The_first_account_owns_os_whose_name_is_in_a_log()
    {
        var filter = new JsonObject { ["fromBlock"] = "0x0", ["topics"] = new JsonArray(null, default(EthHash).ToString()) };

        Assert.That(await GetAsync("os"), Is.EqualTo((Os, EthAddress.Parse(Anvil.Account), "")));
        Assert.That(Changes(await Chain.RpcAsync("eth_getLogs", filter)), Does.Contain("Name os "));
    }

    [Test]
    public async Task Anyone_mints_a_name_with_its_notes()
    {
        var receipt = await SendAsync(Alice, Os, Mint("first", Alice, Batch(("~ip", [192, 0, 2, 1]), ("~ws-port", [0x23, 0x28]))));

        Assert.That(Changes(receipt.GetProperty("logs")), Is.EqualTo(["Name first ", "Note ~ip c0000201", "Note ~ws-port 2328"]));
        Assert.That((await GetAsync("first.os")).Owner, Is.EqualTo(Alice));
        Assert.That(await GetAsync("~ip.first.os"), Is.EqualTo((default(EthAddress), default(EthAddress), "c0000201")));
        Assert.That(await GetAsync("nobody.os"), Is.EqualTo((default(EthAddress), default(EthAddress), "")));
    }

    [Test]
    public async Task An_account_knows_its_name_and_its_owner()
    {
        var account = await MintAsync("known");
        var token = Abi.Tuple(Abi.UInt64, Abi.Address, Abi.Bytes32).Decode(await CallAsync(account, Call("token")));
        async Task<string> SignerAsync(EthAddress who) =>
            Convert.ToHexStringLower((await CallAsync(account, Call("isValidSigner", Abi.Address.Of(who), Abi.Bytes.Of([]))))[..4]);

        Assert.That(token, Is.EqualTo((Anvil.ChainId, Map, Hypermap.Namehash("known.os"))));
        Assert.That((await SignerAsync(Alice), await SignerAsync(Bob)), Is.EqualTo(("523e3260", "00000000")));
        Assert.That(Abi.Address.Decode(await CallAsync(Map, Call("tbaOf", Abi.Bytes32.Of(token.Item3)))), Is.EqualTo(account));
    }

    [Test]
    public async Task The_SDK_pays_and_calls_through_a_names_account()
    {
        var address = await MintAsync("paying");
        await Chain.RpcAsync("anvil_setBalance", address.ToString(), "0x10");
        var options = new NodeOptions { Eth = new() { Providers = [ProviderConfig.ForUrl(Anvil.ChainId, Chain.WebSocketUrl)] } };
        await using var test = await TestNode.StartAsync(TimeProvider.System, options);

        await test.AddProbe("app").RunAsync(process =>
        {
            var chain = process.Eth.Chain(Anvil.ChainId);
            var owner = new EthWallet(chain, EthKey.Parse("0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d"));
            var (account, payee) = (new TokenBoundAccount(chain.Contract(address)), EthKey.Generate().Address);
            owner.Execute(account.Execute(new() { To = payee, Value = 6 }));

            Assert.That(((int)chain.GetBalance(address), (int)chain.GetBalance(payee)), Is.EqualTo((10, 6)));
            Assert.That((account.IsValidSigner(Alice).Read(), account.IsValidSigner(Bob).Read()), Is.EqualTo((true, false)));
            var (_, contract, id) = account.Token().Read();
            var inner = account.Execute(new Erc721(chain.Contract(contract)).OwnerOf(id));
            Assert.That(Abi.Address.Decode(inner.Read(from: Alice)), Is.EqualTo(Alice));
            Assert.Throws<EthException>(() => inner.Read(from: Bob));
            Assert.Throws<ArgumentException>(() => account.Execute(new() { To = payee, Gas = 21_000 }));
            Assert.That(
                owner.Execute(new Hypermap(chain).SetGene(address, Account)).Logs[0].Topics[0],
                Is.EqualTo(EthHash.Keccak("Gene(bytes32,address)")));
        });
    }

    [Test]
    public async Task Only_the_owner_changes_or_clears_a_note_and_a_bad_one_undoes_its_batch()
    {
        var account = await MintAsync("noted");

        await SendAsync(Alice, account, Batch(("~a", [1]), ("~b", [2])));
        await SendAsync(Alice, account, Batch(("~a", [])));
        Reverts(Bob, account, Batch(("~b", [3])));
        Reverts(Alice, Map, Write("note", "~b", [3]));
        Reverts(Alice, account, Batch(("~b", [3]), ("~B", [3])));
        Reverts(Alice, account, Batch(("b", [3])));

        Assert.That(((await GetAsync("~a.noted.os")).Data, (await GetAsync("~b.noted.os")).Data), Is.EqualTo(("", "02")));
    }

    [Test]
    public async Task A_fact_is_written_once()
    {
        var account = await MintAsync("factual");

        var receipt = await SendAsync(Alice, account, Execute(Write("fact", "!born", [7])));
        Reverts(Alice, account, Execute(Write("fact", "!born", [8])));

        Assert.That(Changes(receipt.GetProperty("logs")), Is.EqualTo(["Fact !born 07"]));
    }

    [Test]
    public async Task A_name_must_be_free_valid_and_short()
    {
        await MintAsync(new string('x', 63));

        foreach (var label in (string[])[new('x', 63), new('y', 64), "", "Upper", "a.b", "a_b", "~note"])
            Reverts(Bob, Os, Mint(label, Bob, []));
    }

    [Test]
    public async Task Only_the_owner_mints_under_an_ordinary_name()
    {
        var account = await MintAsync("parent");

        await SendAsync(Alice, account, Execute(Mint("app", Bob, Batch(("~uri", [9])))));
        Reverts(Bob, account, Execute(Mint("other", Bob, [])));

        Assert.That(((await GetAsync("app.parent.os")).Owner, (await GetAsync("~uri.app.parent.os")).Data), Is.EqualTo((Bob, "09")));
    }

    [Test]
    public async Task A_gene_is_inherited()
    {
        var account = await MintAsync("ancestor");
        await SendAsync(Alice, account, Execute(Call("gene", Abi.Address.Of(OpenMinter))));
        await SendAsync(Alice, account, Execute(Mint("child", Alice, [])));

        await SendAsync(Bob, (await GetAsync("child.ancestor.os")).Account, Mint("grandchild", Bob, []));

        Assert.That((await GetAsync("grandchild.child.ancestor.os")).Owner, Is.EqualTo(Bob));
    }

    [Test]
    public async Task A_name_that_is_given_away_obeys_its_new_owner()
    {
        var account = await MintAsync("given");
        var id = Abi.UInt256.Of(new BigInteger(Hypermap.Namehash("given.os").ToArray(), isUnsigned: true, isBigEndian: true));
        var transfer = Call("transferFrom", Abi.Address.Of(Alice), Abi.Address.Of(Bob), id);

        Reverts(Bob, Map, transfer);
        await SendAsync(Alice, Map, Call("approve", Abi.Address.Of(Bob), id));
        await SendAsync(Bob, Map, transfer);

        Reverts(Alice, account, Batch(("~a", [1])));
        await SendAsync(Bob, account, Batch(("~a", [1])));
        Assert.That((await GetAsync("given.os")).Owner, Is.EqualTo(Bob));
    }

    private static List<string> Changes(JsonElement logs) =>
    [
        .. from log in Json.Deserialize<List<EthLog>>(Encoding.UTF8.GetBytes(logs.GetRawText()))
           let change = Hypermap.Decode(log)
           where change is not null
           select $"{change.Kind} {change.Label} {Convert.ToHexStringLower(change.Data)}",
    ];

    private void Reverts(EthAddress from, EthAddress to, byte[] data) =>
        Assert.That(() => SendAsync(from, to, data), Throws.InvalidOperationException.With.Message.Contain("revert"));

    private async Task<EthAddress> MintAsync(string label)
    {
        await SendAsync(Alice, Os, Mint(label, Alice, []));
        return (await GetAsync(label + ".os")).Account;
    }
}
