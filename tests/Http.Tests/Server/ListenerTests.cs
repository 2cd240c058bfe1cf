namespace ProcessLib.Tests;

public sealed class ListenerTests : WebFixture
{
    [Test]
    public async Task A_node_with_no_port_takes_binds_but_does_not_listen()
    {
        await using var quiet = await TestNode.StartAsync();
        Assert.That(quiet.Node.HttpUrl, Is.Null);
        Assert.That(
            await Act("""{"Bind":{"path":"/","authenticated":true,"local_only":false,"cache":false}}""", by: quiet.AddProbe("app")),
            Is.EqualTo(Ok));
    }

    [Test]
    public void A_port_in_use_is_one_line()
    {
        var port = Node.HttpUrl!.Port;
        var error = Assert.ThrowsAsync<NodeStartException>(() => Node.StartAsync(new() { Http = new() { Port = port } }));
        Assert.That(error.Message, Is.EqualTo($"Port {port} is in use. Stop the program that has it, or choose another port."));
    }

    [TestCase("0.0.0.0", "secret", 0, "cannot keep the default password")]
    [TestCase("::", "secret", 0, "cannot keep the default password")]
    [TestCase("localhost", "", 0, "password is empty")]
    [TestCase("my-host", "x", 0, "Use localhost, or an IP address")]
    [TestCase("localhost", "x", 70000, "is not a port")]
    public void Bad_options_are_refused_before_anything_listens(string address, string password, int port, string expected)
    {
        var options = new NodeOptions { Http = new() { Port = port, Address = address, Password = password } };
        Assert.That(Assert.ThrowsAsync<NodeStartException>(() => Node.StartAsync(options)).Message, Does.Contain(expected));
    }

    [Test]
    public async Task HTTP_15_the_node_tells_its_name()
    {
        Assert.That(await Text("/our"), Is.EqualTo("fake.dev"));
        Assert.That(await Text("/amionline"), Is.EqualTo("yes"));
        Assert.That(await Visitor.SendAsync("HEAD", "/amionline"), Is.EqualTo((200, "")));
        Assert.That(await Text("/our.js"), Is.EqualTo("window.our = {}; window.our.node = 'fake.dev';"));
    }

    [Test]
    public async Task A_connection_or_a_socket_past_its_limit_names_it()
    {
        await Restart(Options with { Limits = new() { MaxHttpConnections = 1 } });
        await Visitor.GetAsync("/our");
        using var second = new WebUser(Node);
        Assert.CatchAsync<HttpRequestException>(() => second.GetAsync("/our"));
        await Test.WaitForPrintAsync("MaxHttpConnections");

        await Restart(Options with { Limits = new() { MaxWebSockets = 1 } });
        await Act("""{"WebSocketBind":{"path":"/","authenticated":false,"extension":false}}""");
        using var socket = await Visitor.ConnectAsync(Root);
        using var refused = await Send(
            "GET",
            Root,
            null,
            ("Connection", "Upgrade"),
            ("Upgrade", "websocket"),
            ("Sec-WebSocket-Version", "13"),
            ("Sec-WebSocket-Key", Convert.ToBase64String(new byte[16])));
        Assert.That(refused.StatusCode, Is.EqualTo(HttpStatusCode.ServiceUnavailable));
        Assert.That(await refused.Content.ReadAsStringAsync(), Does.Contain("MaxWebSockets"));
        await Test.WaitForPrintAsync("MaxWebSockets");
    }

    [Test]
    public async Task Stopping_ends_waiting_requests_and_sockets()
    {
        await Bind("/slow");
        await Act("""{"WebSocketBind":{"path":"/","authenticated":false,"extension":false}}""");
        using var socket = await Visitor.ConnectAsync(Root);
        var waiting = Visitor.GetAsync(Root + "/slow");
        await App.NextRequestAsync();
        await App.NextRequestAsync();

        await Node.DisposeAsync();

        Assert.That((await waiting).Status, Is.EqualTo(502));
        Assert.CatchAsync<System.Net.WebSockets.WebSocketException>(() => socket.NextAsync());
        Assert.CatchAsync<HttpRequestException>(() => Visitor.GetAsync("/our"));
    }
}
