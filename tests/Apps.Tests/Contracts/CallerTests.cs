using System.Net;

namespace ProcessLib.Tests.Contracts;

/// <summary>Who may call what: from another node, and over HTTP.</summary>
public sealed class CallerTests : ContractFixture
{
    [Test]
    public async Task A_remote_call_has_the_bytes_of_a_local_one()
    {
        await using var network = new TestNetwork();
        var (here, there) = (await network.StartNodeAsync("a.os"), await network.StartNodeAsync("b.os"));
        var server = there.AddProbe("server");
        var call = here.AddProbe("caller").RunAsync(process => process.Client<ITally>(server.Address).BumpAsync("x", 2));
        var request = await server.NextRequestAsync();
        await server.RespondAsync(request, new Response("""{"Ok":7}"""));
        Assert.That((request.Text, request.Source.Node, (await call).Value), Is.EqualTo(("""{"Bump":["x",2]}""", "a.os", 7UL)));
    }

    [Test]
    public async Task Another_node_gets_only_what_is_opened_to_it([Values] bool allowsRemote, [Values] bool isLikeHyperdrive)
    {
        await using var network = new TestNetwork();
        var options = isLikeHyperdrive ? new NodeOptions().LikeHyperdrive() : new();
        var (here, there) = (await network.StartNodeAsync("a.os", options), await network.StartNodeAsync("b.os", options));
        var (target, caller) = (ServeTally(there, served => _ = allowsRemote ? served.AllowRemote() : served), here.AddProbe("caller"));
        Task<string> Try(Func<ITally, object> call) => caller.RunAsync(process =>
        {
            try
            {
                return $"{call(process.Client<ITally>(target))}";
            }
            catch (SendException e)
            {
                return $"{e.Reason}";
            }
        });

        Assert.That(await Try(tally => tally.Who()), Is.EqualTo(caller.Address.ToString()));
        Assert.That(await Try(tally => tally.Total()), Is.EqualTo(allowsRemote ? "0" : "NotHandled"));
        Assert.That(await Try(tally => tally.Secret()), Is.EqualTo("NotHandled"));
        var page = await FailureOf(() => caller.CallAsync(Ask(target, "\"Page\"") with { Metadata = ErrorResponse.Mark }));
        Assert.That(page.Reason, Is.EqualTo(SendErrorReason.NotHandled));
        if (!allowsRemote)
            return;
        var failed = await FailureOf(() => caller.RunAsync(process => process.Client<ITally>(target).Fail(false).AsTask()));
        Assert.That((failed.Reason, failed.Message.Contains("hunter2")), Is.EqualTo((SendErrorReason.Failed, false)));
    }

    [Test]
    public async Task Web_clients_get_only_what_is_opened_to_them()
    {
        await Reboot(new() { Http = new() { Port = 0 } });
        var root = "/" + ServeTally(Test, served => served.AllowHttp()).Process;
        using var user = await WebUser.LogInAsync(Node);
        using var stranger = new WebUser(Node);
        Assert.That(await user.WaitForAsync(root + "/total"), Is.EqualTo((200, "0")));
        await Test.WaitUntilIdleAsync();

        Assert.That(await user.SendAsync("POST", root + "/api", """{"Bump":["x",2]}"""), Is.EqualTo((200, """{"Ok":2}""")));
        Assert.That((await user.SendAsync("POST", root + "/api", """{"Secret":null}""")).Status, Is.EqualTo(404));
        Assert.That((await user.SendAsync("POST", root + "/api", """{"Who":null}""")).Status, Is.EqualTo(404));
        Assert.That((await user.SendAsync("POST", root + "/total", """{"Reset":null}""")).Status, Is.EqualTo(404));
        Assert.That((await user.GetAsync(root + "/api")).Status, Is.EqualTo(404), "A link must not run Reset.");

        var tally = user.Http.Client<ITally>(root);
        Assert.That(((await tally.BumpAsync("x", 1)).Value, await Task.Run(tally.Page)), Is.EqualTo((3UL, 3UL)));
        var invalid = Assert.Throws<HttpRequestException>(() => tally.Add(0, []))!;
        Assert.That((invalid.StatusCode, invalid.Message.Contains("between 1 and 9")), Is.EqualTo((HttpStatusCode.BadRequest, true)));
        Assert.That(() => tally.Secret(), Throws.InvalidOperationException.With.Message.Contains("not open to HTTP"));
        Assert.That(
            () => stranger.Http.Client<ITally>(root).BumpAsync("x", 1),
            Throws.InstanceOf<HttpRequestException>().With.Message.Contains("login cookie"));
        Assert.That(await Task.Run(tally.Total), Is.EqualTo(3));
    }

    [Test]
    public async Task An_HTTP_call_has_the_bytes_of_a_hyperapps_page()
    {
        using var server = new CannedServer("""{"Ok":7}""", "7", "7");
        using var http = new HttpClient(server);
        var tally = http.Client<ITally>("http://localhost:1/t:t:a.os/");
        Assert.That(((await tally.BumpAsync("x", 2)).Value, tally.Page()), Is.EqualTo((7UL, 7UL)));
        http.Client<ITally>("http://localhost:1/t:t:a.os", path => "/v2" + path).Total();
        Assert.That(server.Requests, Is.EqualTo(new[]
        {
            """POST /t:t:a.os/api application/json {"Bump":["x",2]}""",
            "GET /t:t:a.os/total",
            """POST /t:t:a.os/v2/api application/json {"Total":null}""",
        }));
    }

    [TestCase("/../other:other:a.os/api")]
    [TestCase("/%2e%2E/other:other:a.os/api")]
    [TestCase("/a\\..\\..")]
    [TestCase("api")]
    public void A_path_cannot_leave_the_process(string path)
    {
        using var server = new CannedServer();
        using var http = new HttpClient(server);
        Assert.That(
            () => http.Client<ITally>("http://localhost:1/t:t:a.os", _ => path).Total(),
            Throws.InvalidOperationException.With.Message.Contains("not under the process's root"));
        Assert.That(() => http.Client<ITally>("t:t:a.os"), Throws.ArgumentException.With.Message.Contains("/todo:todo:you.os"));
    }
}
