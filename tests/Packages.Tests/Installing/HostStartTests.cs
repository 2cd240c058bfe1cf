namespace ProcessLib.Tests;

public class HostStartTests : PackageFixture
{
    private const string Server = "server:own:test.os";

    private static readonly ProcessDefinition Definition = new(Server, Guests.Load("", "agent host"u8.ToArray())!);

    [Test]
    public async Task A_manifests_client_is_served_again_when_the_host_starts_its_server_anew()
    {
        Node.StartProcess(Definition);
        await Install(Draft().Process("main", requests: $"\"{Server}\"", grants: $"\"{Server}\"", isPublic: false));
        Assert.That(await Call("main:app:test.os", $"ask {Server}"), Is.EqualTo("host"));
        await Reboot(Options);

        for (var i = 0; i < 2; i++)
        {
            Node.StartProcess(Definition);
            Assert.That(await Call("main:app:test.os", $"ask {Server}"), Is.EqualTo("host"));
            Node.Kill(Definition.Id);
        }
    }

    [Test]
    public async Task A_process_that_is_built_in_later_serves_the_packages_that_asked_for_it_and_keeps_its_id()
    {
        await Install(Draft().Process("main", requests: $"\"{Server}\"", grants: $"\"{Server}\"", isPublic: false));
        var withOwn = Options with { Processes = _ => [Definition, Definition with { Id = SystemProcesses.AppStore }] };

        await Reboot(withOwn);

        Assert.That(await Call("main:app:test.os", $"ask {Server}"), Is.EqualTo("host"));
        Assert.That(await Call("main:app-store:sys", "version"), Is.EqualTo("host"));
        Assert.That(() => Install(Draft("own")), Throws.TypeOf<PackageException>().With.Message.Contain("built into the node"));
        await Reboot(withOwn with { DisabledPackages = ["own:test.os"] });
        await Install(Draft("own"));
        Assert.That(ProcessesOf("own:test.os"), Is.Empty);
    }

    [Test]
    public void One_cannot_be_built_in_twice() => Assert.That(
        () => Node.StartAsync(new() { Processes = _ => [Definition, Definition] }),
        Throws.TypeOf<NodeStartException>().With.Message.Contain(Server));

    [Test]
    public async Task A_client_that_the_host_defined_is_served_again_but_what_was_only_granted_stays_revoked()
    {
        var server = Node.StartProcess(Definition);
        Node.StartProcess(Definition with
        {
            Id = ProcessId.Parse("client:own:test.os"),
            Capabilities = [Capability.Messaging(server)],
            Grants = [new(server.Process)],
        });
        var stranger = Node.StartProcess(Definition with { Id = ProcessId.Parse("stranger:own:test.os"), IsPublic = true });
        Node.Grant(stranger.Process, Capability.Messaging(server));

        Node.Kill(server.Process);
        Node.StartProcess(Definition);

        Assert.That(await Call("client:own:test.os", $"ask {Server}"), Is.EqualTo("host"));
        Assert.That(await Call("stranger:own:test.os", $"ask {Server}"), Is.EqualTo("refused"));
    }

    [Test]
    public async Task Installs_at_once_take_no_thread_of_the_pool()
    {
        var onPool = new List<bool>();
        await Reboot(Options with
        {
            ProgramLoader = (path, file) =>
            {
                onPool.Add(Thread.CurrentThread.IsThreadPoolThread);
                return Guests.Load(path, file);
            },
        });

        await Task.WhenAll(Enumerable.Range(0, 20).Select(i => Install(Draft($"app{i}").Process("main"))));

        Assert.That(onPool, Has.Count.EqualTo(20).And.All.False);
    }
}
