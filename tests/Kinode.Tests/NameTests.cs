namespace ProcessLib.Tests;

/// <summary>Ids, wherever a process meets them (ID-3, HTTP-K1).</summary>
public sealed class NameTests : DialectFixture
{
    private const string Unbind = """{"Unbind":{"path":"/"}}""";

    [TestCase(Dialect.Hyperware, AppId, false)]
    [TestCase(Dialect.Kinode1, AppId, false)]
    [TestCase(Dialect.Kinode09, AppId, true)]
    [TestCase(Dialect.Kinode07, "a:b:my_name.os", true)]
    [TestCase(Dialect.Kinode09, "My_app:b:c", false)]
    [TestCase(Dialect.Kinode09, "http_server:distro:sys", false)]
    [TestCase(Dialect.Kinode09, "main:app_store:sys", false)]
    public void Only_an_early_process_may_have_underscores_and_never_a_name_of_the_system(Dialect dialect, string id, bool isAllowed) =>
        Assert.That(() => Old(dialect, id), isAllowed ? Throws.Nothing : Throws.ArgumentException);

    [TestCase("our@http_server:distro:sys", Unbind, """{"Ok":null}""")]
    [TestCase(
        "fake.dev@http_client:distro:sys",
        """{"WebSocketClose":{"channel_id":1}}""",
        """{"Err":{"WsCloseFailed":{"channel_id":1}}}""")]
    [TestCase("our@main:app_store:sys", "\"Apis\"", """{"ApisResponse":{"apis":[]}}""")]
    public async Task The_system_answers_to_its_old_names_and_under_them(string target, string body, string answer)
    {
        var response = await Old().CallAsync(Ask(Address.Parse(target), body));
        Assert.That((response.Source.ToString(), response.Text), Is.EqualTo((target.Replace("our@", "fake.dev@"), answer)));
    }

    [TestCase(Dialect.Hyperware)]
    [TestCase(Dialect.Kinode1)]
    public void Later_dialects_do_not_know_them(Dialect dialect) =>
        Assert.That(() => Old(dialect, "app").CallAsync(Ask(Service("http_server"), Unbind)), Throws.TypeOf<SendException>());

    [Test]
    public async Task Old_and_new_processes_exchange_bodies_blobs_and_contexts_untouched([Values] Dialect dialect)
    {
        const string Body = """{"path":"/a:b/c","action":{"ReadExact":5}}""";
        var (old, current) = (Old(dialect, "old"), Test.AddProbe("current"));

        await old.SendAsync(
            Ask(current.Address, Body) with
            {
                Blob = BlobOf("there", "a/b"),
                Metadata = "m",
                Context = "mine"u8.ToArray(),
            });
        var request = await current.NextRequestAsync();
        Assert.That(
            (request.Source, request.Text, TextOf(request.Blob), request.Blob!.Mime, request.Metadata),
            Is.EqualTo((old.Address, Body, "there", "a/b", "m")));
        await current.RespondAsync(request, new Response("""{"Err":"NoBlob"}""") { Blob = BlobOf("back") });
        var response = await old.NextResponseAsync();
        Assert.That(
            (response.Text, TextOf(response.Blob), Encoding.UTF8.GetString(response.Context!.Value.Span)),
            Is.EqualTo(("""{"Err":"NoBlob"}""", "back", "mine")));

        var call = current.CallAsync(Ask(old.Address, "ping"));
        await old.RespondAsync(await old.NextRequestAsync(), new Response("pong"));
        Assert.That((await call).Text, Is.EqualTo("pong"));
    }

    [TestCase(null)]
    [TestCase("")]
    [TestCase("note")]
    public async Task A_context_comes_back_as_it_was(string? context)
    {
        var request = Ask(Service("http_server"), Unbind);
        var response = await Old().RunAsync(process =>
        {
            process.Standard.SendRequest(context is null ? request : request with { Context = Encoding.UTF8.GetBytes(context) });
            return (IncomingResponse)process.Standard.Receive();
        });
        Assert.That(response.Context is { } bytes ? Encoding.UTF8.GetString(bytes.Span) : null, Is.EqualTo(context));
    }

