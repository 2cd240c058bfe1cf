using System.Text;

namespace ProcessLib.Http;

/// <summary>An HTTP response. On the wire, its status and headers are a message's body, and its content is the blob.</summary>
/// <param name="Status">The status code.</param>
/// <param name="Headers">One value for each name. Of several it is the last, and <see cref="HeaderValues"/> has all.</param>
[Wire]
public sealed record HttpReply(int Status, IReadOnlyDictionary<string, string> Headers)
{
    internal const string JsonType = "application/json";

    /// <summary>The content.</summary>
    [WireIgnore]
    public ReadOnlyMemory<byte> Content { get; init; }

    /// <summary>Whether the status is from 200 to 299.</summary>
    public bool IsSuccess => Status is >= 200 and <= 299;

    /// <summary>The values of the headers that have several, by their names in lower case.</summary>
    [WireIgnore]
    internal Dictionary<string, List<string>>? Repeated { get; init; }

    /// <summary>A response without content, such as 204 or 404.</summary>
    public static HttpReply Empty(int status = 204) => new(status, new Dictionary<string, string>());

    /// <summary>A response with <paramref name="value"/> as JSON.</summary>
    public static HttpReply Json<[WireType] T>(T value, int status = 200) => Bytes(ProcessLib.Json.Serialize(value), JsonType, status);

    /// <summary>A response with plain text, which a browser will not take for a page.</summary>
    public static HttpReply Text(string text, int status = 200) =>
        Bytes(Encoding.UTF8.GetBytes(text), "text/plain; charset=utf-8", status).WithHeader("X-Content-Type-Options", "nosniff");

    /// <summary>A response with content of any media type. <see cref="MediaTypes.Of"/> gives a file's.</summary>
    public static HttpReply Bytes(ReadOnlyMemory<byte> content, string contentType, int status = 200) =>
        new(status, new Dictionary<string, string> { ["Content-Type"] = contentType }) { Content = content };

    /// <summary>A response that a browser saves as <paramref name="fileName"/> and never shows, as suits what users uploaded.</summary>
    public static HttpReply Download(ReadOnlyMemory<byte> content, string fileName) =>
        Bytes(content, "application/octet-stream")
            .WithHeader("Content-Disposition", "attachment; filename*=UTF-8''" + UrlText.Encode(fileName, "-._"));

    /// <summary>A response that sends a browser on to <paramref name="location"/>, with a <c>GET</c>.</summary>
    public static HttpReply Redirect(string location) => Empty(303).WithHeader("Location", location);

    /// <summary>A copy with a header set. A URL or a file's name that is not ASCII is encoded, as in <c>Location</c>.</summary>
    /// <exception cref="ArgumentException">The value is not printable ASCII, and the header defines no encoding.</exception>
    public HttpReply WithHeader(string name, string value)
    {
        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var header in Headers)
            headers[header.Key] = header.Value;
        headers[name] = HeaderText.Encode(name, value)
            ?? throw new ArgumentException("Cannot set a header: " + HeaderText.Complaint(name), nameof(value));
        return this with { Headers = headers, Repeated = Repeated is null ? null : Repeating(name, []) };
    }

    /// <summary>A copy with one more header of that name, such as a second <c>Set-Cookie</c>. Hyperdrive sends only the last.</summary>
    /// <inheritdoc cref="WithHeader" path="/exception"/>
    public HttpReply WithAddedHeader(string name, string value)
    {
        var copy = WithHeader(name, value);
        return copy with { Repeated = Repeating(name, [.. HeaderValues(name), copy.Header(name)!]) };
    }

    /// <summary>The value of each header of that name, in order, such as <c>Set-Cookie</c>. Hyperdrive passes on only the last.</summary>
    public IReadOnlyList<string> HeaderValues(string name) => Header(name) is { } last ? ValuesOf(name, last) : [];

    /// <summary>The value of a header, whatever the case of its name, or null.</summary>
    public string? Header(string name)
    {
        foreach (var header in Headers)
        {
            if (header.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
                return header.Value;
        }

        return null;
    }

    /// <summary>Reads the content as UTF-8.</summary>
    public string ReadText() => Encoding.UTF8.GetString(Content.Span);

    /// <summary>Reads the content as JSON.</summary>
    /// <exception cref="System.Text.Json.JsonException">It is not a <typeparamref name="T"/>.</exception>
    public T ReadJson<[WireType] T>() => ProcessLib.Json.Deserialize<T>(Content.Span);

    /// <summary>The message that answers the HTTP server's request with this.</summary>
    public Response ToResponse() => new(ProcessLib.Json.Serialize(this))
    {
        Blob = new Blob(Content),
        Metadata = Repeated is null ? null : new HttpDetails { Headers = Repeated }.ToMetadata(),
    };

    /// <summary>All the values of an entry of <see cref="Headers"/>. A copy may have been given other headers, which then count.</summary>
    internal List<string> ValuesOf(string name, string last) =>
        Repeated?.GetValueOrDefault(name.ToLowerInvariant()) is [.., var newest] values && newest == last ? values : [last];

    private Dictionary<string, List<string>>? Repeating(string name, List<string> values)
    {
        Dictionary<string, List<string>> repeated = Repeated is null ? [] : new(Repeated);
        if (values.Count > 1)
            repeated[name.ToLowerInvariant()] = values;
        else
            repeated.Remove(name.ToLowerInvariant());
        return repeated.Count == 0 ? null : repeated;
    }
}
