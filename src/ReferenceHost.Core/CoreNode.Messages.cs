namespace ProcessLib.ReferenceHost;

// The overloads are Node's, which differ in their first parameter.
#pragma warning disable RS0026

public sealed partial class CoreNode
{
    /// <summary>The address that the embedder's requests come from. It may message any process, and any may answer it.</summary>
    public Address HostAddress => Kernel.Host.Address;

    /// <summary>Sends a request and gives its response. The buffers are not copied: leave them unchanged afterwards.</summary>
    /// <param name="request">The request. Without a <see cref="Request.Timeout"/>, the wait is 5 s.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="SendException">No response came.</exception>
    public Task<IncomingResponse> CallAsync(Request request, CancellationToken cancellationToken = default)
    {
        var id = Running().NewId();
        return Kernel.QuickAnswers.SpinFor(id, Kernel.Host.Envelopes.CallAsync(request, id, cancellationToken));
    }

    /// <summary>Sends a body and gives the response. The body is not copied: leave it unchanged afterwards.</summary>
    /// <param name="target">A process id on this node, or an address.</param>
    /// <param name="body">The request's body.</param>
    /// <param name="timeout">How long to wait, rounded up to whole seconds.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="SendException">No response came.</exception>
    public Task<IncomingResponse> CallAsync(
        string target,
        ReadOnlyMemory<byte> body,
        TimeSpan timeout,
        CancellationToken cancellationToken = default)
    {
        return CallAsync(new Request(AddressOf(target), body) { Timeout = timeout }, cancellationToken);
    }

    /// <summary>Sends <paramref name="request"/> as JSON, and reads the response as JSON.</summary>
    /// <param name="target">The process to call.</param>
    /// <param name="request">What to ask.</param>
    /// <param name="timeout">How long to wait. Defaults to 5 s.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="SendException">No response came.</exception>
    /// <exception cref="System.Text.Json.JsonException">The response is not a <typeparamref name="TResponse"/>.</exception>
    public async Task<TResponse> CallAsync<[WireType] TRequest, [WireType] TResponse>(
        Address target, TRequest request, TimeSpan? timeout = null, CancellationToken cancellationToken = default)
    {
        var converter = MessageBody.ConverterOf<TResponse>();
        var call = CallAsync(new Request(target, MessageBody.Serialize(request)) { Timeout = timeout }, cancellationToken);
        return Json.Deserialize((await call.ConfigureAwait(false)).Body.Span, converter);
    }

    /// <summary>
    /// Gives a client of the contract that <paramref name="target"/> serves. A method that returns no task blocks its thread.
    /// A call that fails throws <see cref="SendException"/>.
    /// </summary>
    /// <typeparam name="T">An interface marked <see cref="ContractAttribute"/>, or one from an API file.</typeparam>
    /// <param name="target">The process to call.</param>
    /// <param name="timeout">How long each call waits. Defaults to 5 s.</param>
    public T Client<[Contract] T>(Address target, TimeSpan? timeout = null)
        where T : class => Generated.ContractRegistry.Client<T>(new HostContractChannel(CallAsync, target, timeout));

    /// <summary>As <see cref="Client{T}(Address, TimeSpan?)"/>, for a process id on this node, or an address.</summary>
    public T Client<[Contract] T>(string target, TimeSpan? timeout = null)
        where T : class => Client<T>(AddressOf(target), timeout);

    /// <summary>Sends a request and ignores any response. The task ends once the request is queued or refused.</summary>
    public Task SendAsync(Request request, CancellationToken cancellationToken = default) =>
        Running().SendAsync(request ?? throw new ArgumentNullException(nameof(request)), cancellationToken);

    private Address AddressOf(string target)
    {
        ArgumentNullException.ThrowIfNull(target);
        return target.Contains('@') ? Address.Parse(target) : ProcessId.Parse(target).At(Name);
    }
}
