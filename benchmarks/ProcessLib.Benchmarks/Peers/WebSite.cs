using System.Text;

namespace ProcessLib.Benchmarks;

/// <summary>A node with default settings, one process that serves a route behind the login, and a first response from it.</summary>
internal sealed record WebSite(Node Node, string Route, string Cookie, HttpResponseMessage Sample, byte[] Content) : IAsyncDisposable
{
    public static async Task<WebSite> StartAsync(Func<Node, ProcessProgram> program, string path)
    {
        var node = await Node.StartAsync(new NodeOptions { Http = new() { Port = 0 } });
        var app = node.StartProcess(new ProcessDefinition("web:bench:test.os", program(node))
        {
            IsPublic = true,
            Capabilities = [Capability.Messaging(SystemProcesses.HttpServer.At(node.Name))],
        });
        var route = $"/{app.Process}{path}";
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = node.HttpUrl };
        using var login = await client.PostAsync("/login", new StringContent("""{"password":"secret"}"""));
        var sample = await WhenBoundAsync(client, route);
        var content = await sample.Content.ReadAsByteArrayAsync();
        return content.AsSpan().StartsWith("<!doctype"u8)
            ? throw new InvalidOperationException("The route gave the login page: " + Encoding.UTF8.GetString(content))
            : new(node, route, login.Headers.GetValues("Set-Cookie").Single().Split(';')[0], sample, content);
    }

    /// <summary>Clients that ask for the route, of the node or of another server.</summary>
    public WebLoad NewLoad(int? port = null) => new(port ?? Node.HttpUrl!.Port, Route, Cookie, Content);

    public ValueTask DisposeAsync()
    {
        Sample.Dispose();
        return Node.DisposeAsync();
    }

    private static async Task<HttpResponseMessage> WhenBoundAsync(HttpClient client, string route)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        HttpResponseMessage response;
        while (!(response = await client.GetAsync(route, limit.Token)).IsSuccessStatusCode)
            await Task.Delay(20, limit.Token);
        return response;
    }
}
