namespace ProcessLib.ReferenceHost;

public sealed partial class Node
{
    /// <inheritdoc cref="CoreNode.HostAddress"/>
    public Address HostAddress => _core.HostAddress;

    /// <inheritdoc cref="CoreNode.CallAsync(Request, CancellationToken)"/>
    public Task<IncomingResponse> CallAsync(Request request, CancellationToken cancellationToken = default) =>
        _core.CallAsync(request, cancellationToken);

    /// <inheritdoc cref="CoreNode.CallAsync(string, ReadOnlyMemory{byte}, TimeSpan, CancellationToken)"/>
    public Task<IncomingResponse> CallAsync(
        string target,
        ReadOnlyMemory<byte> body,
        TimeSpan timeout,
        CancellationToken cancellationToken = default) => _core.CallAsync(target, body, timeout, cancellationToken);

    /// <inheritdoc cref="CoreNode.CallAsync{TRequest, TResponse}"/>
    public Task<TResponse> CallAsync<[WireType] TRequest, [WireType] TResponse>(
        Address target, TRequest request, TimeSpan? timeout = null, CancellationToken cancellationToken = default) =>
        _core.CallAsync<TRequest, TResponse>(target, request, timeout, cancellationToken);

#pragma warning disable RS0026 // The overloads differ in their first parameter.
    /// <inheritdoc cref="CoreNode.Client{T}(Address, TimeSpan?)"/>
    public T Client<[Contract] T>(Address target, TimeSpan? timeout = null)
        where T : class => _core.Client<T>(target, timeout);

    /// <inheritdoc cref="CoreNode.Client{T}(string, TimeSpan?)"/>
    public T Client<[Contract] T>(string target, TimeSpan? timeout = null)
        where T : class => _core.Client<T>(target, timeout);
#pragma warning restore RS0026

    /// <inheritdoc cref="CoreNode.SendAsync"/>
    public Task SendAsync(Request request, CancellationToken cancellationToken = default) => _core.SendAsync(request, cancellationToken);
}
