using System.Net;
using System.Net.Http.Json;
using System.Net.WebSockets;
using System.Text;
using ProcessLib.ReferenceHost;

namespace ProcessLib.TestSupport;

/// <summary>
/// One user of any web server, who keeps cookies, follows no redirects and waits for nothing. It is for tests of the server itself: an
/// app's tests use the clients of their <see cref="Testing.TestNode"/>.
/// </summary>
public sealed class WebUser : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly SocketsHttpHandler _handler = new() { AllowAutoRedirect = false, UseProxy = false };

    public WebUser(Node node)
        : this(node.HttpUrl ?? throw new ArgumentException("Start the node with Http = new() { Port = 0 }.", nameof(node)))
    {
    }

    public WebUser(Uri server) => Http = new HttpClient(_handler) { BaseAddress = server, Timeout = Patience };

    /// <summary>Takes paths from the node's root. Begin them with a slash, as a process id looks like a scheme.</summary>
    public HttpClient Http { get; }

    public static async Task<WebUser> LogInAsync(Node node, string password = HttpOptions.DefaultPassword)
    {
        var user = new WebUser(node);
        using var json = JsonContent.Create(new { password });
        await json.LoadIntoBufferAsync();
        using var response = await user.Http.PostAsync("/login", json);
        return response.StatusCode == HttpStatusCode.OK
            ? user
            : throw new InvalidOperationException(await response.Content.ReadAsStringAsync());
    }

    public Task<(int Status, string Text)> SendAsync(string method, string path, string? json = null) => Http.AskAsync(method, path, json);

    public Task<(int Status, string Text)> GetAsync(string path) => SendAsync("GET", path);

    /// <summary>Waits until something is served at a path. A process binds its routes some time after it is installed.</summary>
    public async Task<(int Status, string Text)> WaitForAsync(string path)
    {
        using var limit = new CancellationTokenSource(Patience);
        while (true)
        {
            var answer = await GetAsync(path);
            if (answer.Status != 404 || limit.IsCancellationRequested)
                return answer;
            await Task.Delay(20, CancellationToken.None);
        }
    }

    public async Task<ClientWebSocket> ConnectAsync(string path, params (string Name, string Value)[] headers)
    {
        var socket = new ClientWebSocket();
        socket.Options.KeepAliveInterval = TimeSpan.Zero;
        foreach (var (name, value) in headers)
            socket.Options.SetRequestHeader(name, value);
        using var limit = new CancellationTokenSource(Patience);
        await socket.ConnectAsync(
            new Uri($"ws://{Http.BaseAddress!.Authority}{path}"),
            new HttpMessageInvoker(_handler, disposeHandler: false),
            limit.Token);
        return socket;
    }

    public void Dispose() => Http.Dispose();
}

public static class HttpClientExtensions
{
    /// <summary>Gives what most tests compare of a response.</summary>
    public static async Task<(int Status, string Text)> AskAsync(this HttpClient http, string method, string path, string? json = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path);
        if (json is not null)
            request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        using var response = await http.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    public static Task<(int Status, string Text)> AskAsync(this HttpClient http, string path) => http.AskAsync("GET", path);
}

public static class WebSocketExtensions
{
    public static Task SendTextAsync(this WebSocket socket, string text) =>
        socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, endOfMessage: true, CancellationToken.None);

    /// <summary>The next whole message, or the close.</summary>
    public static async Task<(WebSocketMessageType Type, byte[] Bytes)> NextAsync(this WebSocket socket)
    {
        using var limit = new CancellationTokenSource(WebUser.Patience);
        using var message = new MemoryStream();
        var buffer = new byte[16 << 10];
        while (true)
        {
            var part = await socket.ReceiveAsync(buffer, limit.Token);
            message.Write(buffer, 0, part.Count);
            if (part.EndOfMessage)
                return (part.MessageType, message.ToArray());
        }
    }

    public static async Task<string> NextTextAsync(this WebSocket socket) =>
        await socket.NextAsync() is (WebSocketMessageType.Text, var bytes)
        ? Encoding.UTF8.GetString(bytes)
        : throw new InvalidOperationException($"Expected a text message. The socket is {socket.State}.");
}
