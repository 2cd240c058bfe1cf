namespace ProcessLib.Http;

/// <summary>An app's end of an extension: a program on the node's machine, which connects to it and answers its calls.</summary>
public sealed class ExtensionRoute
{
    private static readonly TimeSpan UsualTimeout = TimeSpan.FromSeconds(30);

    private readonly ProcessContext _process;

    // For each socket that has been called, what ends its calls when it closes.
    private readonly Dictionary<uint, CancellationTokenSource> _hangUps = [];

    internal ExtensionRoute(ProcessContext process, WebSocketRoute socket)
    {
        (_process, Socket) = (process, socket.WithAccess(RouteAccess.LocalOnly));
        socket.Ended = client =>
        {
            if (_hangUps.Remove(client.Id, out var hangUp))
                hangUp.Cancel();
        };
    }

    /// <summary>
    /// Its WebSocket, for <see cref="WebSocketRoute.OnOpen(Action{InboundSocket})"/> and for messages that it sends unasked.
    /// </summary>
    public WebSocketRoute Socket { get; }

    /// <summary>Calls the program that connected last, and gives its answer.</summary>
    /// <param name="payload">The frame's <c>blob</c>.</param>
    /// <param name="timeout">How long to wait. The default is 30 s.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="RequestRefusedException">No program is connected, or it left before it answered.</exception>
    /// <exception cref="HttpServerException">It did not answer in time.</exception>
    public async Task<ReadOnlyMemory<byte>> CallBytesAsync(
        ReadOnlyMemory<byte> payload, TimeSpan? timeout = null, CancellationToken cancellationToken = default)
    {
        if (Socket.Clients is not [.., var client])
            throw new RequestRefusedException($"No extension is connected at {Socket.Path}. Start it, and try again.");
        if (!_hangUps.TryGetValue(client.Id, out var hangUp))
            _hangUps[client.Id] = hangUp = new();
        using var either = CancellationTokenSource.CreateLinkedTokenSource(hangUp.Token, cancellationToken);
        try
        {
            return await _process.HttpServer.CallExtensionAsync(client.Id, payload, timeout ?? UsualTimeout, either.Token);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            throw new RequestRefusedException($"The extension at {Socket.Path} left before it answered.");
        }
    }

    /// <summary>As <see cref="CallBytesAsync"/>, with a request and a response in JSON, or in their types' own format.</summary>
    /// <exception cref="System.Text.Json.JsonException">The answer is not a <typeparamref name="TResponse"/>.</exception>
    public async Task<TResponse> CallAsync<[WireType] TRequest, [WireType] TResponse>(
        TRequest request, TimeSpan? timeout = null, CancellationToken cancellationToken = default)
    {
        var converter = MessageBody.ConverterOf<TResponse>();
        return Json.Deserialize((await CallBytesAsync(MessageBody.Serialize(request), timeout, cancellationToken)).Span, converter);
    }
}
