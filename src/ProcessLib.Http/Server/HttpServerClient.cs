namespace ProcessLib.Http;

/// <summary>
/// Binds paths on the node's web server. Each is served under the process's id: <c>/api</c> at <c>/chat:chat:pub.os/api</c>.
/// </summary>
/// <remarks>A call that the server refuses, or does not answer, throws <see cref="HttpServerException"/>.</remarks>
[RequiresService("http-server:distro:sys")]
public sealed partial class HttpServerClient
{
    private readonly ProcessContext _process;

    internal HttpServerClient(ProcessContext process) => (_process, Address) = (process, process.Local(SystemProcesses.HttpServer));

    /// <summary>How long a call waits for the server. Defaults to 5 s.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(5);

    internal Address Address { get; }

    /// <summary>Goes with each call, for <see cref="RoomCheck"/>.</summary>
    internal string? Metadata { get; set; }

    /// <summary>Has requests for a path sent to this process. Binding it again changes it.</summary>
    /// <param name="path">The path, in which <c>:name</c> matches a segment and <c>*name</c> matches the rest.</param>
    /// <param name="access">Who may use it.</param>
    /// <param name="content">What the server itself answers to <c>GET</c>, with the blob's media type.</param>
    public void Bind(string path, RouteAccess access = RouteAccess.Login, Blob? content = null) =>
        Bind(path, access, content, CallMode.Blocking).Now();

    /// <inheritdoc cref="Bind(string, RouteAccess, Blob)"/>
    public Task BindAsync(
        string path,
        RouteAccess access = RouteAccess.Login,
        Blob? content = null,
        CancellationToken cancellationToken = default) => Bind(path, access, content, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Binds several paths alike. If one fails, those before it are unbound.</summary>
    public void Bind(IReadOnlyList<string> paths, RouteAccess access = RouteAccess.Login, Blob? content = null) =>
        Bind(paths, access, content, CallMode.Blocking).Now();

    /// <inheritdoc cref="Bind(IReadOnlyList{string}, RouteAccess, Blob)"/>
    public Task BindAsync(
        IReadOnlyList<string> paths,
        RouteAccess access = RouteAccess.Login,
        Blob? content = null,
        CancellationToken cancellationToken = default) => Bind(paths, access, content, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Makes a path answer 404.</summary>
    public void Unbind(string path) => Unbind(path, CallMode.Blocking).Now();

    /// <inheritdoc cref="Unbind(string)"/>
    public Task UnbindAsync(string path, CancellationToken cancellationToken = default) =>
        Unbind(path, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a message if it is one of the server's own, and keeps count of the sockets that open and close.</summary>
    /// <param name="message">Any message.</param>
    /// <returns>Null for any other, such as a request that a tool sent through the RPC endpoint.</returns>
    public HttpServerRequest? Read(Message message)
    {
        if (message is not IncomingRequest request
            || !request.Source.Equals(Address)
            || !Json.TryDeserialize<HttpServerRequest>(request.Body.Span, out var read))
            return null;
        if (read is HttpServerRequest.WebSocketOpen open)
            _channels[open.ChannelId] = UrlText.Normalize(open.Path);
        else if (read is HttpServerRequest.WebSocketClose close)
            _channels.Remove(close.ChannelId);
        return read;
    }

    /// <summary>
    /// Who sent a request or opened a socket, as for <see cref="RouteRequest.User"/>. Null if the message is not the server's.
    /// </summary>
    public HttpUser? UserOf(Message message) =>
        message is IncomingRequest request && request.Source.Equals(Address) ? HttpUser.From(HttpDetails.Read(request.Metadata)) : null;

    private static bool NeedsLogin(RouteAccess access) => access is not (RouteAccess.Anonymous or RouteAccess.LocalOnly);

    private static bool IsLocal(RouteAccess access) => access is RouteAccess.LocalOnly or RouteAccess.LocalLogin;

    private ValueTask Bind(string path, RouteAccess access, Blob? content, CallMode mode) => Act(
        "bind " + path,
        access == RouteAccess.Subdomain
            ? new HttpServerAction.SecureBind(path, content is not null)
            : new HttpServerAction.Bind(path, NeedsLogin(access), IsLocal(access), content is not null),
        content,
        mode);

    private async ValueTask Bind(IReadOnlyList<string> paths, RouteAccess access, Blob? content, CallMode mode)
    {
        var bound = 0;
        try
        {
            for (; bound < paths.Count; bound++)
                await Bind(paths[bound], access, content, mode);
        }
        catch (HttpServerException)
        {
            while (bound > 0)
                await Unbind(paths[--bound], mode);
            throw;
        }
    }

    private ValueTask Unbind(string path, CallMode mode) => Act("unbind " + path, new HttpServerAction.Unbind(path), null, mode);

    private async ValueTask Act(string operation, HttpServerAction action, Blob? blob, CallMode mode) =>
        Check(operation, await Call(operation, action, blob, Timeout, mode));

    private static void Check(string operation, IncomingResponse response)
    {
        if (!Json.TryDeserialize<Result<Unit, HttpServerError>>(response.Body.Span, out var result))
            throw new HttpServerException(operation, HttpServerError.UnexpectedResponse);
        if (!result.IsOk)
            throw new HttpServerException(operation, result.Error);
    }

    private async ValueTask<IncomingResponse> Call(string operation, HttpServerAction action, Blob? blob, TimeSpan timeout, CallMode mode)
    {
        try
        {
            var request = new Request(Address, Json.Serialize(action)) { Blob = blob, Timeout = timeout, Metadata = Metadata };
            return await _process.CallAsync(request, mode);
        }
        catch (SendException e)
        {
            throw new HttpServerException(operation, HttpServerError.Timeout, e);
        }
    }
}
