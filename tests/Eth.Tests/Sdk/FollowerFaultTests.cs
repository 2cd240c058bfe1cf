namespace ProcessLib.Eth.Tests;

public sealed class FollowerFaultTests : FollowerFixture
{
    [Test]
    public async Task Logs_that_each_transaction_numbers_from_zero_all_come_once_also_across_a_restart()
    {
        Chain.NumbersPerTransaction = true;
        Chain.Mine(1, 2, 3);
        Chain.Mine(4, 5);
        Follow(count: 2);
        await Expect(1, 2);
        Follow();
        await Expect(3, 4, 5);
    }

    [Test]
    public async Task An_answer_from_a_backend_that_lags_loses_nothing([Values(3u, 10_000u)] uint range, [Values] bool ends)
    {
        for (var number = 1; number <= 10; number++)
            Chain.Mine(number);
        var lags = 2;
        Server.Answer(call => Chain.Answer(call, Reaches(call, 9) && lags-- > 0 ? Chain.At(7) : Chain.Head));
        Follow(last: ends ? 10 : null, options: new() { MaxRange = range });
        await Expect([.. Enumerable.Range(1, 10)]);
        Assert.That((HasEnded, lags < 2), Is.EqualTo((ends, true)));

        static bool Reaches(RpcCall call, int block) =>
            ScriptedChain.Width(call) > 0 && Hex.ToQuantity(call.Params[0].GetProperty("toBlock").GetString()!) >= block - 1;
    }

    [Test]
    public async Task Logs_from_a_backend_on_a_dead_branch_are_taken_back()
    {
        Chain.Mine(1);
        Chain.Mine(2);
        var (dead, lags) = (Chain.Head, 1);
        Chain.Revert(1);
        Chain.Mine(3);
        Server.Answer(call => Chain.Answer(call, call.Method == "eth_getLogs" && lags-- > 0 ? dead : Chain.Head));
        Follow();
        await Expect(1, 2, -2, 3);
    }

    [Test]
    public async Task A_quiet_chain_costs_two_calls_for_each_look()
    {
        Chain.Mine(1);
        Chain.MineUpTo(100);
        Follow();
        await Expect(1);
        Server.Calls.Clear();
        Chain.MineUpTo(400);
        await Expect();
        Assert.That(Server.Calls, Has.Count.LessThanOrEqualTo((6 * 2) + 1));
    }

    [Test]
    public async Task A_block_that_is_replaced_after_resuming_in_it_is_taken_back([Values] bool hasOnlyNumbers)
    {
        await StoreBlock17();
        if (hasOnlyNumbers)
            Stored = """{"block_number":17,"log_index":2}""";
        Follow();
        await Expect();
        Chain.KeepsOrphans = false;
        Chain.Revert(16);
        Chain.Mine(11, 12, 13, 14, 15);
        await Expect(-4, -3, -2, 11, 12, 13, 14, 15);
    }

    [Test]
    public async Task Earlier_blocks_that_are_replaced_are_taken_back_too([Values] bool whileStopped)
    {
        await StoreBlock17();
        if (!whileStopped)
        {
            Follow();
            await Expect();
        }

        Chain.Revert(14);
        Chain.Mine(11);
        Chain.MineUpTo(16);
        Chain.Mine(12, 13, 14, 15, 16);
        if (whileStopped)
            Follow();
        await Expect(-4, -3, -2, -1, 11, 12, 13, 14, 15, 16);
    }

    [Test]
    public async Task A_restart_between_removals_repeats_none()
    {
        await StoreBlock17();
        Chain.Revert(16);
        Chain.Mine(11);
        Follow(count: 2);
        await Expect(-4, -3);
        Follow();
        await Expect(-2, 11);
    }

    [Test]
    public async Task A_replaced_block_that_the_provider_has_forgotten_is_reported_and_the_new_one_comes_whole()
    {
        await StoreBlock17();
        Chain.KeepsOrphans = false;
        Chain.Revert(16);
        Chain.Mine(11, 12, 13, 14, 15);
        Follow();
        await Expect(11, 12, 13, 14, 15);
        Assert.That(Printed, Does.Contain("Block 17 of chain 1 was replaced while").And.Contain("cannot be taken back"));
    }

    [Test]
    public async Task A_chain_that_restarts_shorter_is_reported_once_and_followed_if_it_is_within_reach([Values(10, 300)] int length)
    {
        Chain.MineUpTo(length);
        Chain.Mine(1);
        Follow();
        await Expect(1);
        Chain.Restart();
        Chain.Mine(2);
        await Expect(length == 10 ? [-1, 2] : []);
        var warning = $"ends at block 1, but had reached {length + 1}";
        Assert.That(Test.Prints.Count(print => print.Text.Contains(warning)), Is.EqualTo(1), Printed);
    }

    [Test]
    public async Task A_position_beyond_the_chain_is_reported()
    {
        Stored = """{"block_number":17,"log_index":2}""";
        Follow();
        await Expect();
        Assert.That(Printed, Does.Contain("no block 17").And.Contain("restarted"));
    }

