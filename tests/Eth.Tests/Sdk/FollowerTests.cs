using System.Text.Json.Nodes;
using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Eth.Tests;

public sealed class FollowerTests : ChainFixture
{
    private static readonly FollowOptions Quick = new() { PollInterval = TimeSpan.FromMilliseconds(50) };

    private Channel<int> _seen;
    private EthAddress _counter;

    [SetUp]
    public async Task PlaceCounter() => (_seen, _counter) = (Channel.CreateUnbounded<int>(), await PlaceCounterAsync());

    [Test]
    public async Task History_comes_first_and_then_live_logs_with_no_polling()
    {
        await BootAsync(new FakeTimeProvider(DateTimeOffset.UtcNow), Chain.WebSocketUrl);
        await MineAsync(_counter, 1, 2);
        await MineAsync(_counter, 3);
        Follow(from: 0, new());
        await Expect(1, 2, 3);
        await MineAsync(_counter, 4, 5);
        await Expect(4, 5);
    }

    [Test]
    public async Task With_its_connection_cut_while_blocks_are_mined_it_delivers_every_log_once()
    {
        Follow(from: 0, new() { PollInterval = TimeSpan.FromSeconds(1) });
        await MineAsync(_counter, 1);
        await Expect(1);

        Cable.Cut();
        await MineAsync(_counter, 2, 3);
        await Test.WaitForPrintAsync("A log follower will try again");
        await MineAsync(_counter, 4);
        Cable.Mend();
        await Expect(2, 3, 4);

        // Now at any moment: while it subscribes, looks or reads.
        var random = new Random(3);
        for (var number = 5; number < 45; number += 2)
        {
            await MineAsync(_counter, number, number + 1);
            if (random.Next(3) == 0)
                Cable.Cut();
            else
                Cable.Mend();
        }

        Cable.Mend();
        await Expect([.. Enumerable.Range(5, 40)]);
        await MineAsync(_counter, 45);
        await Expect(45);
    }

    [Test]
    public async Task Logs_of_replaced_blocks_are_taken_back_newest_first([Values(2, 4)] int newBlocks, [Values] bool overHttp)
    {
        await BootAsync(TimeProvider.System, overHttp ? Chain.HttpUrl : Chain.WebSocketUrl);
        await MineAsync(_counter, 1);
        var fork = (await Chain.RpcAsync("evm_snapshot")).GetString();
        await MineAsync(_counter, 2, 3);
        await MineAsync(_counter, 4);
        Follow(from: 0, Quick);
        await Expect(1, 2, 3, 4);

        await Chain.RpcAsync("evm_revert", fork);
        for (var i = 0; i < newBlocks; i++)
            await MineAsync(_counter, 10 + i);
        await Expect([-4, -3, -2, .. Enumerable.Range(10, newBlocks)]);
    }

    [Test]
    public async Task A_range_that_is_refused_is_halved()
    {
        await using var strict = await ScriptedProvider.StartAsync();
        strict.Script = async call => call.Method == "eth_getLogs" && Width(call) > 5
            ? call.Error(-32602, "at most 5 blocks")
            : call.Result(
                (
                    await Chain.RpcAsync(
                        call.Method,
                        [.. call.Params.EnumerateArray().Select(item => JsonNode.Parse(item.GetRawText()))])).GetRawText());
        await BootAsync(TimeProvider.System, strict.Url("http"));
        for (var number = 1; number < 20; number++)
            await MineAsync(_counter, number);
        Follow(from: 0, Quick);
        await Expect([.. Enumerable.Range(1, 19)]);
        Assert.That(strict.Calls.Where(call => call.Method == "eth_getLogs").Select(Width), Is.EqualTo([20, 10, 5, 5, 5, 5]));

        static int Width(RpcCall call) => (int)(Bound(call, "toBlock") - Bound(call, "fromBlock")) + 1;

        static System.Numerics.BigInteger Bound(RpcCall call, string name) => Hex.ToQuantity(call.Params[0].GetProperty(name).GetString()!);
    }

