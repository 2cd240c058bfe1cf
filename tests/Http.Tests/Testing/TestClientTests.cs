using System.Net.Http.Json;
using System.Net.WebSockets;

namespace ProcessLib.Tests;

/// <summary>The web clients of a <see cref="TestNode"/> that was given no port.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class TestClientTests(bool likeHyperdrive) : NodeFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    protected override NodeOptions Options => new() { Http = new() { Password = "the test's own \"password\"" } };

    [TestCase("/who")]
    [TestCase("who?x=1")]
    [TestCase("/app:demo:pub.os/who")]
    public async Task The_first_request_finds_the_route_and_is_logged_in(string path)
    {
        var app = Start(app => app.MapGet("/who", () => "the owner"));
        Assert.That(await Test.CreateHttpClient(app).GetStringAsync(path), Is.EqualTo("the owner"));
    }

    [Test]
    public async Task A_visitor_gets_open_routes_and_the_login_page()
    {
        var visitor = Test.CreateAnonymousHttpClient(Start(app =>
        {
            app.MapGet("/open", () => "hello").AllowAnonymous();
            app.MapGet("/who", () => "the owner");
        }));
        Assert.That(await visitor.GetStringAsync("/open"), Is.EqualTo("hello"));
        Assert.That(await visitor.GetStringAsync("/who"), Does.Contain("Password"));
    }

    [Test]
    public async Task Cookies_are_each_clients_own_and_redirects_are_not_followed()
    {
        var app = Start(app =>
        {
            app.MapPost("/enter", () => HttpReply.Redirect("seat").WithHeader("Set-Cookie", "seat=7"));
            app.MapGet("/seat", request => request.Header("Cookie")?.Contains("seat=7") == true);
        });
        var (ann, bob) = (Test.CreateHttpClient(app), Test.CreateHttpClient(app));
        Assert.That((await ann.PostAsync("/enter", null)).StatusCode, Is.EqualTo(HttpStatusCode.SeeOther));
        Assert.That((await ann.GetFromJsonAsync<bool>("/seat"), await bob.GetFromJsonAsync<bool>("/seat")), Is.EqualTo((true, false)));
    }

    [Test]
    public async Task A_secure_subdomain_is_found_and_logged_in_to()
    {
        var app = Start(app =>
        {
            app.MapPost("/secret", request => request.Header("Host")!).WithAccess(RouteAccess.Subdomain);
            app.MapWebSocket("/feed").WithAccess(RouteAccess.Subdomain).OnOpen(page => page.Send("welcome"));
        });
        var answer = await Test.CreateHttpClient(app).PostAsync("/secret", null);
        Assert.That(await answer.Content.ReadAsStringAsync(), Does.StartWith("demo-pub-os.localhost:"));
        Assert.That(await (await Test.ConnectWebSocketAsync(app, "/feed")).NextTextAsync(), Is.EqualTo("welcome"));
    }

    [Test]
    public async Task A_login_outlasts_years_of_the_clock_but_not_a_logout()
    {
        Start(app => app.MapGet("/who", () => "the owner"));
        var user = Test.CreateHttpClient();
        await user.GetStringAsync("/app:demo:pub.os/who");
        Test.Clock.Advance(TimeSpan.FromDays(1000));
        Assert.That(await user.GetStringAsync("/app:demo:pub.os/who"), Is.EqualTo("the owner"));
        await user.PostAsync("/logout", null);
        Assert.That(await user.GetStringAsync("/app:demo:pub.os/who"), Does.Contain("Password"));
    }

    [Test]
    [Repeat(10)]
    public async Task The_clock_moves_only_once_a_request_has_arrived()
    {
        var user = Test.CreateHttpClient(Start(app => app.MapGet("/slow", async () =>
        {
            await app.Process.SleepAsync(5 * Second);
            return "at last";
        })));
        var answers = Task.WhenAll(user.GetStringAsync("/slow"), user.GetStringAsync("/slow"));
        await Test.AdvanceAsync(4 * Second);
        Assert.That(answers.IsCompleted, Is.False);
        await Test.AdvanceAsync(Second);
        Assert.That(await answers, Is.All.EqualTo("at last"));
    }

    [Test]
    public async Task A_request_that_waits_for_an_upgrade_is_at_rest()
    {
        var app = Start(app => app.MapGet("/who", () => "the owner"));
        await Test.WaitUntilIdleAsync();
        using var hold = Node.Services.Find<HttpServerService>()!.Hold(app.Package);
        var answer = Test.CreateHttpClient(app).GetAsync("/who");
        await Test.AdvanceAsync(60 * Second);
        Assert.That((await answer).StatusCode, Is.EqualTo(HttpStatusCode.ServiceUnavailable));
    }

    [Test]
    public async Task A_request_without_an_answer_fails_with_the_prints()
    {
        var user = Test.CreateHttpClient(Start(app => app.MapGet("/slow", async () =>
        {
            await app.Process.SleepAsync(5 * Second);
            return "at last";
        })));
        await user.GetAsync("/elsewhere");
        Test.Patience = TimeSpan.FromMilliseconds(50);
        Assert.That(() => user.GetAsync("/slow"), Throws.TypeOf<TimeoutException>().With.Message.Contains("GET /app:demo:pub.os/slow"));
    }

    [Test]
    public async Task A_client_reaches_no_other_server()
    {
        await using var other = await OutsideServer.StartAsync();
        Assert.That(
            () => Test.CreateHttpClient().GetAsync(other.Url), Throws.InvalidOperationException.With.Message.Contains("only its node"));
        Assert.That(() => Test.CreateHttpClient(Address.Parse("bob.os@a:b:c.os")), Throws.ArgumentException);
    }

    [Test]
    public async Task A_socket_carries_text_bytes_and_json()
    {
        var app = Start(app => app.MapWebSocket().OnMessage((page, message) =>
        {
            if (message.Type == WsMessageType.Text)
                page.Send(message.Text);
            else
                page.Send(message.Bytes);
        }));
        var socket = await Test.ConnectWebSocketAsync(app);
        var large = new string('é', 100_000);
        await socket.SendAsync(large);
        await socket.SendAsync(new byte[] { 0, 255 });
        await socket.SendJsonAsync((7, "seven"));
        await socket.SendAsync("text");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo(large));
        Assert.That(await socket.NextBytesAsync(), Is.EqualTo(new byte[] { 0, 255 }));
        Assert.That(await socket.NextJsonAsync<(int, string)>(), Is.EqualTo((7, "seven")));
        Assert.That(socket.NextBytesAsync, Throws.InvalidOperationException.With.Message.Contains("got a Text one: text"));
    }

    [Test]
    public async Task Quiet_covers_what_is_on_its_way_over_sockets()
    {
        var app = Start(app =>
        {
            var pages = app.MapWebSocket();
            pages.OnMessage((_, message) => pages.Broadcast(message.Text)).OnClose(page => pages.Broadcast($"left: {page.CloseCode}"));
        });
        var (ann, bob, cat) = (await Connect(), await Connect(), await Connect());
        for (var sent = 1; sent <= 50; sent++)
        {
            await ann.SendAsync("hello");
            await Test.WaitUntilIdleAsync();
            Assert.That((ann.QueuedMessages, bob.QueuedMessages), Is.EqualTo((sent, sent)));
        }

        await ann.CloseAsync((WebSocketCloseStatus)4001, "bye");
        await Test.WaitUntilIdleAsync();
        Assert.That(bob.QueuedMessages, Is.EqualTo(51));
        await cat.DisposeAsync();
        await Test.WaitUntilIdleAsync();
        Assert.That(bob.QueuedMessages, Is.EqualTo(52));

        Task<TestSocket> Connect() => Test.ConnectWebSocketAsync(app);
    }

    [Test]
    public async Task A_close_is_told_after_the_messages_before_it()
    {
        var socket = await Test.ConnectWebSocketAsync(Start(app => app.MapWebSocket().OnOpen(page =>
        {
            page.Send("full");
            page.Close();
        })));
        Assert.That(await socket.WaitForCloseAsync(), Is.EqualTo(WebSocketCloseStatus.NormalClosure));
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("full"));
        Assert.That(socket.NextTextAsync, Throws.InvalidOperationException.With.Message.Contains("has closed: 1000"));
        await Test.WaitUntilIdleAsync();
    }

    [Test]
    public async Task A_visitor_opens_only_an_open_socket()
    {
        var app = Start(app =>
        {
            app.MapWebSocket();
            app.MapWebSocket("/open").AllowAnonymous().OnOpen(page => page.Send("welcome"));
        });
        var visitor = Test.CreateAnonymousHttpClient();
        Assert.That(await (await Test.ConnectWebSocketAsync(app, "/open", visitor)).NextTextAsync(), Is.EqualTo("welcome"));
        Assert.That(
            () => Test.ConnectWebSocketAsync(app, "/", visitor),
            Throws.TypeOf<HttpRequestException>().With.Message.Contains("none that this user may open"));
    }

    private Address Start(Action<ProcessApp> configure) => Test.AddProcess("app:demo:pub.os", _ =>
    {
        var app = ProcessApp.Create();
        configure(app);
        app.Run();
    });
}
