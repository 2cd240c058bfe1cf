namespace ProcessLib.Tests;

[Wire]
public sealed record Note(string Title);

public sealed class RouteTests : AppFixture
{
    [Test]
    public async Task Routes_bind_their_parameters_query_and_body()
    {
        await Start(app =>
        {
            var notes = app.State<List<Note>>();
            app.MapGet("/notes", request => notes.Value.Take(request.Query("max", 10)).ToList());
            app.MapPost("/notes", (Note note) =>
            {
                notes.Value.Add(note);
                return HttpReply.Json(notes.Value.Count, 201);
            });
            app.MapPut("/notes/{id}", (Note note, RouteRequest request) => notes.Value[request.Route<int>("id")] = note);
            app.MapDelete("/notes/:id", request => HttpReply.Empty());
            app.MapGet(
                "/é/{*rest}",
                request => $"{request.Route("rest")} {request.Query<double>("n")} {request.Header("Host") is not null}");
        });

        Assert.That(await Call("POST", "/notes", """{"title":"a"}"""), Is.EqualTo((201, "1")));
        Assert.That(await Call("PUT", "/notes/0", """{"title":"b"}"""), Is.EqualTo((200, """{"title":"b"}""")));
        Assert.That(await Call("GET", "/notes"), Is.EqualTo((200, """[{"title":"b"}]""")));
        Assert.That(await Call("GET", "/notes?max=0"), Is.EqualTo((200, "[]")));
        Assert.That(await Call("HEAD", "/notes"), Is.EqualTo((200, "")));
        Assert.That(await Call("DELETE", "/notes/0"), Is.EqualTo((204, "")));
        Assert.That(await Call("GET", "/é/a+b/c%20d?n=2"), Is.EqualTo((200, "a+b/c d 2 True")));

        Assert.That(await Call("GET", "/é/x"), Is.EqualTo((400, "The query needs 'n'.")));
        Assert.That(await Call("PUT", "/notes/x", """{"title":"b"}"""), Is.EqualTo((400, "'id' must be of type Int32, and 'x' is not.")));
        Assert.That((await Call("POST", "/notes", """{"title":1}""")).Text, Does.Contain("$.title"));
        using var other = await User.Http.PatchAsync(Root + "/notes", null);
        Assert.That(
            (other.StatusCode, string.Join(" ", other.Content.Headers.Allow)),
            Is.EqualTo((HttpStatusCode.MethodNotAllowed, "GET POST")));
        Assert.That(Test.Prints, Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_post_or_delete_handler_need_not_take_the_request()
    {
        await Start(app =>
        {
            app.MapPost("/plain", () => 1);
            app.MapPost("/async", () => Task.FromResult(2));
            app.MapDelete("/plain", () => 3);
            app.MapDelete("/async", () => Task.FromResult(4));
        });

        Assert.That((await Call("POST", "/plain"), await Call("POST", "/async")), Is.EqualTo(((200, "1"), (200, "2"))));
        Assert.That((await Call("DELETE", "/plain"), await Call("DELETE", "/async")), Is.EqualTo(((200, "3"), (200, "4"))));
    }

    [Test]
    public async Task A_route_needs_the_login_unless_its_author_says_otherwise()
    {
        await Start(app =>
        {
            app.MapGet("/private", () => "private");
            app.MapGet("/", () => "<b>open</b>").AllowAnonymous();
        });
        Assert.That(await Text(Root + "/private"), Does.Contain("Log in"));
        Assert.That(await Status(Root + "/unknown"), Is.EqualTo(404));
        using var open = await Send("GET", Root + "/", null);
        Assert.That(
            (open.Content.Headers.ContentType!.MediaType, await open.Content.ReadAsStringAsync()),
            Is.EqualTo(("text/plain", "<b>open</b>")));
    }

    [TestCase("POST", "/a/:x", "differ in who may use them")]
    [TestCase("GET", "/a/:x", "mapped twice")]
    [TestCase("PUT", "/a/:y", "match the same paths")]
    [TestCase("PUT", "/a/{x:int}", "Write a parameter as {name}")]
    public async Task Routes_that_the_node_could_not_keep_apart_stop_the_app(string method, string path, string expected)
    {
        var failure = await FailureOf(app =>
        {
            app.MapGet("/a/:x", () => 1).AllowAnonymous();
            app.Map(method, path, _ => 2);
        });
        Assert.That(failure, Does.Contain(expected));
    }

    [Test]
    public async Task A_handler_that_throws_gives_500_or_its_status_and_changes_nothing()
    {
        await Start(app =>
        {
            var count = app.State<int>();
            app.MapGet("/", () => count.Value);
            app.MapPost<int>("/fail", int (_) => throw new InvalidOperationException($"inner detail {++count.Value}"));
            app.MapPost<int>("/refuse", int (_) => throw new HttpStatusException(409, $"taken {++count.Value}"));
        });
        var failed = await Call("POST", "/fail");
        Assert.That(failed.Status, Is.EqualTo(500));
        Assert.That(failed.Text, Does.Not.Contain("inner detail"));
        await Test.WaitForPrintAsync("The handler of POST /fail failed");
        Assert.That(await Call("POST", "/refuse"), Is.EqualTo((409, "taken 1")));
        Assert.That(await Call("GET", ""), Is.EqualTo((200, "0")));
    }

    [Test]
    public async Task Async_handlers_each_answer_their_own_client()
    {
        await Start(app =>
        {
            var (gate, waiting) = (new TaskCompletionSource(), 0);
            app.MapGet("/wait/:n", async request =>
            {
                if (++waiting == 20)
                    gate.SetResult();
                await gate.Task;
                request.ResponseHeaders["X-N"] = request.Route("n");
                return request.Route<int>("n");
            });
        });
        var answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(async n =>
        {
            using var response = await User.Http.GetAsync($"{Root}/wait/{n}");
            return $"{response.Headers.GetValues("X-N").Single()} {await response.Content.ReadAsStringAsync()}";
        }));
        Assert.That(answers, Is.EqualTo(Enumerable.Range(0, 20).Select(n => $"{n} {n}")));
    }

    [Test]
    public async Task A_tool_still_reaches_a_web_apps_handlers_through_RPC()
    {
        await Start(app =>
        {
            app.MapGet("/", () => 1);
            app.MapWebSocket();
            app.Handle<Note, string>(note => note.Title);
        });
        var answer = await Visitor.SendAsync(
            "POST",
            RpcMessage.Path,
            """{"process":"app:demo:pub.os","expects_response":5,"body":"{\"title\":\"A\"}"}""");
        Assert.That(answer.Text, Does.StartWith("""{"body":[34,65,34]"""));
    }

    [Test]
    public async Task Repeated_names_and_text_beyond_ASCII_get_through_both_ways()
    {
        await Start(app =>
        {
            app.MapGet("/", request =>
            {
                string[] seen = [.. request.QueryValues("t"), .. request.HeaderValues("X-Twice"), request.Header("X-Name")!];
                return HttpReply.Text(string.Join(' ', seen))
                    .WithAddedHeader("Set-Cookie", "a=1")
                    .WithAddedHeader("set-cookie", "b=2")
                    .WithAddedHeader("X-Replaced", "1")
                    .WithAddedHeader("X-Replaced", "2")
                    .WithHeader("X-Replaced", "2");
            }).AllowAnonymous();
            app.MapGet("/away", () => HttpReply.Redirect("/é\r\n")).AllowAnonymous();
        });

        Assert.That(
            await Raw($"GET {Root}?t=a&u=1&t=b&t=%C3%A9", "X-Twice: 1\r\nX-Twice: 2\r\nX-Name: 日本\r\n"),
            Does.Contain("Set-Cookie: a=1\r\nSet-Cookie: b=2\r\n").And.EndWith("\r\na b é 1 2 日本").And.Not.Contain("X-Replaced: 1"));
        Assert.That(await Raw($"GET {Root}/away"), Does.Contain("Location: /%C3%A9%0D%0A\r\n"));
        Assert.That(() => HttpReply.Empty().WithHeader("X-Name", "é"), Throws.ArgumentException.With.Message.Contains("'X-Name'"));
    }

    [Test]
    public async Task An_app_learns_how_a_client_closed_its_socket()
    {
        await Start(app =>
            app.MapWebSocket().OnClose(client => app.Process.Print($"{client.IsClosed} {client.CloseCode} {client.CloseReason}")));
        using var socket = await User.ConnectAsync(Root);
        await socket.CloseAsync((System.Net.WebSockets.WebSocketCloseStatus)4002, "done", default);
        await Test.WaitForPrintAsync("True 4002 done");
    }

    [Test]
    public async Task An_app_answers_whether_it_has_room()
    {
        await Start(app => app.MapGet("/", () => 1));
        Assert.That(Encoding.UTF8.GetString(RoomCheck.Question(5, 1L << 40)), Is.EqualTo("""{"HasRoom":[5,1099511627776]}"""));
        var answer = await Visitor.SendAsync(
            "POST", RpcMessage.Path, """{"process":"app:demo:pub.os","expects_response":5,"body":"{\"HasRoom\":[5,1099511627776]}"}""");
        Assert.That(answer.Text, Does.StartWith("""{"body":[116,114,117,101]"""));
    }

    [Test]
    public async Task An_upload_comes_back_as_a_download()
    {
        await Start(app => app.MapPost("/files", request => request.ReadForm() is { Files: [var file] } form
            ? HttpReply.Download(file.Content, form.Fields["prefix"] + file.FileName)
            : HttpReply.Empty(422)));
        var bytes = System.Security.Cryptography.RandomNumberGenerator.GetBytes(3 << 20);
        using var form = new MultipartFormDataContent
        {
            { new StringContent("\"a\r\n"), "prefix" },
            { new ByteArrayContent(bytes), "file", "../é 1.bin" },
        };

        using var response = await User.Http.PostAsync(Root + "/files", form);
        Assert.That(response.Content.Headers.ContentDisposition!.FileNameStar, Is.EqualTo("\"a\r\né 1.bin"));
        Assert.That((await response.Content.ReadAsByteArrayAsync()).SequenceEqual(bytes));
        Assert.That((await Call("POST", "/files", "{}")).Status, Is.EqualTo(400));
    }

    [Test]
    public async Task Sockets_are_kept_by_path_and_hear_broadcasts()
    {
        await Start(app =>
        {
            var room = app.MapWebSocket();
            room.OnOpen(client => client.Send($"you are {room.Clients.Count}"))
                .OnJson<Note>((_, note) => room.BroadcastJson(note))
                .OnClose(_ => room.Broadcast($"{room.Clients.Count} left"));
            app.MapWebSocket("/open").AllowAnonymous().OnMessage((client, message) =>
            {
                client.Send(message.Bytes);
                client.Close();
            });
        });
        Assert.CatchAsync<System.Net.WebSockets.WebSocketException>(() => Visitor.ConnectAsync(Root));
        using var first = await User.ConnectAsync(Root + "/");
        using var second = await User.ConnectAsync(Root);
        using var stranger = await Visitor.ConnectAsync(Root + "/open");
        Assert.That((await first.NextTextAsync(), await second.NextTextAsync()), Is.EqualTo(("you are 1", "you are 2")));

        await second.SendTextAsync("not JSON");
        await second.SendAsync("""{"title":"a"}"""u8.ToArray(), System.Net.WebSockets.WebSocketMessageType.Binary, true, default);
        Assert.That((await first.NextTextAsync(), await second.NextTextAsync()), Is.EqualTo(("""{"title":"a"}""", """{"title":"a"}""")));
        await Test.WaitForPrintAsync("It is not a Note");
        second.Abort();
        Assert.That(await first.NextTextAsync(), Is.EqualTo("1 left"));

        await stranger.SendTextAsync("x");
        Assert.That((await stranger.NextAsync()).Bytes, Is.EqualTo("x"u8.ToArray()));
        Assert.That((await stranger.NextAsync()).Type, Is.EqualTo(System.Net.WebSockets.WebSocketMessageType.Close));
    }
}