    [Test]
    public async Task It_resumes_within_a_block_and_ends_at_its_last()
    {
        await MineAsync(_counter, 1, 2, 3);
        await MineAsync(_counter, 4);
        await MineAsync(_counter, 5);
        await WithAsync(async (chain, _) =>
        {
            var logs = await chain
                .FollowLogsAsync(Changed.Filter(_counter) with { ToBlock = 2 }, new() { After = new(1, 1) })
                .ToListAsync();
            Assert.That(logs.Select(log => (int)Changed.Decode(log).Number), Is.EqualTo([3, 4]));
        });
    }

    [Test]
    public async Task It_takes_back_a_block_in_which_it_resumed()
    {
        var fork = (await Chain.RpcAsync("evm_snapshot")).GetString();
        await MineAsync(_counter, 1, 2, 3, 4);
        var after = await App.RunAsync(process => process.Eth.Chain(Anvil.ChainId).GetLogs(new() { FromBlock = 0 })[2].Position);
        Follow(from: 0, Quick with { After = after });
        await Expect(4);
        await Chain.RpcAsync("evm_revert", fork);
        await MineAsync(_counter, 11, 12, 13, 14, 15);
        await Expect(-4, -3, -2, -1, 11, 12, 13, 14, 15);
    }

    [Test]
    public async Task Empty_blocks_are_proved_by_their_hash_where_ranges_are_narrow()
    {
        await Chain.RpcAsync("anvil_mine", 6);
        await MineAsync(_counter, 1);
        await Chain.RpcAsync("anvil_mine", 3);
        await MineAsync(_counter, 2);
        Follow(from: 0, Quick with { MaxRange = 2 });
        await Expect(1, 2);
        Assert.That(Test.Prints.Select(print => print.Text), Has.None.Contain("warning"));
    }

    [Test]
    public async Task Confirmations_hide_a_block_that_is_replaced_in_time()
    {
        await MineAsync(_counter, 1);
        var fork = (await Chain.RpcAsync("evm_snapshot")).GetString();
        await MineAsync(_counter, 2);
        Follow(from: 0, Quick with { Confirmations = 1 });
        await Expect(1);
        await Chain.RpcAsync("evm_revert", fork);
        await MineAsync(_counter, 3);
        await MineAsync(_counter);
        await Expect(3);
    }

    [Test]
    public async Task An_apps_handler_that_throws_is_undone_and_the_next_log_follows()
    {
        await MineAsync(_counter, 1, 2, 4);
        Test.AddProcess("sum", _ =>
        {
            var app = ProcessApp.Create();
            var sum = app.State(() => new List<int>());
            app.OnLog(
                app.Process.Eth.Chain(Anvil.ChainId).FollowLogsAsync(Changed.Filter(_counter) with { FromBlock = BlockId.Earliest }),
                log =>
            {
                sum.Value.Add((int)Changed.Decode(log).Number);
                _seen.Writer.TryWrite(sum.Value[^1] == 2 ? throw new InvalidOperationException("Not two.") : sum.Value.Sum());
            });
            app.Run();
        });
        await Expect(1, 5);
        await Test.WaitForPrintAsync("A handler of logs failed");
        await Test.WaitForPrintAsync("Log 1 of block 1, in transaction 0x");
    }

    private void Follow(ulong from, FollowOptions options) => Test.AddProcess("follower", async process =>
    {
        process.Logging.Verbosity = process.Logging.Verbosity with { Warning = 0 };
        await foreach (
            var log in process.Eth.Chain(Anvil.ChainId).FollowLogsAsync(Changed.Filter(_counter) with { FromBlock = from }, options))
            _seen.Writer.TryWrite((int)Changed.Decode(log).Number * (log.Removed ? -1 : 1));
    });

    /// <summary>A removed log is its number negated.</summary>
    private async Task Expect(params int[] numbers)
    {
        using var patience = new CancellationTokenSource(Test.Patience);
        Assert.That(
            await _seen.Reader.ReadAllAsync(patience.Token).Take(numbers.Length).ToListAsync(),
            Is.EqualTo(numbers),
            string.Join('\n', Test.Prints));
    }
}
