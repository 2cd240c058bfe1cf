using System.Net.WebSockets;

namespace ProcessLib.Tests;

public sealed class ExtensionTests : WebFixture
{
    private Address _app = null!;

    [SetUp]
    public async Task StartApp()
    {
        _app = Test.AddProcess("ext", _ =>
        {
            var app = ProcessApp.Create();
            var extension = app.MapExtension();
            extension.Socket.OnOpen(_ => app.Process.Print("connected"));
            app.Handle((int number) => extension.CallAsync<int, int>(number));
            app.Run();
        });
        await Test.WaitUntilIdleAsync();
    }

    [Test]
    public async Task Calls_are_answered_in_any_order_and_fail_at_once_when_the_extension_leaves()
    {
        using var socket = await ConnectAsync();
        await Test.WaitForPrintAsync("connected");
        var (first, firstFrame) = (AskAsync(1), (await socket.NextAsync()).Item2);
        var (second, secondFrame) = (AskAsync(2), (await socket.NextAsync()).Item2);
        Assert.That(Convert.ToHexStringLower(firstFrame), Does.StartWith("81b4").And.EndWith("a4626c6f62" + "9131"));

        await socket.SendAsync((byte[])[.. secondFrame[..^1], (byte)'7'], WebSocketMessageType.Binary, true, default);
        Assert.That(await second, Is.EqualTo(7));

        socket.Abort();
        Assert.That(async () => await first, Throws.TypeOf<SendException>().With.Message.Contains("left before it answered"));
        Assert.That(async () => await AskAsync(3), Throws.TypeOf<SendException>().With.Message.Contains("No extension is connected at /"));
    }

    [Test]
    public void A_client_behind_a_proxy_is_no_extension() =>
        Assert.That(() => ConnectAsync(forwardedFor: "192.0.2.1"), Throws.TypeOf<WebSocketException>().With.Message.Contains("'404'"));

    private Task<int> AskAsync(int number) => Test.AddProbe($"caller-{number}").RunAsync(process => process.Call<int, int>(_app, number));

    private async Task<ClientWebSocket> ConnectAsync(string? forwardedFor = null)
    {
        var socket = new ClientWebSocket { Options = { Proxy = null } };
        if (forwardedFor is not null)
            socket.Options.SetRequestHeader("X-Forwarded-For", forwardedFor);
        await socket.ConnectAsync(new Uri($"ws://127.0.0.1:{Node.HttpUrl!.Port}/{_app.Process}"), default);
        return socket;
    }
}
