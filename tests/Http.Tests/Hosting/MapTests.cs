using System.Net.WebSockets;
using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;

namespace ProcessLib.Tests;

/// <summary><c>MapProcessNode</c>: who reaches which route, and what the process learns of them.</summary>
public sealed class MapTests : ProgramFixture
{
    private const string Ann = """{"host_user":{"name":"ann","claims":{"plugin":["demo:pub.os","todo:template.os"]}}}""";

    [Test]
    public async Task The_process_gets_the_user_as_metadata_and_no_credential()
    {
        await Serve();
        await Bind("/items/:id", authenticated: true);
        string[] secrets =
        [
            "Authorization", "Proxy-Authorization", "X-Api-Key", "X-ARR-ClientCert", "X-Forwarded-Client-Cert", "X-Forwarded-For",
            "X-Forwarded-Prefix", "X-MS-TOKEN-AAD-ID-TOKEN", "RequestVerificationToken", "Referer", "Anything-Else",
        ];
        var asking = Fetch(
            await SignIn(),
            "GET",
            Mounted + "/items/a%2Fb%20c%2541?q=1&access_token=secret&Access%5FToken=secret&token=secret",
            [("Accept", "text/plain"), .. secrets.Select(name => (name, "secret"))]);

        var request = await Answer(content: "hello");
        var seen = request.ReadJson<HttpServerRequest.Http>().Request;
        Assert.That(request.Metadata, Is.EqualTo(Ann));
        Assert.That(seen.Headers.Keys, Is.EquivalentTo(["accept", "host", "x-forwarded-prefix"]));
        Assert.That(
            (seen.Url, seen.Headers["x-forwarded-prefix"]), Is.EqualTo(($"http://127.0.0.1{Root}/items/a%2Fb%20c%2541", "/plugins")));
        Assert.That((seen.QueryParams.Single().Key, request.Text.Contains("secret")), Is.EqualTo(("q", false)));
        Assert.That(await (await asking).Content.ReadAsStringAsync(), Is.EqualTo("hello"));
    }

    [Test]
    public async Task A_handler_and_a_socket_see_the_user_here_and_nobody_on_the_nodes_own_port()
    {
        await Serve();
        await Start(app =>
        {
            app.MapGet("/who", request => Describe(request.User));
            app.MapWebSocket().OnOpen(client => client.Send(Describe(client.User)));
        });
        var ann = await SignIn();
        using var mounted = await ann.ConnectAsync(Mounted);
        using var own = await User.ConnectAsync(Root);

        Assert.That((await ann.GetAsync(Mounted + "/who")).Text, Is.EqualTo("ann demo:pub.os 2 hidden"));
        Assert.That(await mounted.NextTextAsync(), Is.EqualTo("ann demo:pub.os 2 hidden"));
        Assert.That(((await Call("GET", "/who?host_user=ann")).Text, await own.NextTextAsync()), Is.EqualTo(("nobody", "nobody")));

        static string Describe(HttpUser? user) => user is null
            ? "nobody"
            : $"{user.Name} {user.Claim("plugin")} {user.ClaimValues("plugin").Count} {user.Claim("salary") ?? "hidden"}";
    }

    [TestCase(Ann)]
    [TestCase("""{"x":[{}],"host\u005fuser":{"name":"ann"}}""")]
    public async Task A_tool_cannot_name_a_user_through_the_RPC_endpoint(string metadata)
    {
        var message = System.Text.Json.JsonSerializer.Serialize(new { process = App.Address.Process.ToString(), body = "{}", metadata });
        var (status, text) = await Visitor.SendAsync("POST", RpcMessage.Path, message);
        Assert.That((status, text.Contains("host_user"), App.QueuedMessages), Is.EqualTo((400, true, 0)));
    }

