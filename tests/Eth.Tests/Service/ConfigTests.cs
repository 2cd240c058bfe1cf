using System.Text;

namespace ProcessLib.Eth.Tests;

public sealed class ConfigTests : ServiceFixture
{
    private const string Secret = "s3cr3t-t0ken";

    private const string Relay = """
        {"chain_id":1,"trusted":true,"provider":{"Node":{"hns_update":{"name":"relay.os","public_key":"0x01","ips":["127.0.0.1"],"ports":{"ws":9},"routers":[]},"use_as_provider":false}}}
        """;

    private static readonly string A = Entry("ws://a.invalid");
    private static readonly string B = Entry("ws://b.invalid");

    protected override NodeOptions Options => new() { Verbosity = 3 };

    [Test]
    public async Task It_needs_the_root_capability()
    {
        Assert.That(await AsApp("\"GetProviders\""), Is.EqualTo("\"PermissionDenied\""));
        Assert.That(
            await App.RunAsync(process => Assert.Throws<EthException>(process.Eth.Config.SetPublic)!.Message),
            Does.Contain("\"root\":true"));
        Node.Grant(App.Address.Process, EthConfigClient.RootCapability(Node.Name));
        Assert.That(await AsApp("\"GetAccessSettings\""), Is.EqualTo("""{"AccessSettings":{"public":false,"allow":[],"deny":[]}}"""));
    }

    [Test]
    public async Task Providers_are_added_first_with_urls_before_nodes()
    {
        foreach (var entry in (string[])[A, """{"chain_id":1,"trusted":false,"provider":{"RpcUrl":"ws://b.invalid"}}""", Relay])
            Assert.That(await AsRoot($$"""{"AddProvider":{{entry}}}"""), Is.EqualTo(Ok));
        Assert.That(await AsRoot("\"GetProviders\""), Is.EqualTo($$"""{"Providers":[{{B}},{{A}},{{Relay}}]}"""));
        await AsRoot($$"""{"AddProvider":{{A}}}""");
        Assert.That(await AsRoot("""{"RemoveProvider":[1,"relay.os"]}"""), Is.EqualTo(Ok));
        Assert.That(await AsRoot("""{"RemoveProvider":[2,"ws://a.invalid"]}"""), Is.EqualTo("\"ProviderNotFound\""));
        Assert.That(await AsRoot($$"""{"SetProviders":[{{A}},{{Entry("ftp://c.invalid")}}]}"""), Is.EqualTo(Err("MalformedRequest")));
        Assert.That(await AsRoot("\"GetProviders\""), Is.EqualTo($$"""{"Providers":[{{A}},{{B}}]}"""));
    }

    [Test]
    public async Task The_client_wraps_every_action()
    {
        Node.Grant(App.Address.Process, EthConfigClient.RootCapability(Node.Name));
        await App.RunAsync(async process =>
        {
            var (config, url) = (process.Eth.Config, ProviderConfig.ForUrl(1, "wss://a.invalid", new RpcAuthorization.Bearer(Secret)));
            config.SetProviders([ProviderConfig.ForNode(1, "relay.os")]);
            await config.AddProviderAsync(url);
            Assert.That((config.RemoveProvider(1, "relay.os"), config.RemoveProvider(1, "relay.os")), Is.EqualTo((true, false)));
            Assert.That(config.GetProviders(), Is.EqualTo([url]));
            config.SetPublic();
            foreach (var node in (string[])["a.os", "b.os", "a.os"])
                config.Allow(node);
            config.Unallow("b.os");
            config.Deny("c.os");
            config.Deny("d.os");
            config.Undeny("c.os");
            Assert.That(() => config.Deny("E.os"), Throws.ArgumentException);
            Assert.That(RawJson.From(config.GetAccess()).ToString(), Is.EqualTo("""{"public":true,"allow":["a.os"],"deny":["d.os"]}"""));
            config.SetPrivate();
            Assert.That(((await config.GetAccessAsync()).IsPublic, config.GetState().ActiveSubscriptions.Count), Is.EqualTo((false, 0)));
        });
    }

