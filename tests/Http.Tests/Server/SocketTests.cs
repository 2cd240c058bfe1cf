using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text.RegularExpressions;

namespace ProcessLib.Tests;

public sealed class SocketTests : WebFixture
{
    protected override NodeOptions Options => base.Options with
    {
        Limits = new()
        {
            MaxWebSockets = 2,
            MaxWebSocketFrameBytes = 1000,
            MaxWebSocketMessageBytes = 1500,
            MaxWebSocketQueueBytes = 4 << 20,
        },
    };

    [Test]
    public async Task HTTP_35_and_36_a_socket_from_open_to_close()
    {
        await BindSocket("/room/:name");
        using var socket = await Visitor.ConnectAsync(Root + "/room/a", ("X-Forwarded-For", "203.0.113.1, 10.0.0.1"));
        var (id, open) = await Opened();
        Assert.That(Regex.Replace(open, @"(127\.0\.0\.1|\[::1\]):\d+", "PEER"), Is.EqualTo(
            $$$"""{"WebSocketOpen":{"path":"/room/a","channel_id":{{{id}}},"source_socket_addr":"PEER","forwarded_for":"203.0.113.1"}}"""));

        await socket.SendTextAsync("hé");
        var push = await App.NextRequestAsync();
        Assert.That((push.Text, TextOf(push.Blob), push.ExpectsResponse), Is.EqualTo((Push(id, "Text"), "hé", false)));

        Assert.That(await Act(Push(id, "Text"), new Blob(new byte[] { 0x61, 0xFF })), Is.EqualTo(Ok));
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("a\uFFFD"));
        await Act(Push(id, "Binary"), new Blob(new byte[3 << 20]));
        Assert.That((await socket.NextAsync()).Bytes, Has.Length.EqualTo(3 << 20));

