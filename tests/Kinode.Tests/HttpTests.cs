using System.Text.Json;

namespace ProcessLib.Tests;

public sealed class HttpTests : DialectFixture
{
    private const string Ok = """{"Ok":null}""";

    protected override NodeOptions Options => new() { Http = new() { Port = 0 }, HttpClient = new() { Allow = AddressKinds.None } };

    [TestCase(Dialect.Kinode09, false)]
    [TestCase(Dialect.Kinode07, true)]
    public async Task A_process_with_underscores_serves_under_its_own_name(Dialect dialect, bool urlHasPort)
    {
        var old = Old(dialect);
        using var user = new WebUser(Node);
        Assert.That(
            await Say(old, "http_server", """{"Bind":{"path":"/api","authenticated":false,"local_only":false,"cache":false}}"""),
            Is.EqualTo(Ok));

        var page = user.SendAsync("POST", $"/{AppId}/api", "[1]");
        var request = await old.NextRequestAsync();
        await old.RespondAsync(request, new Response("""{"status":201,"headers":{}}""") { Blob = BlobOf("made") });

        Assert.That((request.Source, TextOf(request.Blob), await page), Is.EqualTo((Service("http_server"), "[1]", (201, "made"))));
        Assert.That(
            JsonElement.Parse(request.Text).GetProperty("Http").GetProperty("url").GetString(),
            Is.EqualTo($"http://{(urlHasPort ? Node.HttpUrl!.Authority : Node.HttpUrl!.Host)}/{AppId}/api"));
    }

    [Test]
    public async Task A_socket_opens_with_only_a_path_and_a_channel()
    {
        var old = Old();
        using var user = new WebUser(Node);
        Assert.That(
            await Say(old, "http_server", """{"WebSocketBind":{"path":"/","authenticated":false,"encrypted":false,"extension":false}}"""),
            Is.EqualTo(Ok));

        using var socket = await user.ConnectAsync($"/{AppId}/");
        var open = (await old.NextRequestAsync()).Text;
        Assert.That(open, Does.Match("""^{"WebSocketOpen":{"path":"/","channel_id":\d+}}$"""));

        var push = """{"WebSocketPush":{"channel_id":""" + open[(open.LastIndexOf(':') + 1)..^2] + ""","message_type":"Text"}}""";
        Assert.That(await Say(old, "http_server", push, BlobOf("down")), Is.EqualTo(Ok));
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("down"));
        await socket.SendTextAsync("up");
        var up = await old.NextRequestAsync();
        Assert.That((up.Text, TextOf(up.Blob)), Is.EqualTo((push, "up")));
    }

    [TestCase("http_server", "nonsense", null, """^{"Err":{"BadRequest":{"req":"nonsense"}}}$""")]
    [TestCase("http_server", """{"WebSocketPush":{"channel_id":7,"message_type":"Text"}}""", null, """^{"Err":"NoBlob"}$""")]
    [TestCase(
        "http_server",
        """{"WebSocketPush":{"channel_id":7,"message_type":"Text"}}""",
        1,
        """^{"Err":{"WebSocketPushError":{"error":"[^"]*channel"}}}$""")]
    [TestCase(
        "http_server",
        """{"WebSocketPush":{"channel_id":7,"message_type":"Ping"}}""",
        126,
        """^{"Err":{"WebSocketPushError":{"error":"[^"]*125 bytes"}}}$""")]
    [TestCase("http_client", "nonsense", null, """^{"Err":{"BadRequest":{"req":"nonsense"}}}$""")]
    [TestCase(
        "http_client",
        """{"Http":{"method":"GET","version":null,"url":"?","headers":{}}}""",
        null,
        """^{"Err":{"BadUrl":{"url":"\?"}}}$""")]
    [TestCase(
        "http_client",
        """{"Http":{"method":"GET","version":null,"url":"OUR_URL","headers":{}}}""",
        null,
        """^{"Err":{"RequestFailed":{"error":".+"}}}$""")]
    [TestCase(
        "http_client",
        """{"WebSocketPush":{"channel_id":7,"message_type":"Text"}}""",
        1,
        """^{"Err":{"WsPushFailed":{"req":"channel 7 is not open"}}}$""")]
    public async Task Errors_have_the_old_names(string service, string body, int? blobBytes, string pattern) => Assert.That(
        await Say(
            Old(),
            service,
            body.Replace("OUR_URL", Node.HttpUrl!.ToString()),
            blobBytes is { } length ? new Blob(new byte[length]) : null),
        Does.Match(pattern));
}
