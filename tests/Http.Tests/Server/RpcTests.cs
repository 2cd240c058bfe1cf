using System.Security.Cryptography;

namespace ProcessLib.Tests;

public sealed class RpcTests : WebFixture
{
    private const string Rpc = "/rpc:distro:sys/message";
    private const string Plain = """{"process":"app:demo:pub.os"}""";

    [Test]
    public async Task RPC_4_a_response_comes_back_as_numbers_with_its_blob_in_base64()
    {
        var app = App;
        var posting = Visitor.SendAsync("POST", Rpc, """
            {"node":null,"process":"app:demo:pub.os","inherit":false,"expects_response":15,"body":"\"Apis\"",
             "metadata":"m","context":null,"mime":"a/b","data":"aG\u0038="}
            """);
        var request = await Answer("ok", "hi");

        Assert.That(
            (request.Source, request.Text, request.Metadata, request.Timeout),
            Is.EqualTo((Server, "\"Apis\"", "m", (TimeSpan?)(15 * Second))));
        Assert.That((TextOf(request.Blob), request.Blob!.Mime), Is.EqualTo(("ho", "a/b")));
        Assert.That(await posting, Is.EqualTo((200, """{"body":[111,107],"lazy_load_blob":{"mime":null,"bytes":[97,71,107,61]}}""")));
        Assert.That(app.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task Without_expects_response_the_answer_is_empty_and_at_once()
    {
        var app = App;
        Assert.That(await Visitor.SendAsync("POST", Rpc, Plain), Is.EqualTo((200, "")));
        Assert.That((await app.NextRequestAsync()).ExpectsResponse, Is.False);
    }

    [Test]
    public async Task A_50_MB_package_gets_through()
    {
        var (app, zip) = (App, RandomNumberGenerator.GetBytes(50 << 20));
        using var content = new ByteArrayContent(Json.Serialize(new RpcMessage("app:demo:pub.os") { Data = zip }));
        content.Headers.ContentType = new("application/json");
        (await Visitor.Http.PostAsync(Rpc, content)).EnsureSuccessStatusCode();
        Assert.That((await app.NextRequestAsync()).Blob!.Bytes.Span.SequenceEqual(zip));
    }

    [TestCase("{")]
    [TestCase("""{"process":"app"}""")]
    [TestCase("""{"process":"app:demo:pub.os","node":""}""")]
    [TestCase("""{"process":"app:demo:pub.os","data":"AQI"}""")]
    public async Task RPC_2_a_bad_message_is_400(string json) =>
        Assert.That((await Visitor.SendAsync("POST", Rpc, json)).Status, Is.EqualTo(400));

    [Test]
    public async Task RPC_5_a_send_error_is_408_at_once()
    {
        var (status, text) = await Visitor.SendAsync("POST", Rpc, """{"process":"no:such:pub.os","expects_response":500}""");
        Assert.That(status, Is.EqualTo(408));
        Assert.That(text, Does.StartWith("no:such:pub.os did not answer"));
    }

    [TestCase("X-Forwarded-For", "203.0.113.1")]
    [TestCase("X-Forwarded-Proto", "https")]
    [TestCase("X-Forwarded-Host", "localhost")]
    [TestCase("X-Real-IP", "203.0.113.1")]
    [TestCase("Origin", "http://localhost:1")]
    [TestCase("Origin", "null")]
    [TestCase("Host", "localhost.example")]
    public async Task RPC_1_proxies_and_web_pages_are_refused(string header, string value)
    {
        var app = App;
        Assert.That((await Send("POST", Rpc, Plain, (header, value))).StatusCode, Is.EqualTo(HttpStatusCode.Forbidden));
        Assert.That(app.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task A_form_cannot_post_to_it() =>
        Assert.That(
            (await Visitor.Http.PostAsync(Rpc, new StringContent(Plain))).StatusCode,
            Is.EqualTo(HttpStatusCode.UnsupportedMediaType));

    [Test]
    public async Task It_is_off_unless_the_embedder_opts_in()
    {
        await Restart(new() { Http = new() { Port = 0 } });
        Assert.That((await Visitor.SendAsync("POST", Rpc, Plain)).Status, Is.EqualTo(403));
    }
}
