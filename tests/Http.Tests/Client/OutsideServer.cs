using System.Net.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace ProcessLib.Tests;

/// <summary>A web server on loopback that plays the outside world.</summary>
public sealed class OutsideServer : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly SemaphoreSlim _hanging = new(0);

    private OutsideServer()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.ResponseHeaderEncodingSelector = _ => Encoding.UTF8);
        builder.Services.AddRoutingCore();
        _app = builder.Build();
        _app.UseWebSockets();
        _app.Run(ServeAsync);
    }

    public string Url => _app.Urls.Single();

    public string SocketUrl => Url.Replace("http", "ws") + "/socket";

    public static async Task<OutsideServer> StartAsync()
    {
        var server = new OutsideServer();
        await server._app.StartAsync();
        return server;
    }

    /// <summary>Ends when a request for <c>/hang</c> has come.</summary>
    public async Task HangingAsync() => Assert.That(await _hanging.WaitAsync(WebUser.Patience));

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private static async Task EchoAsync(HttpContext http)
    {
        using var socket = await http.WebSockets.AcceptWebSocketAsync();
        await socket.SendTextAsync($"hello {http.Request.Headers["X-Name"]}");
        while (await socket.NextAsync() is (not WebSocketMessageType.Close and var type, var bytes) && !bytes.SequenceEqual("bye"u8))
            await socket.SendAsync(bytes, type, true, default);
        await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default);
    }

    private async Task ServeAsync(HttpContext http)
    {
        switch (http.Request.Path.Value)
        {
            case "/socket":
                await EchoAsync(http);
                break;
            case "/closing":
                using (var socket = await http.WebSockets.AcceptWebSocketAsync())
                    await socket.CloseAsync((WebSocketCloseStatus)4001, "token expiré", default);
                break;
            case "/refusing":
                http.Response.StatusCode = 401;
                break;
            case "/cookies":
                http.Response.Headers.SetCookie = new(["a=1; Expires=Sat, 29 Oct 2044 19:43:31 GMT", "b=2"]);
                http.Response.Headers["X-Name"] = "é";
                break;
            case "/credentials":
                var sent = http.Request.Headers;
                await http.Response.WriteAsync($"{http.Request.Method} {sent.Authorization}|{sent.Cookie}|{sent["X-Name"]}|{sent.Referer}");
                break;
            case "/hang":
                _hanging.Release();
                await Task.Delay(Timeout.Infinite, http.RequestAborted);
                break;
            case "/redirect":
                http.Response.Headers.Location = http.Request.Query["to"];
                http.Response.StatusCode = int.TryParse(http.Request.Query["status"], out var status) ? status : 307;
                break;
            case "/endless":
                while (!http.RequestAborted.IsCancellationRequested)
                    await http.Response.Body.WriteAsync(new byte[1000]);
                break;
            case "/cut":
                http.Response.ContentLength = 10;
                await http.Response.WriteAsync("short");
                break;
            default:
                using (var reader = new StreamReader(http.Request.Body))
                {
                    (http.Response.StatusCode, http.Response.ContentType) = (418, "text/plain");
                    (http.Response.Headers.ETag, http.Response.Headers["x-request-ID"]) = ("e", new(["1", "2"]));
                    await http.Response.WriteAsync(
                        $"{http.Request.Method} {http.Request.ContentType} {http.Request.Headers["X-Name"]}{http.Request.Headers["Evil"]} {await reader.ReadToEndAsync()}"
                    );
                }

                break;
        }
    }
}
