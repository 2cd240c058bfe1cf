using System.Text;
using ProcessLib.Eth;

namespace ProcessLib.Kit.Tests;

[TestFixture(false)]
[TestFixture(true)]
internal sealed class PublishTests(bool isReal) : NetworkCommandFixture(isReal)
{
    private string _folder = "";
    private string _url = "";

    private string[] Publish => ["publish", _folder, "-u", _url, "-r", Chain.WebSocketUrl];

    [SetUp]
    public async Task MakePackage()
    {
        await SendAsync(First, Os, Mint("alice", First, []));
        Write("app/pkg/manifest.json", "[]");
        Write("app/api/app.wit", "interface app {}");
        _folder = PathOf("app");
        Describe("");
        Describe(Package.Load(_folder).VersionHash);
    }

    [Test]
    public async Task It_lists_the_bytes_that_are_served_under_the_package_name_and_takes_them_down_again()
    {
        // The same metadata, but not the same bytes as the local file's.
        var served = Web.Files["/metadata.json"] = [.. Web.Files["/metadata.json"], .. "\r\n\r\n"u8];

        await RunAsync(Publish);
        var block = await BlockNumberAsync();
        await RunAsync(Publish);

        Assert.That(await ListingAsync(), Is.EqualTo((_url, EthHash.Keccak(served).ToString())));
        Assert.That((await BlockNumberAsync(), (await GetAsync("app.alice.os")).Owner), Is.EqualTo((block, First)));
        await RunAsync("publish", _folder, "--unpublish", "-r", Chain.HttpUrl);
        Assert.That(await ListingAsync(), Is.EqualTo(("", "")));
    }

    [Test]
    public async Task A_mock_prints_a_transaction_that_the_chain_takes_with_the_fees_that_were_given()
    {
        var signed = (await RunAsync([.. Publish, "-m", "-g", "900000", "-p", "7", "-f", "5000000000"])).Single();
        Assert.That(await ListingAsync(), Is.EqualTo(("", "")));

        var sent = await Chain.RpcAsync("eth_getTransactionByHash", (await Chain.RpcAsync("eth_sendRawTransaction", signed)).GetString());

        Assert.That(
            "gas maxPriorityFeePerGas maxFeePerGas".Split(' ').Select(field => sent.GetProperty(field).GetString()),
            Is.EqualTo(["0xdbba0", "0x7", "0x12a05f200"]));
        await EventuallyAsync(async () => (await ListingAsync()).Url, _url);
    }

    [Test]
    public async Task For_a_Safe_it_prints_the_call()
    {
        await SendPrintedAsync(First, await RunAsync([.. Publish, "-s", $"{First}"]));

        Assert.That((await ListingAsync()).Url, Is.EqualTo(_url));
    }

    [Test]
    public async Task What_no_store_could_install_is_not_published()
    {
        var (hash, block) = (Package.Load(_folder).VersionHash, await BlockNumberAsync());

        Assert.That(await FailAsync([.. Publish, "-s", $"{Bob}"]), Does.Contain("alice.os belongs to 0xf39"));
        Assert.That(await FailAsync([.. Publish, "--real", "-s", $"{First}"]), Does.Contain("The provider is for chain 31337, not 8453"));
        Assert.That(await FailAsync([.. Publish, "--ledger"]), Does.Contain("--safe"));
        Web.Serve("metadata.json", Encoding.UTF8.GetBytes(File.ReadAllText(PathOf("app/metadata.json")).Replace("Shown", "Other")));
        Assert.That(await FailAsync(Publish), Does.Contain("does not serve what"));
        Web.Serve("metadata.json", [.. "<html>"u8]);
        Assert.That(await FailAsync(Publish), Does.Contain("is not metadata that stores can read"));
        Web.Files.Clear();
        Assert.That(await FailAsync(Publish), Does.Contain("It answered 404"));
        Describe("");
        Assert.That(await RefusalAsync(Publish), Does.EndWith($"\"0.1.0\": \"{hash}\"\n"));
        Assert.That(await BlockNumberAsync(), Is.EqualTo(block));
    }

    [Test]
    public async Task A_build_gets_the_API_of_a_published_package_that_its_node_has_not_installed()
    {
        await RunAsync("build", _folder);
        Describe(Package.Load(_folder).VersionHash, $"\"{Web.Serve("app.zip", Package.Load(_folder).Zip.ToArray())}\"");
        await RunAsync(Publish);
        await RunAsync(Register("bob.os", Direct()));
        var url = await Start(Boot("bob.os", "--store", "--expose-local")).ExpectUrlAsync();

        Assert.That(await RunAsync("view-api", "app:alice.os", "--url", url), Has.Some.Contain("interface app {}"));
        Assert.That(await RunAsync("view-api", "--url", url), Has.None.Contain("app:alice.os"));
    }

    private void Describe(string hash, string mirrors = "")
    {
        var file = Write("app/metadata.json", $$$"""
            {"name":"Shown Name","properties":{"package_name":"app","publisher":"alice.os","current_version":"0.1.0",
             "code_hashes":{"0.1.0":"{{{hash}}}"},"mirrors":[{{{mirrors}}}]}}
            """);
        _url = Web.Serve("metadata.json", File.ReadAllBytes(file));
    }

    private async Task<(string Url, string Hash)> ListingAsync() => (await TextAsync("~metadata-uri"), await TextAsync("~metadata-hash"));

    private async Task<string> TextAsync(string label) =>
        Encoding.UTF8.GetString(Convert.FromHexString((await GetAsync(label + ".app.alice.os")).Data));
}
