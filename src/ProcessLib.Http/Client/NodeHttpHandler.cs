using System.Net;

namespace ProcessLib.Http;

/// <summary>Sends an <see cref="HttpClient"/>'s requests as messages to the node.</summary>
internal sealed class NodeHttpHandler(OutboundHttp http) : HttpMessageHandler
{
    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var content = request.Content is null ? null : new MemoryStream();
        request.Content?.CopyTo(content!, null, cancellationToken);
        return Exchange(request, content?.ToArray(), CallMode.Blocking).Now();
    }

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (ProcessContext.OnThisThread == http.Process && SynchronizationContext.Current is not null)
            return SendHereAsync(request, cancellationToken);

        // Libraries await with ConfigureAwait(false), so their second request comes from the thread pool.
        var moved = new TaskCompletionSource<Task<HttpResponseMessage>>();
        http.Process.Scheduler.Post(_ => moved.SetResult(SendHereAsync(request, cancellationToken)), null);
        return moved.Task.Unwrap();
    }

    private async Task<HttpResponseMessage> SendHereAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var content = request.Content is null ? null : await request.Content.ReadAsByteArrayAsync(cancellationToken);
        return await Exchange(request, content, CallMode.Async(cancellationToken));
    }

    private async ValueTask<HttpResponseMessage> Exchange(HttpRequestMessage request, byte[]? content, CallMode mode)
    {
        var headers = new Dictionary<string, string>();
        foreach (var header in request.Headers.NonValidated)
            headers[header.Key] = header.Key == "Cookie" ? string.Join("; ", header.Value) : header.Value.ToString();
        foreach (var header in request.Content?.Headers.NonValidated ?? default)
            headers[header.Key] = header.Value.ToString();
        var outgoing = new OutgoingHttpRequest(
            request.Method.Method,
            "HTTP/" + request.Version.ToString(2),
            request.RequestUri!.AbsoluteUri,
            headers);

        HttpReply answer;
        try
        {
            answer = await http.Send(outgoing, content is null ? default(ReadOnlyMemory<byte>?) : content, mode);
        }
        catch (HttpClientException e)
        {
            throw new HttpRequestException(e.Message, e);
        }

        var response = new HttpResponseMessage((HttpStatusCode)answer.Status)
        {
            RequestMessage = request,
            Content = new ReadOnlyMemoryContent(answer.Content),
        };
        foreach (var header in answer.Headers)
        {
            var values = answer.ValuesOf(header.Key, header.Value);
            if (!response.Headers.TryAddWithoutValidation(header.Key, values))
                response.Content.Headers.TryAddWithoutValidation(header.Key, values);
        }

        return response;
    }
}
