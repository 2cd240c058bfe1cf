using System.Net.Sockets;
using System.Net.WebSockets;
using Microsoft.AspNetCore.Builder;

namespace ProcessLib.Tests;

/// <summary>
/// Limits for each address. The limiter has a clock of its own, so these allow so few a minute that none comes back in time.
/// </summary>
public sealed class AnonymousLimitTests : ProgramFixture
{
    private const string From = "X-Forwarded-For";
    private const string OpenSocket = """{"WebSocketBind":{"path":"/","authenticated":false,"extension":false}}""";

    private static readonly HttpOptions Http = new() { Port = 0, ExposeLocal = true };

    [Test]
    public async Task A_flood_gets_429_whatever_its_headers_claim_while_a_login_and_a_tool_go_on()
    {
        await Limit(Http with { MaxAnonymousRequestsPerMinute = 1 });
        using var owner = await WebUser.LogInAsync(Node);

        using var refused = await Send("GET", "/our", null, (From, "203.0.113.1"));
        Assert.That((refused.StatusCode, refused.Headers.RetryAfter?.Delta > Second), Is.EqualTo((HttpStatusCode.TooManyRequests, true)));
        await Test.WaitForPrintAsync("Http.MaxAnonymousRequestsPerMinute (1). If that is a proxy, list it in Http.TrustedProxies");
        Assert.That(
            ((await owner.GetAsync("/our")).Status, (await Visitor.SendAsync("POST", RpcMessage.Path, "{}")).Status),
            Is.EqualTo((200, 400)));
    }

    [TestCase("203.0.113.1", "203.0.113.2", 200)]
    [TestCase("203.0.113.1", "203.0.113.2, 203.0.113.1:5000, 10.1.2.3", 429)]
    [TestCase("203.0.113.1", "::ffff:203.0.113.1", 429)]
    [TestCase("2001:db8:0:1::1", "[2001:db8:0:1:ffff::2]:80", 429)]
    [TestCase("2001:db8:0:1::1", "2001:db8:0:2::1", 200)]
    [TestCase("nonsense", "203.0.113.2, unknown", 429)]
    public async Task A_trusted_proxy_names_the_client(string first, string second, int status)
    {
        await Limit(Http with { MaxAnonymousRequestsPerMinute = 1, TrustedProxies = ["127.0.0.1", "::1", "10.0.0.0/8"] });
        Assert.That((await Status("/our", (From, first)), await Status("/our", (From, second))), Is.EqualTo((200, status)));
    }

    [TestCase("203.0.113.1", 2)]
    [TestCase("192.168.1.1", 4)]
    [TestCase("127.0.0.1", 4)]
    public async Task By_default_only_a_public_address_is_limited(string client, int opened)
    {
        await Restart(new() { Http = Http with { TrustedProxies = ["127.0.0.0/8", "::1"] }, Limits = new() { MaxWebSockets = 8 } });
        await Act(OpenSocket);
        List<ClientWebSocket> sockets = [];
        try
        {
            while (sockets.Count < 4)
                sockets.Add(await Visitor.ConnectAsync(Root, (From, client)));
        }
        catch (WebSocketException e)
        {
            Assert.That(e.Message, Does.Contain("429"));
        }

        Assert.That((sockets.Count, await Status("/our", (From, client))), Is.EqualTo((opened, 200)));
        sockets.ForEach(socket => socket.Dispose());
    }

    [Test]
    public async Task Silent_connections_count_and_those_with_a_login_do_not()
    {
        await Limit(Http with { MaxAnonymousConnections = 1, Address = "127.0.0.1" });
        using var owner = await WebUser.LogInAsync(Node);
        await owner.GetAsync("/our");
        using TcpClient first = new(), second = new();
        await first.ConnectAsync(IPAddress.Loopback, Node.HttpUrl!.Port);
        await second.ConnectAsync(IPAddress.Loopback, Node.HttpUrl.Port);

        Task<int>[] reads = [first.GetStream().ReadAsync(new byte[1]).AsTask(), second.GetStream().ReadAsync(new byte[1]).AsTask()];
        Assert.That(await await Task.WhenAny(reads).WaitAsync(WebUser.Patience), Is.Zero);
        await Test.WaitForPrintAsync("Http.MaxAnonymousConnections (1)");
        Assert.That(((await owner.GetAsync("/our")).Status, reads.Count(read => read.IsCompleted)), Is.EqualTo((200, 1)));
    }

    [Test]
    public async Task Under_MapProcessNode_requests_under_way_and_the_rate_are_limited_but_not_for_users()
    {
        await Limit(Http with { MaxAnonymousConnections = 1, MaxAnonymousRequestsPerMinute = 2 });
        await Serve(program => program.MapProcessNode("/plugins", Usual));
        await Bind("/slow");
        await Bind("/", content: "x");
        var (stranger, ann) = (Stranger(), await SignIn());
        var slow = stranger.GetAsync(Mounted + "/slow");
        var held = await App.NextRequestAsync();
        Assert.That(((await Stranger().GetAsync(Mounted)).Status, (await ann.GetAsync(Mounted)).Status), Is.EqualTo((429, 200)));

        await App.RespondAsync(held, new Response("""{"status":200,"headers":{}}"""));
        await slow;
        Assert.That(((await stranger.GetAsync(Mounted)).Status, (await stranger.GetAsync(Mounted)).Status), Is.EqualTo((200, 429)));
        Assert.That((await stranger.GetAsync("/plugins/~guess" + Root)).Status, Is.EqualTo(429));
    }

    [Test]
    public async Task Failed_logins_are_counted_for_the_client_of_a_trusted_proxy()
    {
        var http = Http with { Password = "right", TrustedProxies = ["127.0.0.1", "::1"] };
        await Restart(new() { Http = http, Limits = new() { MaxFailedLogins = 1 } });
        Assert.That((await Try("203.0.113.1"), await Try("203.0.113.1"), await Try("203.0.113.2")), Is.EqualTo((500, 429, 500)));

        async Task<int> Try(string client) => (int)(await Send("POST", "/login", """{"password":"wrong"}""", (From, client))).StatusCode;
    }

    [TestCase("proxy.example", 1, "TrustedProxies has 'proxy.example'")]
    [TestCase("10.1", 1, "TrustedProxies has '10.1'")]
    [TestCase("::1", 0, "MaxAnonymousConnections is 0")]
    public void A_bad_setting_is_named(string proxy, int connections, string expected) => Assert.That(
        () => Node.StartAsync(new() { Http = new() { TrustedProxies = [proxy], MaxAnonymousConnections = connections } }),
        Throws.TypeOf<NodeStartException>().With.Message.Contains(expected));

    private Task Limit(HttpOptions http) => Restart(new() { Http = http });
}
