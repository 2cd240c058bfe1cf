using ProcessLib.Http;

namespace ProcessLib.Testing;

public sealed partial class TestNode
{
    private readonly WebClients _clients;
    private readonly HttpStubs _stubs;

    /// <summary>
    /// A web client that has logged in, also on secure subdomains. It keeps cookies, follows no redirects, and reaches only this node,
    /// which takes a port of the loopback if it has none. Its first request to a process waits until that has bound its routes.
    /// </summary>
    /// <param name="app">The process whose paths it takes, such as <c>/api</c>. Without one, paths are from the node's root.</param>
    public HttpClient CreateHttpClient(Address? app = null) => _clients.Create(app, logsIn: true);

    /// <summary>As <see cref="CreateHttpClient"/>, for a visitor who has not logged in.</summary>
    /// <inheritdoc cref="CreateHttpClient" path="/param"/>
    public HttpClient CreateAnonymousHttpClient(Address? app = null) => _clients.Create(app, logsIn: false);

    /// <summary>Opens a WebSocket to a process, as its page would.</summary>
    /// <param name="app">The process.</param>
    /// <param name="path">The path that it bound, with any query.</param>
    /// <param name="user">A client of this node's, whose cookies and default headers are sent. Defaults to a logged-in one.</param>
    /// <exception cref="HttpRequestException">The node refused the handshake, with that status.</exception>
    public Task<TestSocket> ConnectWebSocketAsync(Address app, string path = "/", HttpClient? user = null)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(path);
        return _clients.ConnectAsync(app, path, user ?? CreateHttpClient());
    }

    /// <summary>
    /// Answers the HTTP requests that processes send to a URL. From the first stub on, a request that matches none is not sent, and fails
    /// the test's next wait. Of several that match, the newest answers.
    /// </summary>
    /// <param name="pattern">
    /// A URL, with a method before it unless any will do: <c>GET https://example.com/rates/*</c>. A <c>*</c> stands for any text.
    /// Without a query, it matches any.
    /// </param>
    /// <param name="reply">The answer.</param>
    /// <exception cref="FormatException">The pattern is not such a text.</exception>
    public HttpStub StubHttp(string pattern, HttpReply reply)
    {
        ArgumentNullException.ThrowIfNull(reply);
        return StubHttp(pattern, _ => reply);
    }

    /// <summary>
    /// Answers with what <paramref name="reply"/> gives. If it throws <see cref="HttpRequestException"/>, the process sees a connection
    /// fail. Any other exception fails the test's next wait.
    /// </summary>
    /// <inheritdoc cref="StubHttp(string, HttpReply)" path="/exception"/>
    public HttpStub StubHttp(string pattern, Func<StubbedRequest, HttpReply> reply)
    {
        ArgumentNullException.ThrowIfNull(reply);
        return _stubs.Add(pattern, reply);
    }

    /// <summary>Lets the requests and WebSockets that match go to their server, such as the test's own. It counts as a stub.</summary>
    /// <inheritdoc cref="StubHttp(string, HttpReply)" path="/exception"/>
    public void PassHttp(string pattern) => _stubs.Add(pattern, null);
}
