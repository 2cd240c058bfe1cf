using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Tests;

public sealed class CoreNodeTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Test]
    public async Task A_process_reaches_another_only_with_the_capability()
    {
        await using var node = await CoreNode.StartAsync();
        var echo = node.StartProcess(new("echo:a:b.os", ProcessProgram.InProcess(Programs.Echo)));
        var relay = node.StartProcess(new("relay:a:b.os", Serving((process, request) =>
        {
            try
            {
                return process.Call(new Request(echo, request.Body)).Text;
            }
            catch (SendException)
            {
                return "refused";
            }
        }))
        { IsPublic = true });

        Assert.That(await AskAsync(node, relay, "hi"), Is.EqualTo("refused"));
        node.Grant(relay.Process, Capability.Messaging(echo));
        Assert.That(await AskAsync(node, relay, "hi"), Is.EqualTo("hi"));
    }

    [Test]
    public async Task It_has_the_kernel_state_and_timer_and_nothing_else()
    {
        await using var node = await CoreNode.StartAsync();

        Assert.That(node.GetProcesses().Keys.Select(id => id.Name), Is.EquivalentTo(["host", "kernel", "state", "timer"]));
    }

    [Test]
    public async Task State_outlasts_a_process_and_is_the_nodes_own_copy()
    {
        await using var node = await CoreNode.StartAsync();
        var program = Serving((process, request) =>
        {
            var (old, bytes) = (process.Standard.GetState(), request.Body.ToArray());
            process.Standard.SetState(bytes);
            bytes[0] = 0;
            return old is null ? "none" : System.Text.Encoding.UTF8.GetString(old);
        });
        var keeper = node.StartProcess(new("keeper:a:b.os", program));

        Assert.That(await AskAsync(node, keeper, "one"), Is.EqualTo("none"));
        node.Kill(keeper.Process);
        Assert.That(await AskAsync(node, node.StartProcess(new(keeper.Process, program)), "two"), Is.EqualTo("one"));
    }

    [Test]
    public async Task Its_timer_follows_its_clock()
    {
        var clock = new FakeTimeProvider();
        await using var node = await CoreNode.StartAsync(new() { Time = clock });
        var timer = SystemProcesses.Timer.At(node.Name);
        var ring = node.CallAsync(new Request(timer, """{"SetTimer":3000}"""));
        await AskAsync(node, timer, """{"SetTimer":0}""");

        clock.Advance(TimeSpan.FromMilliseconds(2999));
        Assert.That(ring.IsCompleted, Is.False);
        clock.Advance(TimeSpan.FromMilliseconds(1));
        Assert.That((await ring.WaitAsync(Patience)).Source, Is.EqualTo(timer));
    }

    [TestCase("/echo", "hi")]
    [TestCase("/missing", "NoFileAtPath")]
    public async Task A_child_comes_from_the_loader(string path, string answer)
    {
        await using var node = await CoreNode.StartAsync(
            new() { ProgramLoader = (asked, _) => asked == "/echo" ? ProcessProgram.InProcess(Programs.Echo) : null });
        var parent = node.StartProcess(new("parent:a:b.os", Serving((process, request) =>
            process.Standard.Spawn(new SpawnOptions(path), out var error) is { } child
                ? process.Call(new Request(process.Local(child), request.Body)).Text
                : error.ToString())));

        Assert.That(await AskAsync(node, parent, "hi"), Is.EqualTo(answer));
    }

    [Test]
    public async Task A_service_that_needs_a_folder_says_how_to_give_one()
    {
        var error = Assert.ThrowsAsync<InvalidOperationException>(() => CoreNode.StartAsync(new() { Services = [new Filer()] }));
        Assert.That(error!.Message, Is.EqualTo("filer:a:b.os needs a folder. Give the node one, as CoreOptions.Home."));

        var filer = new Filer();
        await using var node = await CoreNode.StartAsync(new() { Services = [filer], Home = "data" });
        Assert.That(filer.Folder, Is.EqualTo("data"));
    }

    private static ProcessProgram Serving(Func<ProcessContext, IncomingRequest, string> answer) => ProcessProgram.InProcess(process =>
    {
        while (process.Receive() is IncomingRequest request)
            request.Respond(answer(process, request));
    });

    private static async Task<string> AskAsync(CoreNode node, Address target, string body) =>
        (await node.CallAsync(new Request(target, body) { Timeout = Patience })).Text;

    private sealed class Filer() : NodeService(ProcessId.Parse("filer:a:b.os"))
    {
        public string? Folder { get; private set; }

        protected internal override Task StartAsync(CancellationToken cancellationToken) => Task.FromResult(Folder = Context.Home);

        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken) => default;
    }
}
