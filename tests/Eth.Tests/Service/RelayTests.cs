using System.Text.Json;

namespace ProcessLib.Eth.Tests;

public sealed class RelayTests
{
    private TestNetwork _network;
    private ScriptedProvider _server;
    private TestNode _relay;
    private TestNode _client;
    private Probe _app;

    [SetUp]
    public async Task Start()
    {
        (_network, _server) = (new TestNetwork(), await ScriptedProvider.StartAsync());
        _server.Answer(call => call.Result("\"0xa\""));
        _relay = await _network.StartNodeAsync(
            "relay.os",
            With(ProviderConfig.ForUrl(1, _server.Url())) with
            {
                Limits = new() { MaxEthRelayBurst = 5 },
                Verbosity = 1,
            });
        _client = await _network.StartNodeAsync("client.os", With(ProviderConfig.ForNode(1, "relay.os")));
        _app = _client.AddProbe("app");
        await Configure(_relay, """{"AllowNode":"client.os"}""");
    }

    [TearDown]
    public async Task Stop()
    {
        await _client.DisposeAsync();
        await _relay.DisposeAsync();
        await _network.DisposeAsync();
        await _server.DisposeAsync();
    }

    [Test]
    public async Task A_node_with_no_provider_reads_a_real_chain_through_another_until_it_is_denied()
    {
        await using var anvil = await Anvil.StartAsync();
        await _relay.Node.RunLineAsync($"add-rpcurl-provider {anvil.WebSocketUrl} --chain-id 31337");
        await _client.Node.RunLineAsync("add-node-provider 31337 relay.os");
        Task<System.Numerics.BigInteger> Read() =>
            _app.RunAsync(process => process.Eth.Chain(Anvil.ChainId).GetBalance(EthAddress.Parse(Anvil.Account)));

        Assert.That(await Read(), Is.EqualTo(EthUnits.Ether(10_000)));
        await Configure(_relay, """{"DenyNode":"client.os"}""");
        Assert.That(Assert.ThrowsAsync<EthException>(Read).Error, Is.TypeOf<EthError.PermissionDenied>());
    }

    [TestCase("""{"UnallowNode":"client.os"}""", "\"SetPrivate\"", false)]
    [TestCase("""{"UnallowNode":"client.os"}""", "\"SetPublic\"", true)]
    [TestCase("""{"DenyNode":"client.os"}""", "\"SetPublic\"", false)]
    [TestCase("""{"DenyNode":"client.os"}""", """{"UndenyNode":"client.os"}""", true)]
    public async Task Access_follows_the_settings(string first, string second, bool isServed)
    {
        await Configure(_relay, first);
        await Configure(_relay, second);
        Assert.That(await FailureOfCall(), isServed ? Is.Null : Is.TypeOf<EthError.PermissionDenied>());
    }

    [Test]
    public async Task Another_node_cannot_see_the_settings() =>
        Assert.That((await _client.CallAsync(EthOf(_relay), "\"GetProviders\"")).Text, Is.EqualTo("\"PermissionDenied\""));

    [Test]
    public async Task A_node_gets_a_burst_and_then_one_action_each_200_ms()
    {
        for (var i = 0; i < 5; i++)
            Assert.That(await FailureOfCall(), Is.Null);
        Assert.That(await FailureOfCall(), Is.TypeOf<EthError.RateLimited>());
        _relay.Clock.Advance(TimeSpan.FromMilliseconds(200));
        Assert.That(
            new[] { await FailureOfCall(), await FailureOfCall() },
            Is.EqualTo(new EthError?[] { null, new EthError.RateLimited() }));
    }

    [Test]
    public async Task A_result_too_large_for_the_network_is_an_error_and_not_a_timeout()
    {
        _server.Answer(call => call.Result($"\"{new string('a', 11 << 20)}\""));
        var answer = await _client.CallAsync(EthOf(_relay), """{"Request":{"chain_id":1,"method":"eth_getLogs","params":[]}}""");
        Assert.That(answer.Text, Does.Contain("RpcError").And.Contain("ask for less"));
    }

    [Test]
    public async Task A_circle_of_relays_ends_and_so_does_an_offline_one()
    {
        var third = await _network.StartNodeAsync("third.os", With(ProviderConfig.ForNode(1, "client.os")));
        await Configure(
            _relay,
            RawJson.From<EthConfigAction>(new EthConfigAction.SetProviders([ProviderConfig.ForNode(1, "third.os")])).ToString());
        await Configure(third, "\"SetPublic\"");
        await Configure(_client, "\"SetPublic\"");
        Assert.That(await FailureOfCall(), Is.TypeOf<EthError.NoRpcForChain>());
        _network.Cut(_client, _relay);
        Assert.That(await FailureOfCall(), Is.TypeOf<EthError.NoRpcForChain>());
        await _client.WaitForPrintAsync("relay.os of chain 1 failed: it is offline");
    }