    [TestCase("our@http_server:distro:sys", Unbind)]
    [TestCase("our@http-server:distro:sys", Unbind)]
    [TestCase("our@vfs:distro:sys", """{"path":"/a:b/c/d","action":{"ReadExact":5}}""")]
    public async Task A_send_error_has_the_request_as_it_was_written(string target, string body)
    {
        var old = Test.AddProbe(AppId, definition => In(Dialect.Kinode09)(Bare(definition)));
        var request = Ask(Address.Parse(target), body) with { Blob = BlobOf("cargo") };
        await old.SendAsync(request);

        foreach (var error in new[] { await old.NextErrorAsync(), Assert.ThrowsAsync<SendException>(() => old.CallAsync(request))!.Error })
            Assert.That(
                (error.Request.Target.ToString(), Encoding.UTF8.GetString(error.Request.Body.Span), TextOf(error.Request.Blob)),
                Is.EqualTo((target, body, "cargo")));
    }

    [Test]
    public async Task A_capability_has_each_holders_spelling()
    {
        var (old, current) = (Old(), Test.AddProbe("current"));
        old.Allow(current.Address);
        var (early, now) = (Capability.Messaging(Service("http_server")), Capability.Messaging(Service("http-server")));
        Assert.That(await StoreOf(old), Does.Contain(early).And.Not.Contain(now));

        await old.SendAsync(new Request(current.Address, "") { Capabilities = [early] });
        Assert.That((await current.NextRequestAsync()).Capabilities, Is.EqualTo(new[] { now }));
        await old.RunAsync(process => process.DropCapabilities(early));
        Assert.That(Node.GetProcesses()[old.Address.Process].Capabilities, Does.Not.Contain(now));

        await current.SendAsync(new Request(old.Address, "") { Capabilities = [now] });
        var offered = (await old.NextRequestAsync()).Capabilities;
        Assert.That(offered, Is.EqualTo(new[] { early }));
        await old.RunAsync(process => process.SaveCapabilities(offered));
        Assert.That(await Say(old, "http_server", Unbind), Is.EqualTo("""{"Ok":null}"""));
    }

    [Test]
    public async Task On_exit_requests_are_stored_in_the_current_spelling()
    {
        var old = Old();
        var kept = await old.RunAsync(process =>
        {
            process.OnExit = OnExit.Send(new Request(Service("http_server"), Unbind));
            return process.OnExit;
        });

        Assert.That(kept.Requests.Single().Target, Is.EqualTo(Service("http_server")));
        Assert.That(Node.GetProcesses()[old.Address.Process].OnExit.Requests.Single().Target, Is.EqualTo(Service("http-server")));
    }

    [Test]
    public async Task The_kernels_commands_take_and_give_the_old_names()
    {
        var old = Old();
        const string Right = """{"issuer":"fake.dev@http_client:distro:sys","params":"\"x\""}""";
        await old.SendAsync(
            new Request(Service("kernel"), $$$"""{"GrantCapabilities":{"target":"http_server:distro:sys","capabilities":[{{{Right}}}]}}""")
        );

        Assert.That(
            Node.GetProcesses()[SystemProcesses.HttpServer].Capabilities,
            Does.Contain(new Capability(Service("http-client"), "\"x\"")));
        Assert.That(
            await Say(old, "kernel", """{"Debug":{"HasCap":{"on":"http_server:distro:sys","cap":""" + Right + "}}}"),
            Is.EqualTo("""{"Debug":{"HasCap":true}}"""));
        Assert.That(await Say(old, "kernel", """{"Debug":{"Process":"http_server:distro:sys"}}"""), Does.Contain(Right));
        Assert.That(
            await Say(old, "kernel", """{"Debug":"ProcessMap"}"""),
            Does.Contain("\"main:app_store:sys\":{").And.Not.Contain("http-server"));
    }
}