    [Test]
    public async Task Without_RequireAuthorization_a_routes_own_access_still_holds()
    {
        await Serve(program => program.MapProcessNode("/plugins", Usual));
        await Bind("/open", content: "x");
        await Bind("/login", authenticated: true, content: "x");
        await Bind("/local", localOnly: true, content: "x");
        await Act("""{"SecureBind":{"path":"/secure","cache":true}}""", BlobOf("x"));
        await Act("""{"WebSocketBind":{"path":"/ws","authenticated":true,"extension":false}}""");
        await Act("""{"WebSocketBind":{"path":"/ext","authenticated":false,"extension":true}}""");
        var (stranger, ann) = (Stranger(), await SignIn());

        // Cookies ignore ports, so this one has the node's login, which counts for nothing here.
        using var owner = Stranger();
        var login = await Visitor.Http.PostAsync("/login", new StringContent("""{"password":"secret"}""", null, "application/json"));
        owner.Http.DefaultRequestHeaders.Add("Cookie", HeaderOf(login, "Set-Cookie")!.Split(';')[0]);

        Assert.That(await Statuses(stranger), Is.EqualTo([200, 302, 302, 404]));
        Assert.That(await Statuses(owner), Is.EqualTo([200, 302, 302, 404]));
        Assert.That(await Statuses(ann), Is.EqualTo([200, 200, 200, 404]));
        Assert.ThrowsAsync<WebSocketException>(() => stranger.ConnectAsync(Mounted + "/ws"));
        Assert.ThrowsAsync<WebSocketException>(() => ann.ConnectAsync(Mounted + "/ext"));
        Assert.That(App.QueuedMessages, Is.Zero);

        static Task<int[]> Statuses(WebUser user) => Task.WhenAll(
            ((string[])["/open", "/login", "/secure", "/local"]).Select(async path => (await user.GetAsync(Mounted + path)).Status));
    }

    [Test]
    public async Task Nothing_of_the_nodes_own_is_served()
    {
        await Serve();
        await User.WaitForAsync("/apps");
        var system = Test.AddProbe("settings:settings:sys");
        await Act("""{"Bind":{"path":"/","authenticated":false,"local_only":false,"cache":true}}""", BlobOf("x"), system);
        var ann = await SignIn();
        string[] paths =
        [
            "", "/", "/login", "/logout", "/our", "/our.js", "/apps", RpcMessage.Path, "/rpc:distro:sys/data/backup",
            "/settings:settings:sys", "/settings%3Asettings%3Asys", "/homepage:homepage:sys/apps", "//login", Root + "/..%2Flogin",
        ];
        foreach (var path in paths)
        {
            var statuses = ((await ann.GetAsync("/plugins" + path)).Status, (await ann.SendAsync("POST", "/plugins" + path, "{}")).Status);
            Assert.That(statuses, Is.EqualTo((404, 404)), path);
        }
    }

    [Test]
    public async Task A_customer_cannot_tell_anothers_package_from_none([Values] bool isAsync)
    {
        var options = isAsync
            ? Usual with { AllowAsync = (http, package) => Task.FromResult(http.User.HasClaim("plugin", package.ToString())) }
            : Usual with { Allow = (http, package) => http.User.HasClaim("plugin", package.ToString()) };
        await Serve(program => program.MapProcessNode("/plugins", options));
        await Bind("/", content: "ann's");
        await Act("""{"WebSocketBind":{"path":"/","authenticated":false,"extension":false}}""");
        var bob = await SignIn("bob");

        Assert.That(await (await SignIn()).GetAsync(Mounted), Is.EqualTo((200, "ann's")));
        Assert.That(
            await bob.GetAsync(Mounted), Is.EqualTo(await bob.GetAsync("/plugins/app:other:pub.os")).And.Not.EqualTo((200, "ann's")));
        Assert.That(
            ((await bob.GetAsync("/plugins/app%3ademo%3Apub.os")).Status, (await Stranger().GetAsync(Mounted)).Status),
            Is.EqualTo((404, 302)));
        Assert.ThrowsAsync<WebSocketException>(() => bob.ConnectAsync(Mounted));
    }

    [Test]
    public async Task A_response_has_only_headers_that_speak_for_itself()
    {
        await Serve(program => program.MapProcessNode("/plugins", Usual with { ResponseHeaders = ["X-Total"] }));
        await Bind("/");
        string[] forbidden =
        [
            "Set-Cookie", "Clear-Site-Data", "Strict-Transport-Security", "Alt-Svc", "Service-Worker-Allowed", "WWW-Authenticate", "NEL",
            "Access-Control-Allow-Origin", "Refresh", "Link", "X-Accel-Redirect", "CDN-Cache-Control",
        ];
        var asking = Fetch(await SignIn(), "GET", Mounted);
        await Answer(
            $$$"""
            {"status":200,"headers":{{{{string.Concat(forbidden.Select(name => $"\"{name}\":\"a=b\","))}}} "X-Total":"3",
            "Cache-Control":"public, s-maxage=60, max-age=5","content-security-policy":"img-src *","Content-Type":"text/plain, text/html"}}
            """,
            "x");

        using var response = await asking;
        Assert.That(forbidden.Where(name => HeaderOf(response, name) is not null), Is.Empty);
        Assert.That(
            ((string[])["X-Total", "Cache-Control", "Content-Type", "X-Content-Type-Options"]).Select(name => HeaderOf(response, name)),
            Is.EqualTo(["3", "max-age=5, private", "application/octet-stream", "nosniff"]));
        Assert.That(
            HeaderOf(response, "Content-Security-Policy"),
            Does.StartWith("sandbox ").And.EndWith(", img-src *").And.Not.Contain("same-origin"));
        await Test.WaitForPrintAsync("left out the header 'Set-Cookie'");
    }

