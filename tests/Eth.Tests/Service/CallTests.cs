using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Eth.Tests;

public sealed class CallTests : ServiceFixture
{
    private const string Revert = """{"Err":{"RpcError":{"code":3,"message":"execution reverted","data":"0xdeadbeef"}}}""";

    protected override NodeOptions Options =>
        new()
        {
            Verbosity = 1,
            Eth = new() { ExtraMethods = ["anvil_mine"] },
            Limits = new() { MaxEthResponseBytes = 100_000 },
        };

    [TestCase("ws")]
    [TestCase("http")]
    public async Task A_result_comes_back_untouched(string scheme)
    {
        const string Exact = """{"n":123456789012345678901234567890,"x":1.10}""";
        await Use(Server.Url(scheme));
        Assert.That(Server.Connections, Is.Zero);
        Server.Answer(call => call.Result(call.Method == "eth_call" ? Exact : "null"));
        Assert.That(await AsApp(Call("eth_call", "[18446744073709551615]")), Is.EqualTo(Response(Exact)));
        Assert.That(await AsApp(Call("eth_blockNumber", "null")), Is.EqualTo(Response("null")));
        Assert.That(Server.Calls.Select(call => call.Params.ToString()), Is.EqualTo(["[18446744073709551615]", "[]"]));
    }

    [Test]
    public async Task Only_listed_methods_pass_and_a_node_starts_with_no_provider()
    {
        const string Listed =
            "accounts blockNumber call chainId estimateGas gasPrice getBalance getBlockByHash getBlockByNumber getCode getLogs getStorageAt "
            + "getTransactionByHash getTransactionCount getTransactionReceipt hashrate sendRawTransaction subscribe unsubscribe";
        foreach (var method in Listed.Split(' ').Select(name => "eth_" + name).Append("anvil_mine"))
            Assert.That(await AsApp(Call(method)), Is.EqualTo(Err("NoRpcForChain")), method);
        foreach (var method in (string[])["eth_feeHistory", "eth_Call", "eth_sendTransaction"])
            Assert.That(await AsApp(Call(method)), Is.EqualTo($$$"""{"Err":{"InvalidMethod":"{{{method}}}"}}"""));
    }

    [TestCase("")]
    [TestCase("{\"Request\":{\"chain_id\":-1,\"method\":\"eth_call\",\"params\":[]}}")]
    [TestCase("{\"UnsubscribeLogs\":5}")]
    [TestCase("{\"Ok\":{\"id\":1,\"result\":1}}")]
    public async Task What_fits_nothing_is_malformed(string body) => Assert.That(await AsApp(body), Is.EqualTo(Err("MalformedRequest")));

    [Test]
    public async Task An_action_is_answered_to_the_requester_who_is_waiting()
    {
        var middle = Test.AddProcess("middle", process => ((IncomingRequest)process.Receive()).Forward(Eth));
        Assert.That((await App.CallAsync(Ask(middle, Subscribe(1)))).Text, Is.EqualTo(Err("NoRpcForChain")));
    }

    [Test]
    public async Task Calls_of_one_process_run_at_once()
    {
        await Use(Server.Url());
        await App.SendAsync(Ask(Eth, Call("eth_call")));
        await App.SendAsync(Ask(Eth, Call("eth_getLogs")));
        var (first, second) = (await Server.NextAsync("eth_call"), await Server.NextAsync("eth_getLogs"));
        Assert.That(
            await AsRoot("\"GetState\""),
            Does.Match("""^{"State":{"active_subscriptions":{},"outstanding_requests":\[\d+,\d+\]}}$"""));
        await Server.SendAsync(second.Result("2"));
        await Server.SendAsync(first.Result("1"));
        Assert.That(
            new[] { (await App.NextResponseAsync()).Text, (await App.NextResponseAsync()).Text },
            Is.EqualTo([Response("2"), Response("1")]));
        Assert.That(Server.Connections, Is.EqualTo(1));
    }

