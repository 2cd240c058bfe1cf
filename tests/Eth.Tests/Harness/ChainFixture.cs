using System.Text.Json.Nodes;

namespace ProcessLib.Eth.Tests;

/// <summary>Gives each test a fresh Anvil, and a node that reaches it through a cable.</summary>
public abstract class ChainFixture
{
    protected static readonly EthAddress Alice = EthAddress.Parse(Anvil.Account);
    protected static readonly EthAddress Bob = EthAddress.Parse("0x00000000000000000000000000000000000b0b00");
    protected static readonly AbiEvent<(EthAddress By, System.Numerics.BigInteger Number)> Changed = new(
        "Changed",
        Abi.Tuple(Abi.Address.Indexed, Abi.UInt256));

    private readonly Stack<IAsyncDisposable> _started = [];

    protected Anvil Chain { get; private set; } = null!;

    protected Cable Cable { get; private set; } = null!;

    protected TestNode Test { get; private set; } = null!;

    protected Probe App { get; private set; } = null!;

    [SetUp]
    public async Task StartChain()
    {
        _started.Push(Chain = await Anvil.StartAsync());
        Cable = new Cable(Chain.Port);
        await BootAsync(TimeProvider.System, Cable.Url());
    }

    [TearDown]
    public async Task StopChain()
    {
        if (_started.Count == 0)
            return;
        _started.Clear();
        await Test.DisposeAsync();
        Cable.Dispose();
        await Chain.DisposeAsync();
    }

    protected static byte[] Code(string name) => name == "Counter"
        ? Api.Contracts.CounterContract.Deployment().Data!
        : Hex.ToBytes(File.ReadAllText(Repository.PathOf($"tests/Eth.Tests/Contracts/{name}.hex")).Trim());

    protected static Contract Deploy(EthWallet wallet, string name, params AbiValue[] arguments) =>
        wallet.Provider.Contract(wallet.Execute(Contract.Deployment(Code(name), arguments)).ContractAddress!.Value);

    protected static async Task<string> CastAsync(params string[] arguments) =>
        (await new Command(await Anvil.FindAsync("cast"), arguments).OutputAsync()).Trim();

    protected async Task BootAsync(TimeProvider clock, string url, params string[] extraMethods)
    {
        if (_started.Count > 1)
            await _started.Pop().DisposeAsync();
        var eth = new EthOptions { Providers = [ProviderConfig.ForUrl(Anvil.ChainId, url)], ExtraMethods = extraMethods };
        _started.Push(Test = await TestNode.StartAsync(clock, new NodeOptions { Eth = eth }));
        App = Test.AddProbe("app");
    }

    protected Task With(Action<EthProvider, EthWallet> step) => App.RunAsync(process => step(ProviderOf(process), WalletOf(process)));

    protected Task WithAsync(Func<EthProvider, EthWallet, Task> step) =>
        App.RunAsync(process => step(ProviderOf(process), WalletOf(process)));

    /// <summary>Puts the sample's contract at an address, without a block.</summary>
    protected async Task<EthAddress> PlaceCounterAsync()
    {
        var code = await Chain.RpcAsync("eth_call", new JsonObject { ["data"] = Hex.FromBytes(Code("Counter")) }, "latest");
        await Chain.RpcAsync("anvil_setCode", Bob.ToString(), code.GetString());
        return Bob;
    }

    /// <summary>Mines a block in which someone else, not through the node, sets the counter to each number.</summary>
    protected async Task MineAsync(EthAddress counter, params int[] numbers)
    {
        await Chain.RpcAsync("evm_setAutomine", false);
        foreach (var number in numbers)
            await Chain.RpcAsync(
                "eth_sendTransaction",
                new JsonObject
                {
                    ["from"] = Anvil.Account,
                    ["to"] = counter.ToString(),
                    ["gas"] = "0x20000",
                    ["data"] = $"0x3fb5c1cb{number:x64}",
                });
        await Chain.RpcAsync("evm_mine");
    }

    private static EthProvider ProviderOf(ProcessContext process) => process.Eth.Chain(Anvil.ChainId);

    private static EthWallet WalletOf(ProcessContext process) => new(ProviderOf(process), EthKey.Parse(Anvil.Key));
}
