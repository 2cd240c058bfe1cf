using System.Text;
using System.Text.Json.Nodes;
using ProcessLib.Eth;

namespace ProcessLib.Kit.Tests;

[TestFixture(false)]
[TestFixture(true)]
internal sealed class RegisterTests(bool isReal) : NetworkCommandFixture(isReal)
{
    private const string Name = "alice.os";

    [Test]
    public async Task It_shows_the_cost_asks_and_writes_Hyperdrives_notes()
    {
        string[] line = ["register", Name, "--ip", "192.0.2.1", .. OnChain];
        var declined = Start(line);
        await declined.TypeAsync(Password, "It costs at most 0.0");
        await declined.TypeAsync("n", "Nothing was sent.");
        await declined.EndAsync(exitCode: 1);
        Assert.That(((await GetAsync(Name)).Owner, File.Exists(KeysOf(Name))), Is.EqualTo((default(EthAddress), false)));

        var agreed = Start(line);
        await agreed.TypeAsync(Password, "Send it? [y/N]");
        await agreed.TypeAsync("y", $"{Name} is registered.");
        await agreed.EndAsync();

        var keys = Keyfile.Load(KeysOf(Name), Password);
        Assert.That(await NotesAsync(Name), Is.EqualTo([keys.PublicKey[2..], "c0000201", "2328", "2710", ""]));
        Assert.That(agreed.Error.ToString(), Does.Not.Contain(Password).And.Not.Contain(Convert.ToHexStringLower(keys.ExportKey())));
    }

    [Test]
    public async Task A_reset_clears_the_other_kinds_notes_first_and_a_repeat_sends_nothing()
    {
        await NoteAsync("router.os", ("~net-key", new byte[32]), ("~ip", [192, 0, 2, 9]), ("~ws-port", [0, 1]));
        await RunAsync(Register(Name, "--ip", "192.0.2.1"));
        var key = (await NotesAsync(Name))[0];

        await RunAsync(Register(Name, "--router", "router.os"));
        var block = await BlockNumberAsync();
        await RunAsync(Register(Name, "--router", "router.os"));

        var logs = await Chain.RpcAsync("eth_getLogs", new JsonObject { ["fromBlock"] = block });
        Assert.That(
            Json.Deserialize<List<EthLog>>(Encoding.UTF8.GetBytes(logs.GetRawText())).Select(Hypermap.Decode).OfType<HypermapChange>()
                .Select(note => note.Label),
            Is.EqualTo(["~ip", "~ws-port", "~tcp-port", "~net-key", "~routers"]));
        Assert.That(await NotesAsync(Name), Is.EqualTo([key, "", "", "", Hypermap.Namehash("router.os").ToString()[2..]]));
        Assert.That((await BlockNumberAsync(), Keyfile.Load(KeysOf(Name), Password).Routers.Single()), Is.EqualTo((block, "router.os")));
    }

    [Test]
    public async Task A_change_of_key_that_fails_loses_neither_key_and_can_be_run_again()
    {
        await RunAsync(Register(Name, "--ip", "192.0.2.1"));
        var old = await File.ReadAllBytesAsync(KeysOf(Name));
        string[] line =
            ["register", Name, "--ip", "192.0.2.1", "--new-key", "-y", "--rpc", $"31337={Web.Url}/rpc/api-key", .. WithPassword];

        Web.Refuses = call => (string?)call["method"] == "eth_sendRawTransaction";
        var failure = await RefusalAsync(line);
        Assert.That(failure, Does.Contain("run the same command again").And.Not.Contain("api-key"));
        Assert.That(await File.ReadAllBytesAsync(KeysOf(Name)), Is.EqualTo(old));

        Web.Refuses = _ => false;
        await RunAsync(line);
        var home = Path.GetDirectoryName(KeysOf(Name))!;
        var key = Keyfile.Load(KeysOf(Name), Password).PublicKey;
        Assert.That((await NotesAsync(Name))[0], Is.EqualTo(key[2..]));
        Assert.That(failure, Does.Contain(key).And.Contain("It has another key now"));
        Assert.That(
            await File.ReadAllBytesAsync(Directory.GetFiles(home, ".keys.*").Single(file => file != KeysOf(Name))),
            Is.EqualTo(old));
    }

    [Test]
    public async Task For_another_wallet_it_prints_the_call_and_finishes_once_that_is_mined()
    {
        var line = Register(Name, "--ip", "192.0.2.1", "--safe", $"{Bob}");

        var printed = await RunAsync(line);
        Assert.That((await GetAsync(Name)).Owner, Is.Default);
        await SendPrintedAsync(Bob, printed);

        Assert.That((await Start(line).EndAsync()).Error.ToString(), Does.StartWith($"{Name} is registered."));
        Assert.That((await GetAsync(Name)).Owner, Is.EqualTo(Bob));
    }

