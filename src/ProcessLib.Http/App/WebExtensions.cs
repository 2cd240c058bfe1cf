using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ProcessLib.Http;

namespace ProcessLib;

/// <summary>Pages, WebSockets, calls over HTTP and a homepage entry for an app.</summary>
public static class WebExtensions
{
    private const string Server = "http-server:distro:sys";
    private const string Files = "vfs:distro:sys";

    extension(HandlerContext context)
    {
        /// <summary>The HTTP request that carried this call, or null if it came as a message.</summary>
        public RouteRequest? Http => context.Transport is RouteRequest ? RouteRequest.Of(context) : null;
    }

    /// <summary>
    /// Serves <c>pkg/<paramref name="folder"/></c> at the app's root, from the server's memory. A path with no file or route gets
    /// <c>index.html</c>, as a single-page app needs.
    /// </summary>
    [RequiresService(Server)]
    [RequiresService(Files)]
    public static HttpRoute ServeUi(this ProcessApp app, string folder = "ui") => UiRoutes.Add(app, folder, isCached: true);

    /// <summary>
    /// As <see cref="ServeUi"/>, for a large site: only <c>index.html</c> is kept in memory, and other files are read when asked for.
    /// </summary>
    [RequiresService(Server)]
    [RequiresService(Files)]
    public static HttpRoute ServeUiUncached(this ProcessApp app, string folder = "ui") => UiRoutes.Add(app, folder, isCached: false);

    /// <summary>Accepts WebSockets at a path without parameters. Hyperware's browser library connects to <c>/</c>.</summary>
    [RequiresService(Server)]
    public static WebSocketRoute MapWebSocket(this ProcessApp app, string path = "/") =>
        app.Feature(static app => new InboundSockets(app)).Add(path);

    /// <summary>Accepts a program on the node's machine at a path, to be called as an extension. It needs no login.</summary>
    [RequiresService(Server)]
    public static ExtensionRoute MapExtension(this ProcessApp app, string path = "/") => new(app.Process, app.MapWebSocket(path));

    /// <summary>Keeps a WebSocket to a server open for as long as the app runs, with pauses of 1 to 30 s between tries.</summary>
    /// <param name="app">The app.</param>
    /// <param name="url">A <c>ws</c> or <c>wss</c> URL.</param>
    /// <param name="onMessage">Handles each text or binary message.</param>
    /// <param name="onOpen">Runs for each new connection, to log in or subscribe. If it throws, that connection is closed.</param>
    /// <param name="headers">Headers for each handshake. They are read anew each time.</param>
    [RequiresService("http-client:distro:sys")]
    [RequiresService("timer:distro:sys")]
    public static KeptWebSocket KeepWebSocket(
        this ProcessApp app,
        string url,
        Action<WebSocketMessage> onMessage,
        Action<OutboundSocket>? onOpen = null,
        IReadOnlyDictionary<string, string>? headers = null)
    {
        ArgumentNullException.ThrowIfNull(url);
        ArgumentNullException.ThrowIfNull(onMessage);
        return new(app, url, headers, onMessage, onOpen);
    }

    /// <summary>Opens a WebSocket to a server, whose messages are handled as the app's requests are.</summary>
    /// <param name="app">The app.</param>
    /// <param name="url">A <c>ws</c> or <c>wss</c> URL.</param>
    /// <param name="onMessage">Handles each text or binary message.</param>
    /// <param name="onClose">Runs if the server closes the socket or the connection fails.</param>
    /// <param name="headers">Headers for the handshake.</param>
    /// <param name="cancellationToken">Ends the wait for the handshake.</param>
    /// <exception cref="HttpClientException">The connection or the handshake failed.</exception>
    [RequiresService("http-client:distro:sys")]
    [OverloadResolutionPriority(1)]
    public static Task<OutboundSocket> ConnectWebSocketAsync(
        this ProcessApp app,
        string url,
        Action<WebSocketMessage> onMessage,
        Action? onClose = null,
        IReadOnlyDictionary<string, string>? headers = null,
        CancellationToken cancellationToken = default) =>
        app.Feature(static app => new OutboundSockets(app))
            .ConnectAsync(url, headers, onMessage, onClose is null ? null : _ => onClose(), cancellationToken);

    /// <summary>
    /// Opens a WebSocket to a server. <paramref name="onClose"/> gets the socket, with its <see cref="WebSocketChannel.CloseCode"/>.
    /// </summary>
    /// <exception cref="HttpClientException">The connection or the handshake failed.</exception>
    [RequiresService("http-client:distro:sys")]
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The other overload has priority, so no call becomes ambiguous.")]
    public static Task<OutboundSocket> ConnectWebSocketAsync(
        this ProcessApp app,
        string url,
        Action<WebSocketMessage> onMessage,
        Action<OutboundSocket> onClose,
        IReadOnlyDictionary<string, string>? headers = null,
        CancellationToken cancellationToken = default) =>
        app.Feature(static app => new OutboundSockets(app)).ConnectAsync(url, headers, onMessage, onClose, cancellationToken);

    /// <summary>
    /// Lets web clients call a handler as they call a Rust hyperapp's: they post its request's JSON, and get its result's.
    /// It needs the node's login, unless <see cref="MapCalls"/> opens its path.
    /// </summary>
    /// <param name="handler">The handler.</param>
    /// <param name="method">The only method that calls it. By default any does.</param>
    /// <param name="path">
    /// The only path that calls it. By default it is <c>/api</c>, or those of <see cref="MapCalls"/> that no handler names.
    /// </param>
    [RequiresService(Server)]
    public static AppHandler AllowHttp(this AppHandler handler, string? method = null, string? path = null)
    {
        HttpCalls.Of(handler.App).Open(handler, method?.ToUpperInvariant(), path is null ? null : RoutePattern.Parse(path));
        return handler;
    }

    /// <summary>Takes the calls of <see cref="AllowHttp"/> at a path.</summary>
    [RequiresService(Server)]
    public static HttpRoute MapCalls(this ProcessApp app, string path = HttpCalls.UsualPath) =>
        HttpCalls.Of(app).Endpoint(RoutePattern.Parse(path));

    /// <summary>Puts the app on the node's homepage, at each start.</summary>
    /// <param name="app">The app.</param>
    /// <param name="label">The app's name.</param>
    /// <param name="icon">An image, as a <c>data:</c> URL or in base64.</param>
    /// <param name="path">Where the entry leads, or null for an entry that is only a widget.</param>
    /// <param name="widget">HTML to show on the homepage, in a sandbox.</param>
    [RequiresService(HomepageClient.Id, IsOneWay = true)]
    public static void AddToHomepage(this ProcessApp app, string label, string? icon = null, string? path = "/", string? widget = null) =>
        app.Process.Homepage.Add(label, icon, path, widget);
}
