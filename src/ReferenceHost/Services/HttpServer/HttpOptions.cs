namespace ProcessLib.ReferenceHost;

/// <summary>How a node serves HTTP.</summary>
public sealed record HttpOptions
{
    /// <summary>The password of a node that was given none. It works only from the node's own machine.</summary>
    public const string DefaultPassword = "secret";

    /// <summary>The port to listen on, where 0 picks a free one. Defaults to null: processes can bind paths, but nothing listens.</summary>
    public int? Port { get; init; }

    /// <summary>
    /// The IP address to listen on, such as <c>0.0.0.0</c>. Defaults to <c>localhost</c>, the loopback of both IP versions.
    /// Beyond loopback, the node needs a <see cref="Password"/> of its own.
    /// </summary>
    public string Address { get; init; } = "localhost";

    /// <summary>The password of the login page. Changing it ends every login. Defaults to <see cref="DefaultPassword"/>.</summary>
    public string Password { get; init; } = DefaultPassword;

    /// <summary>
    /// Whether the RPC endpoint, <c>local_only</c> routes and extension sockets are open to programs on this machine. The RPC endpoint
    /// has no login and can install packages. Defaults to false.
    /// </summary>
    public bool ExposeLocal { get; init; }

    /// <summary>
    /// Whether this is a node for development. Pages from any loopback origin, such as a UI dev server's, may then log in and open
    /// WebSockets, and a process has 600 s to answer, in place of 15, so that it can sit at a breakpoint. Defaults to false.
    /// </summary>
    public bool IsFakeNode { get; init; }

    /// <summary>
    /// Requests a minute from one address without a login, which may all come at once. More get 429. A value applies to every address.
    /// By default public addresses have 6,000, and loopback and private ones, which may be proxies, have no limit.
    /// </summary>
    public int? MaxAnonymousRequestsPerMinute { get; init; }

    /// <summary>
    /// Connections to the node's port, and also requests under way, from one address without a login. A value applies to every address.
    /// By default public addresses have 256.
    /// </summary>
    public int? MaxAnonymousConnections { get; init; }

    /// <summary>
    /// Open WebSockets from one address without a login. A value applies to every address. By default public addresses have a quarter of
    /// <see cref="NodeLimits.MaxWebSockets"/>.
    /// </summary>
    public int? MaxAnonymousWebSockets { get; init; }

    /// <summary>
    /// The addresses or ranges, such as <c>10.0.0.0/8</c>, of proxies whose <c>X-Forwarded-For</c> names the client that limits and
    /// failed logins are counted for. Defaults to none.
    /// </summary>
    public IReadOnlyList<string> TrustedProxies { get; init; } = [];

    /// <summary>Shows the options, but not the password.</summary>
    public override string ToString() =>
        $"HttpOptions {{ Port = {Port}, Address = {Address}, ExposeLocal = {ExposeLocal}, IsFakeNode = {IsFakeNode} }}";
}

public sealed partial record NodeOptions
{
    /// <summary>How the node serves HTTP. By default it does not listen.</summary>
    public HttpOptions Http { get; init; } = new();
}

public sealed partial class Node
{
    /// <summary>
    /// Where the node serves HTTP, such as <c>http://localhost:8080/</c>, or null if it was given no <see cref="HttpOptions.Port"/>.
    /// </summary>
    public Uri? HttpUrl => Services.Find<HttpServerService>()?.Url;
}