    [Test]
    public async Task A_keystore_from_Foundry_signs_for_a_name_under_its_own()
    {
        // Anvil's second key, which is Alice's.
        const string Key = "0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d";
        await MakeWalletAsync(Key);
        await NoteAsync(Name);
        var line = Register("laptop.alice.os", "--ip", "2001:db8::1", "-k", PathOf("wallet"), "--keystore-password-file");

        Assert.That(await FailAsync([.. line, Write("wrong", "wrong")]), Does.EndWith("The password does not open the keystore."));
        await RunAsync([.. line, PathOf("password")]);

        Assert.That(
            ((await GetAsync("laptop.alice.os")).Owner, (await GetAsync("~ip.laptop.alice.os")).Data),
            Is.EqualTo((Alice, "20010db8000000000000000000000001")));
    }

    [TestCase("taken.os --ip 192.0.2.1", "taken.os belongs to 0x7099")]
    [TestCase("mine.taken.os --ip 192.0.2.1", "taken.os does not let 0xf39")]
    [TestCase("alice.nowhere --ip 192.0.2.1", "The chain has no nowhere")]
    [TestCase("Alice --ip 192.0.2.1", "is no name for a node")]
    [TestCase("alice.os", "Say how others reach the node")]
    [TestCase("alice.os --router taken.os", "taken.os cannot be a router")]
    [TestCase("alice.os --router taken.os --ip 192.0.2.1", "Give only one of the two")]
    [TestCase("alice.os --ip 192.0.2.1 --tcp-port 0 --ws-port 0", "needs a port")]
    public async Task What_cannot_work_is_refused_before_anything_is_written(string arguments, string expected)
    {
        await NoteAsync("taken.os");
        var (words, block) = (arguments.Split(' '), await BlockNumberAsync());

        Assert.That(await FailAsync(Register(words[0], words[1..])), Does.Contain(expected));
        Assert.That((await BlockNumberAsync(), Directory.Exists(PathOf("pkit/homes"))), Is.EqualTo((block, false)));
    }

    [Test]
    public async Task A_provider_of_another_chain_is_noticed()
    {
        var url = "@" + Write("url", Chain.WebSocketUrl + "\n");

        Assert.That(
            await FailAsync(["register", Name, "--ip", "192.0.2.1", "-s", $"{Bob}", "--rpc", url, .. WithPassword]),
            Does.Contain("The provider is for chain 31337, not 8453"));
    }

    private async Task<string[]> NotesAsync(string name) => await Task.WhenAll(
        "~net-key ~ip ~ws-port ~tcp-port ~routers".Split(' ').Select(async label => (await GetAsync($"{label}.{name}")).Data));
}

/// <summary>Base's own way: a name is reserved first, and goes behind Hyperware's routers.</summary>
internal sealed class RegisterOnBaseTests() : NetworkCommandFixture(isReal: true)
{
    protected override string[] AnvilArguments => ["--chain-id", "8453"];

    [Test]
    public async Task A_name_is_reserved_and_then_minted()
    {
        var root = EthAddress.Parse(await RealContracts.FindRootAccountAsync(Chain));
        var minter = Abi.Address.Of(EthAddress.Parse("0x0000000000676c29D858EFE19e61284C35942934"));
        var initialize = Abi.Bytes.Of(EthHash.Keccak("initialize()").ToArray()[..4]);
        await SendAsync(First, root, Execute(Call("mint", Abi.Address.Of(Bob), Label("base"), initialize, minter)));
        await SendAsync(First, root, Execute(Mint("hypr", Alice, [])));
        foreach (var number in Enumerable.Range(1, 12))
            await NoteAsync($"default-router-{number}.hypr", ("~net-key", new byte[32]), ("~ip", [192, 0, 2, 9]), ("~ws-port", [0, 1]));
        await MakeWalletAsync(Anvil.Key);
        string[] wallet = ["-k", PathOf("wallet"), "--keystore-password-file", PathOf("password")];
        string[] flags = ["-y", "--rpc", Chain.WebSocketUrl, .. wallet, .. WithPassword];

        Assert.That(await FailAsync(["register", "short.base", .. flags]), Does.Contain("at least 9 characters"));
        var run = Start(["register", "long-enough.base", .. flags]);
        await run.ExpectAsync("Waiting until the reservation is old enough");
        await Chain.RpcAsync("evm_increaseTime", 30);
        await Chain.RpcAsync("anvil_mine", 1);
        await run.EndAsync();

        Assert.That(
            ((await GetAsync("long-enough.base")).Owner, (await GetAsync("~routers.long-enough.base")).Data.Length),
            Is.EqualTo((First, 3 * 64)));
    }
}
