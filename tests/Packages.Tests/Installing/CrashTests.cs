namespace ProcessLib.Tests;

/// <summary>A copy of the home, taken between two steps, is what a kill at that moment leaves. Each copy is then booted.</summary>
public class CrashTests : PackageFixture
{
    private const string Main = "main:app:test.os";

    private readonly List<string> _homes = [];

    [SetUp]
    public async Task InstallOldVersion()
    {
        _homes.Clear();
        await Install(Draft("client").Process("main", requests: $"\"{Main}\""));
        await Install(Draft().Process("main", isPublic: false).Process("old"));
        await Call(Main, "count");
    }

    [Test]
    public async Task A_reinstall_cut_short_is_wholly_old_or_wholly_new()
    {
        await Reboot(
            Options with
            {
                ProgramLoader = (path, file) => Guests.Load(path.EndsWith("new.wasm", StringComparison.Ordinal) ? CopyHome() : path, file),
            });
        Node.Installer.AfterStep = () => CopyHome();
        await Install(Draft().Process("main", "agent v2", isPublic: false).Process("new"));

        var seen = new List<string>();
        foreach (var home in _homes)
        {
            await Reboot(Options with { Home = home });
            var version = await Call("main:client:test.os", $"ask {Main}");
            seen.Add($"{version}; {await ReadFile("/app:test.os/pkg/main.wasm")}; {string.Join(' ', ProcessesOf("app:test.os"))}; {await Call(Main, "count")}");
            Assert.That(Directory.Exists(Path.Combine(home, "installing")), Is.False);
        }

        Assert.That(seen, Has.Count.EqualTo(6));
        Assert.That(seen[0], Is.EqualTo("v1; agent v1; main old; 2"));
        Assert.That(seen.Skip(1), Has.All.EqualTo("v2; agent v2; main new; 2"));
    }

    [Test]
    public async Task An_uninstall_cut_short_is_finished()
    {
        Node.Installer.AfterStep = () => CopyHome();
        await Node.UninstallAsync(new PackageId("app", "test.os"));

        Assert.That(_homes, Has.Count.EqualTo(4));
        foreach (var home in _homes)
        {
            await Reboot(Options with { Home = home });
            Assert.That(Node.GetPackages().Select(id => id.Name), Is.EqualTo(new[] { "client" }));
            Assert.That(ProcessesOf("app:test.os"), Is.Empty);
            Assert.That(await ReadFile("/app:test.os/pkg/main.wasm"), Is.Null);
        }
    }

    private string CopyHome()
    {
        var copy = NewFolder();
        foreach (
            var file in Directory
                .GetFiles(Node.Home, "*", SearchOption.AllDirectories)
                .Where(file => Path.GetFileName(file) is not ("node.lock" or "node.db-shm")))
        {
            var target = Path.Combine(copy, Path.GetRelativePath(Node.Home, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }

        _homes.Add(copy);
        return copy;
    }
}
