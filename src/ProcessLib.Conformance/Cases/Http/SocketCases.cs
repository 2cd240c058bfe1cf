namespace ProcessLib.Conformance;

internal static class SocketCases
{
    private const string PushText = """{"WebSocketPush":{"channel_id":<channel>,"message_type":"Text"}}""";
    private const string PushBinary = """{"WebSocketPush":{"channel_id":<channel>,"message_type":"Binary"}}""";
    private const string PushPing = """{"WebSocketPush":{"channel_id":<channel>,"message_type":"Ping"}}""";
    private const string Close = """{"WebSocketClose":<channel>}""";
    private const string ToExtension =
        """{"WebSocketExtPushOutgoing":{"channel_id":<channel>,"message_type":"Binary","desired_reply_type":"Response"}}""";
    private const string ExtensionFrame = "81 'WebSocketExtPushData' 83 'id' <?id> 'hyperware_message_type' 'Response' 'blob' 92 01 cc c8";

    public static ConformanceCase[] All =>
    [
        new(
            "HTTP-34",
            "upgrade",
            "An upgrade needs a WebSocket route of its own and any login that it asks for, and is otherwise a plain GET.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.Bind("/", "page");
            await a.BindSocket("/", authenticated: true);
            await t.Upgrade("/<a>/").Is(200, "page");
            await t.Upgrade("/<a>/beneath", await t.Cookie()).Is(200, "page");
            await t.Upgrade("/<a>/", await t.Cookie()).Is(101);
        }),
        new("HTTP-34", "foreign origin", "A page of another origin cannot open a guarded WebSocket.", async t =>
        {
            await (await t.Probe("a")).BindSocket("/", authenticated: true);
            await t.Upgrade("/<a>/", "Origin: http://foreign.test", await t.Cookie()).Is(t.Either(404, 101));
        }) { OnHyperdrive = "It can." },
        new(
            "HTTP-35",
            "events",
            "The process is told of the opening, each message and the close, by requests that expect no response.",
            async t =>
        {
            var a = await t.Probe("a");
            await a.BindSocket("/ws");
            var client = (await t.Upgrade("/<a>/ws", "X-Forwarded-For: 192.0.2.1, 192.0.2.2").Is(101)).Link;
            await a.GetsRequest(
                """{"WebSocketOpen":{"path":"/ws","channel_id":<?channel>,"source_socket_addr":"…","forwarded_for":"192.0.2.1"}}""",
                new() { Timeout = NoTimeout });
            await client.Send(Frame.Text, "é");
            await client.Send(Frame.Binary, Hex("00 ff"));
            await client.Send(Frame.Ping, "p");
            await client.Send(Frame.Close, "");
            await a.GetsRequest(PushText, new() { Blob = "é", Mime = None, Timeout = NoTimeout });
            await a.GetsRequest(PushBinary, new() { Blob = Hex("00 ff") });
            await a.GetsRequest(PushPing, new() { Blob = "p" });
            await a.GetsRequest("""{"WebSocketPush":{"channel_id":<channel>,"message_type":"Close"}}""");
            await a.GetsRequest(Close, new() { Timeout = NoTimeout });
        }),
        new(
            "HTTP-36",
            "pushes",
            "A push sends its blob as a frame of its type, with bad UTF-8 in a text replaced, and a close ends the socket.",
            async t =>
        {
            var (a, client) = await Site.WithSocket(t);
            await a.Ask(ServerId, PushBinary, Site.Done, new() { Blob = Hex("00 ff") });
            await a.Ask(ServerId, PushText, Site.Done, new() { Blob = Hex("61 ff") });
            await client.Gets(Frame.Binary, Hex("00 ff"));
            await client.Gets(Frame.Text, Hex("61 ef bf bd"));
            await a.Ask(ServerId, Close, Site.Done);
            await client.Ends();
        }),
        new(
            "HTTP-36",
            "refused pushes",
            "A push needs a blob, a short one for a ping, and a channel of the sender's own; closing an unknown one succeeds.",
            async t =>
        {
            var (a, _) = await Site.WithSocket(t);
            await a.Ask(ServerId, PushText, Err("NoBlob"));
            await a.Ask(ServerId, PushPing, Err("WsPingPongTooLong"), new() { Blob = new string('x', 126) });
            await (await t.Probe("b")).Ask(ServerId, PushText, Err("WsChannelNotFound"), new() { Blob = "theirs" });
            await a.Ask(ServerId, """{"WebSocketClose":4294967295}""", Site.Done);
        }),
        new("HTTP-37", "extensions are local", "An extension's socket cannot be opened through a proxy.", async t =>
        {
            await Site.WithSocket(t, extension: true);
            await t.Upgrade("/<a>/", "X-Real-IP: 127.0.0.1").Is(404);
        }),
        new(
            "HTTP-38",
            "to an extension",
            "A push to an extension must be binary, gets no Ok, and is sent as MessagePack with the blob as integers.",
            async t =>
        {
            var (a, client) = await Site.WithSocket(t, extension: true);
            await a.Send(ServerId, ToExtension, Asking with { Blob = Hex("01 c8") });
            await client.Gets(Frame.Binary, t.Vars.Packed(ExtensionFrame));
            await a.Ask(ServerId, ToExtension.Replace("Binary", "Text", StringComparison.Ordinal), Err("NoBlob"), new() { Blob = "text" });
            await a.GetsNothing();
        }),
        new(
            "HTTP-39",
            "from an extension",
            "An extension's frame with a request's id answers that request, and any other frame is an ordinary push.",
            async t =>
        {
            var (a, client) = await Site.WithSocket(t, extension: true);
            await a.Send(ServerId, ToExtension, Asking with { Blob = Hex("01 c8"), Context = "call" });
            await client.Gets(Frame.Binary, t.Vars.Packed(ExtensionFrame));
            await client.Send(
                Frame.Binary,
                t.Vars.Packed("81 'WebSocketExtPushData' 83 'id' <id> 'hyperware_message_type' 'Response' 'blob' c4 02 6f 6b"));
            await client.Send(Frame.Binary, "other");
            await a.GetsResponse(PushBinary, new() { Blob = "ok", Context = "call" });
            await a.GetsRequest(PushBinary, new() { Blob = "other" });
        }),
    ];
}
