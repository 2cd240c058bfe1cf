namespace ProcessLib.Tests;

public sealed class ProxyTests : WebFixture
{
    private const string Default = """{"password":"secret"}""";

    [Test]
    public async Task Behind_nginx_no_visitor_is_local()
    {
        await Bind("/tool", localOnly: true, content: "tool");
        await using var nginx = await Nginx.StartAsync(
            Node,
            ("/defaults/", ""),
            ("/host/", "proxy_set_header Host $host;"),
            ("/sockets/", "proxy_http_version 1.1; proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade;"));

        using (Assert.EnterMultipleScope())
        {
            foreach (var root in new[] { $"{nginx.Url}defaults", $"{nginx.Url}host", $"{nginx.Url}sockets" })
            {
                Assert.That(await Visitor.GetAsync(root + "/our"), Is.EqualTo((200, "fake.dev")));
                Assert.That((await Visitor.SendAsync("POST", root + "/login", Default)).Status, Is.EqualTo(403), root);
                Assert.That((await Visitor.GetAsync(root + Root + "/tool")).Status, Is.EqualTo(403), root);
                Assert.That(
                    (await Visitor.SendAsync("POST", root + RpcMessage.Path, """{"process":"app:demo:pub.os"}""")).Status,
                    Is.EqualTo(403),
                    root);
            }
        }
    }

    [Test]
    [Platform("Linux")]
    public async Task The_default_password_fails_through_a_proxy_that_only_its_account_gives_away()
    {
        Assume.That(Environment.IsPrivilegedProcess, "Only root's nginx runs its workers under another account.");
        await using var nginx = await Nginx.StartAsync(Node, ("/", "proxy_http_version 1.1;"));

        Assert.That((await Visitor.SendAsync("POST", $"{nginx.Url}login", Default)).Status, Is.EqualTo(403));
        Assert.That((await Visitor.SendAsync("POST", "/login", Default)).Status, Is.EqualTo(200));
    }

    [Test]
    public async Task With_the_manuals_configuration_and_a_password_pages_and_sockets_work()
    {
        await Restart(new() { Http = new() { Port = 0, Password = "mine" } });
        await Bind("/", authenticated: true, content: "private");
        await Act("""{"WebSocketBind":{"path":"/","authenticated":true,"extension":false}}""");
        var manual = await File.ReadAllLinesAsync(Repository.PathOf("docs/http.md"));
        var directives = manual.Where(line => line.Contains("  proxy_") && !line.Contains("proxy_pass"));
        await using var nginx = await Nginx.StartAsync(Node, ("/", string.Join('\n', directives)));
        Visitor.Http.BaseAddress = nginx.Url;
        var origin = ("Origin", nginx.Url.ToString());

        Assert.That((await Send("POST", "/login", """{"password":"mine"}""", origin)).StatusCode, Is.EqualTo(HttpStatusCode.OK));
        Assert.That(await Text(Root), Is.EqualTo("private"));
        using var socket = await Visitor.ConnectAsync(Root, origin);
        Assert.That((await App.NextRequestAsync()).Text, Does.Contain("\"forwarded_for\":\"127.0.0.1\""));
    }
}
