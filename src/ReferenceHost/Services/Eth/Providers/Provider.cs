using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>Something that answers for a chain. It sets nothing up until it is first asked.</summary>
internal abstract class Provider(ProviderConfig config) : IDisposable
{
    public const string SendMethod = "eth_sendRawTransaction";

    // How many different complaints of one provider are shown at the lowest verbosity.
    private const int MostComplaints = 16;
    private const int LongestComplaint = 500;

    private readonly HashSet<string> _complaints = [];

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

    /// <summary>Prints words of the provider's that no answer has room for. A repeat shows only at verbosity 1.</summary>
    public void Quote(ServiceContext node, string what, string words)
    {
        var line = PlainText.Of(words[..Math.Min(words.Length, LongestComplaint)]).ReplaceLineEndings(" ");
        bool isNew;
        lock (_complaints)
            isNew = _complaints.Count < MostComplaints && _complaints.Add(line);
        node.Print($"the provider {Config.Provider.Label} of chain {Config.ChainId} {what}: {line}", (byte)(isNew ? 0 : 1));
    }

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
/// <param name="message">What happened, as the end of a sentence.</param>
/// <param name="error">What the caller is told. Defaults to <see cref="EthError.NoRpcForChain"/>.</param>
internal sealed class ProviderException(string message, EthError? error = null) : Exception(message)
{
    public EthError Error { get; } = error ?? new EthError.NoRpcForChain();

    /// <summary>Whether the provider is known not to have acted on the call, as when it could not be reached.</summary>
    public bool WasNotTaken { get; init; }

    public static ProviderException Garbage() => new("its answer is not JSON-RPC", new EthError.RpcMalformedResponse());

    public static ProviderException Removed() => new("it was removed");

    /// <summary>The same failure, for one call.</summary>
    public ProviderException For(bool wasNotTaken) => new(Message, Error) { WasNotTaken = wasNotTaken };
}
