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
    public Uri? HttpUrl => Kernel.Services.Find<HttpServerService>()?.Url;
}

public sealed partial record NodeLimits
{
    /// <summary>The body of a request to a process. A larger one gets 413. Defaults to 64 MiB.</summary>
    public int MaxHttpBodyBytes { get; init; } = 64 << 20;

    /// <summary>The body of a request to the RPC endpoint, in which a blob takes a third more room. Defaults to 160 MiB.</summary>
    public int MaxRpcBodyBytes { get; init; } = 160 << 20;

    /// <summary>
    /// The bodies of all requests and responses under way, beyond 64 KiB for each request. One that does not fit gets 503. Defaults to 1
    /// GiB.
    /// </summary>
    public long MaxHttpBufferedBytes { get; init; } = 1L << 30;

    /// <summary>The headers of one request. More get 431. Defaults to 32 KiB.</summary>
    public int MaxHttpHeaderBytes { get; init; } = 32 << 10;

    /// <summary>HTTP connections open at once. More are closed at once. Defaults to 4,096.</summary>
    public int MaxHttpConnections { get; init; } = 4096;

    /// <summary>
    /// The longest wait for a process that a web client can ask for, or for a server that a process can. Defaults to 600 s.
    /// </summary>
    public TimeSpan MaxHttpWait { get; init; } = TimeSpan.FromSeconds(600);

    /// <summary>Paths that one package has bound or unbound. Defaults to 50,000.</summary>
    public int MaxHttpRoutes { get; init; } = 50_000;

    /// <summary>The paths and cached content of one package. Defaults to 256 MiB.</summary>
    public long MaxHttpCacheBytes { get; init; } = 256L << 20;

    /// <summary>Wrong passwords from one address in a minute. Further attempts get 429. Defaults to 5.</summary>
    public int MaxFailedLogins { get; init; } = 5;

    /// <summary>
    /// WebSockets that clients have open to the node, and also those that one process has open to servers. Defaults to 128.
    /// </summary>
    public int MaxWebSockets { get; init; } = 128;

    /// <summary>An incoming WebSocket message. A larger one closes its socket. Defaults to 64 MiB.</summary>
    public int MaxWebSocketMessageBytes { get; init; } = 64 << 20;

    /// <summary>An incoming WebSocket frame. A larger one closes its socket. Defaults to 16 MiB.</summary>
    public int MaxWebSocketFrameBytes { get; init; } = 16 << 20;

    /// <summary>Messages waiting for one socket's peer to read them. Past it, the socket is closed. Defaults to 32 MiB.</summary>
    public long MaxWebSocketQueueBytes { get; init; } = 32L << 20;
}
