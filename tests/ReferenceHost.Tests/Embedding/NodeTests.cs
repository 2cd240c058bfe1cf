using Microsoft.Data.Sqlite;

namespace ProcessLib.Tests;

public sealed class NodeTests : NodeFixture
{
    [Test]
    public async Task The_embedder_calls_a_private_process_by_its_id()
    {
        Node.StartProcess(new ProcessDefinition("echo:echo:x.os", ProcessProgram.InProcess(Programs.Echo)));
        var reply = await Node.CallAsync("echo:echo:x.os", "hi"u8.ToArray(), Second);
        Assert.That(reply.Text, Is.EqualTo("hi"));
    }

    [Test]
    public async Task A_service_keeps_each_senders_order_and_a_stuck_sender_holds_up_no_other()
    {
        var service = new Gate();
        await Reboot(new NodeOptions { Services = [service] });
        var (a, b) = (Test.AddProbe("a"), Test.AddProbe("b"));
        foreach (var body in new[] { "wait", "throw", "after" })
            await a.SendAsync(Ask(Local("gate:host:x.os"), body));
        Assert.That((await b.CallAsync(Ask(Local("gate:host:x.os"), "other"))).Text, Is.EqualTo("other"));
        Assert.That(a.QueuedMessages, Is.Zero);

        service.Open.SetResult();
        Assert.That(
            ((await a.NextResponseAsync()).Text, (await a.NextErrorAsync()).Reason, (await a.NextResponseAsync()).Text),
            Is.EqualTo(("wait", SendErrorReason.Failed, "after")));
        await Test.WaitForPrintAsync("handler fault");
    }

    [Test]
    public async Task Disposing_ends_threads_calls_and_services_and_removes_a_temporary_home()
    {
        var service = new Gate();
        await Reboot(new NodeOptions { Services = [service] });
        var thread = await Test.AddProbe("a").RunAsync(_ => Thread.CurrentThread);
        var call = Node.CallAsync(Ask(Local("gate:host:x.os"), "wait"));
        await Node.DisposeAsync();

        Assert.That((thread.IsAlive, service.IsStopped, Directory.Exists(Node.Home)), Is.EqualTo((false, true, false)));
        Assert.That(() => call, Throws.TypeOf<SendException>());
        Assert.That(() => Node.CallAsync(Ask(Local("a:b:c"), "")), Throws.TypeOf<ObjectDisposedException>());
    }

    [Test]
    public async Task A_home_serves_one_node_of_one_name_and_a_known_format()
    {
        var home = Directory.CreateTempSubdirectory("home é ").FullName;
        string Refusal(string name) =>
            Assert.ThrowsAsync<NodeStartException>(() => Node.StartAsync(new NodeOptions { Home = home, Name = name }))!.Message;
        try
        {
            await Reboot(new NodeOptions { Home = home });
            Assert.That(Refusal("fake.dev"), Does.Contain("in use by another node"));
            await Node.DisposeAsync();
            Assert.That(Refusal("other.dev"), Does.Contain("belongs to the node fake.dev"));
            Assert.That(Refusal("Fake_dev"), Does.Contain("lower-case"));

            using (var database = new SqliteConnection($"Data Source={Path.Combine(home, "node.db")};Pooling=false"))
            {
                database.Open();
                using var command = new SqliteCommand("PRAGMA user_version = 99", database);
                command.ExecuteNonQuery();
            }

            Assert.That(Refusal("fake.dev"), Does.Contain("format 99"));
        }
        finally
        {
            Directory.Delete(home, recursive: true);
        }
    }

    [Test]
    public async Task A_failed_wait_shows_what_did_happen()
    {
        await Test.AddProbe("a").RunAsync(p => p.Print("something else"));
        Test.Patience = TimeSpan.Zero;
        Assert.That(() => Test.WaitForPrintAsync("wanted"), Throws.TypeOf<TimeoutException>().With.Message.Contains("something else"));
    }

    private sealed class Gate() : NodeService(ProcessId.Parse("gate:host:x.os"))
    {
        public TaskCompletionSource Open { get; } = new();

        public bool IsStopped { get; private set; }

        public override bool RunsOnSender => true;

        protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            if (request.Body.Span.SequenceEqual("throw"u8))
                throw new InvalidOperationException("handler fault");
            if (request.Body.Span.SequenceEqual("wait"u8))
                await Open.Task.WaitAsync(cancellationToken);
            request.Respond(new Response(request.Body));
        }

        protected internal override Task StopAsync()
        {
            IsStopped = true;
            return Task.CompletedTask;
        }
    }
}
