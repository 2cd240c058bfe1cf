using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace ProcessLib.Kit.Tests;

/// <summary>A publisher's web server, which at <c>/rpc</c> is also an Ethereum provider that a test can watch and break.</summary>
internal sealed class WebHost : IAsyncDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private WebApplication _app = null!;

    public ConcurrentDictionary<string, byte[]> Files { get; } = [];

    /// <summary>The paths that were fetched.</summary>
    public ConcurrentQueue<string> Fetched { get; } = [];

    public ConcurrentQueue<JsonNode> Calls { get; } = [];

    /// <summary>Sees each call, and may change it. For true, the call gets an error and never reaches the chain.</summary>
    public Func<JsonNode, bool> Refuses { get; set; } = _ => false;

    public string Url => _app.Urls.Single();

    public static async Task<WebHost> StartAsync(Anvil chain)
    {
        var (builder, host) = (WebApplication.CreateSlimBuilder(), new WebHost());
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        host._app = builder.Build();
        host._app.Run(http => http.Request.Path.StartsWithSegments("/rpc") ? host.RelayAsync(http, chain) : host.ServeAsync(http));
        await host._app.StartAsync();
        return host;
    }

    /// <summary>Serves a file, and gives its URL.</summary>
    public string Serve(string name, byte[] content)
    {
        Files["/" + name] = content;
        return $"{Url}/{name}";
    }

    public int CountCalls(string method) => Calls.Count(call => (string?)call["method"] == method);

    public async ValueTask DisposeAsync()
    {
        await _app.DisposeAsync();
        _http.Dispose();
    }

    private async Task ServeAsync(HttpContext http)
    {
        Fetched.Enqueue(http.Request.Path);
        if (http.Request.Path.StartsWithSegments("/moved", out var rest))
            http.Response.Redirect(rest);
        else if (Files.TryGetValue(http.Request.Path, out var file))
            await http.Response.Body.WriteAsync(file);
        else
            http.Response.StatusCode = 404;
    }

    private async Task RelayAsync(HttpContext http, Anvil chain)
    {
        var call = (await JsonNode.ParseAsync(http.Request.Body))!;
        var isRefused = Refuses(call);
        Calls.Enqueue(call);
        using var body = new StringContent(call.ToJsonString(), Encoding.UTF8, "application/json");
        using var answer = isRefused ? null : await _http.PostAsync(chain.HttpUrl, body);
        http.Response.ContentType = "application/json";
        await http.Response.WriteAsync(answer is null
            ? $$$"""{"jsonrpc":"2.0","id":{{{call["id"]!.ToJsonString()}}},"error":{"code":-32005,"message":"not now"}}"""
            : await answer.Content.ReadAsStringAsync());
    }
}
