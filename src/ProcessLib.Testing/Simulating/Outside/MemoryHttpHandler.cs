using System.Net;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>Carries a test's HTTP requests to whichever run of a simulated node is up.</summary>
internal sealed class MemoryHttpHandler(World world, SimulatedNode node, ProcessId app) : HttpMessageHandler
{
    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
        world.Test.Leave(async () =>
        {
            var url = request.RequestUri!;
            if (url.Host != "localhost")
                throw new InvalidOperationException($"This client reaches only {node.Name}, and not {url}.");
            if (PathSpelling.ProcessOf(url.AbsolutePath) is null)
                url = new Uri(url, $"/{app}{url.PathAndQuery}");

            var body = request.Content is null ? [] : await request.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false);
            var http = MemoryEntrance.ContextOf(request.Method.Method, url);
            (http.Request.Body, http.RequestAborted) = (new MemoryStream(body), cancellationToken);
            foreach (var (name, values) in request.Headers.NonValidated.Concat(request.Content?.Headers.NonValidated ?? default))
                http.Request.Headers[name] = values.ToString();

            var run = await node.ReadyAsync().ConfigureAwait(false);
            var process = PathSpelling.ProcessOf(url.AbsolutePath)!;
            var (target, path) = (process.At(node.Name).ToString(), "/" + url.PathAndQuery[1..].Split('/', 2).ElementAtOrDefault(1));
            world.Note(Happening.Request, TraceEvent.Test, target, $"{request.Method} {path} {TraceEvent.Show(body)}".TrimEnd());

            var serving = new MemoryEntrance(MemoryEntrance.ServerOf(run.Node), socket: null).EnterAsync(http, url);
            await world.Turns.UntilAsync(() => serving.IsCompleted || run.Scheduler.IsDown, world.Test.Actor).ConfigureAwait(false);
            if (run.Scheduler.IsDown)
                throw new HttpRequestException(HttpRequestError.ResponseEnded, $"{node.Name} crashed before it had answered.");
            await serving.ConfigureAwait(false);

            var content = ((MemoryStream)http.Response.Body).ToArray();
            world.Note(Happening.Response, target, TraceEvent.Test, $"{http.Response.StatusCode} {TraceEvent.Show(content)}".TrimEnd());
            var response = new HttpResponseMessage((HttpStatusCode)http.Response.StatusCode)
            {
                RequestMessage = request,
                Content = new ByteArrayContent(content),
            };
            foreach (var (name, values) in http.Response.Headers)
            {
                if (!response.Headers.TryAddWithoutValidation(name, values.AsEnumerable()))
                    response.Content.Headers.TryAddWithoutValidation(name, values.AsEnumerable());
            }

            return response;
        });
}
