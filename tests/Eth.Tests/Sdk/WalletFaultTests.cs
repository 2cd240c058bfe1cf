using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Eth.Tests;

public sealed class WalletFaultTests : ServiceFixture
{
    private static readonly EthKey Key = EthKey.Parse(Anvil.Key);
    private static readonly TransactionRequest Gift = new() { To = EthAddress.Zero, Value = 1, Gas = 21_000, GasPrice = 1 };

    [Test]
    public async Task After_a_lost_answer_another_providers_refusal_leaves_the_fate_unknown(
        [Values("ws", "http")] string scheme,
        [Values("nonce too low", "rate limit exceeded", "insufficient funds")] string words)
    {
        await using var second = await ScriptedProvider.StartAsync();
        await Use(Server.Url(scheme), second.Url(scheme));
        OnSend(Server, _ => ScriptedProvider.HangUp);
        OnSend(second, call => call.Error(-32000, words));
        var failure = Assert.ThrowsAsync<TransactionException>(() => Send(Gift));
        Assert.That((failure.Hash, failure.Receipt), Is.EqualTo((HashOf(await Server.NextAsync("eth_sendRawTransaction")), (object?)null)));
    }

    [Test]
    public async Task The_service_reports_no_refusal_after_a_lost_answer_even_from_the_same_provider()
    {
        await Use(Server.Url());
        var sends = 0;
        OnSend(Server, call => sends++ == 0 ? ScriptedProvider.HangUp : call.Error(-32000, "nonce too low"));
        await AsApp(Call("eth_getTransactionCount"));
        Assert.That(await AsApp(Call("eth_sendRawTransaction")), Is.EqualTo(Err("RpcTimeout")));
        Assert.That(await AsApp(Call("eth_sendRawTransaction")), Does.Contain("RpcError").And.Contain("nonce too low"));
    }

    [Test]
    public async Task A_refusal_stands_if_the_provider_before_it_cannot_have_taken_the_transaction(
        [Values("ws", "http", "limited")] string first)
    {
        await using var other = await ScriptedProvider.StartAsync();
        OnSend(other, call => call.Error(429, "too many requests"));
        OnSend(Server, call => call.Error(-32000, "insufficient funds for gas * price + value"));

        // A port that is bound, and so ours, but that refuses connections.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await Use(first == "limited" ? other.Url() : $"{first}://{closed.LocalEndPoint}", Server.Url());
        Assert.That(() => Send(Gift), Throws.TypeOf<EthException>().With.Message.Contain("insufficient funds"));
    }

    [TestCase("already known")]
    [TestCase("nonce too low")]
    [TestCase("upstream timed out")]
    public async Task An_error_that_does_not_rule_the_transaction_out_leaves_its_fate_unknown(string words)
    {
        await Use(Server.Url());
        OnSend(Server, call => call.Error(-32000, words));
        Assert.That(() => Send(Gift), Throws.TypeOf<TransactionException>().With.Message.Contain(words));
    }

    [Test]
    public async Task A_nonce_that_was_used_before_the_send_is_refused()
    {
        await Use(Server.Url());
        OnSend(Server, call => call.Error(-32000, "nonce too low"), count: 5);
        Assert.That(() => Send(Gift with { Nonce = 4 }), Throws.TypeOf<EthException>());
        Assert.That(() => Send(Gift with { Nonce = 5 }), Throws.TypeOf<TransactionException>());
    }

    [Test]
    public async Task A_send_that_is_cancelled_on_its_way_names_its_transaction()
    {
        await Use(Server.Url());
        OnSend(Server, _ => null);
        var sending = App.RunAsync(async process =>
        {
            using var cancel = new CancellationTokenSource();
            var send = new EthWallet(process.Eth.Chain(1), Key).SendAsync(Gift, cancel.Token);
            await process.SleepAsync(Second);
            cancel.Cancel();
            try
            {
                return $"{await send}";
            }
            catch (OperationCanceledException e)
            {
                return $"unknown: {(e.InnerException as TransactionException)?.Hash}";
            }
        });
        var hash = HashOf(await Server.NextAsync("eth_sendRawTransaction"));
        Test.Clock.Advance(Second);
        Assert.That(await sending, Is.EqualTo($"unknown: {hash}"));
    }

