using System.Net;
using System.Net.Sockets;
using ProcessLib.Http;

namespace ProcessLib.Durability.Tests;

public sealed class HttpLimitTests : LimitFixture
{
    private const string Route = "/app:probes:test.os/";

    private static readonly string Large = new('x', 200_000);

    protected override NodeOptions Options => base.Options with { Http = new() { Port = 0, ExposeLocal = true } };

    [Test]
    public async Task Large_bodies_share_one_budget_and_small_ones_always_pass()
    {
        await LimitTo(new() { MaxHttpBufferedBytes = 200_000 });
        var (app, slow) = (await BindAsync("app"), await BindAsync("slow"));
        using var user = new WebUser(Node);
        var holding = user.SendAsync("POST", $"/{slow.Address.Process}/", Large);
        var held = await slow.NextRequestAsync();

        var (status, reason) = await user.SendAsync("POST", Route, Large);
        Assert.That((status, reason.Contains("MaxHttpBufferedBytes", StringComparison.Ordinal)), Is.EqualTo((503, true)));
        Assert.That(await ExchangeAsync(app, user, "small", answer: Large), Is.EqualTo(503));
        Assert.That(await ExchangeAsync(app, user, "small", answer: "small"), Is.EqualTo(200));

        await AnswerAsync(slow, held, "");
        await holding;

        // The room comes back just after the client has its answer.
        Assert.That(() => ExchangeAsync(app, user, "small", answer: Large), Is.EqualTo(200).After(60_000, 10));
    }

    [Test]
    public async Task Oversized_requests_are_refused_before_they_are_read()
    {
        await LimitTo(new() { MaxMessageBytes = 5000, MaxRpcBodyBytes = 1000, MaxHttpHeaderBytes = 2000 });
        await BindAsync("app");
        using var user = new WebUser(Node);

        Assert.That(await user.SendAsync("POST", Route, Large[..6000]), Is.EqualTo((413, "The body is over the limit of 5000 bytes.\n")));
        Assert.That(
            await user.SendAsync("POST", RpcMessage.Path, Large[..1001]),
            Is.EqualTo((413, "The body is over the limit of 1000 bytes.\n")));
        user.Http.DefaultRequestHeaders.Add("X-Large", Large[..2001]);
        Assert.That((await user.GetAsync("/our")).Status, Is.EqualTo(431));
    }

    [Test]
    public async Task A_connection_past_the_limit_is_closed()
    {
        await LimitTo(new() { MaxHttpConnections = 1 });
        using var first = new WebUser(Node);
        Assert.That((await first.GetAsync("/our")).Status, Is.EqualTo(200));

        using var second = new TcpClient();
        await second.ConnectAsync(IPAddress.Loopback, Node.HttpUrl!.Port);

        Assert.That(await second.GetStream().ReadAsync(new byte[1]).AsTask().WaitAsync(20 * Second), Is.Zero);
        Assert.That((await first.GetAsync("/our")).Status, Is.EqualTo(200));
    }

    [Test]
    public async Task A_process_waits_for_a_turn_past_its_limit_of_requests_and_no_longer_than_the_longest_wait()
    {
        await LimitTo(new() { MaxHttpClientRequests = 1, MaxHttpWait = 3 * Second });
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        var client = Test.AddProbe("client");
        var get = Ask(
            SystemProcesses.HttpClient.At(Node.Name),
            $$$$"""{"Http":{"method":"GET","url":"http://{{{{silent.LocalEndpoint}}}}/","headers":{}}}""",
            seconds: 100);
        await client.SendAsync(get);
        await client.SendAsync(get);
        using var first = await silent.AcceptSocketAsync().WaitAsync(Test.Patience);
        await first.ReceiveAsync(new byte[1]);
        Assert.That(silent.Pending(), Is.False);

        Test.Clock.Advance(3 * Second);

        Assert.That((await client.NextResponseAsync()).Text, Does.Contain("did not answer in time"));
        using var second = await silent.AcceptSocketAsync().WaitAsync(Test.Patience);
        Assert.That(client.QueuedMessages, Is.Zero);
    }

    private static Task AnswerAsync(Probe app, IncomingRequest request, string content) =>
        app.RespondAsync(request, new Response("""{"status":200,"headers":{}}""") { Blob = BlobOf(content) });

    private static async Task<int> ExchangeAsync(Probe app, WebUser user, string body, string answer)
    {
        var posting = user.SendAsync("POST", Route, body);
        await AnswerAsync(app, await app.NextRequestAsync(), answer);
        return (await posting).Status;
    }

    private async Task<Probe> BindAsync(string name)
    {
        var app = Test.AddProbe(name);
        await app.CallAsync(
            Ask(
                SystemProcesses.HttpServer.At(Node.Name),
                """{"Bind":{"path":"/","authenticated":false,"local_only":false,"cache":false}}"""));
        return app;
    }
}
