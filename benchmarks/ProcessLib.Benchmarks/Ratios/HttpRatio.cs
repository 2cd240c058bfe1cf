using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace ProcessLib.Benchmarks;

/// <summary>
/// Requests a second to a route that needs the login, over those of bare Kestrel giving the same bytes under the same load.
/// </summary>
internal abstract class HttpRatio(string name, string path) : Ratio(name)
{
    public override async Task<double?> MeasureAsync()
    {
        await using var site = await WebSite.StartAsync(Program, path);
        await using var kestrel = await StartKestrelAsync(site.Sample, site.Content);
        using var ours = site.NewLoad();
        using var bare = site.NewLoad(new Uri(kestrel.Urls.Single()).Port);
        var seconds = await Timing.MediansAsync([new("node", ours.RunAsync), new("Kestrel", bare.RunAsync)]);
        Note($"node {1 / seconds[0]:N0}/s, bare Kestrel {1 / seconds[1]:N0}/s; " +
            $"{site.Content.Length} bytes, {WebLoad.Connections} connections from this process");
        return seconds[1] / seconds[0];
    }

    protected abstract ProcessProgram Program(Node node);

    /// <summary>One terminal delegate, with no routing, logging or other middleware.</summary>
    private static async Task<WebApplication> StartKestrelAsync(HttpResponseMessage sample, byte[] content)
    {
        var (type, tag, caching) = (
            sample.Content.Headers.ContentType!.ToString(),
            sample.Headers.ETag?.Tag,
            sample.Headers.CacheControl?.ToString());
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(options => options.AddServerHeader = false).UseUrls("http://127.0.0.1:0");
        var kestrel = builder.Build();
        kestrel.Run(async http =>
        {
            var headers = http.Response.Headers;
            (headers.ContentType, headers.ContentLength, headers.ETag, headers.CacheControl) = (type, content.Length, tag, caching);
            await http.Response.BodyWriter.WriteAsync(content);
        });
        await kestrel.StartAsync();
        return kestrel;
    }
}

/// <summary>A cached file of 1 KiB.</summary>
internal sealed class HttpCached() : HttpRatio("http-cached", "/app.css")
{
    protected override ProcessProgram Program(Node node) => ProcessProgram.InProcess(
        process => process.HttpServer.Bind("/app.css", content: new Blob(Encoding.ASCII.GetBytes(new string('a', 1024)), "text/css")));
}

/// <summary>A record of three fields as JSON, from a C# component's <c>MapGet</c>.</summary>
internal abstract class HttpWasm(string name) : HttpRatio(name, "/item")
{
    protected override ProcessProgram Program(Node node) => node.LoadComponent(Component("WebGuest"));

    internal sealed class Interpreted() : HttpWasm("http-wasm");

    internal sealed class Compiled() : HttpWasm("http-wasm-compiled");
}
