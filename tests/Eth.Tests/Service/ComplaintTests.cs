namespace ProcessLib.Eth.Tests;

/// <summary>What a provider says that no answer has room for.</summary>
public sealed class ComplaintTests : ServiceFixture
{
    private const string Stray = """{"jsonrpc":"2.0","id":null,"error":{"code":-32600,"message":"slow down, secret-key-1"}}""";

    [SetUp]
    public async Task Open()
    {
        Test.Patience = 10 * Second;
        Server.Answer(call => call.Method == "eth_subscribe" ? call.Result("\"0xa\"") : null);
        await Use(Server.Url() + "/secret-key-1");
        await AsApp(Subscribe(1));
    }

    [Test]
    public async Task An_error_without_an_id_is_shown_once_and_ends_nothing()
    {
        await Server.SendAsync(Stray);
        await Server.SendAsync(Stray);
        await Server.NotifyAsync("1");
        Assert.That((await App.NextRequestAsync()).Text, Is.EqualTo(Update(1, 1)));
        Assert.That(Test.Prints.Where(print => print.Text.Contains("slow down, ***")).ToList(), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task It_goes_to_the_call_that_gets_no_other_answer()
    {
        var unlucky = AsRoot(Call("eth_call"));
        await Server.NextAsync("eth_call");
        var lucky = AsApp(Call("eth_gasPrice"));
        var answered = await Server.NextAsync("eth_gasPrice");
        await Server.SendAsync(Stray);
        await Server.SendAsync(answered.Result("1"));
        Assert.That(await lucky, Is.EqualTo(Response("1")));
        Assert.That(await unlucky, Does.Contain("RpcError").And.Contain("slow down"));
        Assert.That(Server.Connections, Is.EqualTo(1));
    }

    [Test]
    public async Task It_is_never_taken_for_the_refusal_of_a_transaction()
    {
        Server.Answer(_ => Stray);
        Assert.That(await AsApp(Call("eth_sendRawTransaction")), Is.EqualTo(Err("RpcTimeout")));
        Assert.That(Server.Connections, Is.EqualTo(1));
    }

    [Test]
    public async Task A_refused_subscription_shows_the_providers_words_once()
    {
        Server.Answer(call => call.Error(-32000, "upgrade your plan"));
        for (var i = 0; i < 2; i++)
        {
            Assert.That(
                () => App.RunAsync(process => process.Eth.Chain(1).Subscribe(2, new())),
                Throws.TypeOf<EthException>().With.Message.Contain("the node's terminal"));
        }

        await Test.WaitForPrintAsync("refused a subscription: upgrade your plan");
        Assert.That(Test.Prints.Count(print => print.Text.Contains("upgrade your plan")), Is.EqualTo(1));
    }

    [TestCase(413, """{"Err":{"RpcError":{"code":-32602,"message":"HTTP status 413; ask for less","data":null}}}""")]
    [TestCase(504, """{"Err":"RpcTimeout"}""")]
    public async Task A_proxys_page_becomes_an_error_that_makes_a_caller_ask_for_less(int status, string expected)
    {
        Server.Answer(_ => ScriptedProvider.Page(status));
        await Use(Server.Url("http"));
        Assert.That(await AsRoot(Call("eth_getLogs")), Is.EqualTo(expected));
    }
}
