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
        var run = await kit.RunAsync(folder, "run", "demo", "-c", "m our@client:demo:template.os 42 -a 60");
        Assert.That(run.Output.Lines.Where(line => !line.StartsWith("Awaiting", StringComparison.Ordinal)), Is.EqualTo(
            Enumerable.Range(0, 3).Select(value => $"demo:template.os: got a reply: {value}").Append("42")));
        Assert.That(
            run.Error.ToString(),
            Does.Contain("Added what channels need to manifest.json, for demo, client").And.Not.Contain("warning"));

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
    public async Task The_manifest_gains_only_what_it_lacks_and_keeps_its_form()
    {
        const string Before = """
            [ // Mine.
              {"process_name": "a", "process_wasm_path": "/echo-server.wasm", "grant_capabilities": [], "requestCapabilities": ["vfs:distro:sys",]},
              {"process_name": "named", "process_wasm_path": "/x.wasm", "request_capabilities": [], "grant_capabilities": ["timer:distro:sys"]},
              {"process_name": "plain", "process_wasm_path": "/plain.wasm", "request_capabilities": [], "grant_capabilities": []},
            ]
            """;
        var manifest = Write("app/pkg/manifest.json", Before);
        Write("app/EchoServer/EchoServer.csproj", """<PackageReference Include="ProcessLib.Channels" />""");
        Write("app/other/other.csproj", "");
        Write("app/other/app.spec.json", """{"name": "named"}""");
        Write("app/plain/plain.csproj", "");
        var build = new PackageBuild(
            PathOf("app"),
            null,
            new BuildSettings(),
            new KitContext(new Screen(TextReader.Null, TextWriter.Null, TextWriter.Null), PathOf("pkit")));

        Assert.That(await SpecStep.RunAsync(build, default));
        Assert.That(await File.ReadAllTextAsync(manifest), Is.EqualTo("""
            [ // Mine.
              {"process_name": "a", "process_wasm_path": "/echo-server.wasm", "grant_capabilities": ["timer:distro:sys"], "requestCapabilities": ["broker:channels:sys", "vfs:distro:sys",]},
              {"process_name": "named", "process_wasm_path": "/x.wasm", "request_capabilities": ["broker:channels:sys"], "grant_capabilities": ["timer:distro:sys"]},
              {"process_name": "plain", "process_wasm_path": "/plain.wasm", "request_capabilities": [], "grant_capabilities": []},
            ]
            """));
        Assert.That(await SpecStep.RunAsync(build, default), Is.False);
    }
}
