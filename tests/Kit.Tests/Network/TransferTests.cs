using Microsoft.Extensions.Time.Testing;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

/// <summary>Zips between nodes: ours, Hyperdrive's, and ones that misbehave.</summary>
[TestFixture(false)]
[TestFixture(true)]
internal sealed class TransferTests(bool isReal) : StoreFixture(isReal)
{
    private const string Success = "\"Success\"";

    [Test]
    public async Task A_zip_is_served_in_Hyperdrives_words()
    {
        var ((publisher, package), peer) = (await StartPublisherAsync(), await StartPeerAsync("7"));
        var id = WireOf(package.Id);

        Assert.That(await AskAsync(peer, publisher, $$"""{"MirrorCheck":{{id}}}"""), Is.EqualTo(Success));
        Assert.That(await AskAsync(peer, publisher, RemoteDownload(package, $"{peer.Address}")), Is.EqualTo(Success));

        Assert.That((await peer.NextRequestAsync()).Text, Is.EqualTo(Size(package, package.Zip.Length)));
        for (var offset = 0; offset < package.Zip.Length; offset += 262_144)
        {
            var (chunk, length) = (await peer.NextRequestAsync(), Math.Min(262_144, package.Zip.Length - offset));
            Assert.That(chunk.Text, Is.EqualTo(Chunk(package, offset, length)));
            Assert.That(chunk.Blob!.Bytes.Span.SequenceEqual(package.Zip.Span.Slice(offset, length)));
        }
    }

    [Test]
    public async Task Another_node_can_only_ask_for_what_is_mirrored_and_only_for_itself()
    {
        var ((publisher, package), peer) = (await StartPublisherAsync(), await StartPeerAsync("7"));
        var (id, mine) = (WireOf(package.Id), RemoteDownload(package, $"{peer.Address}"));

        await peer.SendAsync(new Request(Address(publisher), $$"""{"StopMirroring":{{id}}}"""));
        await peer.SendAsync(
            new Request(Address(publisher), $$$"""{"RemoveFile":{"package_id":{{{id}}},"version_hash":"{{{package.VersionHash}}}"}}"""));
        Assert.That(
            await AskAsync(peer, publisher, RemoteDownload(package, "third.os@7:app-store:sys")),
            Does.Contain("must be on the node that asks"));
        Assert.That(
            await AskAsync(peer, publisher, mine.Replace(package.VersionHash, "../../pkg/x")),
            Is.EqualTo("""{"Err":"FileNotFound"}"""));
        Assert.That(await AskAsync(peer, publisher, mine.Replace("\"app\"", "\"..\"")), Is.EqualTo("""{"Err":"NotMirroring"}"""));
        Assert.That(
            await AskAsync(publisher, Downloads, """{"GetFiles":null}"""),
            Is.EqualTo($$$"""{"GetFiles":[{"Dir":{"name":"{{{package.Id}}}","mirroring":true}}]}"""));
        Assert.That(
            await AskAsync(publisher, Downloads, $$"""{"GetFiles":{{id}}}"""),
            Does.StartWith($$"""{"GetFiles":[{"File":{"name":"{{package.VersionHash}}.zip","size":"""));

        Assert.That(await AskAsync(publisher, Downloads, $$"""{"StopMirroring":{{id}}}"""), Is.EqualTo(Success));
        Assert.That(await AskAsync(peer, publisher, mine), Is.EqualTo("""{"Err":"NotMirroring"}"""));
    }

    [Test]
    public async Task Mirrors_are_tried_in_turn_when_the_publisher_is_gone([Values] bool isLastAUrl)
    {
        var (publisher, package) = await StartPublisherAsync();
        var (mirror, user) = (await JoinWithStoreAsync("mirror"), await JoinWithStoreAsync("user"));
        await InstallAsync(mirror, package);
        await TypeAsync(mirror, "mirror", $"{package.Id} on");
        await publisher.DisposeAsync();
        var last = isLastAUrl ? Web.Serve("app.zip", package.Zip.ToArray()) : mirror.Node.Name;

        await PublishAsync(package, "1", $"\"http-lover.os\",\"file:///etc/passwd\",\"{Web.Serve("wrong.zip", [1])}\",\"{last}\"");
        await InstallAsync(user, package);

        Assert.That((await VersionAsync(user, package.Id), Web.Fetched.Contains("/wrong.zip")), Is.EqualTo(("1", true)));
    }

    [TestCase("wrong bytes", "does not have that hash")]
    [TestCase("a gap", "a chunk out of turn")]
    [TestCase("too much", "a chunk out of turn")]
    [TestCase("no size", "a chunk out of turn")]
    [TestCase("a vast size", "It announced 1,099,511,627,776 bytes")]
    [TestCase("silence", "It stopped sending")]
    public async Task Nothing_is_kept_of_a_bad_transfer(string fault, string expected)
    {
        var (peer, user) = (await StartPeerAsync("downloads"), await JoinWithStoreAsync("user", clock: new FakeTimeProvider()));
        var package = Build(peer.Address.Node, "1");
        var size = package.Zip.Length;
        Request Piece(int offset, int length) => new(Address(user), Chunk(package, offset, length)) { Blob = new(new byte[length]) };

        var downloading = TypeAsync(user, "download", $"{peer.Address.Node} {package.Id} {package.VersionHash}");
        await peer.RespondAsync(await peer.NextRequestAsync(), new(Success));
        if (fault != "no size")
            await peer.SendAsync(new Request(Address(user), Size(package, fault == "a vast size" ? 1L << 40 : size)));
        await peer.SendAsync(
            fault switch { "a gap" => Piece(1, 1), "too much" => Piece(0, size + 1), "silence" => Piece(0, 1), _ => Piece(0, size) });
        while (fault == "silence" && await Task.WhenAny(downloading, Task.Delay(20)) != downloading)
            user.Clock.Advance(TimeSpan.FromSeconds(5));

        Assert.That(await downloading, Does.Contain(expected));
        Assert.That(await AskAsync(user, Downloads, $$"""{"GetFiles":{{WireOf(package.Id)}}}"""), Is.EqualTo("""{"GetFiles":[]}"""));
    }

