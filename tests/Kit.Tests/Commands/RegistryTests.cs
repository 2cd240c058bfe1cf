using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ProcessLib.Eth;

namespace ProcessLib.Kit.Tests;

/// <summary>The registry of <c>pkit chain</c> must do as Hyperware's own contracts do, so each test runs on both.</summary>
[TestFixture(false)]
[TestFixture(true)]
internal sealed class RegistryTests(bool isReal)
{
    // Anvil's second and third.
    private static readonly EthAddress Alice = EthAddress.Parse("0x70997970C51812dc3A010C7d01b50e0d17dc79C8");
    private static readonly EthAddress Bob = EthAddress.Parse("0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC");

    private static readonly EthAddress Os = EthAddress.Parse("0x9b3853358ede717fc7D4806cF75d7A4d4517A9C9");
    private static readonly EthAddress Account = EthAddress.Parse("0x0000000000EDAd72076CBe7b9Cfa3751D5a85C97");
    private static readonly EthAddress OpenMinter = EthAddress.Parse("0xE01dCbD3Ed5f709874A1eA7a25677de18C8661c9");
    private static readonly EthAddress Multicall = EthAddress.Parse("0xcA11bde05977b3631167028862bE2a173976CA11");
    private static readonly EthAddress Map = Hypermap.DefaultAddress;

    private static readonly string[] Signatures =
    [
        "get(bytes32)", "tbaOf(bytes32)", "mint(address,bytes,bytes,address)", "note(bytes,bytes)", "fact(bytes,bytes)", "gene(address)",
        "approve(address,uint256)", "transferFrom(address,address,uint256)", "execute(address,uint256,bytes,uint8)", "token()",
        "isValidSigner(address,bytes)", "aggregate((address,bytes)[])",
    ];

    private Anvil _anvil;

    [OneTimeSetUp]
    public async Task Deploy()
    {
        _anvil = await Anvil.StartAsync();
        await (isReal ? RealContracts.DeployAsync(_anvil) : DevRegistry.DeployAsync(_anvil.Port, default));
    }

    [OneTimeTearDown]
    public async Task Stop() => await (_anvil?.DisposeAsync() ?? default);

    [Test]
    public async Task The_first_account_owns_os_whose_name_is_in_a_log()
    {
        var filter = new JsonObject { ["fromBlock"] = "0x0", ["topics"] = new JsonArray(null, default(EthHash).ToString()) };

        Assert.That(await GetAsync("os"), Is.EqualTo((Os, EthAddress.Parse(Anvil.Account), "")));
        Assert.That(Changes(await _anvil.RpcAsync("eth_getLogs", filter)), Does.Contain("Name os "));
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

    private static byte[] Call(string function, params AbiValue[] arguments) =>
        [.. EthHash.Keccak(Signatures.Single(one => one.Split('(')[0] == function)).ToArray()[..4], .. Abi.Encode(arguments)];

    private static AbiValue Label(string label) => Abi.Bytes.Of(Encoding.UTF8.GetBytes(label));

    private static byte[] Write(string function, string label, byte[] data) => Call(function, Label(label), Abi.Bytes.Of(data));

    private static byte[] Mint(string label, EthAddress owner, byte[] initialization) =>
        Call("mint", Abi.Address.Of(owner), Label(label), Abi.Bytes.Of(initialization), Abi.Address.Of(Account));

    private static byte[] Execute(byte[] call, EthAddress? library = null) =>
        Call("execute", Abi.Address.Of(library ?? Map), Abi.UInt256.Of(0), Abi.Bytes.Of(call), Abi.UInt256.Of(library is null ? 0 : 1));

    // REG-1
    private static byte[] Batch(params (string Label, byte[] Data)[] notes)
    {
        var calls = Abi.Array(Abi.Tuple(Abi.Address, Abi.Bytes)).Of([.. notes.Select(note => (Map, Write("note", note.Label, note.Data)))]);
        return Execute(Call("aggregate", calls), Multicall);
    }

    private static List<string> Changes(JsonElement logs) =>
    [
        .. from log in Json.Deserialize<List<EthLog>>(Encoding.UTF8.GetBytes(logs.GetRawText()))
           let change = Hypermap.Decode(log)
           where change is not null
           select $"{change.Kind} {change.Label} {Convert.ToHexStringLower(change.Data)}",
    ];

    private Task<JsonElement> SendAsync(EthAddress from, EthAddress to, byte[] data) =>
        _anvil.SendAsync(from.ToString(), to.ToString(), "0x" + Convert.ToHexString(data));

    private void Reverts(EthAddress from, EthAddress to, byte[] data) =>
        Assert.That(() => SendAsync(from, to, data), Throws.InvalidOperationException.With.Message.Contain("revert"));

    private async Task<byte[]> CallAsync(EthAddress to, byte[] data)
    {
        var call = new JsonObject { ["to"] = to.ToString(), ["data"] = "0x" + Convert.ToHexString(data) };
        return Convert.FromHexString((await _anvil.RpcAsync("eth_call", call)).GetString()![2..]);
    }

    private async Task<(EthAddress Account, EthAddress Owner, string Data)> GetAsync(string name)
    {
        var result = await CallAsync(Map, Call("get", Abi.Bytes32.Of(Hypermap.Namehash(name))));
        var (account, owner, data) = Abi.Tuple(Abi.Address, Abi.Address, Abi.Bytes).Decode(result);
        return (account, owner, Convert.ToHexStringLower(data));
    }

    private async Task<EthAddress> MintAsync(string label)
    {
        await SendAsync(Alice, Os, Mint(label, Alice, []));
        return (await GetAsync(label + ".os")).Account;
    }
}
