using System.Text.RegularExpressions;

namespace ProcessLib.Tests;

public sealed class RequestTests : WebFixture
{
    protected override NodeOptions Options =>
        base.Options with
        {
            Limits = new()
            {
                MaxHttpBodyBytes = 1000,
                MaxHttpRoutes = 5,
                MaxHttpCacheBytes = 100_000,
            },
        };

    [Test]
    public async Task HTTP_16_to_19_a_request_and_its_answer_on_the_wire()
    {
        await Bind("m/:id/");
        var asking = Raw($"POST {Root}/m/4%20/?q=x&q=a+b%21", "X-Twice: 1\r\nX-Twice: 2\r\nX-Accent: é\r\nContent-Length: 2\r\n", "hi");
        var request = await Answer("""{"status":201,"headers":{"X-Own":"1"}}""", "made");

        var sent = Regex.Replace(request.Text, @"127\.0\.0\.1:\d+", "PEER");
        Assert.That(sent, Is.EqualTo(
            """{"Http":{"source_socket_addr":"PEER","method":"POST","url":"http://localhost/app:demo:pub.os/m/4%20","bound_path":"/app:demo:pub.os/m/:id",""" +
            """ "headers":{"connection":"close","host":"localhost:8080","content-length":"2","x-twice":"2","x-accent":""},"url_params":{"id":"4%20"},"query_params":{"q":"a b!"}}}""".TrimStart()));
        Assert.That(
            (TextOf(request.Blob), request.Blob!.Mime, request.Timeout),
            Is.EqualTo(("hi", (string?)null, (TimeSpan?)(15 * Second))));
        Assert.That(
            await asking,
            Does.StartWith("HTTP/1.1 201")
                .And.Contain("X-Own: 1\r\n")
                .And.Contain("Content-Type: application/octet-stream\r\n")
                .And.EndWith("\r\n\r\nmade"));
    }

    [TestCase("nonsense", "MalformedRequest")]
    [TestCase("""{"WebSocketOpen":{"path":"/","channel_id":1}}""", "MalformedRequest")]
    [TestCase("""{"Bind":{"path":"/","authenticated":true,"local_only":false,"cache":true}}""", "NoBlob")]
    [TestCase("""{"WebSocketPush":{"channel_id":7,"message_type":"Close"}}""", "NoBlob")]
    public async Task HTTP_3_and_4_errors(string action, string error) =>
        Assert.That(await Act(action), Is.EqualTo($$"""{"Err":"{{error}}"}"""));

    [Test]
    public async Task HTTP_10_and_11_the_root_takes_what_is_unmatched_but_not_what_was_unbound()
    {
        await Bind("/", content: "root");
        await Bind("/gone", content: "gone");
        Assert.That(await Act("""{"Unbind":{"path":"/gone"}}"""), Is.EqualTo(Ok));

        Assert.That(await Visitor.GetAsync(Root + "/any/thing"), Is.EqualTo((200, "root")));
        Assert.That(await Status(Root + "/gone"), Is.EqualTo(404));
        Assert.That(await Status("/other:demo:pub.os"), Is.EqualTo(404));
    }

    [Test]
    public async Task HTTP_14_the_cache_answers_GET_and_the_process_the_rest()
    {
        await Bind("/page", content: "one");
        using var first = await Send("GET", Root + "/page", null);
        Assert.That(
            (first.Content.Headers.ContentType!.MediaType, await first.Content.ReadAsStringAsync()),
            Is.EqualTo(("text/html", "one")));
        Assert.That(await Status(Root + "/page", ("If-None-Match", first.Headers.ETag!.Tag)), Is.EqualTo(304));

        await Bind("/page", content: "two");
        Assert.That(await Text(Root + "/page", ("If-None-Match", first.Headers.ETag.Tag)), Is.EqualTo("two"));

        var head = Visitor.SendAsync("HEAD", Root + "/page");
        Assert.That((await Answer(content: "unseen")).Text, Does.Contain("\"method\":\"HEAD\""));
        Assert.That(await head, Is.EqualTo((200, "")));
    }

    [Test]
    public async Task HTTP_13_local_only_routes()
    {
        await Bind("/tool", localOnly: true, content: "tool");
        Assert.That(await Status(Root + "/tool"), Is.EqualTo(200));
        Assert.That(await Status(Root + "/tool", ("X-Real-IP", "127.0.0.1")), Is.EqualTo(403));

        await Restart(new() { Http = new() { Port = 0 } });
        await Bind("/tool", localOnly: true, content: "tool");
        Assert.That(await Status(Root + "/tool"), Is.EqualTo(403));
    }

    [Test]
    public async Task HTTP_20_a_slow_process_gives_504_and_holds_up_no_other()
    {
        await Bind("/slow");
        var (usual, brief) = (Status(Root + "/slow"), Status(Root + "/slow", ("X-Hyperware-Http-Server-Timeout", "2")));
        await App.NextRequestAsync();
        await App.NextRequestAsync();
        using var user = await WebUser.LogInAsync(Node);
        Assert.That(await user.WaitForAsync("/apps"), Is.EqualTo((200, "[]")));

        Test.Clock.Advance(2 * Second);
        Assert.That(await brief, Is.EqualTo(504));
        Assert.That(usual.IsCompleted, Is.False);
        Test.Clock.Advance(13 * Second);
        Assert.That(await usual, Is.EqualTo(504));
    }

    [Test]
    public async Task The_wait_that_a_client_asks_for_is_capped()
    {
        await Bind("/");
        var asking = Status(Root, ("X-Hyperware-Http-Server-Timeout", "99999999"));
        Assert.That((await Answer()).Timeout, Is.EqualTo(600 * Second));
        await asking;
    }

