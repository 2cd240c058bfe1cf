using Compatibility.Messages.Keeper;
using Microsoft.Extensions.Time.Testing;
using ProcessLib;
using ProcessLib.Eth;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;
using static Compatibility.Facts;

namespace Compatibility;

/// <summary>Fills every store of a node's home, and reads them back. A second node issues the capability that needs a signature.</summary>
internal static class Homes
{
    private const string Password = "not the default";
    private const string Todo = "todo:todo:template.os";

    // A login expires, and a cached home must not.
    private static readonly DateTimeOffset Then = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static async Task WriteAsync(BuiltTree tree, string folder)
    {
        await using var network = new TestNetwork(new FakeTimeProvider(Then));
        var (test, issuer) = await StartAsync(network, folder);
        var node = test.Node;
        await node.InstallAsync(tree.Keeper);
        await node.InstallAsync(Package.Load(tree.Sample("Todo")).WithDialect(Dialect.Hyperware));
        await node.UninstallAsync((await node.InstallAsync(tree.Sample("Echo"))).Id);

        await test.FillStoresAsync();
        await test.TellAnswerAsync(Todo, """{"Add":"milk"}""");
        var keeper = Keeper.Process.At(node.Name);
        await issuer.CallAsync(new Request(keeper, "keep this") { Capabilities = [new Capability(issuer.Address, """{"level":3}""")] });
        await EthAdmin(test).RunAsync(process =>
        {
            process.Eth.Config.AddProvider(ProviderConfig.ForUrl(10, "ws://127.0.0.1:1/path", new RpcAuthorization.Bearer("token")));
            process.Eth.Config.AddProvider(ProviderConfig.ForNode(8453, "friend.os"));
            process.Eth.Config.SetPublic();
            process.Eth.Config.Allow("friend.os");
            process.Eth.Config.Deny("foe.os");
        });
        await node.RunLineAsync("alias say echo:terminal:sys");

        using var browser = await VisitHomepageAsync(test);
        await browser.LogInAsync(Password);
        await browser.TellAsync("/favorite", $"""["{Todo}",true]""");
        await browser.TellAsync("/order", $"""[["{Todo}",7]]""");
        await File.WriteAllTextAsync(Path.Join(folder, "cookie.txt"), browser.Cookie);
    }

    /// <summary>Ends by updating the packages from <paramref name="tree"/>, whose code must then read the same data.</summary>
    public static async Task ReadAsync(BuiltTree tree, string folder)
    {
        await using var network = new TestNetwork(new FakeTimeProvider(Then));
        var (test, issuer) = await StartAsync(network, folder);
        var node = test.Node;
        Tell("key", node.Identity.NetworkingKey);
        TellProcesses(node);
        await test.TellStoresAsync();
        await test.TellAnswerAsync("lasting:keeper:test.os", "\"its parent\"");
        await test.TellAnswerAsync(Todo, "\"GetAll\"");

        await test.CallAsync<Order, Unit>(Keeper, new Order.Show(issuer.Address.ToString()));
        TellJson("signed", (await issuer.NextRequestAsync()).Capabilities);
        var admin = EthAdmin(test);
        TellJson("providers", await admin.RunAsync(process => process.Eth.Config.GetProviders()));
        TellJson("access", await admin.RunAsync(process => process.Eth.Config.GetAccess()));
        Tell("alias", (await node.RunLineAsync("say the alias works")).Succeeded);

        using var browser = await VisitHomepageAsync(test);
        browser.Cookie = await File.ReadAllTextAsync(Path.Join(folder, "cookie.txt"));
        await browser.TellAsync($"/{Keeper.Process}/notes/0");
        await browser.TellAsync($"/{Todo}/api", "\"GetAll\"");
        await browser.TellAsync("/apps");

        // A boot prints what it could not read.
        foreach (var print in test.Prints)
            Tell("print", print.Text);

        await node.InstallAsync(tree.Keeper);
        await node.InstallAsync(tree.Sample("Todo"));
        await test.TellStoresAsync();
        await test.TellAnswerAsync(Todo, """{"Add":"bread"}""");
        await test.TellAnswerAsync(Todo, "\"GetAll\"");
    }

    private static async Task<(TestNode Node, Probe Issuer)> StartAsync(TestNetwork network, string folder)
    {
        var friend = await network.StartNodeAsync("friend.os", new() { Home = Path.Join(folder, "friend") });
        var options = new NodeOptions { Home = Path.Join(folder, "home"), Http = new() { Port = 0, Password = Password } };
        return (await network.StartNodeAsync("home.os", options), friend.AddProbe("issuer"));
    }

    private static Probe EthAdmin(TestNode test) => test.AddProbe(
        "admin", probe => probe with { Capabilities = [.. probe.Capabilities, EthConfigClient.RootCapability(test.Node.Name)] });

    // Once the homepage answers, it has bound its routes and taken the entries that were sent before.
    private static async Task<Browser> VisitHomepageAsync(TestNode test)
    {
        await test.CallAsync(SystemProcesses.Homepage.At(test.Node.Name), "\"GetApps\"");
        return new Browser(test.Node);
    }

    // A later version may have more built-in packages and processes.
    private static void TellProcesses(Node node)
    {
        var packages = node.GetPackages().Where(id => id.Publisher != "sys").ToList();
        Tell("packages", string.Join(' ', packages.Select(id => id.ToString()).Order(StringComparer.Ordinal)));
        var processes = node.GetProcesses().Where(process => packages.Contains(process.Key.Package));
        foreach (var (id, info) in processes.OrderBy(process => process.Key.ToString(), StringComparer.Ordinal))
        {
            Tell($"{id} is", $"{info.WasmPath}, WIT {info.WitVersion}, on exit {info.OnExit.Kind}, public {info.IsPublic}");
            foreach (var held in info.Capabilities.Select(held => $"{held.Issuer} {held.Params}").Order(StringComparer.Ordinal))
                Tell($"{id} holds", held);
        }
    }
}
