using System.Text;
using ProcessLib.Http;

namespace ProcessLib.Tests;

/// <summary>Sends what kit sends.</summary>
public class AppStoreTests : PackageFixture
{
    private const string Store = "main:app-store:sys";
    private const string Id = """{"package_name":"app","publisher_node":"test.os"}""";
    private const string NewPackage = $$$"""{"NewPackage":{"package_id":{{{Id}}},"mirror":true}}""";

    [Test]
    public async Task A_package_is_uploaded_installed_and_removed_APP_1_to_3()
    {
        var package = Package.Load(Draft().Process("main").Folder);

        Assert.That((await Upload(package.Zip)).Text, Is.EqualTo("""{"NewPackageResponse":"Success"}"""));
        Assert.That(Node.GetPackages(), Is.Empty);
        Assert.That(await Call(Store, InstallOf(package.VersionHash)), Is.EqualTo("""{"InstallResponse":"Success"}"""));
        Assert.That(await Call("main:app:test.os", "version"), Is.EqualTo("v1"));
        Assert.That(Node.GetProcesses()[ProcessId.Parse("main:app:test.os")].WitVersion, Is.Zero);

        Assert.That(await Call(Store, $$"""{"Uninstall":{{Id}}}"""), Is.EqualTo("""{"UninstallResponse":"Success"}"""));
        Assert.That(ProcessesOf("app:test.os"), Is.Empty);
        Assert.That(await Call(Store, $$"""{"Uninstall":{{Id}}}"""), Is.EqualTo("""{"UninstallResponse":"Failure"}"""));
    }

    [Test]
    public async Task The_RPC_endpoint_reaches_both_of_its_processes()
    {
        await Reboot(Options with { Http = new HttpOptions { Port = 0, ExposeLocal = true } });
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Node.HttpUrl };
        async Task<string> Post(string process, byte[] body, byte[]? blob = null)
        {
            var message = new RpcMessage(process) { Body = Encoding.UTF8.GetString(body), Data = blob, ExpectsResponse = 15 };
            using var content = new StringContent(Encoding.UTF8.GetString(Json.Serialize(message)), Encoding.UTF8, "application/json");
            using var response = await client.PostAsync(RpcMessage.Path, content);
            return Encoding.UTF8.GetString(Json.Deserialize<RpcResponse>(await response.Content.ReadAsByteArrayAsync()).Body.Span);
        }

        var package = Package.Load(Draft().Process("main", requests: "\"http-server:distro:sys\"").Folder);
        await Post(Store, package.NewPackageBody(), package.Zip.ToArray());

        Assert.That(await Post(Store, package.InstallBody()), Is.EqualTo("""{"InstallResponse":"Success"}"""));
        Assert.That(await Post("main:app:test.os", [.. "version"u8]), Is.EqualTo("v1"));
        Assert.That(
            await Post("chain:app-store:sys", Encoding.UTF8.GetBytes($$"""{"GetApp":{{Id}}}""")),
            Is.EqualTo("""{"GetApp":null}"""));
    }

    [Test]
    public async Task A_refusal_has_its_reason_in_the_blob()
    {
        Assert.That(await Call(Store, NewPackage), Is.EqualTo("""{"NewPackageResponse":"NoBlob"}"""));

        var noZip = await Upload("no zip"u8.ToArray());
        Assert.That(noZip.Text, Is.EqualTo("""{"NewPackageResponse":"InstallFailed"}"""));
        Assert.That(TextOf(noZip.Blob), Does.Contain("it is not a zip"));

        var package = Package.Load(Draft().Process("main", "not wasm").Folder);
        await Upload(package.Zip);
        foreach (var (hash, reason) in new[] { ("00", "NewPackage"), (package.VersionHash, "main.wasm") })
        {
            var response = await Test.CallAsync(Local(Store), InstallOf(hash));
            Assert.That(response.Text, Is.EqualTo("""{"InstallResponse":"Failure"}"""));
            Assert.That(TextOf(response.Blob), Does.Contain(reason));
        }
    }

    [Test]
    public async Task APIs_are_listed_and_served_APP_4_and_5()
    {
        var api = InstallTests.Zip(("app-v0.wit", "world"));
        await Install(Draft().Write("pkg/api.zip", api));
        await Install(Draft("plain"));

        Assert.That(await Call(Store, "\"Apis\""), Is.EqualTo($$$"""{"ApisResponse":{"apis":[{{{Id}}}]}}"""));
        var found = await Test.CallAsync(Local(Store), $$"""{"GetApi":{{Id}}}""");
        Assert.That(found.Text, Is.EqualTo("""{"GetApiResponse":"Success"}"""));
        Assert.That(found.Blob!.Bytes.ToArray(), Is.EqualTo(api));
        Assert.That(await Call(Store, $$"""{"GetApi":{{Id.Replace("app", "plain")}}}"""), Is.EqualTo("""{"GetApiResponse":"Failure"}"""));
        Assert.That(await Call("chain:app-store:sys", $$"""{"GetApp":{{Id}}}"""), Is.EqualTo("""{"GetApp":null}"""));
    }

    [Test]
    public async Task An_app_cannot_reach_the_store_without_asking_in_its_manifest()
    {
        await Install(Draft().Process("main"));
        Assert.That(await Call("main:app:test.os", $"ask {Store}"), Is.EqualTo("refused"));
    }

    [Test]
    public async Task A_body_that_it_does_not_know_is_reported_and_it_lives_on()
    {
        await Node.SendAsync(new Request(Local(Store), """{"Download":1}"""));

        await Test.WaitForPrintAsync("app-store:sys: ignored a request");
        Assert.That(await Type($"m our@{Store} '\"Apis\"' -a 5"), Does.EndWith("""{"ApisResponse":{"apis":[]}}"""));
    }

    private static string InstallOf(string hash) =>
        $$"""{"Install":{"package_id":{{Id}},"version_hash":"{{hash}}","metadata":{"name":null,"properties":{"package_name":"app","publisher":"test.os",""" +
        "\"current_version\":\"0.1.0\",\"mirrors\":[],\"code_hashes\":[[\"0.1.0\",\"\"]],\"wit_version\":0}}}}";

    private Task<IncomingResponse> Upload(ReadOnlyMemory<byte> zip) =>
        Test.CallAsync(new Request(Local(Store), NewPackage) { Blob = new Blob(zip) });
}
