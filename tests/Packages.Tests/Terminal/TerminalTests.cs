namespace ProcessLib.Tests;

public class TerminalTests : PackageFixture
{
    [SetUp]
    public Task InstallScripts() => Install(Draft().Script("upper").Script("throw").Script("trap").Script("mute").Script("hang"));

    [Test]
    public async Task Output_passes_through_pipes_as_the_last_arguments()
    {
        Assert.That(await Type("echo fake2.dev Hello! |1 echo"), Is.EqualTo("fake2.dev Hello!"));
        Assert.That(await Type("echo c |18446744073709551615 upper:app:test.os b | echo a"), Is.EqualTo("a B C"));
    }

    [Test]
    public async Task Piped_output_is_never_run_as_a_command()
    {
        await Install(Draft("notes").Process("main").Write("pkg/note.txt", "x | kill main:notes:test.os"));

        Assert.That(await Type("cat /notes:test.os/pkg/note.txt | echo"), Is.EqualTo("x | kill main:notes:test.os"));
        Assert.That(ProcessesOf("notes:test.os"), Is.Not.Empty);
    }

    [TestCase("throw:app:test.os x", "no good: x")]
    [TestCase("throw:app:test.os x |18446744073709551615 echo after", "no good: x")]
    [TestCase("echo x | throw:app:test.os", "no good: x")]
    [TestCase("trap:app:test.os", "panicked at src/lib.rs")]
    [TestCase("trap:app:test.os | echo after", "panicked at src/lib.rs")]
    [TestCase("mute:app:test.os | echo after", "ended without answering the pipe")]
    [TestCase("alias x echo:terminal:sys | nope", "error calling script: 'nope' not found")]
    [TestCase("echo x |", "error calling script: a pipe needs a script on each side")]
    [TestCase("x:nothing:test.os", "error calling script: no scripts manifest in package")]
    [TestCase("x:app:test.os", "error calling script: script not in scripts.json file")]
    [TestCase("../../terminal:sys/pkg/echo:a", "error calling script: ")]
    public async Task A_failure_is_printed_once_and_ends_the_line(string line, string message)
    {
        var before = Test.Prints.Count;

        Assert.That(await TypeBad(line), Does.Contain(message));

        await Type("echo next");
        Assert.That(Test.Prints.Skip(before + 1).Select(print => print.Text), Is.EqualTo(new[] { "next" }));
    }

    [Test]
    public async Task A_pipe_times_out_while_other_lines_run()
    {
        var slow = TypeBad("hang:app:test.os |3 echo after");
        await Test.WaitForPrintAsync("hanging");
        Assert.That(await Type("echo meanwhile"), Is.EqualTo("meanwhile"));

        Test.Clock.Advance(3 * Second);

        Assert.That(await slow, Does.Contain("script timed out").And.Not.Contain("after"));
        Assert.That(ProcessesOf("app:test.os"), Is.Empty);
    }

    [Test]
    public async Task A_line_fails_when_its_script_is_killed_or_the_node_stops()
    {
        var killed = Node.RunLineAsync("hang:app:test.os");
        Node.Kill(ProcessId.Parse((await Test.WaitForPrintAsync("hanging")).Text.Split(' ')[^1]));
        Assert.That(await killed.WaitAsync(Test.Patience), Is.EqualTo(new LineResult(false, "hang:app:test.os was killed.")));

        var stopped = Node.RunLineAsync("hang:app:test.os");
        await Test.WaitForPrintAsync("hanging", 2);
        await Node.DisposeAsync();
        Assert.That(await stopped.WaitAsync(Test.Patience), Is.EqualTo(new LineResult(false, "the node stopped.")));
    }

    [Test]
    public async Task An_interrupt_ends_every_line_and_its_script()
    {
        Assert.That(Node.InterruptLines(), Is.False);
        var lines = new List<Task<LineResult>> { Node.RunLineAsync("hang:app:test.os |60 echo after") };
        await Test.WaitForPrintAsync("hanging");

        // These are at every stage of starting.
        lines.AddRange(Enumerable.Range(0, 20).Select(_ => Node.RunLineAsync("hang:app:test.os")));
        Assert.That((Node.InterruptLines(), Node.InterruptLines()), Is.EqualTo((true, false)));

        Assert.That(await Task.WhenAll(lines).WaitAsync(Test.Patience), Is.All.EqualTo(new LineResult(false, "interrupted.")));
        await Test.AdvanceAsync(60 * Second);
        await Type("echo next");
        Assert.That(ProcessesOf("app:test.os"), Is.Empty);
        Assert.That(
            Test.Prints.Skip(1).Select(print => print.Text).Where(text => !text.StartsWith("hanging", StringComparison.Ordinal)),
            Is.EqualTo(new[] { "interrupted.", "next" }));
    }

    [Test]
    public async Task Many_lines_at_once_all_end_and_leave_no_process()
    {
        var before = Node.GetProcesses().Count;

        var results = await Task.WhenAll(Enumerable.Range(0, 40).Select(n => Node.RunLineAsync(n % 2 == 0 ? $"echo {n}" : "  ")))
            .WaitAsync(Test.Patience);

        Assert.That(results.Select(result => result.Succeeded), Has.All.True);
        Assert.That(Test.Prints.Skip(1).Select(print => print.Text), Is.EquivalentTo(Enumerable.Range(0, 20).Select(n => $"{2 * n}")));
        Assert.That(Node.GetProcesses(), Has.Count.EqualTo(before));
    }

