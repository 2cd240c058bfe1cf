using System.Text;

namespace ProcessLib.Benchmarks;

/// <summary>A node with default settings, one process that serves a route behind the login, and a first response from it.</summary>
internal sealed record WebSite(Node Node, string Route, string Cookie, HttpResponseMessage Sample, byte[] Content) : IAsyncDisposable
{
    public static async Task<WebSite> StartAsync(Func<Node, ProcessProgram> program, string path)
    {
        var node = await Node.StartAsync(new NodeOptions { Http = new() { Port = 0 } });
        var route = $"/{Start(node, "web", program(node)).Process}{path}";
        using var client = await LogInAsync(node);
        var sample = await WhenBoundAsync(client, route);
        var content = await sample.Content.ReadAsByteArrayAsync();
        return content.AsSpan().StartsWith("<!doctype"u8)
            ? throw new InvalidOperationException("The route gave the login page: " + Encoding.UTF8.GetString(content))
            : new(node, route, client.DefaultRequestHeaders.GetValues("Cookie").Single(), sample, content);
    }

    public static Address Start(Node node, string name, ProcessProgram program) =>
        node.StartProcess(new ProcessDefinition($"{name}:bench:test.os", program)
        {
            IsPublic = true,
            Capabilities = [Capability.Messaging(SystemProcesses.HttpServer.At(node.Name))],
        });

    public static async Task<HttpClient> LogInAsync(Node node)
    {
        var client = new HttpClient(new SocketsHttpHandler { UseProxy = false, UseCookies = false }) { BaseAddress = node.HttpUrl };
        using var login = await client.PostAsync("/login", new StringContent("""{"password":"secret"}"""));
        client.DefaultRequestHeaders.Add("Cookie", login.Headers.GetValues("Set-Cookie").Single().Split(';')[0]);
        return client;
    }

    /// <summary>Clients that ask for the route, of the node or of another server.</summary>
    public WebLoad NewLoad(int? port = null) => new(port ?? Node.HttpUrl!.Port, Route, Cookie, Content);

    public ValueTask DisposeAsync()
    {
        Sample.Dispose();
        return Node.DisposeAsync();
    }

    public static async Task<HttpResponseMessage> WhenBoundAsync(HttpClient client, string route)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        HttpResponseMessage response;
        while (!(response = await client.GetAsync(route, limit.Token)).IsSuccessStatusCode)
            await Task.Delay(2, limit.Token);
        return response;
    }
}
