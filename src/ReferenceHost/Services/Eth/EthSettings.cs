using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>The providers, and which nodes may use them (ETH-24 to ETH-28). Reading takes no lock.</summary>
internal sealed class EthSettings : IDisposable
{
    private readonly Lock _gate = new();
    private readonly ServiceContext _node;
    private readonly RelayLinks _links;
    private readonly EthFiles _files;
    private volatile Provider[] _providers = [];
    private volatile EthAccess _access;

    public EthSettings(ServiceContext node, RelayLinks links, IReadOnlyList<ProviderConfig> given)
    {
        (_node, _links, _files) = (node, links, new EthFiles(node));
        _access = _files.ReadAccess() ?? new EthAccess(false, [], []);
        Stored = _files.ReadProviders();
        foreach (var config in given)
        {
            if (config.Provider.FindProblem() is { } problem)
                throw new NodeStartException($"A provider of chain {config.ChainId} in the node's options cannot be used. {problem}");
        }

        if (given.Count + Stored.Count > 0)
            Use([.. given, .. Stored]);
    }

    /// <summary>The providers in the file, which leaves out those that only the node's options name.</summary>
    private List<ProviderConfig> Stored { get; set; }

    private List<ProviderConfig> InUse => [.. _providers.Select(provider => provider.Config)];

    /// <summary>Whom to ask for <paramref name="asker"/>: never this node or that one.</summary>
    public List<Provider> ProvidersOf(ulong chainId, string asker) =>
    [
        .. _providers.Where(provider =>
            provider.Config.ChainId == chainId
            && (
                provider.Config.Provider is not NodeOrRpcUrl.Node relay
                || (relay.UseAsProvider && provider.Relay != asker && provider.Relay != _node.Address.Node))),
    ];

    public bool Serves(string node) =>
        _access is var access && !access.Deny.Contains(node) && (access.IsPublic || access.Allow.Contains(node));

    /// <summary>Carries out any action but <c>GetState</c>. Its providers must be usable.</summary>
    public EthConfigResponse Apply(EthConfigAction action)
    {
        lock (_gate)
        {
            return action switch
            {
                EthConfigAction.GetProviders => new EthConfigResponse.Providers(InUse),
                EthConfigAction.AddProvider add => Change([add.Provider, .. InUse], [add.Provider, .. Stored]),
                EthConfigAction.SetProviders set => Change(set.Providers, set.Providers),
                EthConfigAction.RemoveProvider remove => Remove((remove.ChainId, remove.UrlOrNode)),
                EthConfigAction.GetAccessSettings => new EthConfigResponse.AccessSettings(_access),
                EthConfigAction.SetPublic => Change(_access with { IsPublic = true }),
                EthConfigAction.SetPrivate => Change(_access with { IsPublic = false }),
                EthConfigAction.AllowNode allow => Change(_access with { Allow = [.. _access.Allow.Union([allow.Node])] }),
                EthConfigAction.UnallowNode unallow => Change(_access with { Allow = [.. _access.Allow.Except([unallow.Node])] }),
                EthConfigAction.DenyNode deny => Change(_access with { Deny = [.. _access.Deny.Union([deny.Node])] }),
                EthConfigAction.UndenyNode undeny => Change(_access with { Deny = [.. _access.Deny.Except([undeny.Node])] }),
                _ => throw new ArgumentException($"{action} is not about the settings.", nameof(action)),
            };
        }
    }

    public void Dispose()
    {
        foreach (var provider in _providers)
            provider.Dispose();
    }

    private static (ulong, string) KeyOf(ProviderConfig config) => (config.ChainId, config.Provider.Key);

    private static List<ProviderConfig> Arrange(IEnumerable<ProviderConfig> configs) =>
        [.. configs.DistinctBy(KeyOf).OrderBy(config => config.ChainId).ThenBy(config => config.Provider is NodeOrRpcUrl.Node)];

    private EthConfigResponse Remove((ulong, string) key) => InUse.Exists(config => KeyOf(config) == key)
        ? Change(InUse.Where(config => KeyOf(config) != key), Stored.Where(config => KeyOf(config) != key))
        : new EthConfigResponse.ProviderNotFound();

    private EthConfigResponse.Ok Change(IEnumerable<ProviderConfig> inUse, IEnumerable<ProviderConfig> stored)
    {
        Use(inUse);
        _files.WriteProviders(Stored = Arrange(stored));
        return new();
    }

    private EthConfigResponse.Ok Change(EthAccess access)
    {
        _files.WriteAccess(_access = access);
        return new();
    }

    /// <summary>A provider that stays as it was keeps its connection and subscriptions.</summary>
    private void Use(IEnumerable<ProviderConfig> configs)
    {
        var old = _providers;
        _providers =
        [
            .. Arrange(configs)
                .Select(config => Array.Find(old, provider => IsSame(provider.Config, config)) ?? Provider.For(config, _node, _links)),
        ];
        foreach (var provider in old.Except(_providers))
            provider.Dispose();

        static bool IsSame(ProviderConfig left, ProviderConfig right) => Json.Serialize(left).AsSpan().SequenceEqual(Json.Serialize(right));
    }
}
