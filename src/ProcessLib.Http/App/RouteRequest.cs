using System.Globalization;
using System.Text;
using System.Text.Json;

namespace ProcessLib.Http;

/// <summary>An HTTP request to one of an app's routes. What it cannot read as asked ends the handler with 400, and says why.</summary>
public sealed class RouteRequest : IRequestTransport
{
    private static readonly WireNames Cases = new("Http");
    private static readonly WireNames Fields = new("source_socket_addr", "method", "url", "bound_path");

    private IncomingHttpRequest? _raw;
    private HttpDetails? _details;
    private Dictionary<string, string>? _responseHeaders;
    private List<string>? _cookies;

    private RouteRequest(IncomingRequest message, string method, string boundPath) =>
        (Message, Method, BoundPath) = (message, method, boundPath);

    /// <summary>The method, such as <c>GET</c>.</summary>
    public string Method { get; }

    /// <summary>The request as the server sent it, with its URL, all its headers and the peer's address.</summary>
    public IncomingHttpRequest Raw => _raw ??= Message.ReadJson<HttpServerRequest.Http>().Request;

    /// <summary>The body.</summary>
    public ReadOnlyMemory<byte> Content => Message.Blob?.Bytes ?? default;

    /// <summary>Headers to send with whatever the handler returns.</summary>
    public IDictionary<string, string> ResponseHeaders => _responseHeaders ??= [];

    /// <summary>
    /// Who is logged in, if the request came through an embedder's <c>MapProcessNode</c>. It is null for an anonymous client,
    /// on the node's own port, and on Hyperdrive.
    /// </summary>
    public HttpUser? User => HttpUser.From(Details);

    /// <summary>What the app's filters see of this request, with their <see cref="HandlerContext.Items"/>.</summary>
    public HandlerContext Context { get; private set; } = null!;

    internal IncomingRequest Message { get; }

    internal string BoundPath { get; }

    internal bool HasResponseHeaders => _responseHeaders is not null || _cookies is not null;

    internal bool HasReply { get; set; }

    /// <summary>Adds what every response to it needs, even that to a failure.</summary>
    internal Func<Response, Response>? Mark { get; set; }

    private ProcessApp App => Context.Handler.App;

    private HttpDetails Details => _details ??= HttpDetails.Read(Message.Metadata);

    /// <summary>The value of a header, or null. Of several, it is the last.</summary>
    public string? Header(string name) => HeaderValues(name) is [.., var last] ? last : null;

    /// <summary>The value of each header of that name, in order. Hyperdrive passes on only the last, and only if it is ASCII.</summary>
    public IReadOnlyList<string> HeaderValues(string name) => ValuesOf(name.ToLowerInvariant(), Details.Headers, Raw.Headers);

    /// <summary>What a named part of the route matched, decoded.</summary>
    /// <exception cref="ArgumentException">The route has no part of that name.</exception>
    public string Route(string name) => Raw.UrlParams.TryGetValue(name, out var value)
        ? UrlText.Decode(value)
        : throw new ArgumentException($"The route {Raw.Route} has no part named '{name}'.", nameof(name));

    /// <summary>What a named part of the route matched, as a number, a <see cref="Guid"/> or the like.</summary>
    public T Route<T>(string name)
        where T : IParsable<T> => Parse<T>(name, Route(name));

    /// <summary>Each value that the query has for a name, as in <c>?tag=a&amp;tag=b</c>. Hyperdrive passes on only the last.</summary>
    public IReadOnlyList<string> QueryValues(string name) => ValuesOf(name, Details.Query, Raw.QueryParams);

    /// <summary>A value of the query, or null. Of several, it is the last.</summary>
    public string? Query(string name) => Raw.QueryParams.TryGetValue(name, out var value) ? value : null;

    /// <summary>A value that the query must have.</summary>
    public T Query<T>(string name)
        where T : IParsable<T> => Parse<T>(name, Query(name) ?? throw BadRequest.Of(App, name, $"The query needs '{name}'."));

    /// <summary>A value of the query, or <paramref name="defaultValue"/> if it has none.</summary>
    public T Query<T>(string name, T defaultValue)
        where T : IParsable<T> => Query(name) is { } text ? Parse<T>(name, text) : defaultValue;

    /// <summary>The value of a cookie, decoded, or null.</summary>
    public string? Cookie(string name) => CookieText.Find(HeaderValues("cookie"), name);

