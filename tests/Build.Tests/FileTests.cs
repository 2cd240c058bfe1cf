using ProcessLib;
using ProcessLib.Testing;

namespace Build.Tests;

/// <summary>Where a component's <see cref="File"/> leads. Differential.Tests compares what it does there with the desktop.</summary>
public sealed class FileTests
{
    private TestNode _node = null!;
    private Probe _neighbour = null!;
    private Address _guest = null!;

    [SetUp]
    public async Task Start()
    {
        _node = await TestNode.StartAsync();
        _neighbour = _node.AddProbe("neighbour:app:pub.os");
        _guest = _node.AddProcess("guest:app:pub.os", _node.Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "RuntimeChecks.wasm")));
    }

    [TearDown]
    public async Task Stop() => await _node.DisposeAsync();

    [Test]
    public async Task The_temporary_folder_is_the_tmp_drive_and_is_made_when_it_is_missing()
    {
        await _neighbour.RunAsync(process => process.Vfs.TempDrive.Delete(recursive: true));

        Assert.That(await Ask("where"), Is.EqualTo("/tmp/ /pkg/ /tmp"));
        Assert.That(await Ask("write /tmp/a.txt héllo"), Is.EqualTo("héllo"));
        Assert.That(await Ask("write b.txt relative"), Is.EqualTo("relative"));

        Assert.That(await _neighbour.RunAsync(process => process.Vfs.TempDrive.File("a.txt").ReadAllText()), Is.EqualTo("héllo"));
        Assert.That(await Ask("list /app:pub.os/tmp"), Is.EqualTo("/app:pub.os/tmp/a.txt /app:pub.os/tmp/b.txt"));
    }

    [Test]
    public async Task A_file_that_is_deleted_while_open_leaves_nothing_on_the_drive()
    {
        Assert.That(await Ask("scratch /tmp/large"), Is.EqualTo($"{3 << 20}"));

        Assert.That(await _neighbour.RunAsync(process => process.Vfs.TempDrive.List()), Is.Empty);
    }

    [TestCase("/pkg/words.txt")]
    [TestCase("/app:pub.os/pkg/words.txt")]
    [TestCase("../pkg/words.txt")]
    public async Task The_package_can_be_read_and_not_written(string path)
    {
        await Put("app:pub.os", "pkg", "words.txt", "shipped");

        Assert.That(await Ask($"write {path} changed"), Does.StartWith("IOException").And.Contain("Write to /tmp"));
        Assert.That(await Ask($"read {path}"), Is.EqualTo("shipped"));
    }

    [Test]
    public async Task Another_drive_needs_its_capability()
    {
        await Put("app:pub.os", "data", "a", "ours");
        await Put("other:pub.os", "data", "a", "theirs");

        Assert.That(await Ask("read /app:pub.os/data/a"), Is.EqualTo("ours"));
        Assert.That(await Ask("read /other:pub.os/data/a"), Does.StartWith("UnauthorizedAccessException").And.Contain("read capability"));
    }

    [TestCase("read /etc/hosts", "DirectoryNotFoundException")]
    [TestCase("read /tmp/../hosts", "FileNotFoundException")]
    [TestCase("write /var/a text", "IOException")]
    public async Task A_path_outside_the_drives_is_told_where_they_are(string line, string exception) =>
        Assert.That(await Ask(line), Does.StartWith(exception).And.Contain("A component has only /tmp"));

    [Test]
    public async Task A_missing_capability_is_named_also_where_the_framework_hides_errors()
    {
        const string Fix = "Add \"vfs:distro:sys\" to its request_capabilities";
        var program = _node.Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "RuntimeChecks.wasm"));
        _guest = _node.AddProcess("poor:app:pub.os", program, definition => definition with { Capabilities = [] });

        Assert.That(await Ask("exists /tmp/a"), Is.EqualTo("False"));
        await _node.WaitForPrintAsync(Fix);
        Assert.That(await Ask("write /tmp/a text"), Does.StartWith("UnauthorizedAccessException").And.Contain(Fix));
    }

    private async Task<string> Ask(string line) => (await _node.CallAsync(_guest, "file " + line)).Text;

    private Task Put(string package, string drive, string name, string text) =>
        _node.AddProbe($"{drive}-writer:{package}").RunAsync(process => process.Vfs.CreateDrive(drive).File(name).WriteAllText(text));
}
