namespace ProcessLib.Eth;

/// <summary>
/// Shows and changes a node's Ethereum settings. Without the <see cref="RootCapability"/>, each method throws <see cref="EthException"/>.
/// </summary>
public sealed class EthConfigClient
{
    internal const string RootParams = """{"root":true}""";


    private readonly EthClient _client;

    internal EthConfigClient(EthClient client) => _client = client;

    /// <summary>The right to see and change the settings, credentials included.</summary>
    /// <param name="node">The node's real name.</param>
    public static Capability RootCapability(string node) => new(SystemProcesses.Eth.At(node), RootParams);

    /// <summary>Each chain's URLs and then its nodes, in the order in which they are tried. Credentials are included.</summary>
    public IReadOnlyList<ProviderConfig> GetProviders() =>
        Get(new EthConfigAction.GetProviders(), static (EthConfigResponse.Providers all) => all.Value, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetProviders"/>
    public Task<IReadOnlyList<ProviderConfig>> GetProvidersAsync(CancellationToken cancellationToken = default) =>
        Get(new EthConfigAction.GetProviders(), static (EthConfigResponse.Providers all) => all.Value, CallMode.Async(cancellationToken))
            .AsTask();

    /// <summary>Puts a provider first for its chain, in place of one with the same URL or name.</summary>
    public void AddProvider(ProviderConfig provider) =>
        Set(new EthConfigAction.AddProvider(provider.Checked(nameof(provider))), CallMode.Blocking).Now();

    /// <inheritdoc cref="AddProvider"/>
    public Task AddProviderAsync(ProviderConfig provider, CancellationToken cancellationToken = default) =>
        Set(new EthConfigAction.AddProvider(provider.Checked(nameof(provider))), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes a provider, or gives false if there is none such.</summary>
    public bool RemoveProvider(ulong chainId, string urlOrNode) =>
        Get(
                new EthConfigAction.RemoveProvider(chainId, urlOrNode),
                static (EthConfigResponse answer) => answer is EthConfigResponse.Ok,
                CallMode.Blocking)
            .Now();

    /// <inheritdoc cref="RemoveProvider"/>
    public Task<bool> RemoveProviderAsync(ulong chainId, string urlOrNode, CancellationToken cancellationToken = default) =>
        Get(
                new EthConfigAction.RemoveProvider(chainId, urlOrNode),
                static (EthConfigResponse answer) => answer is EthConfigResponse.Ok,
                CallMode.Async(cancellationToken))
            .AsTask();

    /// <summary>Replaces the providers of all chains. Earlier ones are tried first.</summary>
    public void SetProviders(IEnumerable<ProviderConfig> providers) => Set(Replacing(providers), CallMode.Blocking).Now();

    /// <inheritdoc cref="SetProviders"/>
    public Task SetProvidersAsync(IEnumerable<ProviderConfig> providers, CancellationToken cancellationToken = default) =>
        Set(Replacing(providers), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Which other nodes may use this node's providers.</summary>
    public EthAccess GetAccess() =>
        Get(new EthConfigAction.GetAccessSettings(), static (EthConfigResponse.AccessSettings access) => access.Value, CallMode.Blocking)
            .Now();

    /// <inheritdoc cref="GetAccess"/>
    public Task<EthAccess> GetAccessAsync(CancellationToken cancellationToken = default) =>
        Get(
                new EthConfigAction.GetAccessSettings(),
                static (EthConfigResponse.AccessSettings access) => access.Value,
                CallMode.Async(cancellationToken))
            .AsTask();

    /// <summary>Serves every node that is not denied.</summary>
    public void SetPublic() => Set(new EthConfigAction.SetPublic(), CallMode.Blocking).Now();

    /// <inheritdoc cref="SetPublic"/>
    public Task SetPublicAsync(CancellationToken cancellationToken = default) =>
        Set(new EthConfigAction.SetPublic(), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Serves only the nodes that are allowed.</summary>
    public void SetPrivate() => Set(new EthConfigAction.SetPrivate(), CallMode.Blocking).Now();

    /// <inheritdoc cref="SetPrivate"/>
    public Task SetPrivateAsync(CancellationToken cancellationToken = default) =>
        Set(new EthConfigAction.SetPrivate(), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Serves a node even while this one is private.</summary>
    public void Allow(string node) => Set(new EthConfigAction.AllowNode(Checked(node)), CallMode.Blocking).Now();

    /// <inheritdoc cref="Allow"/>
    public Task AllowAsync(string node, CancellationToken cancellationToken = default) =>
        Set(new EthConfigAction.AllowNode(Checked(node)), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Takes back <see cref="Allow"/>.</summary>
    public void Unallow(string node) => Set(new EthConfigAction.UnallowNode(node), CallMode.Blocking).Now();

    /// <inheritdoc cref="Unallow"/>
    public Task UnallowAsync(string node, CancellationToken cancellationToken = default) =>
        Set(new EthConfigAction.UnallowNode(node), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Refuses a node, even if it is allowed.</summary>
    public void Deny(string node) => Set(new EthConfigAction.DenyNode(Checked(node)), CallMode.Blocking).Now();

    /// <inheritdoc cref="Deny"/>
    public Task DenyAsync(string node, CancellationToken cancellationToken = default) =>
        Set(new EthConfigAction.DenyNode(Checked(node)), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Takes back <see cref="Deny"/>.</summary>
    public void Undeny(string node) => Set(new EthConfigAction.UndenyNode(node), CallMode.Blocking).Now();

    /// <inheritdoc cref="Undeny"/>
    public Task UndenyAsync(string node, CancellationToken cancellationToken = default) =>
        Set(new EthConfigAction.UndenyNode(node), CallMode.Async(cancellationToken)).AsTask();

    /// <summary>The subscriptions and calls that are under way.</summary>
    public EthConfigResponse.State GetState() =>
        Get(new EthConfigAction.GetState(), static (EthConfigResponse.State state) => state, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetState"/>
    public Task<EthConfigResponse.State> GetStateAsync(CancellationToken cancellationToken = default) =>
        Get(new EthConfigAction.GetState(), static (EthConfigResponse.State state) => state, CallMode.Async(cancellationToken)).AsTask();

    private static bool IsNodeName(string node) => Address.TryParse(node + "@a:b:c", out var address) && address.IsValid;

    private static string Checked(string node) => IsNodeName(node)
        ? node
        : throw new ArgumentException($"'{node}' is not a node's name. Use lower-case letters, digits, '-' and '.'.", nameof(node));

    private static EthConfigAction.SetProviders Replacing(IEnumerable<ProviderConfig> providers) =>
        new([.. providers.Select(provider => provider.Checked(nameof(providers)))]);

    private async ValueTask Set(EthConfigAction action, CallMode mode) => await Get(action, static (EthConfigResponse.Ok ok) => ok, mode);

    private async ValueTask<T> Get<TAnswer, T>(EthConfigAction action, Func<TAnswer, T> read, CallMode mode)
        where TAnswer : EthConfigResponse
    {
        const string What = "A request about the Ethereum settings";
        return await _client.AskAsync(Json.Serialize(action), Json.GetConverter<EthConfigResponse>(), What, null, mode) switch
        {
            EthConfigResponse.PermissionDenied => throw new EthException(
                What,
                null,
                new EthError.PermissionDenied(),
                new UnauthorizedAccessException("""The manifest must request {"process":"eth:distro:sys","params":{"root":true}}.""")),
            TAnswer answer => read(answer),
            _ => throw new EthException(What, null, new EthError.RpcMalformedResponse()),
        };
    }
}
