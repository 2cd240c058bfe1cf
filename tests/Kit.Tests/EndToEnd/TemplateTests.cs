using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

[Category("EndToEnd")]
internal sealed class TemplateTests
{
    [Test]
    public async Task TPL_4_chat_with_a_UI_has_kits_routes_and_pushes()
    {
        const string Root = "/chat:chat:template.os/";
        var (kit, folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        await kit.RunAsync(folder, "new", "chat", "--ui");
        Assert.That(NpmProject.In(Path.Combine(folder, "chat", "ui"))!.HasScript("build:copy"));

        // Installing React and Vite would take longer than all the rest.
        Files.Update(Path.Combine(folder, "chat", "pkg", "ui", "index.html"), "a page");
        Assert.That((await kit.RunAsync(folder, "build", "chat", "--no-ui")).Error.ToString(), Does.Not.Contain("warning"));

        await using var network = new TestNetwork();
        var (a, b) = (await network.StartNodeAsync("a.os", new() { Http = new() { Port = 0 } }), await network.StartNodeAsync("b.os"));
        foreach (var test in new[] { a, b })
        {
            await test.Node.InstallAsync(Path.Combine(folder, "chat"));
            await test.CallAsync(Address.Parse("our@chat:chat:template.os"), """{"History":"c.os"}""");
        }

        using var user = await WebUser.LogInAsync(a.Node);
        Assert.That(await user.GetAsync(Root), Is.EqualTo((200, "a page")));
        using var socket = await user.ConnectAsync(Root);
        await socket.SendTextAsync("""{"Send":{"target":"b.os","message":"one"}}""");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("""{"NewMessage":{"chat":"b.os","author":"a.os","content":"one"}}"""));
        Assert.That(
            await user.SendAsync("POST", Root + "messages", """{"Send":{"target":"b.os","message":"two"}}"""),
            Is.EqualTo((201, "")));
        await socket.NextTextAsync();
        await b.CallAsync(Address.Parse("our@chat:chat:template.os"), """{"Send":{"target":"a.os","message":"hi"}}""");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("""{"NewMessage":{"chat":"b.os","author":"b.os","content":"hi"}}"""));

        Assert.That(
            (await user.SendAsync("POST", Root + "messages", """{"Send":{"target":"c.os","message":"lost"}}""")).Status,
            Is.EqualTo(503));
        Assert.That(
            (await user.SendAsync("POST", Root + "messages", """{"Send":{"target":"No @ name","message":"lost"}}""")).Status,
            Is.EqualTo(400));
        Assert.That((await user.GetAsync(Root + "messages")).Text, Is.EqualTo("""
            {"History":{"messages":{"b.os":[{"author":"a.os","content":"one"},{"author":"a.os","content":"two"},{"author":"b.os","content":"hi"}]}}}
            """));
    }

    [Test]
    public async Task File_transfer_passes_its_test_and_its_scripts_fetch_a_file()
    {
        var (kit, folder) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder());
        await kit.RunAsync(folder, "new", "share", "-t", "file-transfer");
        var tested = await kit.RunAsync(folder, "run-tests", "share", "--in-process");
        Assert.That(tested.Output.Lines, Is.EqualTo(new[] { "PASS" }));
        Assert.That(tested.Error.ToString(), Does.Not.Contain("warning"));

        await using var provider = await RunAsync("provider.dev");
        await using var requester = await RunAsync("requester.dev");
        await requester.TypeAsync("list-files:share:template.os provider.dev", "24  provider.dev.txt");
        await requester.TypeAsync("download:share:template.os provider.dev.txt provider.dev", "provider.dev.txt: 100%");
        await requester.TypeAsync("cat share:template.os/files/provider.dev.txt", "Hello from provider.dev!");
        await requester.TypeAsync(
            "download:share:template.os no such.txt provider.dev",
            "no such.txt was not downloaded: provider.dev says: There is no such file.");

        async Task<KitRun> RunAsync(string name)
        {
            var node = kit.Start(folder, "run", "share", "--in-process", "--features", "test", "-p", "0", "-f", name);
            await node.ExpectUrlAsync();
            await node.TypeAsync("m our@share:share:template.os \"ListFiles\" -a 60", "{\"ListFiles\"");
            return node;
        }
    }
}
