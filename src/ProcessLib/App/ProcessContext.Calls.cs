namespace ProcessLib;

public sealed partial class ProcessContext
{
    /// <summary>Sends <paramref name="request"/> as JSON, and reads the response as JSON. Other messages wait too.</summary>
    /// <param name="target">The process to call.</param>
    /// <param name="request">What to ask.</param>
    /// <param name="timeout">How long to wait. Defaults to 5 s.</param>
    /// <exception cref="SendException">No response came.</exception>
    /// <exception cref="System.Text.Json.JsonException">The response is not a <typeparamref name="TResponse"/>.</exception>
    public TResponse Call<[WireType] TRequest, [WireType] TResponse>(Address target, TRequest request, TimeSpan? timeout = null) =>
        MessageBody.Deserialize<TResponse>(Call(new Request(target, MessageBody.Serialize(request)) { Timeout = timeout }).Body.Span);

    /// <summary>Sends <paramref name="request"/> as JSON, and reads the response as JSON. Other messages are handled meanwhile.</summary>
    /// <param name="target">The process to call.</param>
    /// <param name="request">What to ask.</param>
    /// <param name="timeout">How long to wait. Defaults to 5 s.</param>
    /// <param name="cancellationToken">Ends the wait. The target still gets the request.</param>
    /// <inheritdoc cref="Call{TRequest, TResponse}(Address, TRequest, TimeSpan?)" path="/exception"/>
    public async Task<TResponse> CallAsync<[WireType] TRequest, [WireType] TResponse>(
        Address target, TRequest request, TimeSpan? timeout = null, CancellationToken cancellationToken = default)
    {
        var converter = MessageBody.ConverterOf<TResponse>();
        var response = await CallAsync(new Request(target, MessageBody.Serialize(request)) { Timeout = timeout }, cancellationToken);
        return Json.Deserialize(response.Body.Span, converter);
    }

    /// <summary>Sends <paramref name="request"/> as JSON, expecting no response.</summary>
    public void Send<[WireType] TRequest>(Address target, TRequest request) => Send(new Request(target, MessageBody.Serialize(request)));
}
