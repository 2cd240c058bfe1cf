namespace Components.Tests;

/// <summary>What is recorded, where, and what happens when it cannot be.</summary>
public class RecordTests : RecordingFixture
{
    private const int Least = 64 << 10;

    private static readonly Script Echo = new(host =>
    {
        while (host.Receive() is IncomingRequest { Text: not "exit" } request)
            host.SendResponse(new Response(request.Body));
        host.SendResponse(new Response("bye"));
    });

    [Test]
    public async Task Each_run_has_a_file_that_only_its_owner_can_read_and_the_component_is_kept_once()
    {
        var guest = Test.AddProcess("guest", Echo, process => process with { OnExit = OnExit.Restart });
        await AskAsync(guest, "exit");
        await Test.WaitForExitAsync(guest.Process);
        await Test.AdvanceAsync(Minute);
        await AskAsync(guest, "again");
        await Reboot(Options);
        await AskAsync(Test.AddProcess("other", Echo), "hi");
        await AskAsync(Node.StartProcess(new("guest:unnamed:test.os", Echo) { IsPublic = true }), "hi");

        var files = Directory.GetFiles(Folder).Order().ToList();
        Assert.That(files.Select(Path.GetFileName), Is.EqualTo(new[]
        {
            "21a0270b7f66a1e4c25933f13a1e5a1b.wasm",
            "guest_probes_test.os-1.recording",
            "guest_probes_test.os-2.recording",
            "other_probes_test.os-3.recording",
        }));
        if (OperatingSystem.IsWindows())
            return;
        foreach (var path in files.Append(Folder))
            Assert.That((int)File.GetUnixFileMode(path) & 0b111_111, Is.Zero, path);
    }

    [Test]
    public async Task A_run_that_fills_its_file_goes_on_and_replays_as_far_as_that([Values(1000, 3 * Least)] int size)
    {
        await Reboot(With(Recorded with { MaxRunBytes = 2 * Least }));
        var (guest, body) = (Test.AddProcess("guest", Echo), new string('x', size));
        for (var sent = 0; sent < 200_000; sent += size)
            Assert.That(await AskAsync(guest, body), Is.EqualTo(body));
        var file = await FinishAsync(guest);

        Assert.That(Test.Prints.Count(print => print.Text.Contains("goes on unrecorded: it has reached MaxRunBytes")), Is.EqualTo(1));
        Assert.That(new FileInfo(file.Path).Length, Is.LessThanOrEqualTo(2 * Least));
        Assert.That(file.MessageCount, Is.EqualTo(size == 1000 ? 53 : 0).Within(size == 1000 ? 2 : 0));
        Assert.That(
            new Replay(file).Run(Echo, isExact: true, default),
            Has.Property("IsGood").True.And.Property("Text").Contains("MaxRunBytes"));
    }

    [Test]
    public async Task A_full_folder_loses_nothing_and_is_used_again_once_it_is_cleared()
    {
        await Reboot(With(Recorded with { MaxFolderBytes = 4 * Least }));
        for (var run = 0; run < 6; run++)
            await RunOnceAsync($"guest-{run}");
        Assert.That(Files, Has.Length.EqualTo(3));
        Assert.That(
            Test.Prints.Count(print => print.Text.Contains("is not recorded") && print.Text.Contains("MaxFolderBytes")),
            Is.EqualTo(1));

        Directory.Delete(Folder, recursive: true);
        await RunOnceAsync("late");
        Assert.That(Directory.GetFiles(Folder).Select(Path.GetExtension), Is.EquivalentTo(new[] { ".wasm", ".recording" }));

        async Task RunOnceAsync(string name)
        {
            var guest = Test.AddProcess(name, Echo);
            await AskAsync(guest, "exit");
            await Test.WaitForExitAsync(guest.Process);
        }
    }

    [Test]
    public async Task A_full_disk_ends_the_recording_and_not_the_process()
    {
        using var disk = await SmallDisk.TakeAsync();
        await Reboot(With(Recorded with { Folder = disk.Path }));
        var (guest, body) = (Test.AddProcess("guest", Echo), new string('x', 10_000));
        await AskAsync(guest, body);
        disk.FillBut(0);
        for (var sent = 0; sent < 20; sent++)
            Assert.That(await AskAsync(guest, body), Is.EqualTo(body));
        Assert.That(await AskAsync(Test.AddProcess("late", Echo), "hi"), Is.EqualTo("hi"));
        await Test.WaitForPrintAsync("late:probes:test.os is not recorded");

        var file = RecordingFile.Read(Directory.GetFiles(disk.Path, "*.recording").Single());
        Assert.That((file.Ending, file.Damage), Is.EqualTo((Ending.Full, (string?)null)));
    }

    [Test]
    public async Task What_could_read_the_world_unseen_is_refused_with_the_reason_and_still_runs()
    {
        Assert.That(await FinalStateAsync(Run(await Guests.Preview1Async(), "draw")), Has.Length.EqualTo(16));
        await Test.WaitForPrintAsync("draw:probes:test.os is not recorded: it imports WASI's files");
        Test.AddProbe("probe");
        await Test.WaitForPrintAsync("probe:probes:test.os is not recorded: it runs in-process");

        await Reboot(Options with { Wasm = new() { Linking = WasmLinking.General } });
        await FinalStateAsync(Run(Wat.Process(""), "general"));
        await Test.WaitForPrintAsync("general:probes:test.os is not recorded: it runs on the general path");
        Assert.That(Directory.GetFiles(Folder), Is.Empty);
    }

    [Test]
    public void Bad_options_fail_before_any_process_runs()
    {
        Assert.That(() => With(Recorded with { Packages = ["chess"] }), Throws.TypeOf<IdFormatException>());
        Assert.That(() => With(Recorded with { MaxRunBytes = 1 }), Throws.TypeOf<ArgumentOutOfRangeException>());
        File.WriteAllText(Path.Join(Folder, "file"), "");
        Assert.That(
            () => Node.StartAsync(With(Recorded with { Folder = Path.Join(Folder, "file") })),
            Throws.TypeOf<NodeStartException>().With.Message.StartsWith("Cannot keep recordings in"));
    }
}
