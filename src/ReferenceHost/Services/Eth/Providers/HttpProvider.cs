using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>A JSON-RPC server at an <c>http</c> or <c>https</c> URL. It takes calls only.</summary>
internal sealed class HttpProvider(ProviderConfig config, RpcServer server, NodeLimits limits) : Provider(config)
{
    private readonly Lock _gate = new();
    private HttpClient? _client;
    private bool _isDisposed;

    public override bool CanSubscribe => false;

    private HttpClient Client
    {
        get
        {
            lock (_gate)
            {
                return _isDisposed
                    ? throw ProviderException.Removed().For(wasNotTaken: true)
                    : _client ??= new(server.CreateHandler())
                    {
                        Timeout = Timeout.InfiniteTimeSpan,
                        MaxResponseContentBufferSize = limits.MaxEthResponseBytes,
                    };
            }
        }
    }

    public override async Task<EthResponse> CallAsync(EthAction.Request call, Envelope origin, CancellationToken cancellationToken)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, server.Uri)
        {
            Content = new ByteArrayContent(RpcServer.Frame(1, call.Method, call.Params)),
        };
        request.Content.Headers.ContentType = new("application/json");
        if (server.Authorization is { } header)
            request.Headers.TryAddWithoutValidation("Authorization", header);
        try
        {
            using var response = await Client.SendAsync(request, cancellationToken).ConfigureAwait(false);
            var body = await response.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false);

            // Servers send JSON-RPC errors under all kinds of status.
            if (Json.TryDeserialize<JsonRpcMessage>(body, out var message) && server.AnswerOf(message) is { } answer)
                return answer;
            var status = (int)response.StatusCode;
            return status switch
            {
                429 => new EthResponse.Err(new EthError.RpcError(429, "too many requests")),
                413 => new EthResponse.Err(new EthError.RpcError(RpcServer.InvalidParams, "HTTP status 413; ask for less")),
                >= 200 and < 300 => throw ProviderException.Garbage(),
                408 or 504 or 524 => throw new ProviderException($"it timed out, with HTTP status {status}", new EthError.RpcTimeout()),

                // After a server's error, the call may have been carried out.
                _ => throw new ProviderException($"it answered with HTTP status {status}") { WasNotTaken = status is > 300 and < 499 },
            };
        }
        catch (HttpRequestException e) when (e.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            return RpcServer.TooLarge(limits.MaxEthResponseBytes);
        }
        catch (Exception e) when (RpcServer.IsTransportFailure(e))
        {
            cancellationToken.ThrowIfCancellationRequested();
            throw (e as HttpRequestException)?.HttpRequestError switch
            {
                HttpRequestError.InvalidResponse => ProviderException.Garbage(),
                HttpRequestError.NameResolutionError or HttpRequestError.ConnectionError or HttpRequestError.SecureConnectionError =>
                    RpcServer.Explain(e).For(wasNotTaken: true),
                _ => RpcServer.Explain(e),
            };
        }
    }

    public override Task<EthResponse> SubscribeAsync(Subscription subscription, CancellationToken cancellationToken) =>
        throw new NotSupportedException("HTTP has no subscriptions.");

    public override void Dispose()
    {
        lock (_gate)
            _isDisposed = true;
        _client?.Dispose();
    }
}
