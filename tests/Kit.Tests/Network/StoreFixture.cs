using System.Text;
using ProcessLib.Eth;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

/// <summary>Nodes with stores, and a package whose one process answers with its version. It runs in-process, to save compiling.</summary>
internal abstract class StoreFixture(bool isReal) : ChainNodeFixture(isReal)
{
    protected const string Downloads = "downloads:app-store:sys";
    protected const string Listings = "chain:app-store:sys";

    protected static readonly ChainOptions WithStore = new() { HasStore = true, StoreAllow = AddressKinds.Loopback };

    protected static string WireOf(PackageId id) => $$"""{"package_name":"{{id.Name}}","publisher_node":"{{id.Publisher}}"}""";

    /// <summary>Types a command of the store, and gives what it printed.</summary>
    protected static async Task<string> TypeAsync(TestNode node, string script, string arguments = "")
    {
        var before = node.Prints.Count;
        await node.Node.RunLineAsync($"{script}:app-store:sys {arguments}");
        return string.Join(
            '\n',
            node.Prints.Skip(before).Where(
                print => char.IsDigit(print.Source.Name[0]) && print.Verbosity == 0).Select(print => print.Text));
    }

    protected static Task<string> VersionAsync(TestNode node, PackageId id) => AskAsync(node, $"main:{id}", "version?");

    /// <summary>As <c>start-package</c> does.</summary>
    protected static async Task UploadAsync(TestNode node, Package package, bool mirror = true)
    {
        var body = $$$"""{"NewPackage":{"package_id":{{{WireOf(package.Id)}}},"mirror":{{{(mirror ? "true" : "false")}}}}}""";
        var answer = await node.CallAsync(new Request(SystemProcesses.AppStore.At(node.Node.Name), body) { Blob = new(package.Zip) });
        Assert.That(answer.Text, Is.EqualTo("""{"NewPackageResponse":"Success"}"""));
    }

    protected static async Task InstallAsync(TestNode node, Package package)
    {
        Assert.That(
            await TypeAsync(node, "download", $"{package.Id}"),
            Does.EndWith($"install:app-store:sys {package.Id} {package.VersionHash}"));
        Assert.That(await TypeAsync(node, "install", $"{package.Id} {package.VersionHash}"), Does.StartWith("Installed "));
    }

    protected NodeOptions StoreOptionsOf(string stem) => OptionsOf(NewName(stem)) with
    {
        ProgramLoader = (path, file) => !path.EndsWith("/main.wasm", StringComparison.Ordinal) ? null : ProcessProgram.InProcess(process =>
        {
            while (true)
                (process.Receive() as IncomingRequest)?.Respond(file);
        }),
    };

    protected async Task<TestNode> JoinWithStoreAsync(
        string stem,
        Func<NodeOptions, NodeOptions>? change = null,
        TimeProvider? clock = null)
    {
        var options = StoreOptionsOf(stem);
        var node = await JoinAsync(change?.Invoke(options) ?? options, WithStore, clock);
        node.PassHttp(Web.Url + "/*");
        await AskAsync(node, "store:app-store:sys", "\"Ping\"");
        return node;
    }

    /// <summary>It has enough noise for three chunks.</summary>
    protected Package Build(string publisher, string version, string requests = "", string scripts = "{}")
    {
        var manifest = Write(
            $"{publisher}-{version}/manifest.json",
            $$"""
            [{"process_name":"main","process_wasm_path":"/main.wasm","on_exit":"Restart","request_networking":false,
              "request_capabilities":[{{requests}}],"grant_capabilities":[],"public":true}]
            """);
        var (folder, noise) = (Path.GetDirectoryName(manifest)!, new byte[600_000]);
        Fuzz.Random(1).NextBytes(noise);
        File.WriteAllBytes(Path.Combine(folder, "noise"), noise);
        File.WriteAllText(Path.Combine(folder, "main.wasm"), version);
        File.WriteAllText(Path.Combine(folder, "scripts.json"), scripts);
        return Package.Load(folder, new("app", publisher));
    }

    /// <summary>Serves a package's metadata and lists it, by PUB-1. Gives the URL and the hash.</summary>
    protected async Task<(string Url, string Hash)> PublishAsync(
        Package package,
        string version,
        string mirrors = "",
        string about = "An app")
    {
        var metadata = Encoding.UTF8.GetBytes($$$"""
            {"name":"App","description":"{{{about}}}",
             "properties":{"package_name":"{{{package.Id.Name}}}","publisher":"{{{package.Id.Publisher}}}",
             "current_version":"{{{version}}}","mirrors":[{{{mirrors}}}],
             "code_hashes":{"{{{version}}}":"{{{package.VersionHash}}}"},"wit_version":1}}
            """);
        var (url, hash) = (Web.Serve($"{package.Id.Publisher}.json", metadata), EthHash.Keccak(metadata).ToString());
        await NoteAsync(
            $"{package.Id.Name}.{package.Id.Publisher}",
            ("~metadata-hash", Encoding.UTF8.GetBytes(hash)),
            ("~metadata-uri", Encoding.UTF8.GetBytes(url)));
        return (url, hash);
    }

    /// <summary>A node that has published version 1, and serves it.</summary>
    protected async Task<(TestNode Publisher, Package Package)> StartPublisherAsync(string requests = "")
    {
        var publisher = await JoinWithStoreAsync("publisher");
        return (publisher, await ReleaseAsync(publisher, "1", requests));
    }

    protected async Task<Package> ReleaseAsync(TestNode publisher, string version, string requests = "", string scripts = "{}")
    {
        var package = Build(publisher.Node.Name, version, requests, scripts);
        await UploadAsync(publisher, package);
        await PublishAsync(package, version);
        return package;
    }
}