        await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default);
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo(Push(id, "Close")));
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo($$"""{"WebSocketClose":{{id}}}"""));
        Assert.That(await Act(Push(id, "Text"), BlobOf("late")), Is.EqualTo("""{"Err":"WsChannelNotFound"}"""));
        Assert.That(await Act($$"""{"WebSocketClose":{{id}}}"""), Is.EqualTo(Ok));
    }

    [Test]
    public async Task Pings_and_pongs_pass_both_ways_in_their_place()
    {
        await BindSocket("/");
        using var raw = await Handshake();
        var (id, _) = await Opened();

        await raw.WriteAsync(new byte[] { 0x81, 0x81, 0, 0, 0, 0, (byte)'t', 0x89, 0x81, 1, 0, 0, 0, 'p' ^ 1 });
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo(Push(id, "Text")));
        var ping = await App.NextRequestAsync();
        Assert.That((ping.Text, TextOf(ping.Blob)), Is.EqualTo((Push(id, "Ping"), "p")));
        Assert.That(await Read(raw, 3), Is.EqualTo("8A0170"));

        await Act(Push(id, "Ping"), BlobOf("q"));
        Assert.That(await Read(raw, 3), Is.EqualTo("890171"));
        Assert.That(await Act(Push(id, "Pong"), new Blob(new byte[126])), Is.EqualTo("""{"Err":"WsPingPongTooLong"}"""));
    }

    [TestCase("82FE03E900000000", 0, "", TestName = "A_frame_over_the_limit_is_refused_on_its_header")]
    [TestCase("82FFFFFFFFFFFFFFFFFF00000000", 0, "", TestName = "A_frame_of_no_possible_length_is_refused")]
    [TestCase("02FE03E800000000", 1000, "80FE01F500000000", TestName = "A_message_over_the_limit_is_refused_on_its_last_header")]
    public async Task Too_large(string header, int payload, string nextHeader)
    {
        await BindSocket("/");
        using var raw = await Handshake();
        var (id, _) = await Opened();
        byte[] frames = [.. Convert.FromHexString(header), .. new byte[payload], .. Convert.FromHexString(nextHeader)];
        await raw.WriteAsync(frames);

        Assert.That(await Read(raw, 4), Is.EqualTo("880203F1"));
        await Test.WaitForPrintAsync(payload == 0 ? "MaxWebSocketFrameBytes" : "MaxWebSocketMessageBytes");
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo($$"""{"WebSocketClose":{{id}}}"""));
    }

    [Test]
    public async Task A_client_that_does_not_read_is_closed_and_holds_up_nobody()
    {
        await BindSocket("/");
        using var raw = await Handshake();
        var (id, _) = await Opened();
        var pushes = 0;
        while (pushes < 200 && await Act(Push(id, "Binary"), new Blob(new byte[1 << 20])) == Ok)
            pushes++;
        Assert.That(pushes, Is.InRange(4, 199));
        await Test.WaitForPrintAsync("bytes unread");
    }

    [Test]
    public async Task A_channel_is_its_owners_and_ends_with_it()
    {
        await BindSocket("/");
        using var socket = await Visitor.ConnectAsync(Root);
        var (id, _) = await Opened();
        Assert.That(await Act(Push(id, "Close"), BlobOf(""), Test.AddProbe("other")), Is.EqualTo("""{"Err":"WsChannelNotFound"}"""));

        Node.Kill(App.Address.Process);
        Assert.That((await socket.NextAsync()).Type, Is.EqualTo(WebSocketMessageType.Close));
        Assert.That(socket.CloseStatus, Is.EqualTo(WebSocketCloseStatus.EndpointUnavailable));
    }

    [Test]
    public async Task HTTP_34_an_upgrade_needs_a_route_a_login_its_own_origin_and_room()
    {
        await BindSocket("/", authenticated: true);
        await BindSocket("/gone");
        await Act("""{"WebSocketUnbind":{"path":"/gone"}}""");
        using var user = await WebUser.LogInAsync(Node);

        Refused(Visitor, Root);
        Refused(user, Root + "/other");
        Refused(user, Root + "/gone");
        Refused(user, Root, ("Origin", "http://localhost:1"));
        using var first = await user.ConnectAsync(Root + "/", ("Origin", Node.HttpUrl!.ToString()));
        using var second = await user.ConnectAsync(Root);
        Refused(user, Root);
        Assert.That(App.QueuedMessages, Is.EqualTo(2));
    }

    [Test]
    public async Task A_fake_node_takes_sockets_from_a_dev_server()
    {
        await Restart(new() { Http = new() { Port = 0, IsFakeNode = true } });
        await BindSocket("/", authenticated: true);
        await BindSocket("/ext", extension: true);
        using var user = await WebUser.LogInAsync(Node);

        using var socket = await user.ConnectAsync(Root, ("Origin", "http://localhost:5173"));
        Refused(user, Root, ("Origin", "http://localhost.example"));
        Refused(user, Root + "/ext");
    }

    [Test]
    public async Task HTTP_38_and_39_an_extension_answers_a_call()
    {
        Assert.That(
            Convert.ToHexString(new ExtensionFrame(7, ExtensionMessageType.Response, new byte[] { 1, 200 }).Encode().Span),
            Is.EqualTo(
            $"81B4{Hex("WebSocketExtPushData")}83A2{Hex("id")}07B6{Hex("hyperware_message_type")}A8{Hex("Response")}A4{Hex("blob")}9201CCC8"
        ));
        await BindSocket("/", extension: true);
        using var socket = await Visitor.ConnectAsync(Root);
        var (id, _) = await Opened();

        var calling = App.RunAsync(process => process.HttpServer.CallExtension(id, new byte[] { 1, 200 }, 5 * Second).ToArray());
        var asked = (await socket.NextAsync()).Bytes;
        Assert.That(Convert.ToHexString(asked), Does.EndWith("9201CCC8"));
        byte[] answer = [.. asked[..^4], 0xC4, 2, 9, 8];
        await socket.SendAsync(answer, WebSocketMessageType.Binary, true, default);
        Assert.That(await calling, Is.EqualTo(new byte[] { 9, 8 }));

        await socket.SendAsync(Convert.FromHexString($"81AE{Hex("WebSocketClose")}07"), WebSocketMessageType.Binary, true, default);
        await socket.SendAsync(asked[..^1], WebSocketMessageType.Binary, true, default);
        Assert.That((await App.NextRequestAsync()).Blob!.Bytes.ToArray(), Is.EqualTo(asked[..^1]));
    }

    private static string Hex(string text) => Convert.ToHexString(Encoding.UTF8.GetBytes(text));

    private static string Push(uint id, string type) => $$$"""{"WebSocketPush":{"channel_id":{{{id}}},"message_type":"{{{type}}}"}}""";

    private static void Refused(WebUser user, string path, params (string, string)[] headers) =>
        Assert.CatchAsync<WebSocketException>(() => user.ConnectAsync(path, headers), path);

    private static async Task<string> Read(Stream stream, int count)
    {
        var bytes = new byte[count];
        await stream.ReadExactlyAsync(bytes).AsTask().WaitAsync(WebUser.Patience);
        return Convert.ToHexString(bytes);
    }

    private async Task BindSocket(string path, bool authenticated = false, bool extension = false) => Assert.That(
        await Act($$$"""{"WebSocketBind":{"path":"{{{path}}}","authenticated":{{{(authenticated ? "true" : "false")}}},"extension":{{{(extension ? "true" : "false")}}}}}"""),
        Is.EqualTo(Ok));

    private async Task<(uint Id, string Body)> Opened()
    {
        var request = await App.NextRequestAsync();
        return (request.ReadJson<HttpServerRequest.WebSocketOpen>().ChannelId, request.Text);
    }

    private async Task<Stream> Handshake()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPAddress.Loopback, Node.HttpUrl!.Port);
        var stream = new NetworkStream(socket, ownsSocket: true);
        await stream.WriteAsync(Encoding.ASCII.GetBytes(
            $"GET {Root} HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n"));
        for (var head = ""; !head.EndsWith("0D0A0D0A", StringComparison.Ordinal);)
            head += await Read(stream, 1);
        return stream;
    }
}
