using System.Net.Http.Json;
using System.Text.Json.Nodes;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>Puts the contracts of Registry.sol on Anvil, where nodes and apps look for Hypermap's (CHN-1, CHN-2).</summary>
internal sealed class DevRegistry(HttpClient anvil, CancellationToken stopping)
{
    private const string RootAccount = "0x809A598d9883f2Fb6B77382eBfC9473Fd6A857c9";
    private const string OsAccount = "0x9b3853358ede717fc7D4806cF75d7A4d4517A9C9";

    // Anvil's first account gets the root and `os`. It sends nothing here, so that its own first contract has the usual address.
    private const string Owner = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
    private const string Sender = "0x000000000000000000000000000000000000dEaD";

    private static readonly (string Contract, string Address)[] Places =
    [
        ("Hypermap", Hypermap.DefaultAddress.ToString()),
        ("Account", Registry.AccountCode.ToString()),
        ("Account", RootAccount),
        ("OpenMinter", "0xE01dCbD3Ed5f709874A1eA7a25677de18C8661c9"),
        ("OpenMinter", OsAccount),
        ("Multicall", Multicall.Address.ToString()),
    ];

    /// <exception cref="KitException">Anvil refused, or did not answer.</exception>
    public static async Task DeployAsync(int port, CancellationToken stopping)
    {
        using var anvil = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new($"http://127.0.0.1:{port}") };
        try
        {
            await new DevRegistry(anvil, stopping).DeployAsync();
        }
        catch (HttpRequestException e)
        {
            throw Failure(e.Message);
        }
    }

    private static KitException Failure(string cause) => new($"Anvil did not take the name registry: {cause} Update Foundry.");

    private async Task DeployAsync()
    {
        // A chain that was kept has it. Setting it up is the last step, and the sender's only transaction.
        if ((string?)await CallAsync("eth_getTransactionCount", Sender, "latest") != "0x0")
            return;
        foreach (var (contract, address) in Places)
        {
            // A call with no target runs the deployment, and gives the code that it would leave.
            using var hex = new StreamReader(typeof(DevRegistry).Assembly.GetManifestResourceStream(contract + ".hex")!);
            var deployment = new JsonObject { ["data"] = "0x" + await hex.ReadToEndAsync(stopping) };
            await CallAsync("anvil_setCode", address, await CallAsync("eth_call", deployment));
        }

        // A transaction, since an indexer learns the name `os` from its log.
        byte[] setUp =
        [
            .. EthHash.Keccak("setUp(address,address,address)").ToArray()[..4],
            .. Abi.Encode([.. new[] { Owner, RootAccount, OsAccount }.Select(address => Abi.Address.Of(EthAddress.Parse(address)))]),
        ];
        await CallAsync("anvil_setBalance", Sender, "0xde0b6b3a7640000");
        await CallAsync("anvil_impersonateAccount", Sender);
        var transaction = new JsonObject { ["from"] = Sender, ["to"] = Places[0].Address, ["data"] = "0x" + Convert.ToHexString(setUp) };
        var hash = await CallAsync("eth_sendTransaction", transaction);
        JsonNode? receipt;
        while ((receipt = await CallAsync("eth_getTransactionReceipt", hash!.DeepClone())) is null)
            await Task.Delay(10, stopping);
        await CallAsync("anvil_stopImpersonatingAccount", Sender);
        if ((string?)receipt["status"] != "0x1")
            throw Failure("Setting it up reverted.");
    }

    private async Task<JsonNode?> CallAsync(string method, params JsonNode?[] parameters)
    {
        var call = new JsonObject { ["jsonrpc"] = "2.0", ["id"] = 1, ["method"] = method, ["params"] = new JsonArray(parameters) };
        using var response = await anvil.PostAsJsonAsync("/", call, stopping);
        var answer = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>(stopping);
        return answer?["error"] is { } error ? throw Failure($"{method} gave {error["message"]}.") : answer?["result"]?.DeepClone();
    }
}
