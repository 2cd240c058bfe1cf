using System.Net;
using ProcessLib.Http;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>A node's stubs. They sit where connections are made, so redirects, limits, timeouts and URL rules still apply.</summary>
internal sealed class HttpStubs(TimeProvider clock)
{
    // The longest that a timer takes. The request's own timeout comes first.
    private static readonly TimeSpan Never = TimeSpan.FromDays(49);

    private readonly Lock _gate = new();
    private readonly TaskCompletionSource<(string, Exception?)> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile HttpStub[] _stubs = [];

    /// <summary>Ends with the first request that had no stub, or whose stub threw.</summary>
    public Task<(string Text, Exception? Cause)> Failure => _failure.Task;

    /// <summary>Whether a request with no stub fails even before there is any.</summary>
    public bool IsClosed { get; init; }

    /// <summary>Gives what to await in place of a delay.</summary>
    public Func<Task, Task> Follow { get; init; } = static delay => delay;

    public HttpClientOptions Install(HttpClientOptions options) => options with
    {
        WrapHandler = sockets => options.WrapHandler is { } outer ? outer(new Handler(this, sockets)) : new Handler(this, sockets),
    };

    public HttpStub Add(string pattern, Func<StubbedRequest, HttpReply>? reply)
    {
        var stub = new HttpStub(new UrlPattern(pattern), reply);
        lock (_gate)
            _stubs = [.. _stubs, stub];
        return stub;
    }

    private static HttpResponseMessage ToMessage(HttpReply reply)
    {
        var message = new HttpResponseMessage((HttpStatusCode)reply.Status) { Content = new ReadOnlyMemoryContent(reply.Content) };
        foreach (var (name, last) in reply.Headers)
        {
            var values = reply.ValuesOf(name, last);
            if (!message.Headers.TryAddWithoutValidation(name, values) && !message.Content.Headers.TryAddWithoutValidation(name, values))
                throw new FormatException($"'{name}' cannot be the name of a response's header.");
        }

        return message;
    }

    private async Task<HttpResponseMessage> AnswerAsync(HttpStub stub, HttpRequestMessage message, CancellationToken cancellationToken)
    {
        var content = message.Content is null ? [] : await message.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false);
        var request = new StubbedRequest(message, content);
        stub.Record(request);
        var delay = stub.Delay;
        await Follow(Task.Delay(delay < TimeSpan.Zero || delay > Never ? Never : delay, clock, cancellationToken)).ConfigureAwait(false);
        try
        {
            return ToMessage(stub.Reply!(request));
        }
        catch (Exception e) when (e is not HttpRequestException)
        {
            throw Fail($"The stub {stub.Pattern} threw at {request}: {e.Message}", e);
        }
    }

    /// <summary>Fails the test too, as a process may well catch the exception and go on.</summary>
    private HttpRequestException Fail(string text, Exception? cause = null)
    {
        _failure.TrySetResult((text, cause));
        return new HttpRequestException(text);
    }

    private sealed class Handler(HttpStubs owner, HttpMessageHandler sockets) : DelegatingHandler(sockets)
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var (stubs, url) = (owner._stubs, request.RequestUri!);
            var stub = Array.FindLast(stubs, each => each.Pattern.Matches(request.Method, url));
            if ((stubs.Length > 0 || owner.IsClosed) && stub is null)
            {
                var asker = ServiceWork.Current?.Request?.Source.ToString() ?? "A process";
                throw owner.Fail(
                    $"{asker} asked for {request.Method} {url.AbsoluteUri}, which has no stub, and so was not sent. Add one with " +
                    $"{nameof(TestNode.StubHttp)}. There are stubs for:\n  {string.Join("\n  ", stubs.Select(each => each.Pattern))}");
            }

            return stub?.Reply is null ? base.SendAsync(request, cancellationToken) : owner.AnswerAsync(stub, request, cancellationToken);
        }
    }
}