    [TestCase("413")]
    [TestCase("504")]
    [TestCase("503")]
    [TestCase("200")]
    [TestCase(ScriptedProvider.HangUp)]
    public async Task A_range_shrinks_however_it_is_refused(string how)
    {
        foreach (var number in (int[])[1, 2, 3, 4])
        {
            Chain.MineUpTo(number * 70);
            Chain.Mine(number);
        }

        var refusal = int.TryParse(how, out var status) ? ScriptedProvider.Page(status) : how;
        Server.Answer(call => ScriptedChain.Width(call) > 50 ? refusal : Chain.Answer(call));
        Follow(options: new() { ReorgDepth = 8 });
        await Expect(1, 2, 3, 4);
    }

    [Test]
    public async Task An_outage_does_not_shrink_the_range()
    {
        Chain.MineUpTo(1000);
        Chain.Mine(1);
        Server.Answer(call => call.Method == "eth_getLogs" ? ScriptedProvider.Page(503) : Chain.Answer(call));
        Follow();
        await Expect();
        Server.Calls.Clear();
        Server.Answer(Chain.Answer);
        await Expect(1);
        Assert.That(Server.Calls.Select(ScriptedChain.Width).Where(width => width > 0), Is.EqualTo([1002]));
    }

    [Test]
    public async Task A_provider_that_takes_no_hash_for_logs_is_followed_with_a_warning()
    {
        Chain.MineUpTo(20);
        Chain.Mine(1);
        Server.Answer(call => ScriptedChain.IsByHash(call) ? call.Error(-32602, "invalid params") : Chain.Answer(call));
        Follow(options: new() { MaxRange = 5 });
        await Expect(1);
        Assert.That(Printed, Does.Contain("cannot read logs by a block's hash"));
    }

    [Test]
    public async Task Null_stands_for_no_logs()
    {
        Chain.NoLogs = "null";
        Chain.MineUpTo(20);
        Chain.Mine(1);
        Follow(options: new() { MaxRange = 5 });
        await Expect(1);
    }

    [Test]
    public async Task An_answer_that_is_cut_short_at_a_round_number_is_asked_for_in_parts()
    {
        Chain.Mine([.. Enumerable.Range(1, 1000)]);
        var cut = Chain.Head;
        Chain.Mine(1001);
        Chain.MineUpTo(200);
        Server.Answer(call => Chain.Answer(call, call.Method == "eth_getLogs" && Starts(call) <= 1 ? cut : Chain.Head));
        Follow(options: new() { ReorgDepth = 4 });
        await Expect([.. Enumerable.Range(1, 1001)]);

        static int Starts(RpcCall call) => (int)Hex.ToQuantity(call.Params[0].GetProperty("fromBlock").GetString()!);
    }

    [Test]
    public async Task A_handler_that_throws_is_undone_and_gets_the_log_again_before_any_later_one([Values] bool isAsync)
    {
        Chain.Mine(1, 2, 4);
        var failures = 2;
        Test.AddProcess("sum", process =>
        {
            var app = ProcessApp.Create();
            var sum = app.State(() => new List<int>());
            var logs = process.Eth.Chain(1).FollowLogsAsync(new() { FromBlock = 0 });
            if (isAsync)
            {
                app.OnLog(logs, 40 * Second, async log =>
                {
                    await Task.Yield();
                    Add(log);
                });
            }
            else
            {
                app.OnLog(logs, 40 * Second, Add);
            }

            app.Run();

            void Add(EthLog log)
            {
                sum.Value.Add(ScriptedChain.NumberOf(log));
                Seen.Enqueue(sum.Value[^1] == 2 && failures-- > 0 ? throw new InvalidOperationException("Not yet.") : sum.Value.Sum());
            }
        });
        for (var failure = 1; failure <= 2; failure++)
        {
            await Test.WaitForPrintAsync($"Log 1 of block 1, in transaction 0x{2:x64}, will be tried again.", failure);
            await Test.AdvanceAsync(39 * Second);
            Assert.That(Seen, Is.EqualTo([1]));
            await Test.AdvanceAsync(Second);
        }

        await Expect(1, 3, 7);
    }

    [Test]
    public async Task A_position_is_stored_with_its_blocks_hash_and_equals_its_bare_numbers()
    {
        await StoreBlock17();
        Assert.That(
            Stored,
            Is.EqualTo($$"""{"block_number":17,"log_index":2,"block_hash":"0x{{18:x64}}","transaction_index":2,"removed":false}"""));
        var position = RawJson.Parse(Stored!).Read<LogPosition>();
        Assert.That((position == new LogPosition(17, 2), position == position with { TransactionIndex = 3 }), Is.EqualTo((true, false)));
    }

    private async Task StoreBlock17()
    {
        Chain.MineUpTo(15);
        Chain.Mine(1);
        Chain.Mine(2, 3, 4);
        Follow(count: 4);
        await Expect(1, 2, 3, 4);
    }
}
