using System.Net;
using System.Net.WebSockets;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Makes the requests and handshakes that processes ask for, on one pool of connections.</summary>
internal sealed class Fetcher : IDisposable
{
    private readonly HttpClientOptions _options;
    private readonly NodeLimits _limits;
    private readonly SocketsHttpHandler _handler;
    private readonly HttpClient _client;

    public Fetcher(HttpClientOptions options, AddressPolicy policy, NodeLimits limits)
    {
        (_options, _limits) = (options, limits);

        // No proxy: the policy would judge the proxy's address in place of the server's.
        _handler = new SocketsHttpHandler
        {
            ConnectCallback = (connection, cancellationToken) => policy.ConnectAsync(connection.DnsEndPoint, cancellationToken),
            ConnectTimeout = TimeSpan.FromSeconds(30),
            UseProxy = false,
            UseCookies = false,
            MaxAutomaticRedirections = 10,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            ActivityHeadersPropagator = null,
        };
        _client = new HttpClient(_handler)
        {
            Timeout = Timeout.InfiniteTimeSpan,
            MaxResponseContentBufferSize = limits.MaxHttpResponseBytes,
        };
    }

    public static Uri? ParseUrl(string url, string scheme) =>
        Uri.TryCreate(url, UriKind.Absolute, out var uri) && (uri.Scheme == scheme || uri.Scheme == scheme + "s") ? uri : null;

    public Result<HttpRequestMessage, HttpClientError> Build(OutgoingHttpRequest request, Blob? body)
    {
        if (!HttpSyntax.IsToken(request.Method))
            return new HttpClientError.BadMethod(request.Method);
        if (ParseUrl(request.Url, "http") is not { } url)
            return new HttpClientError.BadUrl(request.Url);

        // A version is the highest to try. HTTP/3 is not tried, as its connections would pass the policy by.
        var version = request.Version switch
        {
            "HTTP/0.9" or "HTTP/1.0" => HttpVersion.Version10,
            null or "HTTP/1.1" => HttpVersion.Version11,
            "HTTP/2.0" or "HTTP/3.0" => HttpVersion.Version20,
            _ => null,
        };
        if (version is null)
            return new HttpClientError.BadVersion(request.Version!);
        var message = new HttpRequestMessage(new HttpMethod(request.Method), url)
        {
            Version = version,
            Content = body is null ? null : new ReadOnlyMemoryContent(body.Bytes),
        };
        foreach (var (name, value) in HeadersOf(request.Headers))
        {
            if (!message.Headers.TryAddWithoutValidation(name, value))
                (message.Content ??= new ByteArrayContent([])).Headers.TryAddWithoutValidation(name, value);
        }

        return message;
    }

    public async Task<HttpReply> FetchAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var response = await _client.SendAsync(request, cancellationToken).ConfigureAwait(false);
        Dictionary<string, string> headers = [];
        foreach (var (name, values) in response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated))
            headers[Capitalize(name)] = values.LastOrDefault("");
        return new HttpReply((int)response.StatusCode, headers)
        {
            Content = await response.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false),
        };
    }

    public async Task<(WebSocket Socket, FrameTap Tap)> ConnectAsync(
        Uri url,
        IReadOnlyDictionary<string, string> headers,
        CancellationToken cancellationToken)
    {
        var socket = new ClientWebSocket();
        try
        {
            foreach (var (name, value) in HeadersOf(headers))
            {
                if (name.Equals("Sec-WebSocket-Protocol", StringComparison.OrdinalIgnoreCase))
                    Array.ForEach(value.Split(',', StringSplitOptions.TrimEntries), socket.Options.AddSubProtocol);
                else if (!name.StartsWith("Sec-WebSocket-", StringComparison.OrdinalIgnoreCase))
                    socket.Options.SetRequestHeader(name, value);
            }

            var tapping = new Tapping(_handler, _limits);
            using var invoker = new HttpMessageInvoker(tapping, disposeHandler: false);
            await socket.ConnectAsync(url, invoker, cancellationToken).ConfigureAwait(false);
            return (socket, tapping.Tap!);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public void Dispose() => _client.Dispose();

    private static string Capitalize(string name) =>
        string.Concat(name.Select((c, i) => i == 0 || name[i - 1] == '-' ? char.ToUpperInvariant(c) : char.ToLowerInvariant(c)));

    private IEnumerable<KeyValuePair<string, string>> HeadersOf(IReadOnlyDictionary<string, string> asked)
    {
        var valid = asked.Where(header => HttpSyntax.MayPassOn(header.Key, header.Value));
        return _options.AllowLocalRoutes ? valid : valid.Append(new(Provenance.GuestHeader, "1"));
    }

    /// <summary>
    /// Puts a <see cref="FrameTap"/> under the socket, which takes its connection from the content of the handshake's response.
    /// </summary>
    private sealed class Tapping(HttpMessageHandler inner, NodeLimits limits) : DelegatingHandler(inner)
    {
        public FrameTap? Tap { get; private set; }

        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = await base.SendAsync(request, cancellationToken).ConfigureAwait(false);
            Tap = new FrameTap(await response.Content.ReadAsStreamAsync(cancellationToken).ConfigureAwait(false), isServer: false, limits);
            response.Content = new Connection(Tap);
            return response;
        }
    }

    private sealed class Connection(Stream stream) : StreamContent(stream)
    {
        private readonly Stream _stream = stream;

        // The base class would make it read-only.
        protected override Stream CreateContentReadStream(CancellationToken cancellationToken) => _stream;

        protected override Task<Stream> CreateContentReadStreamAsync() => Task.FromResult(_stream);
    }
}
