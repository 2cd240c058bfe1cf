namespace Components.Tests;

/// <summary>Real components, recorded on a node and run again without one.</summary>
public class ReplayTests : RecordingFixture
{
    private static readonly string Component = Path.Combine(AppContext.BaseDirectory, "Workbench.wasm");

    [Test]
    public async Task Every_function_the_clocks_and_chance_are_replayed_up_to_the_same_crash()
    {
        var (guest, peer) = (Run(Guests.Workbench), Test.AddProbe("peer"));
        await UseEveryFunctionAsync(guest, peer);
        foreach (var command in new[] { "random", "now", "print 0 héllo", "print 2 quiet" })
            await AskAsync(guest, command);
        var sleep = peer.CallAsync(Ask(guest, "sleep 3600", seconds: 7200));
        await Test.AdvanceAsync(TimeSpan.FromMinutes(61));
        await sleep;
        await peer.SendAsync(new Request(guest, "nonsense"));
        var report = await FailureAsync(guest);
        var file = await FinishAsync(guest);

        List<Printout> prints = [];
        var result = new Replay(file) { OnPrint = prints.Add }.Run(default);

        Assert.That(
            result.Text,
            Is.EqualTo($"It crashed as recorded, after message {file.MessageCount} of {file.MessageCount}:\n{report}"));
        Assert.That(report, Does.Contain("Unknown command: nonsense"));
        Assert.That(prints, Is.EqualTo(new Printout[] { new(guest.Process, 0, "héllo"), new(guest.Process, 2, "quiet") }));
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.EndsWith($"is recorded in {file.Path}"));
        Assert.That(
            Enum.GetValues<EntryKind>().Except(file.Entries.Select(entry => entry.Kind)),
            Is.EqualTo(new[] { EntryKind.Header, EntryKind.End, EntryKind.Our, EntryKind.HasBlob, EntryKind.GetBlob, EntryKind.LastBlob }));
        Assert.That(() => Recording.Verify(file.Path, Component), Throws.TypeOf<ReplayException>().With.Message.Contains(report));
    }

    [Test]
    public async Task Its_project_replays_in_process_until_it_reads_the_machines_own_chance()
    {
        var guest = Run(Guests.Workbench);
        await UseEveryFunctionAsync(guest, Test.AddProbe("peer"));
        await Test.WaitUntilIdleAsync();
        var before = Path.Join(Folder, "before");
        File.Copy(FileOf(guest), before);
        var drawn = await AskAsync(guest, "random");
        var file = await FinishAsync(guest);

        Recording.Verify(before, Guests.WorkbenchAssembly);
        Recording.Verify(file.Path, Component);
        Assert.That(
            () => Recording.Verify(file.Path, Guests.WorkbenchAssembly),
            Throws.TypeOf<ReplayException>().With.Message.Contains($"Recorded: it responds: {drawn}\n")
                .And.Message.Contains("In-process,"));
    }

    [TestCase("recurse")]
    [TestCase("hoard")]
    public async Task A_guest_runs_out_of_stack_or_memory_as_it_did(string command)
    {
        await Reboot(Options with { Limits = new() { MaxMemoryBytes = 96 << 20 } });
        var guest = Run(Guests.Workbench);
        await Test.AddProbe("peer").SendAsync(new Request(guest, command));
        var report = await FailureAsync(guest);

        Assert.That(
            new Replay(await FinishAsync(guest)).Run(default).Text,
            Is.EqualTo($"It crashed as recorded, after message 1 of 1:\n{report}"));
    }

    [Test]
    public async Task A_call_that_the_node_failed_fails_again()
    {
        var guest = Run(Guests.Workbench);
        await Test.AddProbe("peer").SendAsync(new Request(guest, $"send-and-await {guest}"));
        var report = await FailureAsync(guest);

        Assert.That(report, Does.Contain("cannot target the caller"));
        Assert.That(new Replay(await FinishAsync(guest)).Run(default).Text, Does.StartWith("It crashed as recorded").And.EndWith(report));
    }

    [Test]
    public async Task An_endless_loop_that_was_killed_does_not_hold_the_replay()
    {
        var guest = Run(Guests.Workbench);
        await Test.AddProbe("peer").SendAsync(new Request(guest, "spin"));
        await Test.WaitForPrintAsync("spinning");
        Kill(guest);

        var result = new Replay(await FinishAsync(guest)) { Patience = Second }.Run(default);
        Assert.That(result, Has.Property("IsGood").False.And.Property("Text").StartsWith("It is still running"));
    }

    [Test]
    public async Task It_stops_at_a_message_and_shows_the_state()
    {
        var guest = Run(Guests.Workbench);
        await Test.CallAsync(Ask(guest, "set-state") with { Blob = BlobOf("so far") });
        await AskAsync(guest, "print 0 later");

        var result =
            new Replay(await FinishAsync(guest)) { Until = 2, OnPrint = print => throw new AssertionException(print.Text) }.Run(default);
        Assert.That(
            result.Text,
            Does.Match("^Stopped at message 2, where it gets a request .* print 0 later.*\nIts saved state is so far$"));
    }

    [Test]
    public async Task A_missing_or_changed_component_is_named()
    {
        var guest = Run(Wat.Process(""));
        await FinalStateAsync(guest);
        var (file, copy) = (await FinishAsync(guest), Directory.GetFiles(Folder, "*.wasm").Single());
        Assert.That(new Replay(file).Run(default), Is.EqualTo(new ReplayResult(true, "It did as recorded, and ended before any message.")));

        await File.AppendAllTextAsync(copy, " ");
        Assert.That(
            () => new Replay(file).Run(default),
            Throws.TypeOf<ReplayException>().With.Message.StartsWith($"{copy} is not the component"));
        File.Delete(copy);
        Assert.That(() => new Replay(file).Run(default), Throws.TypeOf<ReplayException>().With.Message.Contains($"is not at {copy}"));
    }

    [Test]
    public async Task Rust_packages_replay_with_their_prints_and_their_panic()
    {
        string[] packages = ["process-template:template.os", "contacts:sys", "skeleton-app:skeleton.os", "snek:bigsnake1.os"];
        await Reboot(With(Recorded with { Packages = packages }) with { HttpClient = new() { Allow = AddressKinds.None } });
        string[] paths =
            [$"hyperdrive-1.1.1/{packages[0]}", $"hyperdrive-1.1.1/{packages[1]}", "hyperapp-skeleton", "kinode/snek:bigsnake1.zip"];
        foreach (var (path, id) in paths.Zip(packages))
            await Node.InstallAsync(RealPackages.PathOf(path), PackageId.Parse(id));
        await AskAsync(Local("process-template:" + packages[0]), "hello");
        await AskAsync(Local("contacts:" + packages[1]), "x");
        var panic = await FailureAsync(Local("skeleton-app:" + packages[2]));
        await Test.WaitUntilIdleAsync();
        await Test.DisposeAsync();

        var files = Files.Select(RecordingFile.Read).DistinctBy(file => file.Header.Address).ToList();
        Assert.That(files.Select(file => $"{file.Header.Address.Package}"), Is.EquivalentTo(packages));
        foreach (var file in files)
        {
            List<Printout> prints = [];
            var result = new Replay(file) { OnPrint = prints.Add }.Run(default);
            var shown = prints.Where(print => print.Verbosity == 0).ToList();
            Assert.That(shown, Is.EqualTo(Test.Prints.Where(print => print.Source == file.Header.Address.Process).Take(shown.Count)));
            Assert.That(
                result.Text,
                file.Path.Contains("skeleton")
                    ? Does.StartWith("It crashed as recorded").And.EndWith(panic)
                    : Does.StartWith("It did as recorded"));
        }
    }

    private async Task UseEveryFunctionAsync(Address guest, Probe peer)
    {
        await peer.RunAsync(process => process.Vfs.CreateDrive("tmp").File("child.wasm").WriteAllBytes(Wat.Process("")));
        var (child, absent) = ("/probes:test.os/tmp/child.wasm", Local("absent:probes:test.os"));
        string[] commands =
        [
            "our", "describe", "blobs", "mark", "inherit", "get-state", "set-state", "get-state", "clear-state", "save-capabilities",
            "our-capabilities", "drop-capabilities", $"set-on-exit {peer.Address}", "get-on-exit", "set-on-exit none",
            $"spawn {child} child {peer.Address}", $"spawn {child}.absent child {peer.Address}", $"send-requests {absent}",
        ];
        foreach (var command in commands)
        {
            await peer.CallAsync(Ask(guest, command) with
            {
                Blob = command == "mark" ? new Blob(new byte[200_000]) : BlobOf(command, "text/plain"),
                Metadata = "métadata",
                Capabilities = [new Capability(peer.Address, "\"gift\"")],
            });
        }

        var echo = Test.AddProcess("echo", void (process) =>
        {
            while (true)
                (process.Receive() as IncomingRequest)?.Respond("back"u8.ToArray(), BlobOf("of the echo"));
        });
        foreach (var command in new[] { $"send-request {echo}", $"send-and-await {echo}", $"send-and-await {absent}", "blobs" })
            await AskAsync(guest, command);
    }
}