    [Test]
    public async Task A_subscription_is_relayed_under_another_id_that_no_third_node_can_use()
    {
        await SubscribeAsync();
        var state = JsonElement.Parse((await _client.CallAsync(EthOf(_client), "\"GetState\"")).Text);
        var relayed = state
            .GetProperty("State")
            .GetProperty("active_subscriptions")
            .GetProperty(_app.Address.ToString())
            .EnumerateObject()
            .Single();
        Assert.That((relayed.Name == "7", relayed.Value.GetString()), Is.EqualTo((false, "relay.os")));

        var third = await _network.StartNodeAsync("third.os");
        var stranger = third.AddProbe("stranger");
        await stranger.SendAsync(new Request(EthOf(_client), $$$"""{"Err":{"id":{{{relayed.Name}}},"error":"forged"}}"""));
        await stranger.SendAsync(new Request(EthOf(_client), $$$"""{"Ok":{"id":{{{relayed.Name}}},"result":"forged"}}"""));
        Assert.That((await stranger.NextRequestAsync()).Text, Is.EqualTo($$"""{"UnsubscribeLogs":{{relayed.Name}}}"""));
        await _server.NotifyAsync("1");
        Assert.That((await _app.NextRequestAsync()).Text, Is.EqualTo("""{"Ok":{"id":7,"result":1}}"""));

        Assert.That(await _app.RunAsync(process => process.Eth.Chain(1).Unsubscribe(7)));
        await _server.NextAsync("eth_unsubscribe");
    }

    [Test]
    public async Task Denying_a_node_ends_its_subscriptions()
    {
        await SubscribeAsync();
        await Configure(_relay, """{"DenyNode":"client.os"}""");
        Assert.That((await _app.NextRequestAsync()).Text, Does.StartWith("""{"Err":{"id":7,""").And.Contain("no longer"));
        await _server.NextAsync("eth_unsubscribe");
    }

    [Test]
    public async Task When_the_nodes_lose_each_other_both_ends_give_the_subscription_up()
    {
        await SubscribeAsync();
        _network.Cut(_client, _relay);
        var (update, unsubscribe) = (_app.NextRequestAsync(), _server.NextAsync("eth_unsubscribe"));
        await _network.AdvanceAsync(TimeSpan.FromHours(3));
        await unsubscribe;
        Assert.That((await update).Text, Is.EqualTo("""{"Err":{"id":7,"error":"The relay relay.os is offline."}}"""));
    }

    [Test]
    public async Task An_update_that_is_lost_between_the_nodes_ends_the_subscription([Values] bool isLast)
    {
        await SubscribeAsync();
        await _server.NotifyAsync("1");
        Assert.That((await _app.NextRequestAsync()).Text, Is.EqualTo("""{"Ok":{"id":7,"result":1}}"""));
        await _network.AdvanceAsync(TimeSpan.FromSeconds(70));
        await _server.NotifyAsync("2");
        Assert.That((await _app.NextRequestAsync()).Text, Is.EqualTo("""{"Ok":{"id":7,"result":2}}"""), "Keepalives find nothing amiss.");

        _network.Cut(_client, _relay);
        await _server.NotifyAsync("3");
        await _relay.WaitForPrintAsync("could not reach client.os");
        await _network.WaitUntilIdleAsync();
        _network.Heal(_client, _relay);
        await (isLast ? _network.AdvanceAsync(TimeSpan.FromSeconds(30)) : _server.NotifyAsync("4"));
        Assert.That(
            (await _app.NextRequestAsync()).Text,
            Is.EqualTo("""{"Err":{"id":7,"error":"An update from the relay relay.os was lost."}}"""));
        await _server.NextAsync("eth_unsubscribe");
    }

    [Test]
    public async Task A_keepalive_is_met_with_silence_and_renews_a_lease()
    {
        var (relay, minute) = (EthOf(_relay), TimeSpan.FromMinutes(1));
        async Task<string> Ask(string body) => (await _app.CallAsync(new Request(relay, body) { Timeout = minute })).Text;

        Assert.That(await Ask("""{"SubscribeLogs":{"sub_id":7,"chain_id":1,"kind":"logs","params":null}}"""), Is.EqualTo("\"Ok\""));
        for (var i = 0; i < 2; i++)
        {
            // The second answer shows that the first keepalive has been read.
            await _app.SendAsync(new Request(relay, "7") { Timeout = minute });
            Assert.That(await Ask("8"), Is.EqualTo("""{"Err":{"id":8,"error":"Subscription not found"}}"""));
            _relay.Clock.Advance(119 * minute);
            await _app.NextErrorAsync();
        }

        _relay.Clock.Advance(minute);
        Assert.That((await _app.NextRequestAsync()).Text, Is.EqualTo("""{"Err":{"id":7,"error":"No keepalive came."}}"""));
    }

    private static NodeOptions With(ProviderConfig provider) => new() { Eth = new() { Providers = [provider] } };

    private static Address EthOf(TestNode node) => SystemProcesses.Eth.At(node.Node.Name);

    private static async Task Configure(TestNode node, string action) =>
        Assert.That((await node.CallAsync(EthOf(node), action)).Text, Is.EqualTo("\"Ok\""));

    private Task SubscribeAsync() => _app.RunAsync(process => process.Eth.Chain(1).Subscribe(7, new LogFilter()));

    private Task<EthError?> FailureOfCall() => _app.RunAsync(process =>
    {
        try
        {
            Assert.That(process.Eth.Chain(1).GetBlockNumber(), Is.EqualTo(10));
            return null;
        }
        catch (EthException e)
        {
            return (EthError?)e.Error;
        }
    });
}
