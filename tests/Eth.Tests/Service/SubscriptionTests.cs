namespace ProcessLib.Eth.Tests;

public sealed class SubscriptionTests : ServiceFixture
{
    protected override NodeOptions Options =>
        new()
        {
            Limits = new()
            {
                MaxMailboxBytes = 2000,
                MaxEthQueueBytes = 20_000,
                MaxEthSubscriptions = 2,
            },
        };

    [SetUp]
    public async Task AcceptSubscriptions()
    {
        var next = 0xa;
        Server.Answer(call => call.Result(call.Method == "eth_subscribe" ? $"\"0x{next++:x}\"" : "true"));
        await Use(Server.Url("http"), Server.Url());
    }

    [TestCase("logs", "{\"topics\":[]}", "[\"logs\",{\"topics\":[]}]")]
    [TestCase("logs", "null", "[\"logs\",{}]")]
    [TestCase("newHeads", "null", "[\"newHeads\"]")]
    [TestCase("newPendingTransactions", "true", "[\"newPendingTransactions\",true]")]
    [TestCase("syncing", "null", "[\"syncing\"]")]
    public async Task Updates_carry_the_callers_id(string kind, string parameters, string sent)
    {
        Assert.That(await AsApp(Subscribe(ulong.MaxValue, kind, parameters)), Is.EqualTo(Ok));
        Assert.That((await Server.NextAsync("eth_subscribe")).Params.ToString(), Is.EqualTo(sent));
        await Server.NotifyAsync("""{"data":"0x"}""");
        var update = await App.NextRequestAsync();
        Assert.That(
            (update.Text, update.ExpectsResponse),
            Is.EqualTo(("""{"Ok":{"id":18446744073709551615,"result":{"data":"0x"}}}""", false)));
        Assert.That(await AsRoot("\"GetState\""), Does.Contain("""{"fake.dev@app:probes:test.os":{"18446744073709551615":null}}"""));
    }

    [Test]
    public async Task Unsubscribing_tells_the_provider_and_frees_the_id()
    {
        await AsApp(Subscribe(1));
        Assert.That(await AsRoot("""{"UnsubscribeLogs":1}"""), Is.EqualTo(Err("MalformedRequest")), "It is another caller's.");
        Assert.That(await AsApp("""{"UnsubscribeLogs":1}"""), Is.EqualTo(Ok));
        Assert.That((await Server.NextAsync("eth_unsubscribe")).Params.ToString(), Is.EqualTo("[\"0xa\"]"));
        Assert.That(await AsApp("""{"UnsubscribeLogs":1}"""), Is.EqualTo(Err("MalformedRequest")));
        Assert.That(App.QueuedMessages, Is.Zero);
    }

    [Test]
    public async Task An_id_in_use_is_replaced()
    {
        Assert.That(new[] { await AsApp(Subscribe(1)), await AsApp(Subscribe(1)) }, Is.All.EqualTo(Ok));
        Assert.That((await Server.NextAsync("eth_unsubscribe")).Params.ToString(), Is.EqualTo("[\"0xa\"]"));
        await Server.NotifyAsync("1", "0xa");
        await Server.NotifyAsync("2", "0xb");
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo(Update(1, 2)));
    }

    [Test]
    public async Task They_end_with_their_process()
    {
        Test.AddProcess("brief", process => process.Eth.Chain(1).Subscribe(1, new LogFilter()));
        await Server.NextAsync("eth_unsubscribe");
        Assert.That(await AsRoot("\"GetState\""), Does.Contain("\"active_subscriptions\":{}"));
    }

    [Test]
    public async Task A_refusal_and_one_too_many_are_errors()
    {
        Assert.That(
            new[] { await AsApp(Subscribe(1)), await AsApp(Subscribe(2)), await AsApp(Subscribe(3)) },
            Is.EqualTo([Ok, Ok, Err("RateLimited")]));
        Server.Answer(call => call.Error(-32000, "no"));
        Assert.That(await AsRoot(Subscribe(1)), Is.EqualTo(Err("NoRpcForChain")));
    }

    [Test]
    public async Task One_that_opens_too_late_is_closed_at_the_provider()
    {
        Server.Answer(_ => null);
        var answer = AsApp(Subscribe(1));
        var call = await Server.NextAsync("eth_subscribe");
        Test.Clock.Advance(30 * Second);
        Assert.That(await answer, Is.EqualTo(Err("RpcTimeout")));
        await Server.SendAsync(call.Result("\"0xa\""));
        await Server.NotifyAsync("1");
        await Server.NextAsync("eth_unsubscribe");
        Assert.That(App.QueuedMessages, Is.Zero);
    }

    [TestCase("cut")]
    [TestCase("garbage")]
    [TestCase("removed")]
    public async Task A_failure_ends_it_with_one_error(string how)
    {
        await AsApp(Subscribe(1));
        await Server.NotifyAsync("1");
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo(Update(1, 1)));
        if (how == "cut")
            Server.Cut();
        else
            await (how == "garbage" ? Server.SendAsync("?") : Use());
        Assert.That((await App.NextRequestAsync()).Text, Does.StartWith("""{"Err":{"id":1,"error":"The provider failed: """));
        Assert.That(await AsRoot("\"GetState\""), Does.Contain("\"active_subscriptions\":{}"));
    }

    [Test]
    public async Task A_full_mailbox_pauses_it_for_as_long_as_it_takes_and_holds_up_no_call()
    {
        await Flood(100);
        Assert.That(App.QueuedMessages, Is.LessThan(10));
        Test.Clock.Advance(TimeSpan.FromHours(1));
        for (var i = 0; i < 100; i++)
            Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo(Update(1, i)));
    }

    [Test]
    public async Task A_subscriber_that_falls_too_far_behind_gets_an_unbroken_run_and_then_an_error()
    {
        await Flood(1000);
        var count = 0;
        string text;
        while ((text = (await App.NextRequestAsync()).Text) == Update(1, count))
            count++;
        Assert.That(count, Is.InRange(100, 999));
        Assert.That(text, Is.EqualTo("""{"Err":{"id":1,"error":"The subscriber fell more than 20000 bytes behind."}}"""));
    }

    private async Task Flood(int count)
    {
        await AsApp(Subscribe(1));
        await AsRoot($$"""{"RemoveProvider":[1,"{{Server.Url("http")}}"]}""");
        for (var i = 0; i < count; i++)
            await Server.NotifyAsync($"{i}");

        // Its answer follows the updates on the one connection.
        Assert.That(await AsApp(Call("eth_call")), Is.EqualTo(Response("true")));
    }
}
