using System.Net;

namespace ProcessLib.ReferenceHost;

/// <summary>Kinds of IP address that processes may reach through the HTTP client.</summary>
[Flags]
public enum AddressKinds
{
    /// <summary>No address.</summary>
    None = 0,

    /// <summary>This machine.</summary>
    Loopback = 1,

    /// <summary>The ranges of private networks, such as 10.0.0.0/8 and fc00::/7.</summary>
    Private = 2,

    /// <summary>169.254.0.0/16, fe80::/10, and the other addresses at which clouds hand out a machine's credentials.</summary>
    LinkLocal = 4,

    /// <summary>The internet.</summary>
    Public = 8,
}

/// <summary>
/// Where processes may send HTTP requests and open WebSockets. Each connection is judged by its IP address, also after a redirect.
/// </summary>
public sealed record HttpClientOptions
{
    /// <summary>What they may reach. Defaults to all but <see cref="AddressKinds.LinkLocal"/>.</summary>
    public AddressKinds Allow { get; init; } = AddressKinds.Loopback | AddressKinds.Private | AddressKinds.Public;

    /// <summary>
    /// Narrows <see cref="Allow"/>: gets the host's name and the address about to be dialled, and gives false to forbid it.
    /// </summary>
    public Func<string, IPEndPoint, bool>? Filter { get; init; }

    /// <summary>
    /// As <see cref="Filter"/>, and it also gets the package that is calling. Each package then has connections of its own.
    /// </summary>
    public Func<PackageId, string, IPEndPoint, bool>? AddressFilter { get; init; }

    /// <summary>
    /// Gets the calling package and the URL of each request, redirect and WebSocket, before any name is looked up, and gives false
    /// to forbid it.
    /// </summary>
    public Func<PackageId, Uri, bool>? UrlFilter { get; init; }

    /// <summary>
    /// Whether a request that is part of a trace tells the server so, in a <c>traceparent</c> header. Baggage is never sent.
    /// Defaults to false.
    /// </summary>
    public bool SendTraceParent { get; init; }

    /// <summary>
    /// Whether they may use the RPC endpoint and <c>local_only</c> routes of nodes on this machine, and so take those nodes over.
    /// An isolated package never may. Defaults to false.
    /// </summary>
    public bool AllowLocalRoutes { get; init; }

    /// <summary>
    /// Puts a handler of yours, say a <see cref="DelegatingHandler"/>, around each one that makes connections. It sees every request,
    /// redirect and WebSocket handshake that <see cref="UrlFilter"/> has passed. Addresses are judged only in the inner handler.
    /// </summary>
    public Func<HttpMessageHandler, HttpMessageHandler>? WrapHandler { get; init; }

    /// <summary>Tells which kind an address is, as <see cref="Allow"/> does, for use in a filter.</summary>
    public static AddressKinds KindOf(IPAddress address) =>
        AddressPolicy.KindOf(address ?? throw new ArgumentNullException(nameof(address)));
}

public sealed partial record NodeOptions
{
    /// <summary>Where processes may send HTTP requests.</summary>
    public HttpClientOptions HttpClient { get; init; } = new();
}
