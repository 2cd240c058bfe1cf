namespace ProcessLib.Kit.Tests;

internal sealed class CapabilityStepTests : KitFixture
{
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

        Assert.That(await CapabilityStep.RunAsync(build, default));
        Assert.That(await File.ReadAllTextAsync(manifest), Is.EqualTo("""
            [ // Mine.
              {"process_name": "a", "process_wasm_path": "/echo-server.wasm", "grant_capabilities": ["timer:distro:sys"], "requestCapabilities": ["broker:channels:sys", "vfs:distro:sys",]},
              {"process_name": "named", "process_wasm_path": "/x.wasm", "request_capabilities": ["broker:channels:sys"], "grant_capabilities": ["timer:distro:sys"]},
              {"process_name": "plain", "process_wasm_path": "/plain.wasm", "request_capabilities": [], "grant_capabilities": []},
            ]
            """));
        Assert.That(await CapabilityStep.RunAsync(build, default), Is.False);
    }

    [Test]
    public void Each_private_process_in_CSharp_gets_the_timer()
    {
        const string Before = """
            [
              {"process_name": "a", "process_wasm_path": "/my-app.wasm", "public": false, "grant_capabilities": [
                  "kv:distro:sys"
              ]},
              {"process_name": "b", "process_wasm_path": "/my-app.wasm", "public": true, "grant_capabilities": []},
              {"process_name": "c", "process_wasm_path": "/rust.wasm", "public": false, "grant_capabilities": []},
              {"process_name": "d", "process_wasm_path": "/renamed.wasm", "public": false, "grant_capabilities": [ /* none */ ]}
            ]
            """;
        var manifest = Write("app/pkg/manifest.json", Before);
        Write("app/MyApp/MyApp.csproj", "");

        Assert.That(
            CapabilityStep.Complete(PathOf("app"), [PathOf("app/pkg/renamed.wasm")]),
            Is.EqualTo(["Added timer:distro:sys to grant_capabilities in manifest.json, for a, d"]));
        Assert.That(File.ReadAllText(manifest), Is.EqualTo(Before
            .Replace("      \"kv:", "      \"timer:distro:sys\",\n      \"kv:")
            .Replace("[ /*", "[\"timer:distro:sys\" /*")));
    }

    [Test]
    public void A_script_gets_the_lists_that_it_left_out()
    {
        var scripts = Write("app/pkg/scripts.json", """
            {"a.wasm": {"root": false, "public": false}, "b.wasm": {"root": true, "public": false, "grantCapabilities": null}}
            """);
        Write("app/a/a.csproj", """<PackageReference Include="ProcessLib.Channels" />""");
        Write("app/b/b.csproj", """<PackageReference Include="ProcessLib.Channels" />""");

        CapabilityStep.Complete(PathOf("app"), []);

        Assert.That(File.ReadAllText(scripts), Is.EqualTo(
            """{"a.wasm": {"grant_capabilities": ["timer:distro:sys"], "request_capabilities": ["broker:channels:sys"], "root": false, """ +
            """ "public": false}, "b.wasm": {"root": true, "public": false, "grantCapabilities": ["timer:distro:sys"]}}"""[1..]));
        Assert.That(CapabilityStep.Complete(PathOf("app"), []), Is.Empty);
    }

    [Test]
    public void A_build_leaves_the_samples_as_they_are()
    {
        var samples = Repository.PathOf("samples");
        foreach (var file in Files.Under(samples, Files.HoldsSources).Where(path => path.EndsWith(".csproj", StringComparison.Ordinal)))
            Write(Path.GetRelativePath(samples, file), File.ReadAllText(file));
        var packages = Directory.GetDirectories(samples, "pkg", SearchOption.AllDirectories)
            .SelectMany(pkg => Directory.GetFiles(pkg, "*.json"))
            .Select(file => Write(Path.GetRelativePath(samples, file), File.ReadAllText(file)))
            .Select(copy => Path.GetDirectoryName(Path.GetDirectoryName(copy))!)
            .ToList();

        Assert.That(packages, Is.Not.Empty);
        Assert.That(packages.SelectMany(package => CapabilityStep.Complete(package, [])), Is.Empty);
    }
}
