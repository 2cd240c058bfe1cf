namespace ProcessLib.Tests;

public sealed class KeptSocketTests : WebFixture
{
    private OutsideServer _outside;

    protected override NodeOptions Options => base.Options with { HttpClient = new() { Allow = AddressKinds.Loopback }, Verbosity = 3 };

    [OneTimeSetUp]
    public async Task StartOutside() => _outside = await OutsideServer.StartAsync();

    [OneTimeTearDown]
    public async Task StopOutside() => await _outside.DisposeAsync();

    [TestCase("server")]
    [TestCase("app")]
    [TestCase("failure")]
    public async Task A_socket_is_opened_again_however_it_ended_until_it_is_closed_for_good(string endedBy)
    {
        var opened = 0;
        var feed = Start(app =>
        {
            var kept = app.KeepWebSocket(_outside.SocketUrl + "?key=secret", message => app.Process.Print("got " + message.Text), socket =>
            {
                if (++opened > 1)
                    socket.Send("again");
                else if (endedBy == "app")
                    socket.Close();
                else
                    socket.Send(endedBy == "server" ? "bye" : throw new InvalidOperationException("No token."));
            });
            app.Handle((bool closes) =>
            {
                if (closes)
                    kept.Close();
                return kept.Current is not null;
            });
        });

        await Test.WaitForPrintAsync("The app will connect again.");
        Assert.That((await Test.CallAsync(feed, "false")).Text, Is.EqualTo("false"));
        await Test.AdvanceAsync(TimeSpan.FromSeconds(1));
        await Test.WaitForPrintAsync("got again");
        Assert.That(((await Test.CallAsync(feed, "false")).Text, (await Test.CallAsync(feed, "true")).Text), Is.EqualTo(("true", "false")));

        await Test.AdvanceAsync(TimeSpan.FromMinutes(2));
        Assert.That(opened, Is.EqualTo(2));
        Assert.That(
            Test.Prints.Where(print => print.Text.Contains("connect again")).Select(print => print.Text),
            Has.None.Contain("secret"));
    }

    [Test]
    public async Task Pauses_grow_to_half_a_minute_while_a_server_refuses()
    {
        Start(app => app.KeepWebSocket(_outside.SocketUrl.Replace("socket", "refusing"), _ => { }));
        await Test.WaitForPrintAsync("the server answered 401");
        for (var second = 0; second < 125; second++)
            await Test.AdvanceAsync(TimeSpan.FromSeconds(1));

        // Five pauses take at most 31 s, and each later one 22.5 to 30.
        Assert.That(Test.Prints.Count(print => print.Text.Contains("will connect again")), Is.InRange(9, 10));
    }

    [Test]
    public async Task A_url_that_can_never_work_is_reported_and_not_tried_again()
    {
        Start(app => app.KeepWebSocket("no url", _ => { }));
        await Test.WaitForPrintAsync("Could not connect to no url");

        Assert.That(Test.Prints.Select(print => print.Text), Has.None.Contain("will connect again"));
    }

    private Address Start(Action<ProcessApp> configure) => Test.AddProcess("feed", _ =>
    {
        var app = ProcessApp.Create();
        app.Process.Logging.TerminalLevel = Microsoft.Extensions.Logging.LogLevel.Debug;
        configure(app);
        app.Run();
    });
}
