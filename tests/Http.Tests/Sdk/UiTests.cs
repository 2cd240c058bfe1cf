namespace ProcessLib.Tests;

public sealed class UiTests : AppFixture
{
    [SetUp]
    public Task FillPackage() => Put("secret.txt", "ui/index.html", "ui/logo.svg", "ui/assets/app (1) é+.js", "ui/docs/index.html");

    [Test]
    public async Task The_page_answers_no_call_of_a_route_that_is_yet_to_be_bound([Values] bool isCached)
    {
        List<string> bound = [];
        await Reboot(Options with { WrapHost = (host, _) => new BindWatcher(host, bound) });
        await FillPackage();
        await Start(app =>
        {
            _ = isCached ? app.ServeUi() : app.ServeUiUncached();
            app.MapGet("/messages", () => "messages");
        });

        // The root takes every path that is not bound (HTTP-10).
        Assert.That(bound.SkipWhile(body => !body.Contains("\"path\":\"/\"")), Has.Exactly(1).Items);
        Assert.That(bound, Has.One.Contains("/messages"));
    }

    [Test]
    public async Task Each_file_is_at_its_path([Values] bool isCached)
    {
        await Start(app =>
        {
            _ = isCached ? app.ServeUi() : app.ServeUiUncached();
            app.MapPost("/", _ => "posted");
            app.MapGet("/messages", () => "messages");
        });

        foreach (
            var (path, text) in new[]
            {
                ("", "ui/index.html"),
                ("/some/page", "ui/index.html"),
                ("/logo.svg", "ui/logo.svg"),
                ("/docs/", "ui/docs/index.html"),
                ("/messages", "messages"),
            })
            Assert.That(await Call("GET", path), Is.EqualTo((200, text)));
        using var script = await User.Http.GetAsync(Root + "/assets/app (1) é+.js");
        Assert.That(
            (script.Content.Headers.ContentType!.MediaType, await script.Content.ReadAsStringAsync()),
            Is.EqualTo(("text/javascript", "ui/assets/app (1) é+.js")));
        Assert.That(await Call("POST", "/"), Is.EqualTo((200, "posted")));
        Assert.That(await Call("HEAD", "/logo.svg"), Is.EqualTo((200, "")));
        Assert.That((await Call("PUT", "/logo.svg")).Status, Is.EqualTo(405));
        Assert.That(await Text(Root + "/logo.svg"), Does.Contain("Log in"));

        Node.Kill(ProcessId.Parse(Root[1..]));
        Assert.That((await Call("GET", "/logo.svg")).Status, Is.EqualTo(isCached ? 200 : 502));
    }

    [Test]
    public async Task A_file_is_found_however_its_path_is_escaped([Values] bool isCached)
    {
        await Put("ui/c/[id]/page.js", "ui/[top]/a.js", "ui/@a+b|é.js", "ui/100%.js", "ui/:x.js");
        await Start(app => (isCached ? app.ServeUi() : app.ServeUiUncached()).AllowAnonymous());

        using (Assert.EnterMultipleScope())
        {
            foreach (var (path, file) in new[]
            {
                ("c/%5Bid%5D/page.js", "c/[id]/page.js"),
                ("c/[id%5d/page.js", "c/[id]/page.js"),
                ("%5btop%5D/a.js", "[top]/a.js"),
                ("%40a%2Bb%7C%C3%A9.js", "@a+b|é.js"),
                ("@a+b|%c3%a9.js", "@a+b|é.js"),
                ("100%25.js", "100%.js"),
                (":x.js", ":x.js"),
                ("%3Ay.js", "index.html"),
                ("c%2F[id]%2Fpage.js", "index.html"),
            })
                Assert.That(await Raw($"GET {Root}/{path}"), Does.EndWith("\r\nui/" + file), path);
        }
    }