    [Test]
    public async Task A_third_nodes_chunks_are_ignored()
    {
        var (peer, meddler) = (await StartPeerAsync("downloads"), await StartPeerAsync("downloads"));
        var user = await JoinWithStoreAsync("user");
        var package = Build(peer.Address.Node, "1");
        var whole = new Request(Address(user), Chunk(package, 0, package.Zip.Length));

        var downloading = TypeAsync(user, "download", $"{peer.Address.Node} {package.Id} {package.VersionHash}");
        await peer.RespondAsync(await peer.NextRequestAsync(), new(Success));
        await meddler.SendAsync(new Request(Address(user), Size(package, 1)));
        await meddler.SendAsync(whole with { Blob = new(new byte[1]) });
        await AskAsync(meddler, user, $$"""{"MirrorCheck":{{WireOf(package.Id)}}}""");
        await peer.SendAsync(new Request(Address(user), Size(package, package.Zip.Length)));
        await peer.SendAsync(whole with { Blob = new(package.Zip) });

        Assert.That(await downloading, Does.StartWith("Downloaded "));
    }

    [Test]
    public async Task A_download_is_installed_by_Hyperdrives_messages_unless_it_has_changed_on_disk()
    {
        var ((publisher, package), user) = (await StartPublisherAsync(), await JoinWithStoreAsync("user"));
        var install = Body("Install", package, $"\"version_hash\":\"{package.VersionHash}\",\"metadata\":null");
        await user.Node.SendAsync(new Request(Address(user), LocalDownload(package, "nobody.os")));
        await user.WaitForPrintAsync($"downloaded {package.Id} {package.VersionHash}");
        Assert.That(await AskAsync(user, "main:app-store:sys", install), Is.EqualTo("""{"InstallResponse":"Success"}"""));

        var write = new Request(SystemProcesses.Vfs.At(user.Node.Name), $$"""{"path":"{{PathOf(package)}}","action":"Write"}""");
        await user.CallAsync(write with { Blob = new(Build(publisher.Node.Name, "evil").Zip) });

        Assert.That(await AskAsync(user, "main:app-store:sys", install), Is.EqualTo("""{"InstallResponse":"Failure"}"""));
    }

    [Test]
    public async Task Hyperdrives_own_store_downloads_from_ours_and_ours_from_it()
    {
        var folder = RealPackages.PathOf("hyperdrive-1.1.1/app-store:sys/pkg");
        var theirs = await JoinAsync(OptionsOf(NewName("hyperdrive")) with { DisabledPackages = ["app-store:sys"] });
        await theirs.Node.InstallAsync(folder, new("app-store", "sys"));
        var (publisher, package) = await StartPublisherAsync();

        await theirs.Node.SendAsync(new Request(Address(theirs), LocalDownload(package, publisher.Node.Name)));
        var read = new Request(SystemProcesses.Vfs.At(theirs.Node.Name), $$"""{"path":"{{PathOf(package)}}","action":"Read"}""");
        await EventuallyAsync(async () => (await theirs.CallAsync(read)).Blob?.Bytes.Span.SequenceEqual(package.Zip.Span), true);

        await publisher.DisposeAsync();
        Assert.That(await AskAsync(theirs, Downloads, $$"""{"StartMirroring":{{WireOf(package.Id)}}}"""), Is.EqualTo(Success));
        await PublishAsync(package, "1", $"\"{theirs.Node.Name}\"");
        var user = await JoinWithStoreAsync("user");
        await InstallAsync(user, package);
        Assert.That(await VersionAsync(user, package.Id), Is.EqualTo("1"));
    }

    private static Address Address(TestNode node) => ProcessId.Parse(Downloads).At(node.Node.Name);

    private static string PathOf(Package package) => $"/app-store:sys/downloads/{package.Id}/{package.VersionHash}.zip";

    private static async Task<string> AskAsync(Probe peer, TestNode node, string body) =>
        (await peer.CallAsync(new Request(Address(node), body) { Timeout = WebUser.Patience })).Text;

    private static string Body(string name, Package package, string fields) =>
        $$$"""{"{{{name}}}":{"package_id":{{{WireOf(package.Id)}}},{{{fields}}}}}""";

    private static string LocalDownload(Package package, string from) =>
        Body("LocalDownload", package, $"\"download_from\":\"{from}\",\"desired_version_hash\":\"{package.VersionHash}\"");

    private static string RemoteDownload(Package package, string worker) =>
        Body("RemoteDownload", package, $"\"worker_address\":\"{worker}\",\"desired_version_hash\":\"{package.VersionHash}\"");

    private static string Size(Package package, long size) => Body("Size", package, $"\"size\":{size}");

    private static string Chunk(Package package, int offset, int length) =>
        Body("Chunk", package, $"\"version_hash\":\"{package.VersionHash}\",\"offset\":{offset},\"length\":{length}");

    /// <summary>A process of <c>app-store:sys</c> on a node that has no store.</summary>
    private async Task<Probe> StartPeerAsync(string name) =>
        (await JoinAsync(OptionsOf(NewName("peer")))).AddProbe(name, probe => probe with { Id = new(name, "app-store", "sys") });
}
