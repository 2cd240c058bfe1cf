using System.Collections.Concurrent;

namespace ProcessLib.Eth.Tests;

/// <summary>A follower of a scripted chain, on a fake clock.</summary>
public abstract class FollowerFixture : ServiceFixture
{
    private int _runs;

    protected ScriptedChain Chain { get; private set; } = null!;

    /// <summary>The numbers of the logs that were given. That of a removed one is negated.</summary>
    protected ConcurrentQueue<int> Seen { get; private set; } = null!;

    /// <summary>The last log's position, as an app would store it.</summary>
    protected string? Stored { get; set; }

    /// <summary>Whether the latest follower has ended.</summary>
    protected bool HasEnded { get; private set; }

    protected string Printed => string.Join('\n', Test.Prints);

    [SetUp]
    public async Task StartChain()
    {
        (Chain, Seen, Stored) = (new(), [], null);
        Server.Answer(Chain.Answer);
        await Use(Server.Url("http"));
    }

    /// <summary>Follows from block 0, or from the stored position, for at most so many logs.</summary>
    protected void Follow(int count = int.MaxValue, ulong? last = null, FollowOptions? options = null)
    {
        HasEnded = false;
        Test.AddProcess($"follower-{++_runs}", async process =>
        {
            process.Logging.Verbosity = process.Logging.Verbosity with { Warning = 0 };
            var filter = new LogFilter { FromBlock = 0, ToBlock = last is { } number ? number : default(BlockId?) };
            var after = Stored is null ? default(LogPosition?) : RawJson.Parse(Stored).Read<LogPosition>();
            await foreach (var log in process.Eth.Chain(1).FollowLogsAsync(filter, (options ?? new()) with { After = after }).Take(count))
            {
                Seen.Enqueue(ScriptedChain.NumberOf(log) * (log.Removed ? -1 : 1));
                Stored = RawJson.From(log.Position!.Value).ToString();
            }

            HasEnded = true;
        });
    }

    /// <summary>Moves the clock in steps, until the follower has ended or has called the provider in so many of them.</summary>
    protected async Task LetItLook(int times, TimeSpan step)
    {
        using var patience = new CancellationTokenSource(Test.Patience);
        while (times > 0 && !HasEnded)
        {
            Assert.That(patience.IsCancellationRequested, Is.False, "The follower has stopped looking.");
            var calls = Server.Calls.Count;
            await Test.AdvanceAsync(step);
            times -= Server.Calls.Count > calls ? 1 : 0;
        }
    }

    /// <summary>Lets a minute pass, and checks all that was given since the last check.</summary>
    protected async Task Expect(params int[] numbers)
    {
        await LetItLook(6, 10 * Second);
        Assert.That(Seen, Is.EqualTo(numbers), Printed);
        Seen.Clear();
    }
}
