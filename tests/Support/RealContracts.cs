using System.Text.Json.Nodes;

namespace ProcessLib.TestSupport;

/// <summary>Hyperware's own contracts, from the folder of <see cref="RealPackages"/>.</summary>
public static class RealContracts
{
    private const string Hypermap = "0x000000000044C6B8Cb4d8f0F889a3E47664EAeda";
    private const string Implementation = "0x000000000013a0486EBDc2DB1D7B4d1f7fCA92eD";
    private const string Deployer = "0x4e59b44847b379578588920cA78FbF26c0B4956C";

    // Of ERC-1967.
    private const string ImplementationSlot = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";

    /// <summary>Sets them up by CHN-1 and CHN-2, with the name <c>os</c> open to all.</summary>
    public static async Task DeployAsync(Anvil anvil)
    {
        await anvil.RpcAsync("anvil_setCode", Hypermap, Read("erc1967proxy"));
        await anvil.RpcAsync("anvil_setCode", Implementation, Read("hypermap"));
        await anvil.RpcAsync("anvil_setCode", "0x0000000000EDAd72076CBe7b9Cfa3751D5a85C97", Read("hyperaccount"));
        await anvil.RpcAsync("anvil_setCode", "0x000000006551c19487814612e58FE06813775758", Read("erc6551registry"));
        await anvil.RpcAsync("anvil_setCode", "0xcA11bde05977b3631167028862bE2a173976CA11", Read("multicall"));
        await anvil.RpcAsync("anvil_setStorageAt", Hypermap, ImplementationSlot, "0x" + Word(Implementation));
        await anvil.RpcAsync("anvil_setStorageAt", Hypermap, "0x0", "0x" + Word(Hypermap));

        // The first is initialize(address).
        (string To, string Data)[] transactions =
        [
            (Hypermap, "0xc4d66de8" + Word(Anvil.Account)),
            (Deployer, Read("deploy-hyperaccount-minter")),
            (Deployer, Read("deploy-hyperaccount-permissioned-minter")),
            (Deployer, Read("deploy-hyperaccount-9char-commit-minter")),
        ];
        foreach (var (to, data) in transactions)
            await anvil.SendAsync(Anvil.Account, to, data);
        await anvil.SendAsync(Anvil.Account, await FindRootAccountAsync(anvil), Read("mint-os"));
    }

    /// <summary>Its address depends on the chain's id. The call is get(bytes32).</summary>
    public static async Task<string> FindRootAccountAsync(Anvil anvil)
    {
        var entry = await anvil.RpcAsync("eth_call", new JsonObject { ["to"] = Hypermap, ["data"] = "0x8eaa6ac0" + Word("0x") });
        return "0x" + entry.GetString()![26..66];
    }

    private static string Word(string address) => address[2..].PadLeft(64, '0');

    private static string Read(string name) =>
        "0x" + File.ReadAllText(RealPackages.PathOf($"kit-contracts/{name}.txt")).Trim().Replace("0x", "");
}
