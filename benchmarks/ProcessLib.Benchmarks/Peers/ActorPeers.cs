namespace ProcessLib.Benchmarks;

/// <summary>The yardstick of a call: a request with a timeout to an echo actor, in Akka.NET and in Proto.Actor, as they come.</summary>
internal sealed class ActorPeers : IAsyncDisposable
{
    private readonly AkkaPeer _akka = new();
    private readonly ProtoPeer _proto = new();

    public Side[] Sides => [new("Akka.NET", _akka.NewCaller()), new("Proto.Actor", _proto.NewCaller())];

    public async ValueTask DisposeAsync()
    {
        await _akka.DisposeAsync();
        await _proto.DisposeAsync();
    }
}