    [TestCase("ws")]
    [TestCase("http")]
    public async Task A_revert_reaches_the_caller_and_bars_nothing(string scheme)
    {
        await Use(Server.Url(scheme));
        Server.Answer(call =>
            call.Params.GetArrayLength() == 0 ? call.Error(3, "execution reverted", ",\"data\":\"0xdeadbeef\"") : call.Result("1"));
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Revert));
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Revert));
        Assert.That(await AsApp(Call("eth_call", "[1]")), Is.EqualTo(Response("1")));
        Assert.That(Server.Calls, Has.Count.EqualTo(3));
    }

    [Test]
    public async Task An_error_that_may_pass_is_tried_once_more()
    {
        await Use(Server.Url());
        Server.Answer(call => Server.Calls.Count == 1 ? call.Error(429, "slow down") : call.Result("7"));
        var answer = AsApp(Call("eth_call"), seconds: 3600);
        await Test.AdvanceAsync(10 * Second);
        Assert.That((await answer, Server.Calls.Count), Is.EqualTo((Response("7"), 2)));
    }

    [TestCase("ws")]
    [TestCase("http")]
    public async Task A_provider_that_is_down_is_passed_over_and_reported_once(string scheme)
    {
        using var down = new Cable();
        await Use(down.Url(scheme));
        Assert.That(new[] { await AsApp(Call("eth_call")), await AsApp(Call("eth_call")) }, Is.All.EqualTo(Err("NoRpcForChain")));
        Assert.That(
            Test.Prints.Where(print => print.Text.Contains(down.Url(scheme), StringComparison.Ordinal))
                .Select(print => (int)print.Verbosity),
            Is.EqualTo([0, 1]));

        Server.Answer(call => call.Result("1"));
        await Use(down.Url(scheme) + "/other", Server.Url(scheme));
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Response("1")));
    }

    [TestCase("ws")]
    [TestCase("http")]
    public async Task A_silent_provider_times_out_before_the_caller_does(string scheme)
    {
        await Use(Server.Url(scheme));
        var answer = AsApp(Call("eth_call"), seconds: 5);
        await Server.NextAsync("eth_call");
        Test.Clock.Advance(4.9 * Second);
        Assert.That(await answer, Is.EqualTo(Err("RpcTimeout")));
    }

    [Test]
    public async Task A_silent_provider_leaves_time_for_the_next_and_goes_last_for_two_minutes()
    {
        await using var second = await ScriptedProvider.StartAsync();
        second.Answer(call => call.Result("2"));
        await Use(Server.Url(), second.Url());
        var answer = AsApp(Call("eth_call"), seconds: 10);
        await Server.NextAsync("eth_call");
        Test.Clock.Advance(5 * Second);
        Assert.That(await answer, Is.EqualTo(Response("2")));

        Server.Answer(call => call.Result("1"));
        Assert.That(await AsApp(Call("eth_gasPrice")), Is.EqualTo(Response("2")));
        Test.Clock.Advance(120 * Second);
        Assert.That(await AsApp(Call("eth_gasPrice")), Is.EqualTo(Response("1")));
    }

    [Test]
    public async Task An_error_moves_on_to_the_next_provider_but_a_revert_is_what_is_reported()
    {
        await using var second = await ScriptedProvider.StartAsync();
        await Use(Server.Url(), second.Url());
        Server.Answer(call => call.Error(3, "execution reverted", ",\"data\":\"0xdeadbeef\""));
        second.Answer(call => call.Method == "eth_call" ? call.Error(-32601, "no such method") : call.Result("2"));
        Assert.That(await AsApp(Call("eth_estimateGas")), Is.EqualTo(Response("2")));
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Revert));
    }

    [Test]
    public async Task Garbage_is_malformed_and_the_next_call_works(
        [Values("ws", "http")] string scheme,
        [Values("<html>", "[]", "{\"id\":1}", "{\"id\":1,\"error\":\"no\"}", "{\"id\":1,\"result\":")] string garbage)
    {
        await Use(Server.Url(scheme));
        Server.Answer(call => call.Method == "eth_call" ? garbage : call.Result("1"));
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Err("RpcMalformedResponse")));
        Assert.That(await AsApp(Call("eth_gasPrice")), Is.EqualTo(Response("1")));
    }

    [TestCase("ws", 1)]
    [TestCase("http", 0)]
    public async Task A_result_over_the_limit_fails_only_its_call(string scheme, int connections)
    {
        await Use(Server.Url(scheme));
        Server.Answer(call => call.Result(call.Method == "eth_getLogs" ? $"\"{new string('a', 300_000)}\"" : "1"));
        Assert.That(await AsApp(Call("eth_getLogs")), Does.Contain("RpcError").And.Contain("100000 bytes"));
        Assert.That((await AsApp(Call("eth_gasPrice")), Server.Connections), Is.EqualTo((Response("1"), connections)));
    }

    [Test]
    public async Task Calls_that_a_provider_has_not_read_are_bounded_by_refusing_more()
    {
        using var deaf = new TcpListener(IPAddress.Loopback, 0);
        deaf.Start();
        await Reboot(new() { Limits = new() { MaxMailboxBytes = 100_000 } });
        await Use($"ws://{deaf.LocalEndpoint}");
        var app = Test.AddProbe("app");
        for (var i = 0; i < 4; i++)
            await app.SendAsync(Ask(Eth, Call("eth_call", $"[\"{new string('a', 40_000)}\",{i}]")));

        Assert.That((await app.NextResponseAsync()).Text, Is.EqualTo(Err("RateLimited")));
    }

    [Test]
    public async Task A_connection_that_was_dropped_is_opened_again_within_the_call()
    {
        await Use(Server.Url());
        Server.Answer(call => Server.Calls.Count == 2 ? null : call.Result("1"));
        await AsApp(Call("eth_gasPrice"));
        var answer = AsApp(Call("eth_call"));
        await Server.NextAsync("eth_call");
        Server.Cut();
        Assert.That((await answer, Server.Connections), Is.EqualTo((Response("1"), 2)));
    }

    [Test]
    public async Task A_result_is_shared_for_one_second()
    {
        await Use(Server.Url());
        Server.Answer(call => call.Result($"{Server.Calls.Count}"));
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Response("1")));
        Test.Clock.Advance(0.9 * Second);
        Assert.That(await AsRoot(Call("eth_call")), Is.EqualTo(Response("1")));
        Assert.That(await AsApp(Call("eth_call", "[1]")), Is.EqualTo(Response("2")));
        Test.Clock.Advance(0.1 * Second);
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Response("3")));
    }

    [Test]
    public async Task The_cache_holds_500_results()
    {
        await Use(Server.Url());
        Server.Answer(call => call.Result("1"));
        foreach (var i in Enumerable.Range(0, 501).Append(1).Append(0))
            await AsApp(Call("eth_call", $"[{i}]"));
        Assert.That(Server.Calls.Skip(501).Select(call => call.Params.ToString()), Is.EqualTo(["[0]"]));
    }

    [Test]
    public async Task A_process_that_has_sent_a_transaction_is_not_given_a_result_cached_for_another()
    {
        await Use(Server.Url());
        Server.Answer(call => call.Result($"{Server.Calls.Count}"));
        await AsApp(Call("eth_sendRawTransaction"));
        Assert.That(new[] { await AsRoot(Call("eth_call")), await AsRoot(Call("eth_call")) }, Is.All.EqualTo(Response("2")));
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Response("3")));
    }

    [Test]
    public async Task A_receipt_empties_the_cache_even_of_a_call_that_is_under_way()
    {
        await Use(Server.Url());
        var early = AsRoot(Call("eth_call"));
        var held = await Server.NextAsync("eth_call");
        Server.Answer(call => call.Result("\"new\""));
        await AsApp(Call("eth_getTransactionReceipt"));
        await Server.SendAsync(held.Result("\"old\""));
        Assert.That((await early, await AsApp(Call("eth_call"))), Is.EqualTo((Response("\"old\""), Response("\"new\""))));
    }
}