    [TestCase("../../secret.txt")]
    [TestCase("%2e%2e/%2e%2e/secret.txt")]
    [TestCase("..%2f..%2fsecret.txt")]
    [TestCase("%2e%2e%2F%2e%2e%2Fsecret.txt")]
    [TestCase("..%5c..%5csecret.txt")]
    [TestCase("%252e%252e%252f%252e%252e%252fsecret.txt")]
    [TestCase("%2Fdemo:pub.os%2Fpkg%2Fsecret.txt")]
    [TestCase("%c0%ae%c0%ae/%00")]
    [TestCase("missing.js")]
    public async Task No_spelling_leaves_the_folder(string rest)
    {
        await Start(app => app.ServeUiUncached().AllowAnonymous());
        Assert.That(await Raw($"GET {Root}/assets/{rest}"), Does.Match("^HTTP/1.1 40[04]"));
    }

    [Test]
    public async Task A_missing_folder_is_named() =>
        Assert.That(await FailureOf(app => app.ServeUi("site")), Does.Contain("no pkg/site to serve"));

    [Test]
    public async Task A_process_with_its_own_loop_serves_and_unserves()
    {
        Node.Grant(App.Address.Process, Vfs.VfsCapabilities.Root(Node.Name));
        await App.RunAsync(process =>
        {
            process.HttpServer.ServeUi(roots: ["/home"]);
            process.HttpServer.ServeFile("/shown", process.Vfs.PackageDrive.File("secret.txt"), RouteAccess.Anonymous);
            process.HttpServer.Bind(["/m/:id"]);
            process.HttpServer.BindWebSocket("/");
        });
        Assert.That((await Call("GET", "/home"), await Text(Root + "/shown")), Is.EqualTo(((200, "ui/index.html"), "secret.txt")));

        var asking = Call("GET", "/m/4");
        await App.RunAsync(process =>
        {
            var message = (IncomingRequest)process.Receive();
            var request = ((HttpServerRequest.Http)process.HttpServer.Read(message)!).Request;
            message.Respond(HttpReply.Text($"{request.Path} {request.Route}").ToResponse());
        });
        Assert.That(await asking, Is.EqualTo((200, "/m/4 /m/:id")));

        using var socket = await User.ConnectAsync(Root);
        await App.RunAsync(process =>
        {
            process.HttpServer.Read(process.Receive());
            process.HttpServer.Broadcast("/", WsMessageType.Text, "all"u8.ToArray());
            process.HttpServer.UnserveUi(roots: ["/home"]);
        });
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("all"));
        Assert.That(((await Call("GET", "/home")).Status, (await Call("GET", "/logo.svg")).Status), Is.EqualTo((404, 404)));
    }

    [Test]
    public async Task Binding_several_paths_is_all_or_nothing()
    {
        var error = Assert.CatchAsync<HttpServerException>(() =>
            App.RunAsync(process => process.HttpServer.BindAsync(["/a", new string('b', 2000)], content: BlobOf("a"))));
        Assert.That(error.Error, Is.EqualTo(HttpServerError.MalformedRequest));
        Assert.That((await Call("GET", "/a")).Status, Is.EqualTo(404));
    }

    [Test]
    public void A_process_that_may_not_message_the_server_is_told_what_to_add() => Assert.That(
        Assert
            .CatchAsync<HttpServerException>(() => Test.AddProbe("bare", Bare).RunAsync(process => process.HttpServer.Bind("/")))!
            .Message,
        Does.StartWith("Could not bind /: ").And.Contain("request_capabilities"));

    private sealed class BindWatcher(IProcessHost inner, List<string> bound) : ProcessHostWrapper(inner)
    {
        public override Message SendAndAwaitResponse(Request request)
        {
            if (request.Target.Process == SystemProcesses.HttpServer && Our().Package.Publisher != "sys")
                bound.Add(System.Text.Encoding.UTF8.GetString(request.Body.Span));
            return base.SendAndAwaitResponse(request);
        }
    }
}
