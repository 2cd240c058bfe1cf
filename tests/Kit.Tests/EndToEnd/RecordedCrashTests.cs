namespace ProcessLib.Kit.Tests;

/// <summary>From a crash on a node that is then killed, to its mend and its test, as <c>docs/recordings.md</c> has it.</summary>
[Category("EndToEnd")]
internal sealed class RecordedCrashTests
{
    private const string Divider = """
        using ProcessLib;
        var process = ProcessContext.Current;
        process.Print("ready");
        while (true)
        {
            if (process.Receive() is not IncomingRequest request)
                continue;
            process.Print($"asked at {process.Time.GetUtcNow():O}, draw {Guid.NewGuid()}");
            var by = int.Parse(request.Text);
            request.Respond($"answer {100 / by}");
        }
        """;

    [Test]
    public async Task A_crash_replays_from_its_folder_alone_and_becomes_a_test()
    {
        var (kit, folder, elsewhere) = (await InstalledKit.GetAsync(), InstalledKit.NewFolder(), InstalledKit.NewFolder());
        await kit.RunAsync(folder, "new", "app", "-t", "blank");
        var (package, program) = (Path.Combine(folder, "app"), Path.Combine(folder, "app", "app", "Program.cs"));
        Files.Update(program, Divider);

        await using var node = kit.Start(folder, "run", "app", "-p", "0", "--home", "home", "--record", "runs");
        await node.ExpectUrlAsync();
        await node.TypeAsync("m our@app:app:template.os 2 -a 60", "answer 50");
        var name = Path.GetFileName(await node.TypeAsync("m our@app:app:template.os 0", "is recorded in "));
        await node.ExpectAsync("DivideByZeroException");
        await node.ExpectAsync(": ready");
        await node.TypeAsync("m our@app:app:template.os 4 -a 60", "answer 25");
        await node.KillAsync();
        Directory.Delete(Path.Combine(folder, "home"), recursive: true);
        Directory.Move(Path.Combine(folder, "runs"), Path.Combine(elsewhere, "runs"));
        var (crash, prints) = (
            Path.Combine(elsewhere, "runs", name),
            node.Output.Lines.Where(line => line.StartsWith("app:template.os: ", StringComparison.Ordinal)).ToList());

        var replay = await kit.Start(elsewhere, "replay", crash).EndAsync(exitCode: 1);
        Assert.That(replay.Output.Lines, Is.EqualTo(prints[..3]));
        Assert.That(
            replay.Error.ToString(),
            Does.StartWith("It crashed as recorded, after message 2 of 2:").And.Contain("DivideByZeroException"));

        replay = await kit.RunAsync(elsewhere, "replay", crash.Replace("-1.recording", "-2.recording"));
        Assert.That(replay.Output.Lines, Is.EqualTo(prints[3..]));
        Assert.That(
            replay.Error.Lines,
            Is.EqualTo(new[] { "It did as recorded, to the end after message 1 of 1. Its node was killed there, or is still recording." }));

        // A debugger binds a breakpoint through the symbols that give a frame its file and line.
        replay = await kit.Start(package, "replay", crash, "--in-process").EndAsync(exitCode: 1);
        Assert.That(replay.Output.Lines.Select(line => line.Split(',')[0]), Is.EqualTo(prints[..3].Select(line => line.Split(',')[0])));
        Assert.That(replay.Error.ToString(), Does.Contain("where the recorded run failed too").And.Contain("Program.cs:line 10"));

        Files.Update(program, Divider.Replace("100 / by", "102 / by"));
        replay = await kit.Start(package, "replay", crash, "--in-process").EndAsync(exitCode: 1);
        Assert.That(replay.Error.ToString(), Does.Contain(new ManualPage("recordings").Block("text")));

        var component = Path.Combine(package, "pkg", "app.wasm");
        Assert.That(() => Recording.Verify(crash, component), Throws.TypeOf<ReplayException>().With.Message.Contains("DivideByZero"));
        Files.Update(program, Divider.Replace("100 / by", "(by == 0 ? 0 : 100 / by)"));
        replay = await kit.RunAsync(folder, "replay", crash, "--package", "app");
        Assert.That(replay.Error.Lines[^1], Is.EqualTo("It did not fail after message 2 of 2, where the recorded run did."));
        Recording.Verify(crash, component);
    }
}