    [TestCase("restarts", 0)]
    [TestCase("is reverted", 0)]
    [TestCase("lags", 3)]
    [TestCase("hides its pool", 3)]
    public async Task The_next_nonce_when_the_chain(string does, int nonce)
    {
        var (chain, count) = (new ScriptedChain(), 0);
        await Use(Server.Url());
        Server.Answer(call => call.Method switch
        {
            "eth_getTransactionCount" => call.Result($"\"0x{count:x}\""),
            "eth_gasPrice" => call.Result("\"0x1\""),
            "eth_getTransactionByHash" => call.Result("null"),
            "eth_sendRawTransaction" => call.Result($"\"{HashOf(call)}\""),
            _ => chain.Answer(call),
        });
        for (; count < 3; count++, chain.Mine())
            await Send(Gift with { GasPrice = null });

        count = 0;
        if (does == "restarts")
            chain.Restart();
        else if (does != "hides its pool")
            chain.Revert(0);
        var next = App.RunAsync(process => new EthWallet(process.Eth.Chain(1), Key).Prepare(Gift).Nonce);
        if (does is "lags" or "is reverted")
        {
            await Server.NextAsync("eth_getTransactionByHash");
            count = does == "lags" ? 3 : 0;
            while (!next.IsCompleted)
                await Test.AdvanceAsync(Second);
        }

        Assert.That(await next, Is.EqualTo(nonce));
    }

    [Test]
    public async Task Steady_sends_do_not_keep_a_count_alive_that_the_provider_never_confirms()
    {
        await Use(Server.Url());
        OnSend(Server, call => call.Result($"\"{HashOf(call)}\""));
        var nonces = new List<ulong?>();
        for (var i = 0; i < 8; i++, Test.Clock.Advance(9 * Second))
        {
            nonces.Add(await App.RunAsync(process => new EthWallet(process.Eth.Chain(1), Key).Prepare(Gift).Nonce));
            await Send(Gift);
        }

        Assert.That(nonces, Is.EqualTo([0, 1, 2, 3, 4, 5, 6, 0]));
    }

    [Test]
    public async Task No_transaction_that_a_provider_has_taken_is_called_refused([Range(1, 8)] int seed)
    {
        await using var second = await ScriptedProvider.StartAsync();
        var mischief = new Mischief(seed);
        var taken = new ConcurrentDictionary<EthHash, bool>();
        string[] schemes = [mischief.Pick("ws", "http"), mischief.Pick("ws", "http")];
        await Use(Server.Url(schemes[0]), second.Url(schemes[1]));
        OnSend(Server, call => Take(call, schemes[0], isFirst: true));
        OnSend(second, call => Take(call, schemes[1], isFirst: false));

        var (sent, unknown, refused) = (0, 0, 0);
        for (var value = 1; value <= 40; value++)
        {
            Server.Calls.Clear();
            second.Calls.Clear();

            // Now and then the very same transaction goes again.
            var send = Send(Gift with { Value = value - mischief.Pick(0, 0, 1), Nonce = 0 });
            var failure = (await Task.WhenAny(send)).Exception?.InnerException;
            var hash = HashOf(Server.Calls.Concat(second.Calls).First(call => call.Method == "eth_sendRawTransaction"));
            if (failure is null)
                Assert.That(taken.ContainsKey(hash), $"Send {value} of {++sent} that passed was not taken.");
            else if (failure is TransactionException doubt)
                Assert.That(doubt.Hash, Is.EqualTo(hash), $"Send {value}, of {++unknown} unknown");
            else
                Assert.That(failure is EthException && !taken.ContainsKey(hash), $"Send {value}, of {++refused} refused: {failure}");
        }

        Assert.That(new[] { sent, unknown, refused }, Is.All.Positive);

        // Each has rules of its own, and may not have heard of what the other took.
        string Take(RpcCall call, string scheme, bool isFirst)
        {
            if (mischief.Strikes(isFirst ? 40 : 60))
                return call.Error(-32000, mischief.Pick("insufficient funds", "transaction underpriced"));
            if (mischief.Strikes(15))
                return mischief.Pick(mischief.RateLimit(call), mischief.Failure(call, scheme));
            taken[HashOf(call)] = true;
            return mischief.Strikes(50) ? mischief.Failure(call, scheme)
                : mischief.Strikes(30) ? call.Error(-32000, mischief.Pick("nonce too low", "already known"))
                : call.Result($"\"{HashOf(call)}\"");
        }
    }

    private static EthHash HashOf(RpcCall send) => EthHash.Keccak(Hex.ToBytes(send.Params[0].GetString()!));

    /// <summary>The provider lags, and so finds no transaction by its hash.</summary>
    private static void OnSend(ScriptedProvider provider, Func<RpcCall, string?> answer, int count = 0) => provider.Answer(call =>
        call.Method == "eth_sendRawTransaction" ? answer(call)
        : call.Result(call.Method == "eth_getTransactionCount" ? $"\"0x{count:x}\"" : "null"));

    private Task<EthHash> Send(TransactionRequest transaction) =>
        App.RunAsync(process => new EthWallet(process.Eth.Chain(1), Key).Send(transaction));
}
