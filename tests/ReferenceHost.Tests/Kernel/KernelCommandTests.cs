namespace ProcessLib.Tests;

public sealed class KernelCommandTests : NodeFixture
{
    private const string Initialize = """
        {"InitializeProcess":{"id":"new:app:x.os","wasm_bytes_handle":"/app:x.os/pkg/echo.wasm","wit_version":1,"on_exit":"None",
         "initial_capabilities":[{"issuer":"fake.dev@admin:probes:test.os","params":"1"},{"issuer":"fake.dev@not:held:x","params":"2"}],"public":false}}
        """;

    private static readonly ProcessId New = ProcessId.Parse("new:app:x.os");

    private Probe _admin = null!;

    protected override NodeOptions Options => new() { ProgramLoader = Programs.Load };

    private Address Kernel => Local("kernel:distro:sys");

    [SetUp]
    public void AddAdmin() => _admin = Test.AddProbe("admin");

    [Test]
    public async Task A_process_is_initialized_run_described_and_killed()
    {
        Assert.That(await Call(Initialize, BlobOf("echo")), Is.EqualTo("\"InitializedProcess\""));
        await _admin.SendAsync(Ask(New.At("our"), "early"));
        Assert.That(await Call("""{"RunProcess":"new:app:x.os"}"""), Is.EqualTo("\"StartedProcess\""));
        Assert.That((await _admin.NextResponseAsync()).Text, Is.EqualTo("early"));

        Assert.That(await Call("""{"Debug":{"Process":"new:app:x.os"}}"""), Is.EqualTo(
            """{"Debug":{"Process":{"wasm_bytes_handle":"/app:x.os/pkg/echo.wasm","wit_version":1,"on_exit":"None","capabilities":[""" +
            """{"issuer":"fake.dev@admin:probes:test.os","params":"1"},{"issuer":"fake.dev@new:app:x.os","params":"\"messaging\""}],"public":false}}}"""));
        Assert.That(await Call("""{"KillProcess":"new:app:x.os"}"""), Is.EqualTo("""{"KilledProcess":"new:app:x.os"}"""));
        Assert.That(await Call("""{"Debug":{"Process":"new:app:x.os"}}"""), Is.EqualTo("""{"Debug":{"Process":null}}"""));
        Assert.That(await Call("""{"RunProcess":"new:app:x.os"}"""), Is.EqualTo("\"RunProcessError\""));
    }

    [TestCase("new:app:x.os", null, "no blob")]
    [TestCase("New_:app:x.os", "echo", "lower-case")]
    [TestCase("admin:probes:test.os", "echo", "in use")]
    [TestCase("new:app:x.os", "not a component", "echo.wasm")]
    public async Task A_failed_initialization_says_why_and_leaves_nothing(string id, string? file, string cause)
    {
        var before = Node.GetProcesses().Keys;
        Assert.That(
            await Call(Initialize.Replace("new:app:x.os", id), file is null ? null : BlobOf(file)),
            Is.EqualTo("\"InitializeProcessError\""));
        await Test.WaitForPrintAsync(cause);
        Assert.That(Node.GetProcesses().Keys, Is.EquivalentTo(before));
    }

    [TestCase(null, false)]
    [TestCase("no-revoke", true)]
    public async Task A_kill_revokes_unless_told_not_to(string? metadata, bool kept)
    {
        await Call(Initialize, BlobOf("echo"));
        await _admin.CallAsync(Ask(Kernel, """{"KillProcess":"new:app:x.os"}""") with { Metadata = metadata });
        Assert.That(await _admin.RunAsync(p => p.Kernel.Holds(p.Address.Process, Capability.Messaging(p.Local(New)))), Is.EqualTo(kept));
    }

    [Test]
    public async Task The_client_grants_drops_sets_on_exit_and_kills()
    {
        var other = Test.AddProbe("other", Bare).Address.Process;
        var capability = new Capability(Local("any:one:x"), "{}");
        var seen = await _admin.RunAsync(async p =>
        {
            p.Kernel.Grant(other, capability);
            var granted = await p.Kernel.HoldsAsync(other, capability);
            p.Kernel.Drop(other, capability);
            p.Kernel.SetOnExit(other, OnExit.Restart);
            return (
                granted,
                p.Kernel.Holds(other, capability),
                p.Kernel.GetProcesses()[other].OnExit,
                p.Kernel.Kill(other),
                p.Kernel.Kill(other),
                p.Kernel.Kill(SystemProcesses.Timer));
        });
        Assert.That(seen, Is.EqualTo((true, false, OnExit.Restart, true, false, false)));
    }

    [Test]
    public async Task Only_the_host_may_shut_the_node_down()
    {
        await _admin.SendAsync(new Request(Kernel, "\"Shutdown\""));
        await _admin.SendAsync(Ask(Kernel, "nonsense"));
        await Test.WaitForPrintAsync("not a kernel command");
        Assert.That((Node.Stopped.IsCompleted, _admin.QueuedMessages), Is.EqualTo((false, 0)));

        await Node.SendAsync(new Request(Kernel, "\"Shutdown\""));
        await Node.Stopped.WaitAsync(Test.Patience);
    }

    private async Task<string> Call(string body, Blob? blob = null) =>
        (await _admin.CallAsync(Ask(Kernel, body) with { Blob = blob })).Text;
}
