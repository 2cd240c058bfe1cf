namespace ProcessLib.Conformance;

internal static class ProviderCases
{
    private const string GetProviders = "\"GetProviders\"";
    private const string FromFar = "'<far>@eth:distro:sys' '<node>@eth:distro:sys'";
    private const string ToFar = "'<node>@eth:distro:sys' '<far>@eth:distro:sys'";

    public static ConformanceCase[] All =>
    [
        new(
            "ETH-22",
            "root for settings",
            "Without the service's root capability, a configuration action gets a bare PermissionDenied.",
            async t =>
        {
            var chain = await Chain.Create(t, isListed: false);
            await chain.Probe.Ask(EthId, GetProviders, "\"PermissionDenied\"");
            await chain.Probe.Ask(EthId, $$"""{"AddProvider":{{Chain.Entry("<rpc>")}} }""", "\"PermissionDenied\"");
            await chain.Call("eth_call", Err("NoRpcForChain"));
        }),
        new(
            "ETH-23",
            "entries",
            "An entry's auth goes in the handshake's Authorization header, and a bare URL is taken as an entry without one.",
            async t =>
        {
            var chain = await Chain.Create(t, isListed: false);
            await Chain.Add(
                t,
                "<rpc>",
                """{"chain_id":<chain>,"trusted":true,"provider":{"RpcUrl":{"url":"<rpc>","auth":{"Bearer":"abc"}}}}""");
            await chain.Call("eth_gasPrice");
            chain.Provider.Connections.First().Has(null, "authorization: Bearer abc");
            await Chain.Add(t, "<rpc>", """{"chain_id":<chain>,"trusted":true,"provider":{"RpcUrl":"<rpc>"}}""");
            await Chain.Configure(t, GetProviders, """…{"chain_id":<chain>,"trusted":true,"provider":{"RpcUrl":{"url":"<rpc>"}}}…""");
        }),
        new(
            "ETH-24",
            "providers",
            "A new provider goes first in its chain's list, and removing one that is not there is ProviderNotFound.",
            async t =>
        {
            await Chain.Create(t);
            await Chain.Add(t, "<rpc>newer");
            await Chain.Configure(t, GetProviders, $$"""{"Providers":[…{{Chain.Entry("<rpc>newer")}},{{Chain.Entry("<rpc>")}}…]}""");
            await Chain.Configure(t, """{"RemoveProvider":[<chain>,"<rpc>"]}""");
            await Chain.Configure(t, """{"RemoveProvider":[<chain>,"<rpc>"]}""", "\"ProviderNotFound\"");
        }),
        new("ETH-24", "access and state", "The service reports who is allowed and denied, and each process's subscriptions.", async t =>
        {
            await (await Chain.Create(t)).Subscribe(t, "7");
            await List(t, "Allow", "Unallow");
            await List(t, "Deny", "Undeny");
            await Chain.Configure(t, "\"GetAccessSettings\"", """{"AccessSettings":{"public":…,"allow":[…"<far>"…],"deny":[…"<far>"…]}}""");
            await Chain.Configure(
                t,
                "\"GetState\"",
                """{"State":{"active_subscriptions":{…"<@a>":{"7":null}…},"outstanding_requests":[…]}}""");
        }),
        new("ETH-28", "who may relay", "The service answers another node that is allowed, unless it is also denied.", async t =>
        {
            await Chain.Create(t);
            var link = await (await FarNode.Join(t)).Dial();
            await List(t, "Allow", "Unallow");
            await Relay(t, link, Chain.Request("eth_gasPrice"), Chain.One);
            await List(t, "Deny", "Undeny");
            await Relay(t, link, Chain.Request("eth_gasPrice"), Err("PermissionDenied"));
        }),
        new("ETH-28", "private by default", "A private service refuses a node that is on neither list.", async t =>
        {
            await Chain.Create(t);
            if (!t.Vars.Matches((await Chain.Configure(t, "\"GetAccessSettings\"", "…")).Body!, """…"public":false…"""))
                throw Trial.Skip("It needs a node whose Ethereum service is private.");
            await Relay(t, await (await FarNode.Join(t)).Dial(), Chain.Request("eth_gasPrice"), Err("PermissionDenied"));
        }),
        new("ETH-30", "relayed call", "A call for a node provider goes to that node's service, and its answer to the caller.", async t =>
        {
            var (chain, far) = await WithRelay(t);
            await chain.Probe.Send(EthId, Chain.Request("eth_gasPrice"), Asking);
            var link = await far.Accept();
            await link.Gets($"96 <?id> {ToFar} … 81 'Request' 95 … {Text(""" "method":"eth_gasPrice" """.Trim())} …");
            await Answer(t, link, """{"Response":"0x2"}""");
            await chain.Probe.GetsResponse("""{"Response":"0x2"}""");
        }),
        new(
            "ETH-31",
            "relayed subscription",
            "A relay sees a subscription under another id, and its updates reach the subscriber under its own.",
            async t =>
        {
            var (chain, link) = await RelayedSubscription(t);
            await Update(t, link, "<rsvp>", """{"Ok":{"id":<sub>,"result":"0x2"}}""");
            await chain.Probe.GetsRequest("""{"Ok":{"id":1,"result":"0x2"}}""");
        }),
        new(
            "ETH-31",
            "rsvp to a relay",
            "A relayed subscription's rsvp is the service, so that a refusal reaches it and the subscriber stays unnamed.",
            async t =>
        {
            await RelayedSubscription(t);
            t.Vars.Expect("The rsvp", new Bytes(t.Vars["rsvp"]), t.Vars.Packed(t.Either("'<node>@eth:distro:sys'", "'<@a>'")));
        }) { OnHyperdrive = "It is the subscriber." },
        new(
            "ETH-31",
            "as a relay",
            "A relay answers a subscription at its source, and sends updates there with the rsvp that it was given.",
            async t =>
        {
            var (chain, link) = (await Chain.Create(t), await (await FarNode.Join(t)).Dial());
            await List(t, "Allow", "Unallow");
            await link.Send($"96 05 {FromFar} '<far>@p:q:r' 81 'Request' 95 c2 3c {Body(t, Chain.Subscription("7"))} c0 90 c0");
            await link.Gets($"96 05 {ToFar} … 81 'Response' 92 94 c2 {Body(t, Ok)} …");
            await chain.Provider.Notify(1, "2");
            await link.Gets($"96 … {ToFar} '<far>@p:q:r' 81 'Request' 95 c2 c0 {Body(t, """{"Ok":{"id":7,"result":2}}""")} …");
            await Relay(t, link, """{"UnsubscribeLogs":7}""", Ok);
        }),
        new("ETH-32", "update without an rsvp", "An update is matched by its relay and its id, so it needs no rsvp.", async t =>
        {
            var (chain, link) = await RelayedSubscription(t);
            await Update(t, link, "c0", """{"Ok":{"id":<sub>,"result":"bare"}}""");
            await Update(t, link, "<rsvp>", """{"Ok":{"id":<sub>,"result":"marker"}}""");
            await chain.Probe.GetsRequest(t.Either("""{"Ok":{"id":1,"result":"bare"}}""", """{"Ok":{"id":1,"result":"marker"}}"""));
        }) { OnHyperdrive = "It is dropped." },
        new(
            "ETH-33",
            "keepalive",
            "As a relay, the service answers the keepalive of a subscription that it does not know with an error.",
            async t =>
        {
            var link = await (await FarNode.Join(t)).Dial();
            await List(t, "Allow", "Unallow");
            await Relay(t, link, "7", """{"Err":{"id":7,"error":"Subscription not found"}}""");
        }),
        new("ETH-34", "answered keepalive", "Any answer to a keepalive ends the relayed subscription.", async t =>
        {
            var (chain, link) = await RelayedSubscription(t);
            await link.Gets($"96 <?id> {ToFar} … 81 'Request' 95 c2 1e … {Text(t.Vars["sub"])} c0 90 c0");
            await Answer(t, link, """{"Err":{"id":<sub>,"error":"Subscription not found"}}""");
            await chain.Probe.GetsRequest("""{"Err":{"id":1,"error":"…"}}""");
        }),
        new("ETH-34", "lost update", "A gap in the counts that a relay puts on its updates ends the subscription.", async t =>
        {
            var (chain, link) = await RelayedSubscription(t);
            await Update(t, link, "<rsvp>", """{"Ok":{"id":<sub>,"result":"first"}}""", "'1'");
            await Update(t, link, "<rsvp>", """{"Ok":{"id":<sub>,"result":"third"}}""", "'3'");
            await chain.Probe.GetsRequest("""{"Ok":{"id":1,"result":"first"}}""");
            await chain.Probe.GetsRequest(t.Either("""{"Err":{"id":1,"error":"…"}}""", """{"Ok":{"id":1,"result":"third"}}"""));
        }) { OnHyperdrive = "Counts are ignored, and the update is passed on." },
    ];

    // ASCII in an array of integers is the same bytes.
    private static string Text(string ascii) => Convert.ToHexString(((Bytes)ascii).ToArray());

    private static string Body(Trial t, string json) => FarNode.Integers(t.Vars.Fill((Bytes)json).ToArray());

    private static Task<Msg> List(Trial t, string action, string undo)
    {
        t.Finally(() => Chain.Configure(t, $$"""{"{{undo}}Node":"<far>"}"""));
        return Chain.Configure(t, $$"""{"{{action}}Node":"<far>"}""");
    }

    private static async Task Relay(Trial t, PeerLink link, string request, string expected)
    {
        await link.Send($"96 05 {FromFar} c0 81 'Request' 95 c2 3c {Body(t, request)} c0 90 c0");
        await link.Gets($"96 05 {ToFar} … 81 'Response' 92 94 c2 {Body(t, expected)} …");
    }

    private static Task Answer(Trial t, PeerLink link, string body) =>
        link.Send($"96 <id> {FromFar} c0 81 'Response' 92 94 c2 {Body(t, body)} c0 90 c0 c0");

    private static Task Update(Trial t, PeerLink link, string rsvp, string body, string metadata = "c0") =>
        link.Send($"96 06 {FromFar} {rsvp} 81 'Request' 95 c2 c0 {Body(t, body)} {metadata} 90 c0");

    private static async Task<(Chain Chain, FarNode Far)> WithRelay(Trial t)
    {
        var (chain, far) = (await Chain.Create(t, isListed: false), await FarNode.Join(t));
        t.Vars["port"] = $"{far.Tcp.Port}";
        await Chain.Add(t, "<far>", """
            {"chain_id":<chain>,"trusted":false,"provider":{"Node":{"use_as_provider":true,
            "hns_update":{"name":"<far>","public_key":"0x<farKey>","ips":["127.0.0.1"],"ports":{"tcp":<port>},"routers":[]}}}}
            """);
        return (chain, far);
    }

    private static async Task<(Chain Chain, PeerLink Link)> RelayedSubscription(Trial t)
    {
        var (chain, far) = await WithRelay(t);
        var subscribed = chain.Subscribe(t);
        var link = await far.Accept();
        await link.Gets($"96 <?id> {ToFar} <?rsvp> 81 'Request' 95 … {Text("\"sub_id\":")} <?sub> {Text(",")} …");
        await Answer(t, link, Ok);
        await subscribed;
        Require(t.Vars["sub"] != "1", "The relay was given the subscriber's own id.");
        return (chain, link);
    }
}
