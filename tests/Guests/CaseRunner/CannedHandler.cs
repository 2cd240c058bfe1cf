using System.Net;
using System.Text;

namespace CaseRunner;

/// <summary>Answers every HTTP request with the same JSON, without a network, and remembers the last request.</summary>
internal sealed class CannedHandler(string json, HttpStatusCode status = HttpStatusCode.OK) : HttpMessageHandler
{
    public string Seen { get; private set; } = "";

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var body = request.Content is null ? null : await request.Content.ReadAsStringAsync(cancellationToken);
        Seen = Show(request.Method, request.RequestUri, request.Content?.Headers.ContentType, body);
        return new(status) { Content = new StringContent(json, Encoding.UTF8, "application/json"), RequestMessage = request };
    }
}
