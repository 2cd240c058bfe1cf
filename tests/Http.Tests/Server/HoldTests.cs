using System.Net.Sockets;

namespace ProcessLib.Tests;

/// <summary>What visitors see while the installer replaces a package.</summary>
public sealed class HoldTests : WebFixture
{
    private const string Waits = "waits for its new version";

    private static readonly PackageId Package = PackageId.Parse("demo:pub.os");

    protected override NodeOptions Options => base.Options with { Verbosity = 2 };

    private HttpServerService Service => Node.Services.Find<HttpServerService>()!;

    [TestCase(Root)]
    [TestCase("/app%3Ademo%3apub.os")]
    public async Task A_request_waits_and_finds_the_new_route_while_an_earlier_one_finishes(string root)
    {
        await Bind("/old");
        var earlier = Visitor.GetAsync(Root + "/old");
        var running = await App.NextRequestAsync();
        Task<(int, string)> later;
        using (Service.Hold(Package))
        {
            later = Visitor.GetAsync(root + "/new");
            await Test.WaitForPrintAsync(Waits);
            await App.RespondAsync(running, new Response("""{"status":201,"headers":{}}"""));
            Assert.That(((await earlier).Status, await Status("/our"), await Status("/app:other:pub.os")), Is.EqualTo((201, 200, 404)));
            Service.Forget(Package);
            await Bind("/new", content: "new");
        }

        Assert.That(await later, Is.EqualTo((200, "new")));
    }

    [Test]
    public async Task A_handshake_waits_until_the_last_hold_ends()
    {
        var (first, second) = (Service.Hold(Package), Service.Hold(Package));
        first.Dispose();
        first.Dispose();
        var connecting = Visitor.ConnectAsync(Root);
        await Test.WaitForPrintAsync(Waits);
        await Act("""{"WebSocketBind":{"path":"/","authenticated":false,"extension":false}}""");
        second.Dispose();

        using var socket = await connecting;
        Assert.That((await App.NextRequestAsync()).Text, Does.Contain("WebSocketOpen"));
    }

    [Test]
    public async Task A_wait_that_is_too_long_ends_with_503()
    {
        using var hold = Service.Hold(Package);
        var waiting = Send("GET", Root, null);
        await Test.WaitForPrintAsync(Waits);
        Test.Clock.Advance(60 * Second);

        using var refused = await waiting;
        Assert.That((refused.StatusCode, refused.Headers.RetryAfter?.Delta), Is.EqualTo((HttpStatusCode.ServiceUnavailable, Second)));
    }

    [TestCase(false, "HTTP/1.1 201 Created")]
    [TestCase(true, "HTTP/1.1 200 OK")]
    public async Task An_upload_that_began_under_the_old_version_is_judged_by_the_new_route(bool needsLogin, string status)
    {
        await Bind("/up");
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, Node.HttpUrl!.Port);
        using var reader = new StreamReader(client.GetStream());
        await client.GetStream().WriteAsync(
            Encoding.UTF8.GetBytes($"POST {Root}/up HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: 4\r\n\r\n"));
        Assert.That((await reader.ReadLineAsync(), await reader.ReadLineAsync()), Is.EqualTo(("HTTP/1.1 100 Continue", "")));
        using (Service.Hold(Package))
        {
            Service.Forget(Package);
            await Bind("/up", authenticated: needsLogin);
        }

        await client.GetStream().WriteAsync("body"u8.ToArray());
        if (!needsLogin)
            Assert.That(TextOf((await Answer("""{"status":201,"headers":{}}""")).Blob), Is.EqualTo("body"));
        Assert.That((await reader.ReadLineAsync(), App.QueuedMessages), Is.EqualTo((status, 0)));
    }
}
