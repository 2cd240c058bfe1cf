using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Tests;

/// <summary>Gives each test a network of its own.</summary>
public abstract class NetFixture
{
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    protected TestNetwork Network { get; private set; } = null!;

    protected FakeTimeProvider Clock { get; private set; } = null!;

    protected virtual bool UsesWebSocket => false;

    [SetUp]
    public void CreateNetwork() => Network = new TestNetwork(Clock = new FakeTimeProvider(DateTimeOffset.UtcNow));

    [TearDown]
    public async Task StopNetwork() => await Network.DisposeAsync();

    protected static Request Ask(Address target, string body) => new(target, body) { Timeout = Patience };

    protected static Address AddEcho(TestNode node) => node.AddProcess("echo", void (process) =>
    {
        while (true)
        {
            if (process.Receive() is IncomingRequest request)
                request.Respond(
                    new Response(request.Body)
                    {
                        Blob = request.Blob,
                        Metadata = request.Metadata,
                        Capabilities = request.Capabilities,
                    });
        }
    });

    protected static SendErrorKind ErrorOf(TestNode node, Request request) =>
        Assert.ThrowsAsync<SendException>(() => node.CallAsync(request))!.Error.Kind;

    protected static byte[] Noise(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }

    /// <summary>For what a scripted peer causes, which the network cannot wait for.</summary>
    protected static async Task Eventually(Func<bool> holds)
    {
        using var limit = new CancellationTokenSource(Patience);
        while (!holds())
            await Task.Delay(5, limit.Token);
    }

    /// <summary>Its prints include why connections were refused and dropped.</summary>
    protected Task<TestNode> Start(string name, NodeLimits? limits = null, string? home = null, NetOptions? net = null) =>
        Network.StartNodeAsync(name, new()
        {
            Verbosity = 2,
            Home = home,
            Limits = limits ?? new(),
            Net = (net ?? new()) with { WebSocketPort = UsesWebSocket && net is not { Routers.Count: > 0 } ? 0 : null },
        });
}
