using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>Something that answers for a chain. It sets nothing up until it is first asked.</summary>
internal abstract class Provider(ProviderConfig config) : IDisposable
{
    public ProviderConfig Config { get; } = config;

    /// <summary>When it last failed to answer, by the node's clock, or null if it has answered since.</summary>
    public long? FailedAt { get; set; }

    public virtual bool CanSubscribe => true;

    /// <summary>The other node, if it is one.</summary>
    public string? Relay => Config.Provider is NodeOrRpcUrl.Node node ? node.HnsUpdate.Name : null;

    public static Provider For(ProviderConfig config, ServiceContext node, RelayLinks links) => config.Provider switch
    {
        NodeOrRpcUrl.RpcUrl url when url.Endpoint.Parse()!.Scheme is "ws" or "wss" => new SocketProvider(
            config,
            new RpcServer(url.Endpoint),
            node),
        NodeOrRpcUrl.RpcUrl url => new HttpProvider(config, new RpcServer(url.Endpoint), node.Limits),
        _ => new RelayProvider(config, node, links),
    };

    /// <summary>Gives a result, or the provider's own refusal.</summary>
    /// <exception cref="ProviderException">It gave neither.</exception>
    public abstract Task<EthResponse> CallAsync(EthAction.Request call, Envelope origin, CancellationToken cancellationToken);

    /// <summary>
    /// Gives <see cref="EthResponse.Ok"/>, and from then on feeds the subscription until that has ended; or gives the provider's refusal.
    /// </summary>
    /// <exception cref="ProviderException">It gave neither.</exception>
    public abstract Task<EthResponse> SubscribeAsync(Subscription subscription, CancellationToken cancellationToken);

    /// <summary>Ends its connection, and with it its subscriptions.</summary>
    public abstract void Dispose();
}

/// <summary>A provider did not answer as one should. The message holds no credential, and nothing that the provider said.</summary>
internal sealed class ProviderException(string message, bool isGarbage = false) : Exception(message)
{
    /// <summary>Whether it did answer, but not in JSON-RPC.</summary>
    public bool IsGarbage { get; } = isGarbage;

    public static ProviderException Garbage() => new("its answer is not JSON-RPC", isGarbage: true);

    public static ProviderException Removed() => new("it was removed");
}
