using System.Collections.Concurrent;

namespace ProcessLib.Eth.Tests;

public sealed class BatchTests : FollowerFixture
{
    private readonly ConcurrentQueue<string> _batches = [];

    [SetUp]
    public void Forget() => _batches.Clear();

    [Test]
    public async Task A_range_is_one_batch_whose_checkpoint_resumes_also_after_a_replacement()
    {
        Chain.Mine(1, 2);
        Chain.Mine(3);
        Index();
        await LetItLook(3, 10 * Second);
        Assert.That(_batches, Is.EqualTo(["1 2 3 @2"]));

        Chain.Revert(1);
        Chain.Mine(4);
        Follow();
        await Expect(-3, 4);
    }

    [Test]
    public async Task Blocks_without_logs_move_the_checkpoint_only_once_they_are_final()
    {
        Chain.Mine(1);
        Chain.MineUpTo(500);
        Index(new() { MaxRange = 200, ReorgDepth = 50 });
        await LetItLook(4, 10 * Second);
        Assert.That(_batches, Is.EqualTo(["1 @1", " @399"]));

        Chain.Revert(460);
        Chain.Mine(2);
        Chain.MineUpTo(501);
        Follow();
        await Expect(2);
    }

    [Test]
    public async Task A_batch_whose_handler_fails_comes_again_whole()
    {
        Chain.Mine(1, 2);
        Index(failures: 1);
        await LetItLook(3, 10 * Second);

        Assert.That(_batches, Is.EqualTo(["1 2 @1", "1 2 @1"]));
        Assert.That(Printed, Does.Contain("The batch of logs up to block 1 will be tried again."));
    }

    private void Index(FollowOptions? options = null, int failures = 0) => Test.AddProcess("indexer", _ =>
    {
        var app = ProcessApp.Create();
        app.OnLogBatch(app.Process.Eth.Chain(1).FollowBatchesAsync(new() { FromBlock = 0 }, options), Second, batch =>
        {
            _batches.Enqueue($"{string.Join(' ', batch.Logs.Select(ScriptedChain.NumberOf))} @{batch.Checkpoint.BlockNumber}");
            Stored = failures-- > 0 ? throw new InvalidOperationException("The disk is full.") : RawJson.From(batch.Checkpoint).ToString();
        });
        app.Run();
    });
}
