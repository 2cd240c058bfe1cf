using ProcessLib;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;
using static Compatibility.Facts;

namespace Compatibility;

/// <summary>Runs each component of a tree.</summary>
internal static class ComponentTour
{
    public static async Task RunAsync(BuiltTree tree)
    {
        foreach (var path in tree.Components)
            Tell("built", path);

        await using var test = await TestNode.StartAsync(new NodeOptions { Http = new() { Port = 0 } });
        test.Node.StartChannelBroker();
        foreach (var name in (string[])["Echo", "Todo", "FileTransfer", "Counter", "Channels"])
            await test.Node.InstallAsync(tree.Sample(name));
        await test.Node.InstallAsync(tree.Keeper);

        await test.TellAnswerAsync("echo:echo:template.os", "hello");
        await test.TellAnswerAsync("todo:todo:template.os", """{"Add":"milk"}""");
        await test.TellAnswerAsync("file-transfer:file-transfer:template.os", "\"ListFiles\"");
        await test.TellAnswerAsync("counter:counter:template.os", "\"Read\"");
        Tell("channels", (await test.WaitForPrintAsync("the counting server says 3")).Text);
        await test.FillStoresAsync();
        await test.TellStoresAsync();
        await test.TellAnswerAsync("finder:keeper:test.os", "\"Api.Keeper.Row\"");
        await test.TellAnswerAsync("finder:keeper:test.os", "\"System.Formats.Asn1.Asn1Tag, System.Formats.Asn1\"");
        await test.TellAnswerAsync("finder:keeper:test.os", "\"ProcessLib.Vfs.VfsRequest, ProcessLib.Vfs\"");

        using var browser = new Browser(test.Node);
        await browser.LogInAsync(HttpOptions.DefaultPassword);
        await browser.TellAsync("/todo:todo:template.os/api", """{"Complete":1}""");
        await browser.TellAsync("/todo:todo:template.os/icon.svg");
        await TellChessAsync(test, tree);
        await TellQuickstartAsync(test, tree);
    }

    // It takes messages only from other nodes.
    private static async Task TellChessAsync(TestNode test, BuiltTree tree)
    {
        await using var network = new TestNetwork(test.Clock);
        var (white, black) = (await network.StartNodeAsync("white.os"), await network.StartNodeAsync("black.os"));
        await black.Node.InstallAsync(tree.Sample("Chess"));
        var chess = Address.Parse("black.os@chess:chess:template.os");
        var request = new Request(chess, """{"NewGame":{"white":"white.os","black":"black.os"}}""");
        Tell("chess", (await white.AddProbe("player").CallAsync(request)).Text);
    }

    private static async Task TellQuickstartAsync(TestNode test, BuiltTree tree)
    {
        foreach (var (name, project) in new[] { ("tally", "Tally"), ("greeter", "Greeter") })
        {
            var program = test.Node.LoadComponent(tree.Sample($"Quickstart/{project}/pkg/{name}.wasm"));
            test.Node.StartProcess(new ProcessDefinition($"{name}:quickstart:demo.os", program) { IsPublic = true });
        }

        await test.TellAnswerAsync("greeter:quickstart:demo.os", "visitor");
    }
}
