namespace ProcessLib.Kit.Tests;

/// <summary>A new package with channels: its manifest, its broker and its two processes.</summary>
[Category("EndToEnd")]
internal sealed class ServiceTests : KitFixture
{
    [Test]
    public async Task A_new_service_runs_and_goes_to_a_running_node_with_one_broker()
    {
        var kit = await InstalledKit.GetAsync();
        var folder = InstalledKit.NewFolder();

        await kit.RunAsync(folder, "new", "demo", "-t", "service");
        var manifest = Path.Combine(folder, "demo", "pkg", "manifest.json");
        var whole = await File.ReadAllTextAsync(manifest);
        Files.Update(manifest, whole.Replace("\"broker:channels:sys\"", "").Replace("\"timer:distro:sys\"", ""));

        var run = await kit.RunAsync(folder, "run", "demo", "-c", "m our@client:demo:template.os 42 -a 60");
        const string Welcome = "demo:template.os: welcome, fake.dev@client:demo:template.os";
        Assert.That(run.Output.Lines, Has.One.EqualTo(Welcome));
        Assert.That(run.Output.Lines.Where(line => !line.StartsWith("Awaiting", StringComparison.Ordinal) && line != Welcome), Is.EqualTo(
            Enumerable.Range(0, 3).Select(value => $"demo:template.os: got a reply: {value}").Append("42")));
        Assert.That(
            run.Error.ToString(),
            Does.Contain("Added broker:channels:sys to request_capabilities in manifest.json, for demo, client")
                .And.Not.Contain("warning"));
        Assert.That(await File.ReadAllTextAsync(manifest), Is.EqualTo(whole));

        var (node, url) = await BootAsync();
        for (var i = 0; i < 2; i++)
        {
            await RunAsync("start-package", Path.Combine(folder, "demo"), "-u", url);
            await node.ExpectAsync("got a reply: 2");
        }

        Assert.That(node.Output.Lines, Has.Exactly(1).Contains("successfully installed channels:sys"));
    }

    [Test]
    public async Task The_sample_logs_its_replies_in_order()
    {
        // Its pkg, which is built already.
        var run = Start("run", Repository.PathOf("samples/Channels/pkg"), "-p", "0");
        await run.ExpectAsync("the counting server says 3");

        Assert.That(
            run.Output.Lines.Where(line => line.Contains("got a reply", StringComparison.Ordinal)),
            Is.EqualTo(Enumerable.Range(0, 10).Select(value => $"channels:template.os: got a reply: {value}")));
    }

    [Test]
    public async Task A_private_process_with_async_handlers_needs_no_grant_by_hand_in_pkit_or_on_an_isolating_test_node()
    {
        var kit = await InstalledKit.GetAsync();
        var folder = InstalledKit.NewFolder();
        await kit.RunAsync(folder, "new", "demo", "-t", "blank");
        Files.Update(Path.Combine(folder, "demo", "pkg", "manifest.json"), """
            [{"process_name":"demo","process_wasm_path":"/demo.wasm","on_exit":"None","request_networking":false,
              "request_capabilities":[],"grant_capabilities":["terminal:terminal:sys"],"public":false}]
            """);
        Files.Update(Path.Combine(folder, "demo", "demo", "Program.cs"), """
            using ProcessLib;

            var app = ProcessApp.Create();
            app.Handle(async (int value) =>
            {
                await app.Process.SleepAsync(TimeSpan.Zero);
                return value + 1;
            });
            app.Run();
            """);

        var run = await kit.RunAsync(folder, "run", "demo", "--in-process", "-c", "m our@demo:demo:template.os 41 -a 60");
        Assert.That(run.Output.Lines, Has.One.EqualTo("42"));
        Assert.That(
            run.Error.ToString(),
            Does.Contain("Added timer:distro:sys to grant_capabilities in manifest.json, for demo").And.Not.Contain("warning"));

        await kit.RunAsync(folder, "build", "demo");
        await using var test = await Testing.TestNode.StartAsync(new NodeOptions { Permissions = new() { Isolate = true } });
        await test.Node.InstallAsync(Path.Combine(folder, "demo"));
        Assert.That(await test.CallAsync<int, int>(ProcessId.Parse("demo:demo:template.os").At(test.Node.Name), 1), Is.EqualTo(2));
    }
}
