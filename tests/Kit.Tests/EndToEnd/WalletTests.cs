using System.Net.WebSockets;

namespace ProcessLib.Kit.Tests;

[Category("EndToEnd")]
internal sealed class WalletTests
{
    private const string Program = """"
        using Api.Contracts;
        using ProcessLib;
        using ProcessLib.Eth;

        var app = ProcessApp.Create();
        var state = app.State(() => new Kept(""));
        var chain = app.Process.Eth.Chain(31337);
        var outside = app.MapExtension("/outside");
        outside.Socket.OnOpen(async _ => app.Process.Print($"outside said {await outside.CallAsync<int, int>(41)}"));

        app.Handle(async (string secret) =>
        {
            state.Value = new(EthKey.Parse(secret).ToKeystore("pw", cost: 1024));
            var key = EthKey.FromKeystore(state.Value.Keystore, "pw");
            var wallet = new EthWallet(chain, key);
            var address = (await wallet.ExecuteAsync(TillContract.Deployment())).ContractAddress!.Value;
            await wallet.ExecuteAsync(new TillContract(chain.Contract(address)).SetNumber(55));
            var batch = await chain.FollowBatchesAsync(CounterContract.ChangedEvent.Filter(address) with { FromBlock = 0 }).FirstAsync();

            var data = RawJson.Parse("""
                {"types":{"M":[{"name":"n","type":"uint8"}]},"primaryType":"M","domain":{"chainId":1},"message":{"n":1}}
                """);
            var signer = EthKey.RecoverTypedDataSigner(data, key.SignTypedData(data));
            var words = MessageBody.Serialize(new Words(["a"]));
            return $"{signer} set {CounterContract.ChangedEvent.Decode(batch.Logs[0]).Number}, {Hex.FromBytes(words)}";
        });

        app.Handle((int port) =>
        {
            const string Call = """{"jsonrpc":"2.0","id":1,"method":"eth_chainId","params":[]}""";
            app.KeepWebSocket($"ws://127.0.0.1:{port}", message => app.Process.Print(message.Text), socket => socket.Send(Call));
        });
        app.Run();

        [Wire(Format = WireFormat.MessagePack)]
        sealed record Kept(string Keystore);

        [Wire(Format = WireFormat.Bincode)]
        sealed record Words(List<string> All);
        """";

    [Test]
    public async Task A_component_has_contracts_keys_binary_formats_and_sockets_from_the_packed_packages()
    {
        var anvil = await Anvil.FindAsync("anvil");
        var (kit, folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        await kit.RunAsync(folder, "new", "till", "-t", "blank");
        string PathOf(string file) => Path.Combine(folder, "till", file);
        void Edit(string file, string old, string text) => Files.Update(PathOf(file), File.ReadAllText(PathOf(file)).Replace(old, text));

        var artifact = await File.ReadAllTextAsync(Repository.PathOf("samples/Counter/contract/Counter.abi.json"));
        Files.Update(PathOf("till/Counter.abi.json"), artifact);
        Files.Update(PathOf("out/Counter.sol/Counter.json"), artifact);
        Files.Update(PathOf("till/Program.cs"), Program);
        Edit("pkg/manifest.json", "\"vfs:distro:sys\"", "\"eth:distro:sys\", \"http-client:distro:sys\"");
        Edit("till/till.csproj", "</Project>", """
              <ItemGroup>
                <PackageReference Include="ProcessLib.Eth" Version="$(ProcessLibVersion)" />
                <PackageReference Include="ProcessLib.Http" Version="$(ProcessLibVersion)" />
                <ContractAbi Include="../out/Counter.sol/Counter.json" ContractName="Till" />
              </ItemGroup>
            </Project>
            """);

        await using var chain = kit.Start(folder, "chain", "-p", "0", "--anvil", anvil, "--persist");
        var chainPort = (await chain.ExpectUrlAsync()).Split(':')[^1];
        await using var node = kit.Start(folder, "run", "till", "-p", "0", "--fakechain-port", chainPort);
        var port = new Uri(await node.ExpectUrlAsync()).Port;

        await node.TypeAsync(
            $"m our@till:till:template.os \"{Anvil.Key}\" -a 120",
            $"{Anvil.Account} set 55, 0x" + "0100000000000000" + "0100000000000000" + "61");
        await node.TypeAsync($"m our@till:till:template.os {chainPort}", "0x7a69");

        // An extension that sends its frame back.
        using var outside = new ClientWebSocket { Options = { Proxy = null } };
        await outside.ConnectAsync(new Uri($"ws://127.0.0.1:{port}/till:till:template.os/outside"), default);
        var frame = new byte[200];
        await outside.SendAsync(frame[..(await outside.ReceiveAsync(frame, default)).Count], WebSocketMessageType.Binary, true, default);
        await node.ExpectAsync("outside said 41");
        await node.TypeAsync("ls /till:template.os/pkg", "till.wasm");
        Assert.That(node.Error.ToString(), Does.Not.Contain("warning"));
        Assert.That(await chain.StopAsync(), Is.Zero);
    }
}