    [TestCase("next?a=1#b", Mounted + "/dir/next?a=1#b")]
    [TestCase(Root + "/x", Mounted + "/x")]
    [TestCase(Mounted + "/x", Mounted + "/x")]
    [TestCase("http://127.0.0.1/worker:demo:pub.os", "/plugins/worker:demo:pub.os")]
    [TestCase("/admin", null)]
    [TestCase("../../../admin", null)]
    [TestCase(Root + "/%2e%2e/%2E%2E/admin", null)]
    [TestCase(Root + "/..%2f..%2fadmin", null)]
    [TestCase(Root + @"/..\\..\\admin", null)]
    [TestCase("/app:other:pub.os", null)]
    [TestCase("//localhost" + Root, null)]
    [TestCase("javascript:alert(1)", null)]
    public async Task A_redirect_stays_within_the_package(string link, string? expected)
    {
        await Serve();
        await Bind("/");
        var asking = Fetch(await SignIn(), "POST", Mounted + "/dir/page");
        await Answer($$$"""{"status":307,"headers":{"location":"{{{link}}}"}}""");

        using var response = await asking;
        Assert.That(((int)response.StatusCode, HeaderOf(response, "Location")), Is.EqualTo((expected is null ? 502 : 307, expected)));
    }

    [TestCase("Origin", "null", 403)]
    [TestCase("Origin", "http://other.localhost", 403)]
    [TestCase("Origin", "http://ui.localhost", 200)]
    [TestCase("Sec-Fetch-Site", "cross-site", 403)]
    [TestCase("Sec-Fetch-Site", "same-site", 403)]
    [TestCase("Sec-Fetch-Site", "same-origin", 200)]
    [TestCase("Service-Worker", "script", 403)]
    public async Task Only_origins_that_the_program_trusts_may_use_the_cookie(string header, string value, int status)
    {
        await Serve(
            program => program.UseRouting().UseCors().UseEndpoints(routes => routes.MapProcessNode("/plugins", Usual)),
            builder => builder.Services.AddCors(
                cors => cors.AddDefaultPolicy(ui => ui.WithOrigins("http://ui.localhost").AllowCredentials())));
        await Bind("/", content: "x");
        Assert.That((int)(await Fetch(await SignIn(), "GET", Mounted, (header, value))).StatusCode, Is.EqualTo(status));
    }

    [Test]
    public async Task A_page_is_not_sent_if_a_middleware_takes_its_sandbox_away()
    {
        await Serve(program =>
        {
            program.Use((http, next) =>
            {
                http.Response.OnStarting(() => Task.FromResult(http.Response.Headers.ContentSecurityPolicy = "img-src *"));
                return next(http);
            });
            program.MapProcessNode("/plugins", Usual);
        });
        await Bind("/", content: "<script></script>");

        Assert.ThrowsAsync<HttpRequestException>(() => Stranger().GetAsync(Mounted));
        await Test.WaitForPrintAsync("append to that header");
    }

