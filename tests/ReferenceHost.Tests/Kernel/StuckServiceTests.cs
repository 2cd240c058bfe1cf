using System.Threading.Channels;

namespace ProcessLib.Tests;

/// <summary>An embedder's service that does not end what it began. Such a node is never idle, so these move the clock at once.</summary>
public sealed class StuckServiceTests : NodeFixture
{
    private Stuck _service = null!;

    protected override NodeOptions Options => new() { Services = [_service = new Stuck()] };

    private Address Service => Local("stuck:a:b.os");

    [Test]
    public async Task The_token_is_cancelled_when_the_sender_times_out_and_not_before()
    {
        var asker = Test.AddProbe("asker");
        await asker.SendAsync(Ask(Service, "heed"));
        var token = await _service.NextAsync();

        Test.Clock.Advance(4 * Second);
        Assert.That(token.IsCancellationRequested, Is.False);
        Test.Clock.Advance(Second);

        Assert.That((await asker.CallAsync(Ask(Service, "answer"))).Text, Is.EqualTo("answered"));
        Assert.That(Test.Prints, Is.Empty);
    }

    [Test]
    public async Task The_token_is_cancelled_when_a_sender_that_waits_ends()
    {
        var asker = Test.AddProbe("asker");
        await asker.SendAsync(Ask(Service, "heed"));
        await _service.NextAsync();

        Node.Kill(asker.Address.Process);

        Assert.That((await Test.AddProbe("asker").CallAsync(Ask(Service, "answer"))).Text, Is.EqualTo("answered"));
    }

    [TestCase(true, 1)]
    [TestCase(false, 10)]
    public async Task A_handler_that_ignores_its_token_holds_up_the_next_run_only_so_long(bool expectsResponse, int seconds)
    {
        var first = Test.AddProbe("asker");
        await first.SendAsync(new Request(Service, "ignore") { Timeout = expectsResponse ? 60 * Second : null });
        var token = await _service.NextAsync();
        Node.Kill(first.Address.Process);
        Test.Clock.Advance(TimeSpan.FromHours(1));
        Assert.That(token.IsCancellationRequested, Is.EqualTo(expectsResponse), "A script may send a request and end.");
        var second = Test.AddProbe("asker");
        await second.SendAsync(Ask(Service, "answer", seconds: 60));

        Test.Clock.Advance(seconds * Second);

        Assert.That((await second.NextResponseAsync()).Text, Is.EqualTo("answered"));
        Assert.That(Test.Prints.Single().Text, Does.Contain("has not finished a request from an earlier run"));
        _service.Release.SetResult();
    }

    [Test]
    public async Task A_token_that_a_handler_kept_lasts_until_the_node_stops()
    {
        var asker = Test.AddProbe("asker");
        await asker.CallAsync(Ask(Service, "answer"));
        var token = await _service.NextAsync();
        await Test.AdvanceAsync(TimeSpan.FromHours(1));
        Node.Kill(asker.Address.Process);
        GC.Collect();
        Assert.That(token.IsCancellationRequested, Is.False);

        await Node.DisposeAsync();

        Assert.That(token.IsCancellationRequested);
    }

    [Test]
    public async Task Stopping_gives_up_on_a_service_that_does_not_stop([Values] bool blocks)
    {
        var (prints, service) = (new List<string>(), new Unstoppable(blocks));
        var node = await CoreNode.StartAsync(
            new() { Services = [service], OnPrint = print => prints.Add(print.Text), StopPatience = TimeSpan.FromSeconds(0.2) });

        await node.DisposeAsync().AsTask().WaitAsync(Test.Patience);

        service.Release.SetResult();
        Assert.That(prints, Has.Some.StartWith("gave up stopping unstoppable:a:b.os after"));
    }

    private sealed class Stuck() : NodeService(ProcessId.Parse("stuck:a:b.os"))
    {
        private readonly Channel<CancellationToken> _tokens = Channel.CreateUnbounded<CancellationToken>();

        public TaskCompletionSource Release { get; } = new();

        public Task<CancellationToken> NextAsync() => _tokens.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));

        protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            _tokens.Writer.TryWrite(cancellationToken);
            if (request.Body.Span.SequenceEqual("heed"u8))
                await Task.Delay(Timeout.Infinite, cancellationToken);
            else if (request.Body.Span.SequenceEqual("ignore"u8))
                await Release.Task;
            else
                request.Respond(new Response("answered"));
        }
    }

    private sealed class Unstoppable(bool blocks) : NodeService(ProcessId.Parse("unstoppable:a:b.os"))
    {
        public TaskCompletionSource Release { get; } = new();

        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken) => default;

        protected internal override Task StopAsync()
        {
            if (blocks)
                Release.Task.Wait();
            return Release.Task;
        }
    }
}
