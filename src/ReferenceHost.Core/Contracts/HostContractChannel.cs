using ProcessLib.Generated;

namespace ProcessLib.ReferenceHost;

/// <summary>Sends a generated client's calls from the embedder or from a service.</summary>
internal sealed class HostContractChannel(
    Func<Request, CancellationToken, Task<IncomingResponse>> call, Address target, TimeSpan? timeout) : ContractChannel
{
    private readonly Address _target = target ?? throw new ArgumentNullException(nameof(target));
    private readonly ulong? _timeoutSeconds = timeout is { } time ? WireTime.ToSeconds(time) : null;

    internal override ReadOnlyMemory<byte> Send(ContractMethod method, byte[] body, CancellationToken cancellationToken) =>
        call(RequestFor(method, _target, body, _timeoutSeconds), cancellationToken).GetAwaiter().GetResult().Body;

    internal override async Task<T> SendAsync<T>(
        ContractMethod method, byte[] body, WireConverter<T> result, CancellationToken cancellationToken) =>
        Read((await call(RequestFor(method, _target, body, _timeoutSeconds), cancellationToken).ConfigureAwait(false)).Body.Span, result);
}