    [Test]
    public async Task Changes_outlive_the_node_in_private_files_and_the_options_providers_do_not()
    {
        using var home = new TempFolder();
        await Reboot(new() { Home = home.Path, Eth = new() { Providers = [ProviderConfig.ForUrl(1, "ws://b.invalid")] } });
        await AsRoot($$"""{"AddProvider":{{A}}}""");
        await AsRoot("""{"DenyNode":"x.os"}""");
        await Reboot(new() { Home = home.Path });
        Assert.That(await AsRoot("\"GetProviders\""), Is.EqualTo($$"""{"Providers":[{{A}}]}"""));
        Assert.That(await AsRoot("\"GetAccessSettings\""), Does.Contain("""["x.os"]"""));
        if (!OperatingSystem.IsWindows())
            Assert.That(
                File.GetUnixFileMode(Path.Combine(home.Path, ".eth_providers")),
                Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
        await Reboot(new());
    }

    [Test]
    public async Task A_file_with_a_mistake_is_reported_by_line_and_kept()
    {
        using var home = new TempFolder();
        var (path, text) = (Path.Combine(home.Path, ".eth_providers"), $$$$"""
            [ // mine
              {{{{A}}}},
              {"chain_id":1,"provider":{"RpcUrl":{"url":"ws://b.invalid","auth":"{{{{Secret}}}}"}}},
            ]
            """);
        await File.WriteAllTextAsync(path, text, Encoding.Unicode);
        await File.WriteAllTextAsync(Path.Combine(home.Path, ".eth_access_settings"), """{"public":true,"allow":[],"deny":["X.os "]}""");
        await Reboot(new() { Home = home.Path });
        Assert.That((await Test.WaitForPrintAsync(".eth_providers:3")).Text, Does.Contain("auth").And.Not.Contain(Secret));
        Assert.That(await AsRoot("\"GetProviders\""), Is.EqualTo($$"""{"Providers":[{{A}}]}"""));
        Assert.That(await AsRoot("\"GetAccessSettings\""), Does.Contain("\"public\":false"));
        Assert.That(await AsRoot("""{"DenyNode":"X.os"}"""), Is.EqualTo(Err("MalformedRequest")));
        await Use();
        Assert.That(await File.ReadAllTextAsync(path + ".bad"), Is.EqualTo(text));
        await Reboot(new());
    }

    [Test]
    public async Task Credentials_are_sent([Values("ws", "http")] string scheme)
    {
        Server.Answer(call => call.Result("1"));
        (string Login, string Auth, string? Header)[] cases =
        [
            ("", "null", null), ("", """{"Bearer":"abc"}""", "Bearer abc"), ("", """{"Raw":"Key abc"}""", "Key abc"),
            ("", """{"Basic":"dTpw"}""", "Basic dTpw"), ("", """{"Basic":"u:p"}""", "Basic dTpw"), ("u:p@", "null", "Basic dTpw"),
        ];
        foreach (var (login, auth, header) in cases)
        {
            var url = Server.Url(scheme).Replace("//", "//" + login, StringComparison.Ordinal) + "/v2/k?x=1";
            await AsRoot(
                $$$$"""{"SetProviders":[{"chain_id":1,"trusted":true,"provider":{"RpcUrl":{"url":"{{{{url}}}}","auth":{{{{auth}}}} }}}]}"""
            );
            await AsApp(Call("eth_call"));
            Assert.That(
                await Server.NextAsync("eth_call") is var call ? (call.Authorization, call.Path) : default,
                Is.EqualTo((header, "/v2/k?x=1")));
        }
    }

    [Test]
    public async Task Credentials_appear_in_no_print_or_error(
        [Values("ws", "http")] string scheme,
        [Values("/v2/KEY", "?key=KEY", " --auth-type bearer --auth-value KEY")] string where)
    {
        using var down = new Cable();
        Server.Answer(call => call.Error(-32602, $"bad key {Secret}", $",\"data\":\"{Secret}\""));
        foreach (var url in (string[])[Server.Url(scheme), down.Url(scheme)])
            Assert.That(
                (
                    await Node.RunLineAsync(
                        $"add-rpcurl-provider {url}{where.Replace("KEY", Secret, StringComparison.Ordinal)} --chain-id 1")).Succeeded);
        await Node.RunLineAsync("get-providers");
        await Node.RunLineAsync($"add-rpcurl-provider htp://a.invalid/{Secret}");
        Assert.That(
            await AsApp(Call("eth_call")),
            Is.EqualTo("""{"Err":{"RpcError":{"code":-32602,"message":"bad key ***","data":null}}}"""));
        Assert.That(string.Join('\n', Test.Prints), Does.Contain("failed: the connection").And.Not.Contain(Secret));
        Assert.That(
            ProviderConfig.ForUrl(1, $"wss://u:{Secret}@a.invalid/{Secret}", new RpcAuthorization.Raw(Secret)).ToString(),
            Does.Not.Contain(Secret));
    }

    [Test]
    public async Task The_scripts_edit_the_providers()
    {
        string[] lines =
        [
            "add-rpcurl-provider wss://a.invalid/key --trusted true",
            $"add-node-provider 10 relay.os 0x{new string('a', 64)} 127.0.0.1 9",
            "get-providers",
        ];
        foreach (var line in lines)
            Assert.That((await Node.RunLineAsync(line)).Error, Is.Null);
        await Test.WaitForPrintAsync("chain 10: relay.os (node)\nchain 8453: wss://a.invalid/*** (trusted)");
        Assert.That((await Node.RunLineAsync("remove-provider 8453 wss://a.invalid/***")).Error, Is.Null);
        Assert.That((await Node.RunLineAsync("remove-provider 10 relay.os")).Error, Is.Null);
        Assert.That(await AsRoot("\"GetProviders\""), Is.EqualTo("""{"Providers":[]}"""));
    }

    [TestCase("remove-provider 1 relay.os", "no such provider")]
    [TestCase("remove-provider base relay.os", "by its number")]
    [TestCase("add-rpcurl-provider", "Usage")]
    [TestCase("add-rpcurl-provider a.invalid", "starts with ws://")]
    [TestCase("add-rpcurl-provider ws://a.invalid --auth-type bearer", "give both")]
    [TestCase("add-rpcurl-provider ws://a.invalid --chain-id", "needs a value")]
    [TestCase("add-node-provider 1 relay.os 0x12 127.0.0.1 9", "64 hex digits")]
    [TestCase("add-node-provider 1 a@b", "named as a node is")]
    public async Task A_script_says_what_is_wrong(string line, string reason) =>
        Assert.That((await Node.RunLineAsync(line)).Error, Does.Contain(reason));
}
