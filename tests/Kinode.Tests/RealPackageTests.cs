using System.IO.Compression;

namespace ProcessLib.Tests;

/// <summary>Rust packages that were built for Kinode, unmodified, with no outbound network.</summary>
public sealed class RealPackageTests : DialectFixture
{
    private static readonly (string Name, Dialect Dialect)[] Games = [("spaceinvaders", Dialect.Kinode1), ("snek", Dialect.Kinode09)];

    protected override NodeOptions Options =>
        new()
        {
            Name = "fake.os",
            Http = new() { Port = 0 },
            HttpClient = new() { Allow = AddressKinds.None },
        };

    [Test]
    public async Task Games_of_two_generations_serve_their_pages_side_by_side()
    {
        foreach (var (name, _) in Games)
            await Node.InstallAsync(ZipOf(name), new PackageId(name, "bigsnake1.os"));
        var user = Test.CreateHttpClient();
        using var stranger = new WebUser(Node);

        foreach (var (name, _) in Games)
        {
            var (path, page) = ($"/{name}:{name}:bigsnake1.os/", Encoding.UTF8.GetString(Unzip(name, "ui/index.html")));
            Assert.That(await user.AskAsync(path), Is.EqualTo((200, page)), () => string.Join('\n', Test.Prints));
            Assert.That((await stranger.GetAsync(path)).Text == page, Is.EqualTo(name == "snek"), "Only snek's page needs no login.");
        }
    }

    [Test]
    public void The_import_picks_the_dialect()
    {
        foreach (var (name, dialect) in Games)
            Assert.That(Node.LoadComponent(Unzip(name, $"{name}.wasm"), name).Dialect, Is.EqualTo(dialect));
        Assert.That(
            Node.LoadComponent(RealPackages.PathOf("hyperdrive-1.1.1/terminal:sys/pkg/echo.wasm")).Dialect,
            Is.EqualTo(Dialect.Hyperware));
    }

    [Test]
    public async Task The_echo_of_07_answers_a_current_process_with_its_body()
    {
        var program = Node.LoadComponent(RealPackages.PathOf("kinode/echo.wasm"));
        var echo = Test.AddProcess("my_echo:my_app:test.os", program);

        Assert.That(program.Dialect, Is.EqualTo(Dialect.Kinode07));
        Assert.That((await Test.AddProbe("current").CallAsync(Ask(echo, "hello world"))).Text, Is.EqualTo("hello world"));
    }

    private static string ZipOf(string name) => RealPackages.PathOf($"kinode/{name}:bigsnake1.zip");

    private static byte[] Unzip(string name, string file)
    {
        using var zip = ZipFile.OpenRead(ZipOf(name));
        using var entry = zip.GetEntry(file)!.Open();
        using var bytes = new MemoryStream();
        entry.CopyTo(bytes);
        return bytes.ToArray();
    }
}
