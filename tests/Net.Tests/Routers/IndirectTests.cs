namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public class IndirectTests(bool webSocket) : RouterFixture
{
    protected override bool UsesWebSocket => webSocket;

    [TestCase(false)]
    [TestCase(true)]
    public async Task A_node_behind_a_router_is_called_and_calls_back(bool callerIsIndirect)
    {
        var router = await StartRouter();
        var (caller, hidden) = (callerIsIndirect ? await StartBehind("a.os") : await Start("a.os"), await StartBehind("b.os"));
        var (echo, callersEcho) = (AddEcho(hidden), AddEcho(caller));

        foreach (var blob in (byte[][])[[], Noise(70_000), Noise(5_000_000)])
            Assert.That((await caller.CallAsync(Ask(echo, "hi") with { Blob = new Blob(blob) })).Blob!.Bytes.Span.SequenceEqual(blob));
        Assert.That((await hidden.CallAsync(callersEcho, "back")).Text, Is.EqualTo("back"));

        Assert.That(hidden.Node.Identity.Routing, Is.EqualTo(new NodeRouting { Routers = ["router.os"] }));
        Assert.That(PassthroughsOf(router), Is.EqualTo(1));
    }

    [Test]
    public async Task A_router_talks_to_the_nodes_behind_it_and_they_dial_direct_ones()
    {
        var (router, direct, hidden) = (await StartRouter(), await Start("a.os"), await StartBehind("b.os"));

        Assert.That((await router.CallAsync(AddEcho(hidden), "down")).Text, Is.EqualTo("down"));
        Assert.That((await hidden.CallAsync(AddEcho(direct), "out")).Text, Is.EqualTo("out"));
        Assert.That(PassthroughsOf(router), Is.Zero);
    }

    [Test]
    public async Task Any_one_router_is_enough()
    {
        var (stopped, _, _) = (await StartRouter("stopped.os"), await Start("plain.os"), await StartRouter());
        var echo = AddEcho(await StartBehind("b.os", "unknown.os stopped.os plain.os a.os router.os"));
        await stopped.DisposeAsync();

        Assert.That((await (await Start("a.os")).CallAsync(echo, "found")).Text, Is.EqualTo("found"));
    }

    [Test]
    public async Task It_is_offline_while_its_router_is_and_comes_back_after_four_seconds()
    {
        var (router, caller, hidden) = (await StartRouter(), await Start("a.os"), await StartBehind("b.os"));
        var echo = AddEcho(hidden);
        await caller.CallAsync(echo, "");

        await router.DisposeAsync();
        await Network.AdvanceAsync(TimeSpan.FromSeconds(12));
        Assert.That(ErrorOf(caller, Ask(echo, "")), Is.EqualTo(SendErrorKind.Offline));
        Assert.That(hidden.Prints.Count(print => print.Text.Contains("no connection to its router router.os")), Is.EqualTo(1));

        await StartRouter();
        await Network.AdvanceAsync(TimeSpan.FromSeconds(3.9));
        Assert.That(ErrorOf(caller, Ask(echo, "")), Is.EqualTo(SendErrorKind.Offline));
        await Network.AdvanceAsync(TimeSpan.FromSeconds(0.1));
        Assert.That((await caller.CallAsync(echo, "again")).Text, Is.EqualTo("again"));
    }

    [Test]
    public async Task A_stopped_one_is_offline_and_its_passthrough_ends()
    {
        var (router, caller, hidden) = (await StartRouter(), await Start("a.os"), await StartBehind("b.os"));
        var echo = AddEcho(hidden);
        await caller.CallAsync(echo, "");

        await hidden.DisposeAsync();
        await Eventually(() => PassthroughsOf(router) == 0);

        Assert.That(ErrorOf(caller, Ask(echo, "")), Is.EqualTo(SendErrorKind.Offline));
    }

    [Test]
    public async Task Two_that_ask_for_each_other_at_once_both_get_through()
    {
        await StartRouter();
        for (var pair = 0; pair < 10; pair++)
        {
            var (a, b) = (await StartBehind($"a{pair}.os"), await StartBehind($"b{pair}.os"));
            var (echoA, echoB) = (AddEcho(a), AddEcho(b));

            var answers = await Task.WhenAll(a.Node.CallAsync(Ask(echoB, "to b")), b.Node.CallAsync(Ask(echoA, "to a")))
                .WaitAsync(Patience);

            Assert.That(answers.Select(answer => answer.Text), Is.EqualTo(["to b", "to a"]));
        }
    }

    [Test]
    public async Task The_limit_on_peers_spares_the_links_between_routers_and_their_nodes()
    {
        var few = new NodeLimits { MaxPeers = 1 };
        var (router, hidden) = (await StartRouter(limits: few), await StartBehind("b.os", limits: few));
        var (routersEcho, echo) = (AddEcho(router), AddEcho(hidden));

        foreach (var name in (string[])["c.os", "d.os", "e.os"])
        {
            var other = await Start(name);
            await other.CallAsync(routersEcho, "");
            Assert.That((await other.CallAsync(echo, name)).Text, Is.EqualTo(name));
        }

        Assert.That(router.Node.Net.Peers.IsRoutedHere("b.os"));
    }

    [Test]
    public async Task It_comes_only_when_one_of_its_own_routers_calls()
    {
        await StartRouter();
        var (stranger, hidden) = (await StartRouter("stranger.os"), await StartBehind("b.os"));
        await hidden.CallAsync(AddEcho(stranger), "");

        // {"ConnectionRequest":"a.os"}, and then {"Rejected":"a.os"}
        var call = new Request(hidden.Node.Net.Context.Address, Convert.FromHexString("81b1436f6e6e656374696f6e52657175657374a4612e6f73"));
        var answer = await stranger.Node.Net.Context.CallAsync(call).WaitAsync(Patience);

        Assert.That(Convert.ToHexStringLower(answer.Body.Span), Is.EqualTo("81a852656a6563746564a4612e6f73"));
    }
}
