namespace ProcessLib.Http;

/// <summary>HTTP requests and WebSockets from a process to other servers, which the node makes for it.</summary>
/// <remarks>A failure throws <see cref="HttpClientException"/>.</remarks>
[RequiresService("http-client:distro:sys")]
public sealed class OutboundHttp
{
    private static readonly Dictionary<string, string> NoHeaders = [];

    private readonly Dictionary<uint, OutboundSocket> _sockets = [];
    private uint _lastChannel;

    internal OutboundHttp(ProcessContext process) => (Process, Address) = (process, process.Local(SystemProcesses.HttpClient));

    /// <summary>How long a whole request, or a socket's handshake, may take. Defaults to 30 s.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    internal ProcessContext Process { get; }

    internal Address Address { get; }

    /// <summary>
    /// An ordinary <see cref="HttpClient"/> whose requests go through the node. It adds System.Net.Http to the component.
    /// </summary>
    public HttpClient CreateClient() => new(CreateHandler()) { Timeout = System.Threading.Timeout.InfiniteTimeSpan };

    /// <summary>The handler of <see cref="CreateClient"/>, for a library that takes one, or to put other handlers before.</summary>
    public HttpMessageHandler CreateHandler() => new NodeHttpHandler(this);

    /// <summary>Fetches a URL.</summary>
    public HttpReply Get(string url) => Send(new OutgoingHttpRequest("GET", null, url, NoHeaders));

    /// <inheritdoc cref="Get"/>
    public Task<HttpReply> GetAsync(string url, CancellationToken cancellationToken = default) =>
        SendAsync(new OutgoingHttpRequest("GET", null, url, NoHeaders), null, cancellationToken);

    /// <summary>Makes a request, follows its redirects, and gives the whole response.</summary>
    public HttpReply Send(OutgoingHttpRequest request, ReadOnlyMemory<byte>? content = null) =>
        Send(request, content, CallMode.Blocking).Now();

    /// <inheritdoc cref="Send(OutgoingHttpRequest, ReadOnlyMemory{byte}?)"/>
    public Task<HttpReply> SendAsync(
        OutgoingHttpRequest request,
        ReadOnlyMemory<byte>? content = null,
        CancellationToken cancellationToken = default) => Send(request, content, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Makes a request, and never learns what became of it.</summary>
    public void SendAndForget(OutgoingHttpRequest request, ReadOnlyMemory<byte>? content = null) =>
        Tell(Prepare(request), content);

    /// <summary>
    /// Opens a WebSocket. Its messages come as requests, for <see cref="Read"/>; an app has <c>ConnectWebSocketAsync</c>.
    /// </summary>
    public OutboundSocket Connect(string url, IReadOnlyDictionary<string, string>? headers = null) =>
        Connect(NewSocket(), url, headers, CallMode.Blocking).Now();

    /// <inheritdoc cref="Connect(string, IReadOnlyDictionary{string, string})"/>
    public Task<OutboundSocket> ConnectAsync(
        string url,
        IReadOnlyDictionary<string, string>? headers = null,
        CancellationToken cancellationToken = default) => Connect(NewSocket(), url, headers, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Reads a message if it is news of one of this process's sockets, or gives null. A push's payload is the message's blob.
    /// </summary>
    public HttpClientRequest? Read(Message message)
    {
        if (message is not IncomingRequest request
            || !request.Source.Equals(Address)
            || !Json.TryDeserialize<HttpClientRequest>(request.Body.Span, out var read))
            return null;
        if (read is HttpClientRequest.WebSocketClose close && _sockets.Remove(close.ChannelId, out var socket))
            socket.NoteClosed(request.Metadata);
        return read;
    }

    internal OutboundSocket NewSocket()
    {
        var socket = new OutboundSocket(this, ++_lastChannel);
        return _sockets[socket.Id] = socket;
    }

    internal void Forget(OutboundSocket socket) => _sockets.Remove(socket.Id);

    internal void Tell(HttpClientAction action, ReadOnlyMemory<byte>? content) => Process.Send(To(action, content));

    internal async ValueTask<HttpReply> Send(OutgoingHttpRequest request, ReadOnlyMemory<byte>? content, CallMode mode)
    {
        var operation = OperationOf(request);
        var (answer, message) = await Call(operation, Prepare(request), content, mode);
        return answer is HttpClientResponse.Http http
            ? http.Response with { Content = message.Blob?.Bytes ?? default, Repeated = HttpDetails.Read(message.Metadata).Headers }
            : throw new HttpClientException(operation, new HttpClientError.MalformedRequest());
    }

    internal async ValueTask<OutboundSocket> Connect(
        OutboundSocket socket,
        string url,
        IReadOnlyDictionary<string, string>? headers,
        CallMode mode)
    {
        try
        {
            var operation = "connect to " + WithoutQuery(url);
            await Call(operation, new HttpClientAction.WebSocketOpen(url, Encode(operation, headers ?? NoHeaders), socket.Id), null, mode);
            return socket;
        }
        catch
        {
            // The handshake may yet succeed, with nobody to close the socket.
            socket.Close();
            throw;
        }
    }

    // A query often holds a key, and errors end up in logs.
    internal static string WithoutQuery(string url) => url.IndexOf('?') is >= 0 and var query ? url[..query] : url;

    private static string OperationOf(OutgoingHttpRequest request) => request.Method + " " + WithoutQuery(request.Url);

    private static HttpClientAction.Http Prepare(OutgoingHttpRequest request) =>
        new(request with { Headers = Encode(OperationOf(request), request.Headers) });

    // Here too, since a node skips a value with a control character, such as the line break after a key that was read from a file.
    private static Dictionary<string, string> Encode(string operation, IReadOnlyDictionary<string, string> headers)
    {
        Dictionary<string, string> encoded = [];
        foreach (var header in headers)
        {
            encoded[header.Key] = HeaderText.Encode(header.Key, header.Value)
                ?? throw new HttpClientException(operation, new HttpClientError.BuildRequestFailed(HeaderText.Complaint(header.Key)));
        }

        return encoded;
    }

    private async ValueTask<(HttpClientResponse, IncomingResponse)> Call(
        string operation,
        HttpClientAction action,
        ReadOnlyMemory<byte>? content,
        CallMode mode)
    {
        IncomingResponse response;
        try
        {
            response = await Process.CallAsync(To(action, content) with { Timeout = Timeout }, mode);
        }
        catch (SendException e)
        {
            var reason = $"no response came within {(long)Timeout.TotalSeconds} s. If that was at once, put http-client:distro:sys " +
                "in the manifest's request_capabilities. If it is there, the node's operator has withheld it.";
            throw new HttpClientException(operation, new HttpClientError.ExecuteRequestFailed(reason), e);
        }

        var result = response.ReadJson<Result<HttpClientResponse, HttpClientError>>();
        return result.IsOk
            ? (result.Value, response)
            : throw new HttpClientException(operation, result.Error, details: HttpDetails.Read(response.Metadata));
    }

    private Request To(HttpClientAction action, ReadOnlyMemory<byte>? content) =>
        new(Address, Json.Serialize(action)) { Blob = content is { } bytes ? new Blob(bytes) : null };
}
