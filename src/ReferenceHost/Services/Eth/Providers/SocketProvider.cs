using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A JSON-RPC server at a <c>ws</c> or <c>wss</c> URL. All callers share one connection, which opens when it is needed (ETH-9).
/// </summary>
internal sealed class SocketProvider(ProviderConfig config, RpcServer server, ServiceContext node) : Provider(config)
{
    private readonly Lock _gate = new();
    private RpcSocket? _socket;
    private bool _isDisposed;

    public override Task<EthResponse> CallAsync(EthAction.Request call, Envelope origin, CancellationToken cancellationToken) =>
        AskAsync(call.Method, call.Params, null, cancellationToken);

    public override Task<EthResponse> SubscribeAsync(Subscription subscription, CancellationToken cancellationToken)
    {
        var (kind, given) = (subscription.Action.Kind, subscription.Action.Params);
        var rest = !given.IsNull ? [(byte)',', .. given.Utf8] : kind == SubscriptionKind.Logs ? ",{}"u8 : [];
        return AskAsync(
            "eth_subscribe",
            new RawJson([(byte)'[', .. Json.Serialize(kind), .. rest, (byte)']']),
            subscription,
            cancellationToken);
    }

    public override void Dispose()
    {
        lock (_gate)
            _isDisposed = true;
        _socket?.Dispose();
    }

    private async Task<EthResponse> AskAsync(
        string method,
        RawJson parameters,
        Subscription? subscription,
        CancellationToken cancellationToken)
    {
        var socket = Connection();
        var wasOpen = socket.IsOpen;
        try
        {
            return await socket.AskAsync(method, parameters, subscription, cancellationToken).ConfigureAwait(false);
        }
        catch (ProviderException e) when (wasOpen && e.Error is EthError.NoRpcForChain)
        {
            // Servers drop idle connections, and the first to notice is often a call.
            var again = AskAgainAsync();
            return await (method == SendMethod && !e.WasNotTaken ? SucceedAsync(again, e) : again).ConfigureAwait(false);
        }

        async Task<EthResponse> AskAgainAsync() =>
            await Connection().AskAsync(method, parameters, subscription, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The first try may have delivered the transaction, so no failure of the second says what became of it.</summary>
    private async Task<EthResponse> SucceedAsync(Task<EthResponse> second, ProviderException first)
    {
        try
        {
            var answer = await second.ConfigureAwait(false);
            if (answer is EthResponse.Err { Error: EthError.RpcError refusal })
                Quote(node, "refused a transaction that it may already have", refusal.Message);
            return answer is EthResponse.Err ? new EthResponse.Err(new EthError.RpcTimeout()) : answer;
        }
        catch (ProviderException)
        {
            throw first;
        }
    }

    private void Complain(EthError.RpcError error) => Quote(node, "sent an error that names no call", error.Message);

    private RpcSocket Connection()
    {
        lock (_gate)
        {
            if (_isDisposed)
                throw ProviderException.Removed().For(wasNotTaken: true);
            if (_socket is null || _socket.HasEnded)
            {
                // It outlives the call that needed it first, and is no part of that call's work.
                _socket = new RpcSocket(server, node.Limits, Complain);
                ThreadPool.UnsafeQueueUserWorkItem(socket => node.Run(socket.RunAsync), _socket, preferLocal: false);
            }

            return _socket;
        }
    }
}