    [Test]
    public async Task HTTP_7_routes_outlive_their_process_which_then_gives_502()
    {
        await Bind("/page", content: "page");
        await Bind("/api");
        Node.Kill(App.Address.Process);
        Assert.That((await Status(Root + "/page"), await Status(Root + "/api")), Is.EqualTo((200, 502)));
    }

    [TestCase("{}", 500)]
    [TestCase("""{"status":200}""", 500)]
    [TestCase("""{"status":101,"headers":{}}""", 500)]
    [TestCase("""{"status":1000,"headers":{}}""", 500)]
    [TestCase("""{"status":204,"headers":{}}""", 204)]
    [TestCase("""{"status":999,"headers":{}}""", 999)]
    public async Task HTTP_21_odd_answers(string head, int status)
    {
        await Bind("/");
        var asking = Status(Root);
        await Answer(head, "content");
        Assert.That(await asking, Is.EqualTo(status));
    }

    [Test]
    public async Task A_guest_cannot_split_a_response()
    {
        await Bind("/");
        var asking = Raw($"GET {Root}");
        await Answer(
            """{"status":200,"headers":{"A":"1\r\nEvil: 1","B\r\nEvil":"1","content-length":"1","Transfer-Encoding":"chunked","Good":"1"}}""",
            "whole");
        Assert.That(
            await asking,
            Does.Contain("Good: 1")
                .And.Contain("Content-Length: 5")
                .And.EndWith("\r\n\r\nwhole")
                .And.Not.Contain("Evil")
                .And.Not.Contain("chunked"));
        await Test.WaitForPrintAsync("left out the header 'A'");

        await Act("""{"Bind":{"path":"/c","authenticated":false,"local_only":false,"cache":true}}""", BlobOf("x", "a/b\r\nEvil: 1"));
        Assert.That(await Raw($"GET {Root}/c"), Does.Contain("Content-Type: text/plain\r\n").And.Not.Contain("Evil"));
    }

    [TestCase("Location", "/é?q=%20ü#ß", "/%C3%A9?q=%20%C3%BC#%C3%9F")]
    [TestCase("Link", "</é.css>; rel=preload", "</%C3%A9.css>; rel=preload")]
    [TestCase("Link", "</a>; title=\"é\", </b>", "</a>; title*=UTF-8''%C3%A9, </b>")]
    [TestCase("Content-Disposition", "attachment; filename=\"é; \\\"1\\\".txt\"", "attachment; filename*=UTF-8''%C3%A9%3B%20%221%22.txt")]
    [TestCase("content-disposition", "inline;filename=日.pdf; size=1", "inline;filename*=UTF-8''%E6%97%A5.pdf; size=1")]
    [TestCase(
        "Content-Disposition", "inline; filename=\"é\"; filename*=UTF-8''%C3%A9", "inline; filename=\"%C3%A9\"; filename*=UTF-8''%C3%A9")]
    [TestCase("Content-Disposition", "é", null)]
    [TestCase("X-Name", "é", null)]
    [TestCase("Set-Cookie", "name=é", null)]
    public async Task A_header_beyond_ASCII_is_encoded_where_that_is_defined_or_else_an_error(string name, string value, string? sent)
    {
        await Bind("/");
        var asking = Raw($"GET {Root}");
        await Answer(Encoding.UTF8.GetString(Json.Serialize(new HttpReply(200, new Dictionary<string, string> { [name] = value }))));

        Assert.That(await asking, sent is null ? Does.StartWith("HTTP/1.1 500").And.Contain(name) : Does.Contain($": {sent}\r\n"));
        if (sent is null)
            await Test.WaitForPrintAsync($"'{name}' is not ASCII");
    }

    [Test]
    public async Task What_is_over_a_limit_is_refused_before_it_has_all_come()
    {
        await Bind("/");
        Assert.That(
            await Raw($"POST {Root}", "Content-Length: 1001\r\n"),
            Does.StartWith("HTTP/1.1 413").And.Contain("limit of 1000 bytes"));
        Assert.That(
            await Raw($"POST {Root}", "Transfer-Encoding: chunked\r\n", "FFFFFF\r\n" + new string('x', 1001)),
            Does.StartWith("HTTP/1.1 413"));
        Assert.That(await Status(Root, ("X-Big", new string('x', 33 << 10))), Is.EqualTo(431));
        Assert.That(App.QueuedMessages, Is.Zero);

        var fitting = Raw($"POST {Root}", "Content-Length: 1000\r\n", new string('x', 1000));
        Assert.That((await Answer()).Blob!.Bytes.Length, Is.EqualTo(1000));
        await fitting;
    }

    [TestCase("/open/../secret")]
    [TestCase("/open/%2E%2e/secret")]
    [TestCase("/open/..")]
    [TestCase("/open/x\\..\\..\\secret")]
    public async Task Dot_segments_never_reach_a_process(string path)
    {
        await Bind("/open/*");
        Assert.That(await Raw($"GET {Root}{path}"), Does.StartWith("HTTP/1.1 400"));
    }

    [Test]
    public async Task A_package_has_an_allowance_of_routes_and_of_cache()
    {
        const string Refused = """{"Err":"MalformedRequest"}""";
        for (var i = 0; i < 10; i++)
            await Bind($"/{i % 5}", content: new string('x', 15_000));

        Assert.That(await Act("""{"Unbind":{"path":"/5"}}"""), Is.EqualTo(Refused));
        await Test.WaitForPrintAsync("MaxHttpRoutes");
        Assert.That(await Act("""{"SecureBind":{"path":"/0","cache":true}}""", new Blob(new byte[50_000])), Is.EqualTo(Refused));
        await Test.WaitForPrintAsync("MaxHttpCacheBytes");
        Assert.That(await Text(Root + "/0"), Has.Length.EqualTo(15_000));
    }
}