    [Test]
    public async Task A_script_gets_only_requested_capabilities_that_the_terminal_holds_TRM_3()
    {
        await Install(
            Draft("tools")
                .Script("caps", """ "root":false,"requestNetworking":true,"requestCapabilities":["vfs:distro:sys","other:app:test.os"], """)
        );

        var held = (await Type("caps:tools:test.os")).Split('\n').Where(line => !line.Contains(":tools:"));

        Assert.That(held, Is.EquivalentTo(new[]
        {
            """fake.dev@terminal:terminal:sys("messaging")""",
            """fake.dev@vfs:distro:sys("messaging")""",
            """fake.dev@kernel:distro:sys("network")""",
        }));
    }

    [Test]
    public async Task A_script_calls_its_package_and_is_told_when_that_is_private()
    {
        const string Link =
            """ "root":false,"request_networking":false,"request_capabilities":["main:tools:test.os"],"grant_capabilities":["main:tools:test.os"] """;
        await Install(Draft("tools").Process("main", grants: "\"terminal:terminal:sys\"", isPublic: false).Script("call", Link));
        Assert.That(await Type("call:tools:test.os our@main:tools:test.os"), Is.EqualTo("v1"));

        await Install(Draft("tools").Process("main", isPublic: false).Script("call", Link));
        Assert.That(
            await TypeBad("call:tools:test.os our@main:tools:test.os"),
            Does.Contain("Add \"terminal:terminal:sys\" to \"grant_capabilities\""));
    }

    [Test]
    public async Task A_script_whose_files_are_missing_or_damaged_says_so_TRM_2()
    {
        var draft = Draft("tools").Script("upper");
        File.Delete(draft.PathOf("pkg/upper.wasm"));
        await Install(draft);
        await Test.WaitForPrintAsync("upper.wasm is in scripts.json but missing");
        Assert.That(await TypeBad("upper:tools:test.os"), Does.StartWith("error calling script: failed to read script Wasm from VFS"));

        await Overwrite("/tools:test.os/pkg/scripts.json", "[");
        Assert.That(await TypeBad("upper:tools:test.os"), Does.StartWith("error calling script: could not parse scripts.json file"));
    }

    [Test]
    public async Task Writing_a_file_gets_no_code_run_in_process()
    {
        await Type("echo");
        await Overwrite("/app:test.os/pkg/upper.wasm", (await ReadFile("/terminal:sys/pkg/echo.wasm"))!);
        await Overwrite("/terminal:sys/pkg/echo.wasm", typeof(TerminalTests).Assembly.Location);

        Assert.That(await TypeBad("upper:app:test.os x"), Does.Contain("could not initialize"));
        Assert.That(await TypeBad("echo x"), Does.Contain("could not initialize"));
    }

    [Test]
    public async Task Other_processes_can_neither_type_lines_nor_edit_aliases_TRM_1()
    {
        var terminal = Local("terminal:terminal:sys");
        var impostor = Test.AddProbe("alias:terminal:evil.os");
        await impostor.SendAsync(new Request(terminal, "echo forged"));
        await impostor.SendAsync(new Request(terminal, """{"EditAlias":{"alias":"x","process":"echo:terminal:sys"}}"""));

        await TypeBad("x hi");
        Assert.That(Test.Prints.Select(print => print.Text), Has.None.EqualTo("forged"));

        var own = Test.AddProbe("mine:terminal:sys");
        Assert.That(
            (await own.CallAsync(Ask(terminal, """{"EditAlias":{"alias":"x","process":"nope"}}"""))).Text,
            Is.EqualTo("""{"EditAlias":"InvalidProcessId"}"""));
    }

    [Test]
    public async Task Without_a_terminal_a_line_fails_plainly()
    {
        await Reboot(Options with { DisabledPackages = ["terminal:sys"] });
        Assert.That(await TypeBad("echo hi"), Does.StartWith("terminal:terminal:sys is not running"));
    }

    [TestCase("ec", "echo", "ec2")]
    [TestCase("echo x |5 up", "upper:app:test.os")]
    [TestCase("m our@vf", "our@vfs:distro:sys")]
    [TestCase("m -a 5 other.os@vf", "other.os@vfs:distro:sys")]
    [TestCase("kill terminal:", "terminal:terminal:sys")]
    [TestCase("help cl", "clear-state")]
    [TestCase("alias u up", "upper:app:test.os")]
    public async Task Words_are_completed(string line, params string[] words)
    {
        await Type("alias ec2 echo:terminal:sys");
        Assert.That(Node.GetCompletions(line), Is.EquivalentTo(words));
    }

    private Task<IncomingResponse> Overwrite(string path, string text) =>
        Test.CallAsync(new Request(Local("vfs:distro:sys"), $$"""{"path":"{{path}}","action":"Write"}""") { Blob = BlobOf(text) });
}
