using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using ProcessLib;
using ProcessLib.Conformance;
using ProcessLib.Eth;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;
using static Compatibility.Facts;

namespace Compatibility;

/// <summary>Calls into each library, and derives from the classes that are meant for it.</summary>
internal static class ApiTour
{
    public static async Task RunAsync(BuiltTree tree)
    {
        WireTour.Run();
        TellEthereum();
        Tell("conformance", ConformanceSuite.Cases.Any(new CaseFilter(["vfs"]).Matches));
        await TellInProcessAsync(tree);
        await TellMessagingAsync();
        await TellHostedAsync();
    }

    private static void TellEthereum()
    {
        var key = new EthKey([.. Enumerable.Range(1, 32).Select(i => (byte)i)]);
        var signature = key.SignMessage("hello");
        Tell("signer", $"{key.Address} {Convert.ToHexString(signature)} {EthKey.RecoverSigner("hello"u8, signature)}");
        Tell("ether", EthUnits.Format(EthUnits.Ether(1.5m)));
        TellJson("filter", Erc20.TransferEvent.Filter(key.Address));
    }

    private static async Task TellInProcessAsync(BuiltTree tree)
    {
        var package = Package.Load(tree.Keeper);
        Tell("package", $"{package.Id} {package.Metadata?.CurrentVersion}");
        TellJson("manifest", package.Processes);

        await using var test = await TestNode.StartAsync(new NodeOptions
        {
            Http = new HttpOptions { Port = 0 },
            HttpClient = new HttpClientOptions { Allow = AddressKinds.Loopback },
            Wasm = new WasmOptions { Linking = WasmLinking.General },
            Limits = new NodeLimits { MaxProcesses = 100 },
            ProgramLoader = (path, _) =>
                path.EndsWith("/stores.wasm", StringComparison.Ordinal) ? ProcessProgram.InProcess(_ => KeeperApp.Run()) : null,
        });
        await test.Node.InstallAsync(package);
        await test.FillStoresAsync();
        await test.TellStoresAsync();
        await test.TellAnswerAsync("finder:keeper:test.os", "\"Api.Keeper.Row\"");

        using var browser = new Browser(test.Node);
        await browser.LogInAsync(HttpOptions.DefaultPassword);
        await browser.TellAsync($"/{Keeper.Process}/notes/0");
        var url = new Uri(test.Node.HttpUrl!, "/our.js").ToString();
        Tell("fetched", (await test.AddProbe("client").RunAsync(process => process.Http.GetAsync(url))).Status);

        test.AddProcess("loaded", ProcessProgram.FromAssembly(tree.NoComponent));
        Tell("print", (await test.WaitForPrintAsync("runs from its assembly")).Text);
        Tell("line", (await test.Node.RunLineAsync("echo hello | echo")).Succeeded);
    }

    private static async Task TellMessagingAsync()
    {
        await using var test = await TestNode.StartAsync();
        var (asker, silent) = (test.AddProbe("asker"), test.AddProbe("silent"));
        await asker.SendAsync(new Request(silent.Address, "ping")
        {
            Timeout = TimeSpan.FromSeconds(5),
            Metadata = "note",
            Blob = new Blob("bytes"u8.ToArray(), "text/plain"),
        });
        var request = await silent.NextRequestAsync();
        Tell("request", $"{request.Source} {request.Text} {request.Metadata} {request.Blob?.Mime} {request.Timeout}");
        test.Clock.Advance(TimeSpan.FromSeconds(5));
        Tell("error", (await asker.NextErrorAsync()).Kind);

        var own = test.AddProcess("own", new FailingProgram());
        Tell("exit", (await test.WaitForExitAsync(own.Process)).Reason);
    }

    private static async Task TellHostedAsync()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { Args = ["--ProcessNode:Name=hosted.os", "--ProcessNode:Verbosity=2"] });
        builder.Services.AddSingleton<NodeService, Shouter>().AddProcessNode();
        using var host = builder.Build();
        await host.StartAsync();
        var node = host.Services.GetRequiredService<HostedNode>().Node;
        var response = await node.CallAsync("shouter:host:test.os", Encoding.UTF8.GetBytes("\"hello\""), TimeSpan.FromMinutes(1));
        Tell("hosted", $"{node.Name} {node.Verbosity} {response.Text}");
        await host.StopAsync();
    }

    private sealed class Shouter() : NodeService(ProcessId.Parse("shouter:host:test.os"))
    {
        protected override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            request.RespondJson($"{request.ReadJson<string>().ToUpperInvariant()} from {Context.Address}");
            return default;
        }
    }

    private sealed class FailingProgram : ProcessProgram
    {
        public override void Run(IProcessHost host) => throw new ProcessFailedException("This failure is expected.");
    }
}
