namespace ProcessLib.Eth;

/// <summary>A request about the settings of <c>eth:distro:sys</c>. It needs <see cref="EthConfigClient.RootCapability"/>.</summary>
[Wire]
public abstract record EthConfigAction
{
    private EthConfigAction()
    {
    }

    /// <summary>Puts a provider first for its chain, in place of one with the same URL or name.</summary>
    [WireTuple]
    public sealed record AddProvider(ProviderConfig Provider) : EthConfigAction;

    /// <summary>Removes a provider.</summary>
    [WireTuple]
    public sealed record RemoveProvider(ulong ChainId, string UrlOrNode) : EthConfigAction;

    /// <summary>Replaces the providers of all chains. Earlier ones are tried first.</summary>
    [WireTuple]
    public sealed record SetProviders(IReadOnlyList<ProviderConfig> Providers) : EthConfigAction;

    /// <summary>Lists the providers.</summary>
    public sealed record GetProviders : EthConfigAction;

    /// <summary>Serves every node that is not denied.</summary>
    public sealed record SetPublic : EthConfigAction;

    /// <summary>Serves only the nodes that are allowed.</summary>
    public sealed record SetPrivate : EthConfigAction;

    /// <summary>Adds a node to those allowed.</summary>
    [WireTuple]
    public sealed record AllowNode(string Node) : EthConfigAction;

    /// <summary>Removes a node from those allowed.</summary>
    [WireTuple]
    public sealed record UnallowNode(string Node) : EthConfigAction;

    /// <summary>Adds a node to those denied.</summary>
    [WireTuple]
    public sealed record DenyNode(string Node) : EthConfigAction;

    /// <summary>Removes a node from those denied.</summary>
    [WireTuple]
    public sealed record UndenyNode(string Node) : EthConfigAction;

    /// <summary>Asks which nodes are served.</summary>
    public sealed record GetAccessSettings : EthConfigAction;

    /// <summary>Asks what is under way.</summary>
    public sealed record GetState : EthConfigAction;
}

/// <summary>The answer to an <see cref="EthConfigAction"/>.</summary>
[Wire]
public abstract record EthConfigResponse
{
    private EthConfigResponse()
    {
    }

    /// <summary>It was done.</summary>
    public sealed record Ok : EthConfigResponse;

    /// <summary>Each chain's URLs and then its nodes, in the order in which they are tried.</summary>
    [WireTuple]
    public sealed record Providers(IReadOnlyList<ProviderConfig> Value) : EthConfigResponse;

    /// <summary>Which nodes are served.</summary>
    [WireTuple]
    public sealed record AccessSettings(EthAccess Value) : EthConfigResponse;

    /// <summary>What is under way.</summary>
    /// <param name="ActiveSubscriptions">Each subscriber's ids, each with the node that relays it, or null.</param>
    /// <param name="OutstandingRequests">The message ids of the calls that await a provider.</param>
    public sealed record State(
        IReadOnlyDictionary<Address, IReadOnlyDictionary<ulong, string?>> ActiveSubscriptions,
        IReadOnlyList<ulong> OutstandingRequests) : EthConfigResponse;

    /// <summary>The sender lacks the root capability.</summary>
    public sealed record PermissionDenied : EthConfigResponse;

    /// <summary>There was no such provider to remove.</summary>
    public sealed record ProviderNotFound : EthConfigResponse;
}

/// <summary>Which other nodes may use this node's providers.</summary>
/// <param name="IsPublic">Whether every node may, unless it is denied.</param>
/// <param name="Allow">The nodes that may even if it is not public.</param>
/// <param name="Deny">The nodes that may not, even if they are allowed.</param>
[Wire]
public sealed record EthAccess([WireName("public")] bool IsPublic, IReadOnlyList<string> Allow, IReadOnlyList<string> Deny);
