using System.Net.Sockets;

namespace ProcessLib.Tests;

/// <summary>A node that listens, a visitor who has not logged in, and a probe to play the app.</summary>
public abstract class WebFixture : NodeFixture
{
    protected const string Root = "/app:demo:pub.os";
    protected const string Ok = """{"Ok":null}""";

    private Probe? _app;

    protected WebUser Visitor { get; private set; } = null!;

    protected Probe App => _app ??= Test.AddProbe(Root[1..]);

    protected Address Server => Local("http-server:distro:sys");

    protected override NodeOptions Options => new() { Http = new() { Port = 0, ExposeLocal = true } };

    [SetUp]
    public void Arrive() => (Visitor, _app) = (new WebUser(Node), null);

    [TearDown]
    public void Leave() => Visitor.Dispose();

    protected async Task Restart(NodeOptions options)
    {
        Leave();
        await Reboot(options);
        Arrive();
    }

    protected async Task<string> Act(string action, Blob? blob = null, Probe? by = null) =>
        (await (by ?? App).CallAsync(Ask(Server, action) with { Blob = blob })).Text;

    protected async Task Bind(string path, bool authenticated = false, bool localOnly = false, string? content = null)
    {
        var action = Json.Serialize<HttpServerAction>(new HttpServerAction.Bind(path, authenticated, localOnly, content is not null));
        Assert.That(await Act(Encoding.UTF8.GetString(action), content is null ? null : BlobOf(content, "text/html")), Is.EqualTo(Ok));
    }

    /// <summary>Has the app answer its next request, and gives that request.</summary>
    protected async Task<IncomingRequest> Answer(string head = """{"status":200,"headers":{}}""", string? content = null)
    {
        var request = await App.NextRequestAsync();
        await App.RespondAsync(request, new Response(head) { Blob = content is null ? null : BlobOf(content) });
        return request;
    }

    protected Task<HttpResponseMessage> Send(string method, string path, string? json, params (string Name, string Value)[] headers)
    {
        var request = new HttpRequestMessage(new HttpMethod(method), path)
        {
            Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json"),
        };
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        return Visitor.Http.SendAsync(request);
    }

    protected async Task<int> Status(string path, params (string Name, string Value)[] headers) =>
        (int)(await Send("GET", path, null, headers)).StatusCode;

    protected async Task<string> Text(string path, params (string Name, string Value)[] headers) =>
        await (await Send("GET", path, null, headers)).Content.ReadAsStringAsync();

    /// <summary>Sends what no client library would, and gives all that the server says.</summary>
    protected async Task<string> Raw(string requestLine, string headers = "", string body = "")
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, Node.HttpUrl!.Port);
        await client
            .GetStream()
            .WriteAsync(
                Encoding.UTF8.GetBytes($"{requestLine} HTTP/1.1\r\nHost: localhost:8080\r\nConnection: close\r\n{headers}\r\n{body}"));
        using var reader = new StreamReader(client.GetStream());
        return await reader.ReadToEndAsync().WaitAsync(WebUser.Patience);
    }
}