    /// <summary>Sets a cookie with whatever the handler returns. Hyperdrive sends only the last that a response sets.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="value">Any text, which is percent-encoded.</param>
    /// <param name="settings">By default it is for this app's paths, is kept from scripts, and lasts until the browser closes.</param>
    /// <exception cref="ArgumentException">A browser would drop it.</exception>
    /// <exception cref="InvalidOperationException">The handler has returned.</exception>
    public void SetCookie(string name, string value, CookieSettings? settings = null)
    {
        if (HasReply)
            throw new InvalidOperationException("The request has its reply already. A filter sets its cookies before it calls next.");
        (_cookies ??= []).Add(CookieText.Write(name, value, settings ?? new(), WebApp.Of(App).Prefix));
    }

    /// <summary>Has the browser forget a cookie. Give the settings that it was set with.</summary>
    public void DeleteCookie(string name, CookieSettings? settings = null) =>
        SetCookie(name, "", (settings ?? new()) with { MaxAge = TimeSpan.Zero });

    /// <summary>Reads the body as UTF-8.</summary>
    public string ReadText() => Encoding.UTF8.GetString(Content.Span);

    /// <summary>Reads the body as JSON, and checks its DataAnnotations if the app validates.</summary>
    public T ReadJson<[WireType] T>() => ReadValid(Json.GetConverter<T>());

    /// <summary>Reads the body as a form, which may have files.</summary>
    public HttpForm ReadForm()
    {
        try
        {
            return HttpForm.Parse(Header("content-type"), Content);
        }
        catch (FormatException e)
        {
            throw new HttpStatusException(400, e.Message);
        }
    }

    /// <summary>Makes a filter's own response, with the <see cref="ResponseHeaders"/> and the cookies that were set.</summary>
    public Response Reply(HttpReply reply)
    {
        HasReply = true;
        if (_responseHeaders is not null)
        {
            foreach (var header in _responseHeaders)
                reply = reply.WithHeader(header.Key, header.Value);
        }

        for (var i = 0; i < _cookies?.Count; i++)
            reply = reply.WithAddedHeader("Set-Cookie", _cookies[i]);
        return reply.ToResponse();
    }

    Response IRequestTransport.Reply(Response result) => Reply(HttpReply.Empty(200) with { Content = result.Body });

    Response IRequestTransport.Fail(Exception exception) => Marked((exception switch
    {
        InvalidRequestException invalid => BadRequest.Details(invalid),
        RequestRefusedException refusal => HttpReply.Text(refusal.Message, (refusal as HttpStatusException)?.Status ?? 400),
        _ => HttpReply.Text("The app failed on this request. The node's terminal says why.", 500),
    }).ToResponse());

    /// <summary>The request that a handler was invoked with.</summary>
    internal static RouteRequest Of(HandlerContext context)
    {
        var request = (RouteRequest)context.Transport!;
        request.Context = context;
        return request;
    }

    /// <summary>
    /// Reads no more than it takes to find the handler, or gives null if the message is no HTTP request. Most of a request is its
    /// headers, which few handlers look at.
    /// </summary>
    internal static RouteRequest? From(IncomingRequest message)
    {
        try
        {
            var reader = new WireReader(message.Body.Span);
            if (reader.TryStartCase(Cases, out var hasPayload) != 0 || !hasPayload)
                return null;
            reader.StartObject();
            (string? method, string? boundPath, var field) = (null, null, -1);
            while ((method is null || boundPath is null) && reader.NextField(Fields, ref field))
            {
                if (field == 1)
                    method = reader.ReadString();
                else if (field == 3)
                    boundPath = reader.ReadString();
                else
                    reader.Skip();
            }

            return method is null || boundPath is null ? null : new RouteRequest(message, method, boundPath);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    internal Response Marked(Response response) => Mark?.Invoke(response) ?? response;

    internal T Read<T>(WireConverter<T> converter)
    {
        try
        {
            return Json.Deserialize(Content.Span, converter);
        }
        catch (JsonException e)
        {
            throw BadRequest.Of(App, e);
        }
    }

    internal T ReadValid<T>(WireConverter<T> converter)
    {
        var value = Read(converter);
        App.Validate?.Invoke(typeof(T), value);
        return value;
    }

    private static List<string> ValuesOf(string name, Dictionary<string, List<string>>? all, IReadOnlyDictionary<string, string> last) =>
        all is not null && all.TryGetValue(name, out var values) ? values : last.TryGetValue(name, out var value) ? [value] : [];

    private T Parse<T>(string name, string text)
        where T : IParsable<T> => T.TryParse(text, CultureInfo.InvariantCulture, out var value)
        ? value
        : throw BadRequest.Of(App, name, $"'{name}' must be of type {typeof(T).Name}, and '{text}' is not.");
}
