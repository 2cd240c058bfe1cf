namespace ProcessLib.ReferenceHost;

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

    /// <summary>HTTP connections open at once. More are closed at once, with a print. Defaults to 4,096.</summary>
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
