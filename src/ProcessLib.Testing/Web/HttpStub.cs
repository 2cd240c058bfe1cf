using System.Collections.Concurrent;
using System.Text;
using ProcessLib.Http;

namespace ProcessLib.Testing;

/// <summary>Stands in for a server that processes call. <see cref="TestNode.StubHttp(string, HttpReply)"/> makes one.</summary>
public sealed class HttpStub
{
    private readonly ConcurrentQueue<StubbedRequest> _requests = [];

    internal HttpStub(UrlPattern pattern, Func<StubbedRequest, HttpReply>? reply) => (Pattern, Reply) = (pattern, reply);

    /// <summary>The requests that it has been sent, the oldest first.</summary>
    public IReadOnlyList<StubbedRequest> Requests => [.. _requests];

    /// <summary>How long each answer takes on the node's clock. The node counts as idle meanwhile. Defaults to no time.</summary>
    public TimeSpan Delay
    {
        get;
        set
        {
            if (value != Timeout.InfiniteTimeSpan)
                ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero);
            field = value;
        }
    }

    internal UrlPattern Pattern { get; }

    /// <summary>Null lets requests pass.</summary>
    internal Func<StubbedRequest, HttpReply>? Reply { get; }

    internal void Record(StubbedRequest request) => _requests.Enqueue(request);
}

/// <summary>An HTTP request that a process sent, as its server would have got it.</summary>
public sealed class StubbedRequest
{
    private readonly Dictionary<string, string> _headers = new(StringComparer.OrdinalIgnoreCase);

    internal StubbedRequest(HttpRequestMessage message, byte[] content)
    {
        (Method, Url, Content) = (message.Method.Method, message.RequestUri!, content);
        foreach (var (name, values) in message.Headers.NonValidated.Concat(message.Content?.Headers.NonValidated ?? default))
            _headers[name] = values.ToString();
    }

    /// <summary>The method, such as <c>GET</c>.</summary>
    public string Method { get; }

    /// <summary>The URL, with its query.</summary>
    public Uri Url { get; }

    /// <summary>The content, which is empty if there was none.</summary>
    public ReadOnlyMemory<byte> Content { get; }

    /// <summary>The value of a header, whatever the case of its name, or null.</summary>
    public string? Header(string name) => _headers.GetValueOrDefault(name);

    /// <summary>Reads the content as UTF-8.</summary>
    public string ReadText() => Encoding.UTF8.GetString(Content.Span);

    /// <summary>Reads the content as JSON.</summary>
    /// <exception cref="System.Text.Json.JsonException">It is not a <typeparamref name="T"/>.</exception>
    public T ReadJson<[WireType] T>() => Json.Deserialize<T>(Content.Span);

    /// <summary>The method and the URL.</summary>
    public override string ToString() => $"{Method} {Url.AbsoluteUri}";
}
