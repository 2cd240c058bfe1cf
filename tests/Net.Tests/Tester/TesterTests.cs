using System.Runtime.CompilerServices;
using System.Text;

namespace ProcessLib.Tests;

public class TesterTests : NetFixture
{
    private const string Pass = """{"Run":{"Ok":null}}""";

    private readonly Dictionary<string, Action<ProcessContext>> _tests = [];
    private TestNode _master = null!;

    [SetUp]
    public async Task StartMaster()
    {
        _tests.Clear();
        _master = await StartFake("first.os");
    }

    [TearDown]
    public async Task StopMaster() => await _master.DisposeAsync();

    [Test]
    public async Task Tests_run_in_turn_on_the_first_node_and_reach_the_others()
    {
        var second = await StartFake("second.os");
        var echo = AddEcho(second).Process;
        await Add("one", test => test.Equal("x", test.Process.Call(new Request(echo.At(test.Nodes[1]), "x")).Text));
        await AddMain(
            "two",
            _ =>
                PackageTest.Run(
                    "two",
                    async test => test.Process.Print("two got " + (await test.Process.CallAsync(Ask(echo.At("second.os"), "y"))).Text)));

        Assert.That(await Run(second, "missing"), Is.EqualTo(Pass));
        Assert.That(await Run(_master, "one", "two"), Is.EqualTo(Pass));
        await _master.WaitForPrintAsync("two got y");
        Assert.That(
            _master.Node.GetProcesses().Keys.Where(id => id.Package == TesterProcess.Id.Package),
            Is.EqualTo(new[] { TesterProcess.Id }));
    }

    [Test]
    public async Task The_first_failure_ends_the_run_and_names_its_place()
    {
        var (file, line) = Here();
        await Add("one", test => test.Equal<List<int>>([1, 2], [1, 3]));
        await Add("two", test => test.Process.Print("two ran"));

        Assert.That(await Run(_master, "one", "two"), Is.EqualTo(
            $$"""{"Run":{"Err":{"test":"one","file":{{Encoding.UTF8.GetString(Json.Serialize(file))}},"line":{{line + 1}},"column":1"""
                + "}}}"));
        await _master.WaitForPrintAsync("one failed: expected [1,2], but got [1,3]");
        Assert.That(_master.Prints.Select(print => print.Text), Has.None.EqualTo("two ran"));
    }

    [Test]
    public async Task Exceptions_crashes_caught_failures_and_missing_files_fail_at_once()
    {
        await Add("throws", _ => throw new InvalidOperationException("boom"));
        await Add("swallows", test => Assert.Catch(() => test.Check(test.Nodes.Count == 9)));
        await AddMain("crashes", _ => throw new InvalidOperationException("early"));

        foreach (var (name, blamed, why) in ((string, string, string)[])[
            ("throws", "throws", "boom"),
            ("swallows", "swallows", "not true: test.Nodes.Count == 9"),
            ("crashes", "crashes", "crashes ended without an answer"),
            ("missing", "tester", "/tester:sys/tests/missing.wasm"),
            ("../pkg/x", "tester", "cannot name a test")])
        {
            Assert.That(await Run(_master, name), Does.StartWith($$"""{"Run":{"Err":{"test":"{{blamed}}","""));
            await _master.WaitForPrintAsync(why);
        }
    }

    [Test]
    public async Task A_test_that_hangs_times_out_and_meanwhile_another_run_is_refused()
    {
        await Add("hangs", test =>
        {
            test.Process.Print("hanging");
            test.Process.Receive();
        });
        await Add("passes", _ => { });
        var run = Run(_master, "hangs");
        await _master.WaitForPrintAsync("hanging");
        Assert.That(await Run(_master, "passes"), Does.Contain("Err"));

        Clock.Advance(TimeSpan.FromSeconds(5));
        Assert.That(await run, Does.Contain("\"test\":\"tester\""));
        await _master.WaitForPrintAsync("hangs did not answer within 5 s");
        Assert.That(await Run(_master, "passes"), Is.EqualTo(Pass));
    }

    [Test]
    public async Task A_test_makes_its_grants_and_gets_only_what_the_tester_holds()
    {
        var hidden = _master.AddProbe("hidden", probe => probe with { IsPublic = false });
        await Write(
            "capabilities.json",
            $$$"""{"one":{"request_capabilities":["{{{hidden.Address.Process}}}"],"grant_capabilities":["net:distro:sys"]}}""");
        await Add("one", test =>
        {
            test.Equal("first.os", test.Process.Net.GetPeer("first.os")!.Name);
            test.Check(
                !test
                    .Process.GetCapabilities()
                    .Any(held => held.Issuer == hidden.Address || held.Params.Contains("root", StringComparison.Ordinal)));
        });

        Assert.That(await Run(_master, "one"), Is.EqualTo(Pass));
        await _master.WaitForPrintAsync("one cannot message hidden:probes:test.os, which is private. Add \"tester:tester:sys\" to");
    }

    [Test]
    public async Task Only_fake_nodes_have_a_tester_and_it_ignores_other_nodes()
    {
        var other = await Start("other.os");
        Assert.That(other.Node.GetProcesses().Keys, Has.None.EqualTo(TesterProcess.Id));
        await Add("one", test => test.Process.Print("one ran"));

        await other.Node.SendAsync(new Request(TesterProcess.Id.At("first.os"), Body("one")));
        await other.CallAsync(SystemProcesses.Net.At("first.os"), "behind it");
        Assert.That(await Run(_master), Is.EqualTo(Pass));
        Assert.That(_master.Prints.Select(print => print.Text), Has.None.EqualTo("one ran"));
    }

    private static (string File, int Line) Here([CallerFilePath] string file = "", [CallerLineNumber] int line = 0) => (file, line);

    private static string Body(params string[] names) =>
        $$$"""{"Run":{"input_node_names":["first.os","second.os"],"test_names":{{{Encoding.UTF8.GetString(Json.Serialize(names))}}},"test_timeout":5}}""";

    private static async Task<string> Run(TestNode node, params string[] names) =>
        (await node.CallAsync(TesterProcess.Id.At(node.Node.Name), Body(names))).Text;

    private async Task<TestNode> StartFake(string name)
    {
        var node = await Network.StartNodeAsync(name, new()
        {
            Http = new() { IsFakeNode = true },
            ProgramLoader = (path, _) =>
                _tests.TryGetValue(Path.GetFileNameWithoutExtension(path), out var main) ? ProcessProgram.InProcess(main) : null,
        });

        // Once it has answered, its drives exist.
        await Run(node);
        return node;
    }

    private Task Add(string name, Action<PackageTest> test) => AddMain(name, _ => PackageTest.Run(name, test));

    private Task AddMain(string name, Action<ProcessContext> main)
    {
        _tests[name] = main;
        return Write(name + ".wasm", "");
    }

    private async Task Write(string file, string text)
    {
        var write = Ask(SystemProcesses.Vfs.At("first.os"), $$"""{"path":"/tester:sys/tests/{{file}}","action":"Write"}""");
        Assert.That((await _master.CallAsync(write with { Blob = new Blob(Encoding.UTF8.GetBytes(text)) })).Text, Is.EqualTo("\"Ok\""));
    }
}
