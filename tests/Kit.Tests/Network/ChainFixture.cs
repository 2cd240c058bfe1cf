using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ProcessLib.Eth;

namespace ProcessLib.Kit.Tests;

/// <summary>Gives each test an empty registry: ours, or Hyperware's own contracts. It writes there without the product's help.</summary>
internal abstract class ChainFixture(bool isReal) : KitFixture
{
    // Anvil's second and third.
    protected static readonly EthAddress Alice = EthAddress.Parse("0x70997970C51812dc3A010C7d01b50e0d17dc79C8");
    protected static readonly EthAddress Bob = EthAddress.Parse("0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC");

    protected static readonly EthAddress Os = EthAddress.Parse("0x9b3853358ede717fc7D4806cF75d7A4d4517A9C9");
    protected static readonly EthAddress Account = EthAddress.Parse("0x0000000000EDAd72076CBe7b9Cfa3751D5a85C97");
    protected static readonly EthAddress OpenMinter = EthAddress.Parse("0xE01dCbD3Ed5f709874A1eA7a25677de18C8661c9");
    protected static readonly EthAddress Multicall = EthAddress.Parse("0xcA11bde05977b3631167028862bE2a173976CA11");
    protected static readonly EthAddress Map = Hypermap.DefaultAddress;

    private static readonly string[] Signatures =
    [
        "get(bytes32)", "tbaOf(bytes32)", "mint(address,bytes,bytes,address)", "note(bytes,bytes)", "fact(bytes,bytes)", "gene(address)",
        "approve(address,uint256)", "transferFrom(address,address,uint256)", "execute(address,uint256,bytes,uint8)", "token()",
        "isValidSigner(address,bytes)", "aggregate((address,bytes)[])",
    ];

    private string? _start;
    private int _names;

    protected Anvil Chain { get; private set; } = null!;

    protected WebHost Web { get; private set; } = null!;

    protected virtual string[] AnvilArguments => [];

    [OneTimeSetUp]
    public async Task Deploy()
    {
        Chain = await Anvil.StartAsync(AnvilArguments);
        await (isReal ? RealContracts.DeployAsync(Chain) : DevRegistry.DeployAsync(Chain.Port, default));
    }

    [SetUp]
    public async Task RestoreChain()
    {
        if (_start is not null)
            await Chain.RpcAsync("evm_revert", _start);
        _start = (await Chain.RpcAsync("evm_snapshot")).GetString();
        Web = await WebHost.StartAsync(Chain);
    }

    [TearDown]
    public async Task StopWeb() => await Web.DisposeAsync();

    [OneTimeTearDown]
    public async Task StopChain() => await (Chain?.DisposeAsync() ?? default);

    protected static byte[] Call(string function, params AbiValue[] arguments) =>
        [.. EthHash.Keccak(Signatures.Single(one => one.Split('(')[0] == function)).ToArray()[..4], .. Abi.Encode(arguments)];

    protected static AbiValue Label(string label) => Abi.Bytes.Of(Encoding.UTF8.GetBytes(label));

    protected static byte[] Write(string function, string label, byte[] data) => Call(function, Label(label), Abi.Bytes.Of(data));

    protected static byte[] Mint(string label, EthAddress owner, byte[] initialization) =>
        Call("mint", Abi.Address.Of(owner), Label(label), Abi.Bytes.Of(initialization), Abi.Address.Of(Account));

    protected static byte[] Execute(byte[] call, EthAddress? library = null) =>
        Call("execute", Abi.Address.Of(library ?? Map), Abi.UInt256.Of(0), Abi.Bytes.Of(call), Abi.UInt256.Of(library is null ? 0 : 1));

    // REG-1
    protected static byte[] Batch(params (string Label, byte[] Data)[] notes)
    {
        var calls = Abi.Array(Abi.Tuple(Abi.Address, Abi.Bytes)).Of([.. notes.Select(note => (Map, Write("note", note.Label, note.Data)))]);
        return Execute(Call("aggregate", calls), Multicall);
    }

    /// <summary>Asks until the answer is the expected one, for what a node learns from the chain in its own time.</summary>
    protected static async Task EventuallyAsync<T>(Func<Task<T>> ask, T expected)
    {
        using var limit = new CancellationTokenSource(WebUser.Patience);
        while (!Equals(await ask(), expected) && !limit.IsCancellationRequested)
            await Task.Delay(20, CancellationToken.None);
        Assert.That(await ask(), Is.EqualTo(expected));
    }

    /// <summary>A name that no other test of the fixture has.</summary>
    protected string NewName(string stem) => $"{stem}-{++_names}.os";

    protected Task<JsonElement> SendAsync(EthAddress from, EthAddress to, byte[] data) =>
        Chain.SendAsync(from.ToString(), to.ToString(), "0x" + Convert.ToHexString(data));

    protected async Task<byte[]> CallAsync(EthAddress to, byte[] data)
    {
        var call = new JsonObject { ["to"] = to.ToString(), ["data"] = "0x" + Convert.ToHexString(data) };
        return Convert.FromHexString((await Chain.RpcAsync("eth_call", call)).GetString()![2..]);
    }

    protected async Task<(EthAddress Account, EthAddress Owner, string Data)> GetAsync(string name)
    {
        var result = await CallAsync(Map, Call("get", Abi.Bytes32.Of(Hypermap.Namehash(name))));
        var (account, owner, data) = Abi.Tuple(Abi.Address, Abi.Address, Abi.Bytes).Decode(result);
        return (account, owner, Convert.ToHexStringLower(data));
    }

    /// <summary>Writes notes as Alice, and first mints the name if need be.</summary>
    protected async Task NoteAsync(string name, params (string Label, byte[] Data)[] notes)
    {
        var (account, parts) = ((await GetAsync(name)).Account, name.Split('.', 2));
        if (account != default)
            await SendAsync(Alice, account, Batch(notes));
        else if (parts[1] == "os")
            await SendAsync(Alice, Os, Mint(parts[0], Alice, Batch(notes)));
        else
            await SendAsync(Alice, (await GetAsync(parts[1])).Account, Execute(Mint(parts[0], Alice, Batch(notes))));
    }
}
