using System.Collections.Concurrent;
using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Threading.Channels;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.Eth.Tests;

/// <summary>A JSON-RPC server, over WebSocket and HTTP, for the faults that Anvil cannot show.</summary>
public sealed class ScriptedProvider : IAsyncDisposable
{
    /// <summary>In place of an answer, breaks the connection.</summary>
    public const string HangUp = "hang up";

    private const string StatusMark = "status ";

    private readonly Channel<RpcCall> _arrivals = Channel.CreateUnbounded<RpcCall>();
    private readonly SemaphoreSlim _sending = new(1);
    private readonly WebApplication _app;
    private WebSocket? _socket;

    private ScriptedProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _app = builder.Build();
        _app.UseWebSockets().Run(ServeAsync);
    }

    /// <summary>Gives the whole answer to a call, or null for silence.</summary>
    public Func<RpcCall, Task<string?>> Script { get; set; } = _ => Task.FromResult<string?>(null);

    public ConcurrentQueue<RpcCall> Calls { get; } = [];

    public int Connections { get; private set; }

    public static async Task<ScriptedProvider> StartAsync()
    {
        var provider = new ScriptedProvider();
        await provider._app.StartAsync();
        return provider;
    }

    /// <summary>In place of an answer over HTTP, a proxy's error page.</summary>
    public static string Page(int status) => StatusMark + status;

    public string Url(string scheme = "ws") => scheme + _app.Urls.Single()["http".Length..];

    public void Answer(Func<RpcCall, string?> answer) => Script = call => Task.FromResult(answer(call));

    public async Task<RpcCall> NextAsync(string method)
    {
        while (true)
        {
            if (await _arrivals.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60)) is var call && call.Method == method)
                return call;
        }
    }

    public Task NotifyAsync(string result, string subscription = "0xa") =>
        SendAsync(
            $$$"""{"jsonrpc":"2.0","method":"eth_subscription","params":{"subscription":"{{{subscription}}}","result":{{{result}}}}}""");

    public async Task SendAsync(string text)
    {
        await _sending.WaitAsync();
        try
        {
            await _socket!.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, true, default);
        }
        finally
        {
            _sending.Release();
        }
    }

    public void Cut() => _socket!.Abort();

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }

    private static Task RespondAsync(HttpContext http, string? answer)
    {
        if (answer is null)
            return Task.Delay(Timeout.Infinite, http.RequestAborted);
        if (answer == HangUp)
        {
            http.Abort();
            return Task.CompletedTask;
        }

        if (answer.StartsWith(StatusMark, StringComparison.Ordinal))
            (http.Response.StatusCode, answer) = (int.Parse(answer[StatusMark.Length..], null), "<html>Sorry</html>");
        return http.Response.WriteAsync(answer);
    }

    private async Task ServeAsync(HttpContext http)
    {
        if (!http.WebSockets.IsWebSocketRequest)
        {
            await RespondAsync(http, await TakeAsync(http, await JsonSerializer.DeserializeAsync<JsonElement>(http.Request.Body)));
            return;
        }

        Connections++;
        using var socket = _socket = await http.WebSockets.AcceptWebSocketAsync();
        var buffer = new byte[1 << 16];
        while (await socket.ReceiveAsync(buffer.AsMemory(), http.RequestAborted) is { MessageType: WebSocketMessageType.Text } part)
        {
            var answer = await TakeAsync(http, JsonElement.Parse(buffer.AsSpan(0, part.Count)));
            if (answer == HangUp)
                socket.Abort();
            else if (answer is not null)
                await SendAsync(answer);
        }
    }

    private Task<string?> TakeAsync(HttpContext http, JsonElement json)
    {
        var call = new RpcCall(
            json.GetProperty("id").GetInt64(),
            json.GetProperty("method").GetString()!,
            json.GetProperty("params"),
            http.Request.Headers.Authorization,
            http.Request.Path + http.Request.QueryString);
        Calls.Enqueue(call);
        _arrivals.Writer.TryWrite(call);
        return Script(call);
    }
}

public sealed record RpcCall(long Id, string Method, JsonElement Params, string? Authorization, string Path)
{
    public string Result(string json) => $$"""{"jsonrpc":"2.0","id":{{Id}},"result":{{json}}}""";

    public string Error(int code, string message, string more = "") =>
        $$$"""{"jsonrpc":"2.0","id":{{{Id}}},"error":{"code":{{{code}}},"message":"{{{message}}}"{{{more}}}}}""";
}
