using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json.Nodes;

namespace ProcessLib.Conformance;

internal static class CallCases
{
    private const string Allowed =
        "accounts blockNumber call chainId estimateGas gasPrice getBalance getBlockByHash getBlockByNumber getCode getLogs getStorageAt " +
        "getTransactionByHash getTransactionCount getTransactionReceipt hashrate sendRawTransaction subscribe unsubscribe";

    public static ConformanceCase[] All =>
    [
        new("ETH-1", "private", "A sender needs the service's capability, and an answer has neither metadata nor a blob.", async t =>
        {
            var chain = await Chain.Create(t);
            await (await t.Probe("b", Setup.Bare)).IsRefused(EthId, Chain.Request("eth_gasPrice"));
            await chain.Probe.Ask(
                EthId,
                Chain.Request("eth_gasPrice"),
                Chain.One,
                new() { Metadata = "meta" },
                new() { Metadata = None, Blob = None });
        }),
        new("ETH-2", "malformed body", "A body that is no action is MalformedRequest.", async t =>
            await (await t.Probe("a")).Ask(EthId, """{"Request":{"method":"eth_call"}}""", """{"Err":"MalformedRequest"}""")),
        new(
            "ETH-3",
            "result to the rsvp",
            "A call's result goes to the rsvp untouched, even a null or a number beyond a double.",
            async t =>
        {
            var (chain, b) = (await Chain.Create(t), await t.Probe("b", Setup.Bare));
            chain.Provider.Answers = method => method == "eth_call" ? "\"result\":null" : """ "result":{"n":18446744073709551613}""";
            await chain.Call("eth_call", """{"Response":null}""");
            await b.Send(chain.Probe, "question", Asking);
            await chain.Probe.Send(EthId, Chain.Request("eth_getLogs"), Inheriting);
            await b.GetsResponse("""{"Response":{"n":18446744073709551613}}""");
        }),
        new("ETH-3", "real chain", "A real provider's results come back as it gives them.", async t =>
        {
            var (url, chain) = (t.ChainRpc.OriginalString, await Chain.Create(t, isListed: false));
            await Chain.Add(t, url);
            var hash = (await AskChain(t, "eth_getBlockByNumber", """["0x0",false]"""))["hash"];
            await chain.Call("eth_chainId", $$"""{"Response":"{{await AskChain(t, "eth_chainId", "[]")}}"}""");
            await chain.Call("eth_getBlockByNumber", $$$"""{"Response":{…"hash":"{{{hash}}}"…}}""", """["0x0",false]""");
        }),
        new("ETH-4", "allowed methods", "Exactly 19 methods are allowed, which is checked before the chain is.", async t =>
        {
            var chain = await Chain.Create(t, isListed: false);
            foreach (var method in Allowed.Split(' '))
                await chain.Call($"eth_{method}", Err("NoRpcForChain"));
            foreach (var method in new[] { "eth_sendTransaction", "eth_sign", "ETH_call", "admin_peers" })
                await chain.Call(method, $$$"""{"Err":{"InvalidMethod":"{{{method}}}"}}""");
        }),
        new("ETH-5", "params", "Params reach the provider as they are, unchecked.", async t =>
        {
            var chain = await Chain.Create(t);
            await chain.Call("eth_call", parameters: """{"any":[1,"thing"]}""");
            await chain.Provider.Got("""eth_call {"any":[1,"thing"]}""");
        }),
        new("ETH-6", "concurrent calls", "A call that its provider does not answer holds up no later one.", async t =>
        {
            var chain = await Chain.Create(t);
            chain.Provider.Answers = method => method == "eth_call" ? null : "\"result\":\"0x1\"";
            await chain.Probe.Send(EthId, Chain.Request("eth_call"), Asking);
            await chain.Provider.Got("eth_call []");
            await chain.Call("eth_gasPrice");
            await chain.Probe.GetsNothing();
        }),
        new("ETH-7", "cache", "A result is reused for one second, for the same method and params only.", async t =>
        {
            var (chain, attempt) = (await Chain.Create(t), 0);

            // On a busy machine a second can pass between two calls.
            await t.Eventually(async () =>
            {
                var (before, call) = (chain.Provider.Calls, CallStep(EthId, Chain.Request("eth_getCode", $"[{++attempt}]")));
                await chain.Probe.Run(call, call);
                Require(chain.Provider.Calls == before + 1, "The second call was not answered from the cache.");
            });
            var cached = chain.Provider.Calls;
            await Task.Delay(1100, t.Token);
            await chain.Call("eth_getCode", parameters: $"[{attempt}]");
            await chain.Call("eth_getCode", parameters: "[0]");
            Require(chain.Provider.Calls == cached + 2, "A result was reused after its second, or for other params.");
        }),
        new("ETH-8", "order of providers", "Providers are tried in the order of the list, up to the first success.", async t =>
        {
            var (chain, first) = (await Chain.Create(t), new Provider(t, "first"));
            first.Answers = method => method == "eth_call" ? Chain.Revert : "\"result\":\"0x2\"";
            await Chain.Add(t, "<first>");
            await chain.Call("eth_call");
            await chain.Call("eth_gasPrice", """{"Response":"0x2"}""");
            Require(chain.Provider.Calls == 1, "The second provider was asked after the first had answered.");
        }),
        new("ETH-9", "connection", "A provider is dialled on first use, and that connection is used again.", async t =>
        {
            var chain = await Chain.Create(t);
            Require(chain.Provider.Connections.Count == 0, "It was dialled before any call.");
            await chain.Call("eth_gasPrice");
            await chain.Call("eth_accounts");
            Require(chain.Provider.Connections.Count == 1, "It was dialled again.");
        }),
        new("ETH-10", "no provider works", "When every provider fails without a JSON-RPC error, the answer is NoRpcForChain.", async t =>
        {
            var (chain, broken) = (await Chain.Create(t, isListed: false), t.Listen());
            await Chain.Add(t, "ws://<outside>/");
            await chain.Probe.Send(EthId, Chain.Request("eth_call"), Asking);
            await (await broken.Gets("GET /")).Link.Answer("404 Not Found");
            await chain.Probe.GetsResponse(Err("NoRpcForChain"));
        }),
        new("ETH-10", "lost transaction", "After a lost answer to a transaction, another provider's refusal is not reported.", async t =>
        {
            var (chain, broken) = (await Chain.Create(t), new Provider(t, "broken"));
            broken.Answers = _ => "";
            chain.Provider.Answers = _ => """ "error":{"code":-32000,"message":"nonce too low"}""";
            await Chain.Add(t, "<broken>");
            await chain.Call("eth_sendRawTransaction", Err(t.Either("RpcTimeout", "NoRpcForChain")), """["0x01"]""");
        }) { OnHyperdrive = "It is NoRpcForChain, since the second round finds both providers barred." },
        new("ETH-11", "retry", "After a JSON-RPC error the service waits a second and tries once more.", async t =>
        {
            var (chain, start) = (await Chain.Create(t), Stopwatch.GetTimestamp());
            chain.Provider.Answers = _ =>
                chain.Provider.Calls == 1 ? """ "error":{"code":-32005,"message":"limit exceeded"}""" : "\"result\":\"0x1\"";
            await chain.Call("eth_getLogs", parameters: "[{}]");
            Require(Stopwatch.GetElapsedTime(start) > TimeSpan.FromSeconds(0.9), "It did not wait.");
        }),
        new("ETH-12", "broken provider", "A provider whose connection breaks during a call is passed over by later calls.", async t =>
        {
            var (chain, broken) = (await Chain.Create(t), new Provider(t, "broken"));
            broken.Answers = _ => "";
            await Chain.Add(t, "<broken>");
            await chain.Call("eth_gasPrice");
            broken.Answers = method => method == "eth_accounts" ? "\"result\":\"0x2\"" : "";
            await chain.Call("eth_accounts");
        }),
        new("ETH-15", "revert", "A call that reverts gives its error, and bars nothing.", async t =>
        {
            var chain = await Chain.Create(t);
            chain.Provider.Answers = _ => Chain.Revert;
            await chain.Call("eth_call", t.Either(Chain.Reverted, Err("NoRpcForChain")));
            chain.Provider.Answers = _ => "\"result\":\"0x1\"";
            await chain.Call("eth_call", t.Either(Chain.One, Err("NoRpcForChain")), "[1]");
        }) { OnHyperdrive = "It gives NoRpcForChain, as do later calls of that method." },
        new(
            "ETH-16",
            "subscribe",
            "A subscription asks the provider for its kind and params, and is NoRpcForChain if that refuses.",
            async t =>
        {
            var chain = await Chain.Create(t);
            await chain.Subscribe(t);
            await chain.Provider.Got("""eth_subscribe ["logs",{"topics":[]}]""");
            chain.Provider.Answers = _ => Chain.Revert;
            await chain.Subscribe(t, "2", Err("NoRpcForChain"));
        }),
        new("ETH-16", "real chain", "A real provider accepts a subscription to logs.", async t =>
        {
            var (url, chain) = (t.ChainRpc.OriginalString, await Chain.Create(t, isListed: false));
            await Chain.Add(t, url);
            await chain.Subscribe(t);
        }),
        new("ETH-17", "ids per process", "Two processes can use the same subscription id.", async t =>
        {
            var chain = await Chain.Create(t);
            var other = chain with { Probe = await t.Probe("b") };
            await chain.Subscribe(t);
            await other.Subscribe(t);
            await chain.Provider.Notify(1, "\"for a\"");
            await chain.Provider.Notify(2, "\"for b\"");
            await chain.Probe.GetsRequest("""{"Ok":{"id":1,"result":"for a"}}""");
            await other.Probe.GetsRequest("""{"Ok":{"id":1,"result":"for b"}}""");
        }),
        new(
            "ETH-18",
            "updates",
            "Notifications arrive in order, untouched, as requests that expect no response, under the subscriber's 64-bit id.",
            async t =>
        {
            var chain = await Chain.Create(t);
            await chain.Subscribe(t, "18446744073709551613");
            await chain.Provider.Notify(1, """{"data":"0x01"}""");
            await chain.Provider.Notify(1, """{"data":"0x02"}""");
            await chain.Probe.GetsRequest(
                """{"Ok":{"id":18446744073709551613,"result":{"data":"0x01"}}}""",
                new() { Peer = EthId, Timeout = NoTimeout });
            await chain.Probe.GetsRequest("""{"Ok":{"id":18446744073709551613,"result":{"data":"0x02"}}}""");
        }),
        new("ETH-19", "failed subscription", "A subscription whose provider goes away ends with an error.", async t =>
        {
            var chain = await Chain.Create(t);
            await chain.Subscribe(t);
            chain.Provider.Answers = _ => "";
            chain.Provider.HangUp();
            await chain.Probe.GetsRequest("""{"Err":{"id":1,"error":"…"}}""");
        }),
        new("ETH-20", "unsubscribe", "Unsubscribing answers Ok and sends no update, and an unknown id is MalformedRequest.", async t =>
        {
            var chain = await Chain.Create(t);
            await chain.Subscribe(t);
            await chain.Probe.Ask(EthId, """{"UnsubscribeLogs":1}""", Ok);
            await chain.Provider.Notify(1, "\"late\"");
            await chain.Call("eth_gasPrice");
            await chain.Probe.Ask(EthId, """{"UnsubscribeLogs":1}""", Err("MalformedRequest"));
            await chain.Probe.GetsNothing();
        }),
        new(
            "ETH-21",
            "ending subscriptions",
            "A reused id replaces its subscription, and the provider is told when one ends, also with its process.",
            async t =>
        {
            var chain = await Chain.Create(t);
            await chain.Subscribe(t);
            await chain.Subscribe(t);
            await chain.Provider.Notify(2, "\"new\"");
            await chain.Probe.GetsRequest("""{"Ok":{"id":1,"result":"new"}}""");
            await t.Kill(chain.Probe);
            await chain.Provider.GotInAnyOrder("""eth_unsubscribe ["0x1"]""", """eth_unsubscribe ["0x2"]""");
        }) { NotOnHyperdrive = "Hyperdrive ends both subscriptions and tells nobody, which no message shows." },
    ];

    private static async Task<JsonNode> AskChain(Trial t, string method, string parameters)
    {
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(t.ChainRpc, t.Token);
        Bytes call = $$"""{"jsonrpc":"2.0","id":1,"method":"{{method}}","params":{{parameters}} }""";
        await socket.SendAsync(call.ToArray(), WebSocketMessageType.Text, endOfMessage: true, t.Token);
        await using var answer = WebSocketStream.CreateReadableMessageStream(socket);
        return (await JsonNode.ParseAsync(answer, cancellationToken: t.Token))?["result"]
            ?? throw new ConformanceException($"The chain gave no result for {method}.");
    }
}
