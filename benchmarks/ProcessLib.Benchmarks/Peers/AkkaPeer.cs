using Akka.Actor;

namespace ProcessLib.Benchmarks;

internal sealed class AkkaPeer : IAsyncDisposable
{
    private readonly ActorSystem _system = ActorSystem.Create("peer", "akka.loglevel = OFF\nakka.stdout-loglevel = OFF");
    private readonly IActorRef _echo;

    public AkkaPeer() => _echo = _system.ActorOf(Props.Create(() => new Echo()));

    public async Task CallAsync(int count)
    {
        for (var i = 0; i < count; i++)
            Payload.Check(await _echo.Ask<byte[]>(Payload.Small, Payload.Timeout));
    }

    public async ValueTask DisposeAsync() => await _system.Terminate();

    private sealed class Echo : UntypedActor
    {
        protected override void OnReceive(object message) => Sender.Tell(message);
    }
}
