namespace ProcessLib.Tests;

/// <summary>The SDK never answers the wrong requester, although the kernel knows only its prompt.</summary>
public sealed class RespondTests : NodeFixture
{
    private Probe _server = null!, _a = null!, _b = null!;

    [SetUp]
    public void AddProbes() => (_server, _a, _b) = (Test.AddProbe("server"), Test.AddProbe("a"), Test.AddProbe("b"));

    [Test]
    public async Task A_displaced_request_cannot_be_answered_by_mistake()
    {
        await _a.SendAsync(Ask(_server.Address, "a"));
        await _b.SendAsync(Ask(_server.Address, "b"));
        var first = await _server.NextRequestAsync();
        await _server.NextRequestAsync();

        Assert.That(
            () => _server.RespondAsync(first, new Response("for a")),
            Throws.InvalidOperationException.With.Message.Contains("Defer()"));
        Assert.That(_b.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task Answering_a_one_way_request_does_not_reach_an_older_requester()
    {
        await _a.SendAsync(Ask(_server.Address, "a"));
        await _b.SendAsync(new Request(_server.Address, "b"));
        var first = await _server.NextRequestAsync();
        await _server.RespondAsync(await _server.NextRequestAsync(), new Response("for b"));
        await _server.RespondAsync(first, new Response("for a"));
        Assert.That((await _a.NextResponseAsync()).Text, Is.EqualTo("for a"));
    }

    [Test]
    public async Task Deferred_requests_are_answered_in_any_order_without_the_clock_moving()
    {
        var server = Test.AddProcess("reverser", ReverseTwo);
        await _a.SendAsync(Ask(server, "a") with { Blob = BlobOf("blob a") });
        await _b.SendAsync(Ask(server, "b") with { Blob = BlobOf("blob b") });
        var (toA, toB) = (await _a.NextResponseAsync(), await _b.NextResponseAsync());
        Assert.That((toA.Text, TextOf(toA.Blob), toB.Text, TextOf(toB.Blob)), Is.EqualTo(("a", "blob a", "b", "blob b")));
    }

    [Test]
    public async Task Deferring_also_works_on_a_timer_that_knows_nothing_of_carriers()
    {
        var timer = new PlainTimer();
        await Reboot(new NodeOptions { Services = [timer] });
        AddProbes();
        var server = Test.AddProcess("reverser", ReverseTwo);
        await _a.SendAsync(Ask(server, "a"));
        await _b.SendAsync(Ask(server, "b"));
        Assert.That(((await _a.NextResponseAsync()).Text, (await _b.NextResponseAsync()).Text), Is.EqualTo(("a", "b")));
        Assert.That(timer.Served, Is.Positive);
    }

    [Test]
    public async Task An_inheriting_request_that_nobody_awaits_does_not_take_an_open_requesters_answer()
    {
        var server = Test.AddProcess("reverser", ReverseTwo);
        await _a.SendAsync(Ask(server, "a"));
        await _b.SendAsync(new Request(server, "b") { Inherit = true });
        Assert.That((await _a.NextResponseAsync()).Text, Is.EqualTo("a"));
    }

    [Test]
    public async Task A_forwarded_request_is_answered_to_its_first_requester()
    {
        var echo = Test.AddProcess("echo", Programs.Echo);
        for (var i = 0; i < 3; i++)
        {
            await _a.SendAsync(Ask(_server.Address, "q"));
            await _server.NextRequestAsync();
            await _server.SendAsync(new Request(echo, $"on {i}") { Inherit = true });
            Assert.That((await _a.NextResponseAsync()).Text, Is.EqualTo($"on {i}"));
        }
    }

    [Test]
    public async Task A_second_response_is_an_error()
    {
        await _a.SendAsync(Ask(_server.Address, "a"));
        var request = await _server.NextRequestAsync();
        await _server.RespondAsync(request, new Response("1"));
        Assert.That(
            () => _server.RespondAsync(request, new Response("2")),
            Throws.InvalidOperationException.With.Message.Contains("already"));
    }

    // It returns with a response still held, which must not be lost.
    private static void ReverseTwo(ProcessContext process)
    {
        var first = (IncomingRequest)process.Receive();
        first.Defer();
        var second = (IncomingRequest)process.Receive();
        second.Respond(second.Body, second.Blob);
        first.Respond(first.Body, first.Blob);
    }

    /// <summary>Answers every timer at once and echoes no metadata, so that only the portable mechanism is left.</summary>
    private sealed class PlainTimer() : NodeService(SystemProcesses.Timer)
    {
        public int Served { get; private set; }

        public override bool IsPublic => true;

        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            Served++;
            request.Respond(new Response(""));
            return default;
        }
    }
}
