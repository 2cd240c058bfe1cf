using System.Collections.Concurrent;

namespace ProcessLib.Tests;

/// <summary>Filters on the web. This assembly sees none of the core package's internals.</summary>
public sealed class FilterTests : AppFixture
{
    [Test]
    public async Task One_filter_wraps_routes_calls_and_sockets()
    {
        var seen = new ConcurrentQueue<string>();
        await Start(app =>
        {
            app.AddFilter(async (context, next) =>
            {
                context.Items["user"] = "ann";
                seen.Enqueue($"{context.Handler.Name} {context.Http?.Method} {context.IsEvent}");
                return await next(context);
            });
            app.MapGet("/plain", (RouteRequest request) => (string)request.Context.Items["user"]!);
            app.MapGet("/slow/{id}", async (int id) =>
            {
                await Task.Yield();
                return id;
            });
            app.Handle((Note note) => note.Title).AllowHttp();
            app.MapWebSocket("/socket").OnMessage((client, message) => client.Send(message.Text));
        });

        Assert.That(await Call("GET", "/plain"), Is.EqualTo((200, "ann")));
        Assert.That(await Call("GET", "/slow/4"), Is.EqualTo((200, "4")));
        Assert.That(await Call("POST", "/api", """{"title":"a"}"""), Is.EqualTo((200, "\"a\"")));
        var socket = await Test.ConnectWebSocketAsync(Local(Root[1..]), "/socket");
        await socket.SendAsync("hi");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("hi"));
        Assert.That(seen, Is.EqualTo(new[]
        {
            "The handler of GET /plain GET False", "The handler of GET /slow/:id GET False", "The handler of Note POST False",
            "A handler of the WebSocket at /socket  True",
        }));
    }

    [Test]
    public async Task A_filter_answers_or_refuses_a_route_and_a_call_alike([Values("/route", "/api")] string path)
    {
        await Start(app =>
        {
            app.AddFilter((context, next) => context.Http!.Query("do") switch
            {
                "reply" => new(context.Reply("7"u8.ToArray())),
                "status" => new(HttpReply.Text("Moved on.", 410).ToResponse()),
                "refuse" => throw new RequestRefusedException("Not today."),
                "fail" => throw new InvalidOperationException("secret"),
                _ => next(context),
            });
            app.MapPost("/route", (Note note) => note.Title.Length);
            app.Handle((Note note) => note.Title.Length).AllowHttp();
        });

        Task<(int Status, string Text)> Post(string action) => Call("POST", $"{path}?do={action}", """{"title":"a"}""");
        Assert.That(await Post("pass"), Is.EqualTo((200, "1")));
        Assert.That(await Post("reply"), Is.EqualTo((200, "7")));
        Assert.That(await Post("status"), Is.EqualTo((410, "Moved on.")));
        Assert.That(await Post("refuse"), Is.EqualTo((400, "Not today.")));
        Assert.That(await Post("fail"), Is.EqualTo((500, "The app failed on this request. The node's terminal says why.")));
    }

    [Test]
    public async Task A_path_of_an_app_that_has_no_routes_fails_at_once()
    {
        await Start(app => app.Process.HttpServer.Bind("/old", RouteAccess.Login));
        Assert.That(await Call("GET", "/old"), Is.EqualTo((502, "app:demo:pub.os does not handle web requests.\n")));
    }
}
