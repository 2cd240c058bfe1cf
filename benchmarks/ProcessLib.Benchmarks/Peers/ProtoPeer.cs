using Proto;

namespace ProcessLib.Benchmarks;

internal sealed class ProtoPeer : IAsyncDisposable
{
    private readonly ActorSystem _system = new();

    /// <inheritdoc cref="AkkaPeer.NewCaller"/>
    public Func<int, Task> NewCaller()
    {
        var echo = _system.Root.Spawn(Props.FromProducer(() => new Echo()));
        return async count =>
        {
            for (var i = 0; i < count; i++)
                Payload.Check(await _system.Root.RequestAsync<byte[]>(echo, Payload.Small, Payload.Timeout));
        };
    }

    public ValueTask DisposeAsync() => _system.DisposeAsync();

    private sealed class Echo : IActor
    {
        public Task ReceiveAsync(IContext context)
        {
            if (context.Message is byte[] body)
                context.Respond(body);
            return Task.CompletedTask;
        }
    }
}
