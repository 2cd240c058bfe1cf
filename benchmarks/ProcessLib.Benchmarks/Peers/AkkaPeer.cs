using Akka.Actor;

namespace ProcessLib.Benchmarks;

internal sealed class AkkaPeer : IAsyncDisposable
{
    private readonly ActorSystem _system = ActorSystem.Create("peer", "akka.loglevel = OFF\nakka.stdout-loglevel = OFF");

    /// <summary>Starts an echo actor, and gives the way to call it so many times.</summary>
    public Func<int, Task> NewCaller()
    {
        var echo = _system.ActorOf(Props.Create(() => new Echo()));
        return async count =>
        {
            for (var i = 0; i < count; i++)
                Payload.Check(await echo.Ask<byte[]>(Payload.Small, Payload.Timeout));
        };
    }

    public async ValueTask DisposeAsync() => await _system.Terminate();

    private sealed class Echo : UntypedActor
    {
        protected override void OnReceive(object message) => Sender.Tell(message);
    }
}
