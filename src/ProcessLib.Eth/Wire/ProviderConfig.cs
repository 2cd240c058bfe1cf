using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>One way for a node to reach a chain.</summary>
/// <param name="ChainId">The chain.</param>
/// <param name="Trusted">It is stored, and has no effect.</param>
/// <param name="Provider">Whom to ask.</param>
[Wire]
public sealed record ProviderConfig(ulong ChainId, [WireDefault] bool Trusted, NodeOrRpcUrl Provider)
{
    /// <summary>
    /// A JSON-RPC server. Calls work over <c>ws</c>, <c>wss</c>, <c>http</c> and <c>https</c>; subscriptions over the first two.
    /// </summary>
    /// <exception cref="ArgumentException">The URL or the credential cannot be used. The message quotes neither.</exception>
    public static ProviderConfig ForUrl(ulong chainId, string url, RpcAuthorization? auth = null) =>
        new ProviderConfig(chainId, false, new NodeOrRpcUrl.RpcUrl(new RpcEndpoint(url, auth))).Checked(nameof(url));

    /// <summary>Another node, which must serve this one, and which this one must know how to reach.</summary>
    /// <exception cref="ArgumentException">That is not a node's name.</exception>
    public static ProviderConfig ForNode(ulong chainId, string node) =>
        new ProviderConfig(
            chainId,
            false,
            new NodeOrRpcUrl.Node(new RelayIdentity(node, "", [], new Dictionary<string, ushort>(), []))).Checked(nameof(node));

    internal ProviderConfig Checked(string parameter) =>
        Provider.FindProblem() is { } problem ? throw new ArgumentException(problem, parameter) : this;
}

/// <summary>A provider: a JSON-RPC server, or another node that relays.</summary>
[Wire]
public abstract record NodeOrRpcUrl
{
    private NodeOrRpcUrl()
    {
    }

    /// <summary>What it is known by within its chain: the whole URL, or the node's name.</summary>
    internal string Key => this is RpcUrl url ? url.Endpoint.Url : ((Node)this).HnsUpdate.Name;

    /// <summary>What it may be called in a log.</summary>
    internal string Label => this is RpcUrl url ? url.Endpoint.ToString() : Key;

    internal string? FindProblem() =>
        this is RpcUrl url ? url.Endpoint.FindProblem()
        : Key.Length == 0 || Key.Contains(':') || Key.Contains('@') ? "A relay is named as a node is, such as relay.os."
        : null;

    /// <summary>A JSON-RPC server.</summary>
    [WireTuple]
    public sealed record RpcUrl([WireConverter(typeof(RpcEndpointConverter))] RpcEndpoint Endpoint) : NodeOrRpcUrl;

    /// <summary>Another node. It is skipped unless <c>UseAsProvider</c> is set.</summary>
    public sealed record Node([WireName("hns_update", "kns_update")] RelayIdentity HnsUpdate, [WireDefault] bool UseAsProvider = true)
        : NodeOrRpcUrl;
}

/// <summary>Where a JSON-RPC server is, and how to log in to it.</summary>
[Wire]
public sealed record RpcEndpoint(string Url, [WireSkipIfNull] RpcAuthorization? Auth = null)
{
    /// <summary>Only the scheme, host and port, since the rest of a URL often holds a key.</summary>
    public override string ToString() => Parse() is { } uri
        ? uri.Scheme + "://" + uri.Authority + (uri.PathAndQuery.Length > 1 ? "/***" : "")
        : "(not a URL)";

    internal Uri? Parse() =>
        Uri.TryCreate(Url, UriKind.Absolute, out var uri) && uri.Scheme is "ws" or "wss" or "http" or "https" && uri.Host.Length > 0
            ? uri
            : null;

    internal string? FindProblem() =>
        Parse() is null ? "A provider's URL starts with ws://, wss://, http:// or https://, and then names a host."
        : Auth is { } auth && (auth.Secret.Length == 0 || auth.Secret.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            ? "A provider's credential is one line of printable ASCII."
        : null;
}

/// <summary>The <c>Authorization</c> header for a provider. <see cref="ToString"/> hides it.</summary>
[Wire]
public abstract record RpcAuthorization
{
    private RpcAuthorization()
    {
    }

    internal string Secret => this is Basic basic ? basic.Value : this is Bearer bearer ? bearer.Value : ((Raw)this).Value;

    /// <summary>Only its kind.</summary>
    public sealed override string ToString() => (this is Basic ? "Basic" : this is Bearer ? "Bearer" : "Raw") + " ***";

    /// <summary><c>user:password</c>, as it is or in base 64.</summary>
    [WireTuple]
    public sealed record Basic(string Value) : RpcAuthorization;

    /// <summary>A token.</summary>
    [WireTuple]
    public sealed record Bearer(string Value) : RpcAuthorization;

    /// <summary>The header's whole value.</summary>
    [WireTuple]
    public sealed record Raw(string Value) : RpcAuthorization;
}

/// <summary>Also reads the older form, a bare URL (ETH-23).</summary>
internal sealed class RpcEndpointConverter : WireConverter<RpcEndpoint>
{
    public override RpcEndpoint Read(ref WireReader reader) =>
        reader.Peek() == JsonValueKind.String ? new(reader.ReadString()) : reader.Read<RpcEndpoint>();

    public override void Write(WireWriter writer, RpcEndpoint value) => writer.Write(value);
}

/// <summary>A relay as its name is registered.</summary>
[Wire]
public sealed record RelayIdentity(
    string Name,
    string PublicKey,
    IReadOnlyList<string> Ips,
    IReadOnlyDictionary<string, ushort> Ports,
    IReadOnlyList<string> Routers);
