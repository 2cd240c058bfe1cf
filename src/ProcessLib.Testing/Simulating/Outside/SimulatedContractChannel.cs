using ProcessLib.Generated;

namespace ProcessLib.Testing;

/// <summary>Sends a generated client's calls from a simulation's test.</summary>
internal sealed class SimulatedContractChannel(World world, SimulatedNode node, Address target, TimeSpan? timeout) : ContractChannel
{
    private readonly ulong? _timeoutSeconds = timeout is { } time ? WireTime.ToSeconds(time) : null;

    // The simulation goes on beneath a method that blocks.
    internal override ReadOnlyMemory<byte> Send(ContractMethod method, byte[] body, CancellationToken cancellationToken) =>
        world.Test.Leave(() =>
        {
            var call = node.CallAsync(RequestFor(method, target, body, _timeoutSeconds));
            while (!call.IsCompleted && world.Turns.Failure is null && world.Turns.RunNext(world.Options.TimeLimit.Ticks))
                continue;
            return call.IsCompleted ? call.GetAwaiter().GetResult().Body : throw new TimeoutException($"{method.Title} never returned.");
        });

    internal override async Task<T> SendAsync<T>(
        ContractMethod method, byte[] body, WireConverter<T> result, CancellationToken cancellationToken)
    {
        var call = node.CallAsync(RequestFor(method, target, body, _timeoutSeconds));
        await world.Turns.FollowAsync(call, world.Test.Actor, cancellationToken).ConfigureAwait(false);
        return Read((await call.ConfigureAwait(false)).Body.Span, result);
    }
}
