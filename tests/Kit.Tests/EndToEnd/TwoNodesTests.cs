namespace ProcessLib.Kit.Tests;

[Category("EndToEnd")]
internal sealed class TwoNodesTests
{
    [Test]
    public async Task Separate_pkit_programs_find_each_other_also_after_a_restart()
    {
        var kit = await InstalledKit.GetAsync();
        var folder = InstalledKit.NewFolder();
        await using var here = await BootAsync("here.dev");
        await here.TypeAsync("hi there.dev Hello!", "there.dev is offline or does not exist");

        await using (var there = await BootAsync("there.dev"))
        {
            await here.TypeAsync("hi there.dev Hello!", "response from there.dev: ack");
            await there.ExpectAsync("here.dev: Hello!");
        }

        await here.TypeAsync("hi there.dev Hello!", "there.dev is offline or does not exist");
        await using var again = await BootAsync("there.dev");
        await again.TypeAsync("hi here.dev I have a new key", "response from here.dev: ack");
        await here.TypeAsync("echo there.dev Hello! |1 hi", "response from there.dev: ack");

        async Task<KitRun> BootAsync(string name)
        {
            var node = kit.Start(folder, "boot-fake-node", "-p", "0", "-f", name);
            await node.ExpectUrlAsync();
            return node;
        }
    }

    [Test]
    public async Task A_test_package_in_CSharp_passes_as_a_component_and_fails_at_its_line_in_process()
    {
        var kit = await InstalledKit.GetAsync();
        var folder = InstalledKit.NewFolder();
        await kit.RunAsync(folder, "new", "demo", "-t", "echo");
        await kit.RunAsync(folder, "new", "demo/test/demo-test", "-t", "blank");
        var program = Path.Combine(folder, "demo", "test", "demo-test", "demo-test", "Program.cs");
        var manifest = Path.Combine(folder, "demo", "test", "demo-test", "pkg", "manifest.json");
        Files.Update(manifest, """
            [{"process_name":"demo-test","process_wasm_path":"/demo-test.wasm","on_exit":"None","request_networking":true,
              "request_capabilities":["net:distro:sys"],"grant_capabilities":["net:distro:sys","demo:demo:template.os"],"public":false}]
            """);
        Files.Update(Path.Combine(folder, "demo", "test", "tests.toml"), """
            [[tests]]
            setup_packages = [{ path = "..", run = true }]
            test_package_paths = ["demo-test"]
            nodes = [{ fake_node_name = "first.os" }, { fake_node_name = "second.os" }]
            """);
        var source = """
            using ProcessLib;

            PackageTest.Run("demo-test", async test =>
            {
                var demo = ProcessId.Parse("demo:demo:template.os").At(test.Nodes[1]);
                test.Equal("Ack", (await test.Process.CallAsync(new Request(demo, "1"), TimeSpan.FromSeconds(60))).ReadJson<string>());
                var net = test.Process.Net;
                test.Check(net.GetPeers() is [{ Name: "second.os" }] && net.Verify(test.Process.Address, "x"u8.ToArray(), net.Sign("x"u8.ToArray())));
            });
            """;
        Files.Update(program, source);
        Assert.That((await kit.RunAsync(folder, "run-tests", "demo")).Output.Lines, Is.EqualTo(new[] { "PASS" }));

        Files.Update(program, source.Replace("\"Ack\"", "\"Nack\""));
        var failed = await kit.Start(folder, "run-tests", "demo", "--in-process").EndAsync(exitCode: 1);
        Assert.That(failed.Output.Lines.Single(), Does.StartWith("FAIL: demo-test ").And.EndWith("Program.cs:6:1"));
        Assert.That(failed.Error.Lines, Has.One.EqualTo("first.os | tester:sys: demo-test failed: expected \"Nack\", but got \"Ack\""));
    }
}
