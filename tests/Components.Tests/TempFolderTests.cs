using System.Text;

namespace Components.Tests;

/// <summary>The package's <c>tmp</c>, through WASI (VFS-56).</summary>
public class TempFolderTests() : PathFixture(WasmLinking.Automatic)
{
    private const byte NotPermitted = 63;
    private const byte OverQuota = 19;

    [Test]
    public async Task A_guest_with_file_functions_gets_it_and_cannot_leave_it()
    {
        using var folder = new TempFolder();
        var tmp = Directory.CreateDirectory(folder.PathOf("tmp")).FullName;
        using var runtime = Runtime(WasmLinking.Automatic, process => process.Name == "files" ? tmp : null);

        var seen = await FinalStateAsync(Test.AddProcess("files", runtime.Load(await Guests.Preview1Async(), "files")));

        Assert.That(seen[..6], Is.EqualTo(new byte[] { 0, 0, NotPermitted, NotPermitted, NotPermitted, NotPermitted }));
        Assert.That(Encoding.UTF8.GetString(seen[6..]), Is.EqualTo("TEMP_DIR=/tmp\0"));
        Assert.That(Directory.GetFileSystemEntries(folder.Path, "*", SearchOption.AllDirectories),
            Is.EquivalentTo(new[] { tmp, Path.Combine(tmp, "note") }));
        Assert.That(await File.ReadAllTextAsync(Path.Combine(tmp, "note")), Is.EqualTo("last words"));
    }

    [Test]
    public async Task It_is_the_packages_drive_in_the_VFS()
    {
        await FinalStateAsync(Run(await Guests.Preview1Async(), "files"));
        Assert.That(await Test.AddProbe("reader").RunAsync(process => process.Vfs.File("/probes:test.os/tmp/note").ReadAllText()),
            Is.EqualTo("last words"));
    }

    [Test]
    public async Task It_counts_against_the_packages_limit()
    {
        await Reboot(Options with { Limits = new() { MaxPackageFileBytes = 21 * 4096 } });

        var seen = await FinalStateAsync(Run(await Guests.Preview1Async(), "grow"));

        Assert.That(seen, Is.EqualTo(Enumerable.Repeat(OverQuota, 5)));
        await Test.WaitForPrintAsync("MaxPackageFileBytes");

        // The drive and the file take 4 KiB each.
        var lengths = await Test.AddProbe("reader")
            .RunAsync(process => process.Vfs.TempDrive.List().Select(entry => entry.GetMetadata().Length).ToList());
        Assert.That(lengths, Is.EqualTo(new[] { 19 * 4096 }));
    }

    [Test]
    public async Task A_guest_may_open_files_without_end_only_if_it_closes_them()
    {
        var guest = Run(await Guests.Preview1Async(), "hoard");
        Assert.That(await FailureAsync(guest), Does.Contain("more than 128 files open"));
        Assert.That(BitConverter.ToInt32(Node.Kernel.States.Get(guest.Process)), Is.EqualTo(128));
    }

    [Test]
    public async Task A_guest_without_file_functions_or_on_the_general_path_gets_none()
    {
        using var direct = Runtime(WasmLinking.Direct, _ => throw new InvalidOperationException("The folder was asked for."));
        using var general = Runtime(WasmLinking.General, _ => throw new InvalidOperationException("The folder was asked for."));

        Assert.That(await AskAsync(Test.AddProcess("bench", direct.Load(Guests.Workbench, "bench")), "echo"), Is.EqualTo("echo"));
        Assert.That(
            await FinalStateAsync(Test.AddProcess("files", general.Load(await Guests.Preview1Async(), "files"))), Has.Length.EqualTo(6));
    }

    private static ComponentLoader Runtime(WasmLinking path, Func<ProcessId, string?> tmp) =>
        new(new WasmOptions { Linking = path }) { TempFolder = tmp };
}
