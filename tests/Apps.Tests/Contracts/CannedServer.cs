namespace ProcessLib.Tests.Contracts;

/// <summary>Notes each HTTP request as a line, and gives the next answer. Nothing reaches a socket.</summary>
internal sealed class CannedServer(params string[] answers) : HttpMessageHandler
{
    public List<string> Requests { get; } = [];

    public List<string> Bodies { get; } = [];

    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var body = new StreamReader(request.Content?.ReadAsStream(cancellationToken) ?? Stream.Null);
        Bodies.Add(body.ReadToEnd());
        Requests.Add($"{request.Method} {request.RequestUri!.PathAndQuery} {request.Content?.Headers.ContentType} {Bodies[^1]}".TrimEnd());
        return new() { Content = new StringContent(answers[Requests.Count - 1]) };
    }

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
        Task.FromResult(Send(request, cancellationToken));
}
