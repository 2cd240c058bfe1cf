using ProcessLib.Eth;

namespace ProcessLib.Kit.Tests;

/// <summary>
/// Runs pkit's commands for the real network on the fixture's chain. Unless told otherwise, they sign as its first account.
/// </summary>
internal abstract class NetworkCommandFixture(bool isReal) : ChainFixture(isReal)
{
    protected const string Password = "correct horse";

    protected static readonly EthAddress First = EthAddress.Parse(Anvil.Account);

    protected string[] OnChain => ["--fakechain-port", $"{Chain.Port}"];

    protected string[] WithPassword => ["--password-file", PathOf("password")];

    [SetUp]
    public void WritePassword() => Write("password", Password + "\n");

    /// <summary>The flags of a direct node on a port that is free.</summary>
    protected static string[] Direct()
    {
        using var free = ReservePort(out var port);
        return ["--ip", "127.0.0.1", "--tcp-port", port, "--ws-port", "0"];
    }

    protected string KeysOf(string name) => PathOf($"pkit/homes/{name}/.keys");

    protected string[] Register(string name, params string[] flags) => ["register", name, "--yes", .. OnChain, .. WithPassword, .. flags];

    protected string[] Boot(string name, params string[] flags) =>
        ["boot-real-node", name, "-p", "0", .. OnChain, .. WithPassword, .. flags];

    /// <summary>Runs a command that must fail, and gives all that it said.</summary>
    protected async Task<string> RefusalAsync(params string[] arguments) => (await Start(arguments).EndAsync(exitCode: 1)).Error.ToString();

    protected async Task<string> BlockNumberAsync() => (await Chain.RpcAsync("eth_blockNumber")).GetString()!;

    /// <summary>Has Foundry write a keystore, as the file <c>wallet</c>.</summary>
    protected async Task MakeWalletAsync(string key) => await new Command(
        await Anvil.FindAsync("cast"), "wallet", "import", "wallet", "-k", PathOf(""), "--private-key", key, "--unsafe-password", Password)
        .OutputAsync();

    /// <summary>Sends the calls that a command has printed for a wallet.</summary>
    protected async Task SendPrintedAsync(EthAddress from, string[] lines)
    {
        foreach (var call in lines.Chunk(2))
            await SendAsync(from, EthAddress.Parse(call[0]["to: ".Length..]), Hex.ToBytes(call[1]["data: ".Length..]));
    }
}