    [Test]
    public async Task The_lower_of_the_two_limits_on_a_body_holds()
    {
        await Serve(build: builder => builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = 10));
        await Bind("/");
        Assert.That(
            await (await SignIn()).SendAsync("POST", Mounted, "eleven byte"),
            Is.EqualTo((413, "The body is over the limit of 10 bytes.\n")));
    }

    [Test]
    public async Task One_packages_sockets_leave_room_for_anothers()
    {
        const string Open = """{"WebSocketBind":{"path":"/","authenticated":true,"extension":false}}""";
        await Restart(Options with { Limits = new() { MaxWebSockets = 4 } });
        await Serve();
        await Act(Open);
        await Act(Open, by: Test.AddProbe("app:other:pub.os"));
        var ann = await SignIn();
        using WebSocket first = await ann.ConnectAsync(Mounted), second = await ann.ConnectAsync(Mounted);

        Assert.That(() => ann.ConnectAsync(Mounted), Throws.TypeOf<WebSocketException>().With.Message.Contains("503"));
        using var neighbour = await ann.ConnectAsync("/plugins/app:other:pub.os");
        Assert.That(neighbour.State, Is.EqualTo(WebSocketState.Open));
    }

    [Test]
    public async Task A_request_waits_out_an_upgrade()
    {
        await Serve();
        Node.Verbosity = 2;
        var hold = Node.Services.Find<HttpServerService>()!.Hold(App.Address.Package);
        var asking = (await SignIn()).GetAsync(Mounted);
        await Test.WaitForPrintAsync("waits for its new version");
        await Bind("/", content: "new");
        hold.Dispose();
        Assert.That(await asking, Is.EqualTo((200, "new")));
    }

    [Test]
    public async Task A_socket_opens_by_HTTP_2_and_closes_as_the_program_stops()
    {
        await Serve(
            program => program.MapProcessNode("/plugins", Usual),
            builder => builder.WebHost.ConfigureKestrel(
                kestrel => kestrel.ConfigureEndpointDefaults(at => at.Protocols = HttpProtocols.Http2)));
        await Start(app => app.MapWebSocket().AllowAnonymous().OnMessage((client, message) => client.Send(message.Text + "!")));
        using var socket = new ClientWebSocket();
        using var invoker = new HttpMessageInvoker(new SocketsHttpHandler { UseProxy = false });
        (socket.Options.HttpVersion, socket.Options.HttpVersionPolicy) = (HttpVersion.Version20, HttpVersionPolicy.RequestVersionExact);
        await socket.ConnectAsync(new Uri($"ws://{ProgramUrl.Authority}{Mounted}"), invoker, default);
        await socket.SendTextAsync("hi");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("hi!"));

        Program.Lifetime.StopApplication();
        Assert.That(
            ((await socket.NextAsync()).Type, socket.CloseStatus),
            Is.EqualTo((WebSocketMessageType.Close, WebSocketCloseStatus.EndpointUnavailable)));
    }

    [Test]
    public async Task It_works_on_a_test_server_with_a_path_base_and_a_node_that_has_no_port()
    {
        await Serve(
            program =>
            {
                program.UsePathBase("/base").UseRouting().Use((http, next) =>
                {
                    http.User = new ClaimsPrincipal(Principal("ann"));
                    return next(http);
                });
                program.MapGroup("/{tenant}").MapProcessNode("/plugins");
            },
            builder =>
            {
                builder.WebHost.UseTestServer();
                builder.Services.AddProcessNode(options => options with { Limits = new() { MaxHttpBodyBytes = 8 } });
            });
        var running = new TaskCompletionSource();
        var node = Program.Services.GetRequiredService<Node>();
        node.StartProcess(new ProcessDefinition(ProcessId.Parse(Root[1..]), ProcessProgram.InProcess(_ =>
        {
            var app = ProcessApp.Create();
            app.MapPost(
                "/{id}",
                request => $"{request.User!.Name} {request.Route("id")} {request.ReadText()} {request.Header("x-forwarded-prefix")}");
            app.MapWebSocket().OnMessage((client, message) => client.Send($"{client.User!.Name} {message.Text}"));
            app.OnStart(() => running.SetResult());
            app.Run();
        }))
        {
            IsPublic = true,
            Capabilities = [Capability.Messaging(SystemProcesses.HttpServer.At(node.Name))],
        });
        await running.Task.WaitAsync(WebUser.Patience);
        using var client = Program.GetTestClient();

        using var answer = await client.PostAsync($"/base/a'b{Mounted}/x%20y", new StringContent("body"));
        using var large = await client.PostAsync($"/base/acme{Mounted}/x", new StringContent("nine byte"));
        using var socket =
            await Program.GetTestServer().CreateWebSocketClient().ConnectAsync(new($"ws://localhost/base/acme{Mounted}"), default);
        await socket.SendTextAsync("hi");
        Assert.That(await answer.Content.ReadAsStringAsync(), Is.EqualTo("ann x y body /base/a%27b/plugins"));
        Assert.That(((int)large.StatusCode, await socket.NextTextAsync(), node.HttpUrl), Is.EqualTo((413, "ann hi", (Uri?)null)));
    }

    [Test]
    public void A_program_with_no_node_is_told_what_to_add() => Assert.That(
        () => Serve(program => program.MapProcessNode("/plugins")),
        Throws.InvalidOperationException.With.Message.Contains("AddProcessNode"));
}
