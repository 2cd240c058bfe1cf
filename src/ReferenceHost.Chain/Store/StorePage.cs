using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The store's page. It is on a subdomain of its own, because on the node's shared origin any app's page could install another app.
/// </summary>
internal sealed class StorePage(ProcessApp app, Func<StoreRequest, Task<StoreResponse>> run)
{
    // Nothing that a listing names is loaded, so a publisher cannot even learn who is looking.
    private const string Policy = "default-src 'self'; frame-ancestors 'none'; base-uri 'none'";

    // The server waits 15 s for an answer. Work that takes longer gets 202, and the page asks again.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Unclaimed = TimeSpan.FromSeconds(30);

    private readonly Dictionary<StoreRequest, Job> _jobs = [];

    public void SetUp(bool isOnHomepage)
    {
        Serve("/", "store.html", "text/html");
        Serve("/store.js", "store.js", "text/javascript");
        Serve("/store.css", "store.css", "text/css");
        Serve("/theme.css", "theme.css", "text/css");
        app.MapPost("/api", request => AnswerAsync(request.ReadJson<StoreRequest>())).WithAccess(RouteAccess.Subdomain);
        if (isOnHomepage)
            app.AddToHomepage("App store");
    }

    private void Serve(string path, string resource, string type)
    {
        using var stream = typeof(StorePage).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        app.MapGet(path, () => HttpReply.Bytes(bytes, type + "; charset=utf-8").WithHeader("Content-Security-Policy", Policy))
            .WithAccess(RouteAccess.Subdomain);
    }

    private async Task<HttpReply> AnswerAsync(StoreRequest request)
    {
        if (!_jobs.TryGetValue(request, out var job))
        {
            _jobs[request] = job = new Job();
            job.Ended = app.Share(async () =>
            {
                job.Answer = await run(request);
                app.After(Unclaimed, () => Forget(request, job));
            });
        }

        await app.Process.WaitAsync(job.Ended, Patience);
        if (!job.Ended.IsCompleted)
            return HttpReply.Empty(202);
        Forget(request, job);
        return HttpReply.Json(job.Answer ?? new StoreResponse.Err("The store failed. The node's terminal says why."));
    }

    private void Forget(StoreRequest request, Job job)
    {
        if (_jobs.GetValueOrDefault(request) == job)
            _jobs.Remove(request);
    }

    private sealed class Job
    {
        public Task Ended { get; set; } = Task.CompletedTask;

        public StoreResponse? Answer { get; set; }
    }
}
