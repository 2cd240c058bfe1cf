using System.Diagnostics;
using System.Net;
using System.Net.WebSockets;
using System.Text;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Makes the requests and handshakes that processes ask for, on one pool of connections.</summary>
internal sealed class Fetcher : IDisposable
{
    private const string TraceParent = "traceparent";

    private readonly HttpClientOptions _options;
    private readonly NodeLimits _limits;
    private readonly Notices _notices;
    private readonly bool _mayUseLocalRoutes;
    private readonly Redirects _handler;
    private readonly HttpClient _client;

    public Fetcher(HttpClientOptions options, AddressPolicy policy, NodeLimits limits, Notices notices)
    {
        (_options, _limits, _notices) = (options, limits, notices);
        _mayUseLocalRoutes = options.AllowLocalRoutes && policy.Reach is null;

        // No proxy: the policy would judge the proxy's address in place of the server's.
        var sockets = new SocketsHttpHandler
        {
            ConnectCallback = (connection, cancellationToken) => policy.ConnectAsync(connection.DnsEndPoint, cancellationToken),
            ConnectTimeout = TimeSpan.FromSeconds(30),
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
            ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            ActivityHeadersPropagator = null,
        };
        var inner = options.WrapHandler?.Invoke(sockets) ?? sockets;
        _handler = new Redirects(policy.Package is { } package ? new UrlPolicy(inner, options, package, policy.Reach, notices) : inner);
        _client = new HttpClient(_handler)
        {
            Timeout = Timeout.InfiniteTimeSpan,
            MaxResponseContentBufferSize = limits.MaxHttpResponseBytes,
        };
    }

    public static Uri? ParseUrl(string url, string scheme) =>
        Uri.TryCreate(url, UriKind.Absolute, out var uri) && (uri.Scheme == scheme || uri.Scheme == scheme + "s") ? uri : null;

    public Result<HttpRequestMessage, HttpClientError> Build(ProcessId sender, OutgoingHttpRequest request, Blob? body)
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
        if (!HeadersOf(sender, request.Headers).TryGetValue(out var headers, out var problem))
            return new HttpClientError.BuildRequestFailed(problem);

        // .NET sends a request without content again if the connection ends before the answer, and a server could act on it twice.
        var hasContent = body is not null || request.Method is "POST" or "PATCH";
        var message = new HttpRequestMessage(new HttpMethod(request.Method), url)
        {
            Version = version,
            Content = hasContent ? new ReadOnlyMemoryContent(body?.Bytes ?? default) : null,
        };
        foreach (var (name, value) in headers)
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
        Dictionary<string, List<string>>? repeated = null;
        foreach (var (name, values) in response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated))
        {
            headers[Capitalize(name)] = HttpSyntax.Decode(values.LastOrDefault(""));
            if (values.Count > 1)
                (repeated ??= [])[name.ToLowerInvariant()] = [.. values.Select(HttpSyntax.Decode)];
        }

        return new HttpReply((int)response.StatusCode, headers)
        {
            Repeated = repeated,
            Content = await response.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false),
        };
    }

    /// <exception cref="HttpRequestException">With a status, if the server refused the handshake.</exception>
    public async Task<(WebSocket Socket, FrameTap Tap)> ConnectAsync(
        ProcessId sender,
        Uri url,
        IReadOnlyDictionary<string, string> asked,
        CancellationToken cancellationToken)
    {
        if (!HeadersOf(sender, asked).TryGetValue(out var headers, out var problem))
            throw new FormatException(problem);
        var socket = new ClientWebSocket { Options = { CollectHttpResponseDetails = true } };
        try
        {
            foreach (var (name, value) in headers)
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
            var status = socket.HttpStatusCode;
            socket.Dispose();
            if (status is not (0 or HttpStatusCode.SwitchingProtocols))
                throw new HttpRequestException($"the server answered {(int)status}.", null, status);
            throw;
        }
    }

    public void Dispose() => _client.Dispose();

    private static string Capitalize(string name) =>
        string.Concat(name.Select((c, i) => i == 0 || name[i - 1] == '-' ? char.ToUpperInvariant(c) : char.ToLowerInvariant(c)));

    /// <summary>The headers to send, or why one of them cannot be.</summary>
    private Result<List<(string Name, string Value)>, string> HeadersOf(ProcessId sender, IReadOnlyDictionary<string, string> asked)
    {
        List<(string, string)> headers = [];
        foreach (var (name, value) in asked)
        {
            if (!HttpSyntax.TryPassOn(name, value, sender, _notices, out var sent))
                return HeaderText.Complaint(name);
            if (sent is not null)
                headers.Add((name, sent));
        }

        // The handler's own propagator would send the program's baggage too.
        if (_options.SendTraceParent && Activity.Current is { IdFormat: ActivityIdFormat.W3C, Id: { } span })
        {
            headers.RemoveAll(header => header.Item1.Equals(TraceParent, StringComparison.OrdinalIgnoreCase));
            headers.Add((TraceParent, span));
        }

        if (!_mayUseLocalRoutes)
            headers.Add((Provenance.GuestHeader, "1"));
        return headers;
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
